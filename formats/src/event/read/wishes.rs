//! Detects a sheet of wishes that was given as `meetings` by mistake.

use super::commas::listed;
use super::warnings::Warning;
use super::{List, Reader};
use crate::decode::document::headings::{self, key_of};
use crate::decode::document::{Node, Record, Table};
use crate::decode::sheet::{Cell, Row, SAMPLE};
use crate::error::{Error, Result, quote};
use crate::event::poll::Mark;

const ROW_EACH: &str = "If these are wishes, name the sheet under `requests`. Otherwise write one row for each meeting, \
     with its people under `Person 1` and `Person 2`";

/// This many rows show whether a sheet is a matrix.
const MATRIX_ROWS: usize = 1000;

/// The roles of people who attend together, and whose columns are therefore not wishes.
const TOGETHER: &[&str] = &[
    "teacher",
    "lecturer",
    "speaker",
    "presenter",
    "moderator",
    "group",
];

fn list_or_name(name: &str) -> Error {
    Error::new(format!(
        "{} may be one name, or a list of wishes",
        quote(name)
    ))
    .cure(format!(
        "{ROW_EACH}. If it is one name, list everyone under `people`"
    ))
}

impl Reader<'_> {
    /// Refuses a sheet with names down the side and across the top, or with ranked choices.
    pub(super) fn refuse_matrix(&self, list: &List) -> Result<()> {
        let Some(source) = list.source.as_ref().filter(|it| !it.mapping.has_columns()) else {
            return Ok(());
        };
        let found = Table::headings(&source.sheet, list.keys, &source.mapping);
        let top = found.map(|(row, _)| row);
        let Some(top) = top.or_else(|| source.sheet.rows().find(|row| row.cells().len() > 1))
        else {
            return Ok(());
        };
        let key = |cell: &Cell| key_of(cell.text, list.keys);
        if top
            .cells()
            .any(|cell| matches!(key(&cell), Some("title" | "id")))
        {
            return Ok(());
        }
        let body = source.sheet.rows().filter(|row| row.index() > top.index());
        let body = body.take(MATRIX_ROWS);
        let is_side = |cell: &Cell| {
            body.clone()
                .take(1)
                .any(|row| row.first().column == cell.column)
        };
        let (marked, named): (Vec<_>, Vec<_>) = (top.cells().take(SAMPLE))
            .filter(|cell| {
                key(cell).is_none_or(|key| key == "people") && !headings::is_remark(cell.text)
            })
            .partition(|cell| !is_side(cell) && self.has_only_marks(body.clone(), cell.column));
        let people: Vec<_> = named.iter().filter(|cell| key(cell).is_some()).collect();
        let is_a_list = |cell: &&Cell| {
            headings::plain(cell.text) == "people"
                || headings::is_plural(cell.text)
                    && body
                        .clone()
                        .any(|row| row.get(cell.column).text.contains([',', ';', '+']))
        };
        if people.len() > 1 || people.iter().any(is_a_list) {
            return Ok(());
        }
        let is_choice = |cell: &&Cell| {
            let heading = headings::plain(cell.text);
            ["wish", "choice", "preference"]
                .iter()
                .any(|word| heading.contains(word))
        };
        if let Some(cell) = named.iter().find(is_choice) {
            return Err(cell
                .error("this column holds wishes, not the people of one meeting")
                .cure(ROW_EACH));
        }
        // People may be identified by numbers, so numbers only suggest a matrix if the first column
        // holds words.
        let is_ticked = |cell: &Cell| {
            body.clone().any(|row| {
                !is_rank(row.get(cell.column).text) && !row.get(cell.column).text.is_empty()
            })
        };
        let has_words = body
            .clone()
            .any(|row| !is_rank(row.first().text) && Mark::parse(row.first().text).is_none());
        let is_matrix = match &marked[..] {
            [] => false,
            [cell] => {
                is_ticked(cell)
                    && (key(cell).is_some() || self.event.people.find(cell.text).is_some())
            }
            _ => true,
        };
        if is_matrix && has_words {
            let error = marked[0].error("this sheet is a matrix of who meets whom");
            return Err(error.cure(format!("{ROW_EACH}. If it is no matrix, give `columns`")));
        }
        Ok(())
    }

    /// Whether a column has marks or ranks, and nothing else.
    fn has_only_marks<'a>(&self, rows: impl Iterator<Item = Row<'a>>, column: u32) -> bool {
        let texts = rows.map(|row| row.get(column).text);
        let mut texts = texts.filter(|text| !text.is_empty()).peekable();
        let is_mark = |text| {
            (is_rank(text) || Mark::parse(text).is_some()) && self.event.people.find(text).is_none()
        };
        texts.peek().is_some() && texts.all(is_mark)
    }

    /// Checks whether a row of meetings looks like a row of wishes. Each new name that may be a
    /// list is added to `doubtful`, for [`Self::settle_lists`].
    pub(super) fn look_for_wishes<'a>(
        &mut self,
        record: &Record<'a>,
        doubtful: &mut Vec<Node<'a>>,
    ) -> Result<()> {
        let cells = record
            .all("people")
            .filter_map(|node| Some((node, record.heading(node)?)));
        if cells.clone().count() < 2 {
            return Ok(());
        }
        let mut several = None;
        for (node, heading) in cells.clone() {
            let text = node.text()?;
            let is_divided = text.contains([',', ';', '\n']);
            if !(is_divided || text.contains(" and ") && headings::is_plural(heading)) {
                continue;
            }
            if text.contains(';') || !self.event.admits_anyone {
                several = several.or(self.event.people.find(text).is_none().then_some(node));
            } else if !listed(text).is_empty() && self.event.people.find(text).is_none() {
                if is_divided && headings::is_plural(heading) {
                    return Err(node.at.blame(list_or_name(text)));
                }
                doubtful.push(node);
            }
        }
        // Only the first row with more than two people is examined.
        if (several.is_none() && cells.clone().count() < 3) || !self.is_first(Warning::Joint) {
            return Ok(());
        }
        let roles: Vec<_> = cells
            .clone()
            .map(|(_, heading)| headings::role(heading))
            .collect();
        // One column for one role followed by several for another suggests a person and their
        // wishes.
        let is_one_and_many =
            roles.len() > 2 && roles[0] != roles[1] && roles[1..].iter().all(|it| *it == roles[1]);
        let at = several.or(cells
            .map(|(node, _)| node)
            .nth(2)
            .filter(|_| is_one_and_many));
        let is_together =
            record.get("title").is_some() || roles.iter().any(|it| TOGETHER.contains(&it.as_str()));
        if let Some(node) = at.filter(|_| !is_together) {
            let remark = "each row is one joint meeting of all who are in it. If these are wishes, \
                          name the sheet under `requests`";
            self.note(node.at, remark.to_owned());
        }
        Ok(())
    }
}

fn is_rank(text: &str) -> bool {
    text.parse::<u8>().is_ok_and(|rank| rank <= 10)
}
