//! `spread`: sets of people, written out or given by a column of the people's sheet.

use std::collections::BTreeMap;

use convene_heuristics::PersonId;

use super::Reader;
use crate::decode::document::{Node, Record, Spot, is_heading};
use crate::decode::sheet::{Cell, Row, letters};
use crate::error::{Result, quote, quote_all};
use crate::names;

/// The entries of `spread` that may be the heading of a column.
pub(super) fn headings<'a>(top: &Record<'a>) -> Vec<Node<'a>> {
    let entries = top.get("spread").into_iter().flat_map(Node::entries);
    entries.filter(|it| it.as_text().is_some()).collect()
}

impl Reader<'_> {
    /// Reads `spread` as sorted sets of people. `rows` says where each person was read.
    pub(super) fn spread(&mut self, top: &Record, rows: &[Spot]) -> Result<Vec<Vec<PersonId>>> {
        let above: Vec<Cell> = match rows.first() {
            Some(&Spot::Cell(sheet, first, _)) => {
                let above = sheet.rows().take_while(|row| row.index() < first);
                above.flat_map(Row::cells).collect()
            }
            _ => Vec::new(),
        };
        let mut sets = Vec::new();
        for node in top.get("spread").into_iter().flat_map(Node::entries) {
            if let Some(&heading) = above.iter().rfind(|cell| is_heading(node, cell.text)) {
                sets.extend(self.sets_under(heading, rows)?);
                continue;
            }
            if let Some(text) = node
                .as_text()
                .filter(|_| node.items().is_ok_and(|it| it.len() == 1))
            {
                let headings = above.iter().map(|cell| cell.text);
                let error = node.error(format!(
                    "{} is no column of the people's sheet",
                    quote(text)
                ));
                let error = error.cure(match above.len() {
                    0 => "Keep the people in a sheet, or write a set like spread: [[Ana, Ben]]"
                        .to_owned(),
                    _ => format!("Its headings are {}", quote_all(headings.clone())),
                });
                return Err(error.suggest(names::nearest(text, headings)));
            }
            let mut set = self.people_in(&[node], false)?;
            set.sort_unstable();
            sets.push(set);
        }
        Ok(sets)
    }

    /// A set for each value of a column. A cell may have several, divided by semicolons.
    fn sets_under(&mut self, heading: Cell, rows: &[Spot]) -> Result<Vec<Vec<PersonId>>> {
        let mut sets = BTreeMap::<String, Vec<PersonId>>::new();
        for (person, &at) in (0..).map(PersonId).zip(rows) {
            let Spot::Cell(sheet, row, _) = at else {
                continue;
            };
            let Some(row) = sheet.row(row) else { continue };
            for value in Node::from(row.get(heading.column).sound()?).split(&[';', '\n'])? {
                let set = sets.entry(names::fold(value.text()?)).or_default();
                set.extend((set.last() != Some(&person)).then_some(person));
            }
        }
        let sets: Vec<_> = sets.into_values().filter(|set| set.len() > 1).collect();
        if sets.is_empty() {
            let remark = "no two people have the same value in this column, so it spreads nobody";
            self.note(Node::from(heading).at, remark.to_owned());
        }
        let readings = self
            .event
            .readings
            .iter_mut()
            .filter(|it| it.key == "people");
        let mut columns = readings.flat_map(|reading| &mut reading.columns);
        if let Some(column) = columns.find(|it| it.column == letters(heading.column)) {
            column.meaning.get_or_insert("spread");
        }
        Ok(sets)
    }
}
