//! Reads wishes from a matrix. The people who ask are down the side, the people asked for are
//! across the top, and each cell holds a rank, a score or a mark.

use super::requests::Wish;
use super::{List, Reader};
use crate::decode::document::headings::{self, Naming, key_of};
use crate::decode::document::{Cells, Node, Source, ranks};
use crate::decode::sheet::{Cell, PREAMBLE, Row, SAMPLE};
use crate::error::{Result, quote, quote_all};
use crate::event::poll::Mark;
use crate::event::reading::Reading;

pub(super) struct Matrix<'a> {
    source: &'a Source<'a>,
    top: Row<'a>,
    /// The heading of the column of people who ask. It may be empty.
    side: Cell<'a>,
    asked: Vec<Cell<'a>>,
    cells: Cells,
    /// Whether `cells` was guessed from the numbers alone.
    is_inferred: bool,
}

fn is_entry(text: &str) -> bool {
    Mark::parse(text).is_some() || ranks::parse(text).is_some() || number(text).is_some()
}

fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok()
}

/// The name in a heading. A form writes each column of a grid as `Question [Name]`.
fn name_in(heading: &str) -> &str {
    let bracketed = heading
        .strip_suffix(']')
        .and_then(|it| it.rsplit_once(" ["));
    bracketed.map_or(heading, |it| it.1)
}

impl<'a> Matrix<'a> {
    /// Finds the matrix in a list's sheet. Returns `None` if the sheet is an ordinary table.
    pub(super) fn find(list: &'a List<'a>) -> Result<Option<Self>> {
        let Some(source) = &list.source else {
            return Ok(None);
        };
        let is_declared = source.mapping.cells.is_some();
        if !is_declared
            && ["to", "title"]
                .iter()
                .any(|key| source.has_column(list.keys, key))
        {
            return Ok(None);
        }
        // The search stops at the headings of a table, because any later row of names and numbers
        // is just data.
        let heads_people = |row: &Row| {
            let people = row
                .cells()
                .take(SAMPLE)
                .filter(|it| matches!(key_of(it.text, list.keys), Some("from" | "people")));
            people.count() > 1
        };
        let last = source
            .sheet
            .rows()
            .take(PREAMBLE)
            .position(|row| heads_people(&row));
        let Some(mut matrix) = source
            .sheet
            .rows()
            .take(last.map_or(PREAMBLE, |last| last + 1))
            .find_map(|top| Self::under(top, source, list))
        else {
            let error = list.node.error(
                "this sheet has no names across the top with ranks, scores or marks below them",
            );
            return if is_declared {
                Err(error.cure("Take out `cells` if it is no matrix"))
            } else {
                Ok(None)
            };
        };
        let told = source.mapping.cells.or_else(|| matrix.stated_cells());
        matrix.is_inferred = told.is_none();
        matrix.cells = told.map_or_else(|| matrix.infer(), Ok)?;
        Ok(Some(matrix))
    }

    fn under(top: Row<'a>, source: &'a Source<'a>, list: &List) -> Option<Self> {
        let body = source
            .sheet
            .rows()
            .filter(|row| row.index() > top.index())
            .take(SAMPLE);
        let counts = |column| {
            let texts = body
                .clone()
                .map(|row| row.get(column).text)
                .filter(|it| !it.is_empty());
            texts.fold((0, 0), |(entries, all), it| {
                (entries + usize::from(is_entry(it)), all + 1)
            })
        };
        let is_of_names = |cell: &Cell| match source.mapping.find(cell.text) {
            Some((_, key)) => key.is_some(),
            None => {
                matches!(key_of(cell.text, list.keys), Some("from" | "people"))
                    && 2 * counts(cell.column).0 < counts(cell.column).1
            }
        };
        let named: Vec<_> = top.cells().take(SAMPLE).filter(is_of_names).collect();
        let surest = named.iter().min_by_key(|it| {
            (
                source.mapping.find(it.text).is_none(),
                headings::naming(it.text),
            )
        });
        let side = surest
            .copied()
            .or(body.clone().next().map(|row| top.get(row.first().column)))?;
        let is_asked = |cell: &Cell| {
            let (entries, all) = counts(cell.column);
            let is_aside = headings::is_sum(cell.text)
                || headings::is_remark(cell.text)
                || source.mapping.mentions(cell.text);
            let is_key = key_of(cell.text, list.keys).is_some_and(|key| key != "people");
            cell.column != side.column && 2 * entries >= all && !is_aside && !is_key
        };
        let asked: Vec<_> = top.cells().filter(is_asked).collect();
        let has_entries = asked.iter().any(|it| counts(it.column).0 > 0);
        // People may be identified by numbers, so a side column of numbers only counts with more
        // than two other columns.
        let has_names = 2 * counts(side.column).0 < counts(side.column).1 || asked.len() > 2;
        let roles = named
            .iter()
            .filter(|it| headings::naming(it.text) == Some(Naming::Role));
        let is_a_table = roles.count() > 1
            || headings::plain(side.text) == "people"
            || named.len() > 1 && asked.len() < 2
            || top.cells().len() < 2 && !side.text.is_empty();
        (has_entries && has_names && !is_a_table).then_some(Self {
            source,
            top,
            side,
            asked,
            cells: Cells::Marks,
            is_inferred: false,
        })
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone {
        let below = self
            .source
            .sheet
            .rows()
            .filter(|row| row.index() > self.top.index());
        below.filter(|row| !headings::is_sum(row.get(self.side.column).text))
    }

    fn entries(&self, row: Row<'a>) -> impl Iterator<Item = (Cell<'a>, Cell<'a>)> + Clone {
        row.cells().filter_map(|cell| {
            let position = self
                .asked
                .binary_search_by_key(&cell.column, |it| it.column)
                .ok()?;
            Some((self.asked[position], cell))
        })
    }

    fn numbers(&self, row: Row<'a>) -> impl Iterator<Item = f64> + Clone {
        self.entries(row).filter_map(|(_, cell)| number(cell.text))
    }

    /// The kind of the cells, if their form makes it certain or the sheet's titles name it.
    fn stated_cells(&self) -> Option<Cells> {
        let texts = self
            .rows()
            .flat_map(|row| self.entries(row))
            .map(|it| it.1.text);
        if texts
            .clone()
            .all(|it| Mark::parse(it).is_some() || !is_entry(it))
        {
            return Some(Cells::Marks);
        }
        let above = self
            .source
            .sheet
            .rows()
            .take_while(|row| row.index() < self.top.index());
        let question = self.asked[0]
            .text
            .strip_suffix(']')
            .and_then(|it| it.rsplit_once(" ["));
        let words = above
            .map(|row| row.first().text)
            .chain([self.side.text])
            .chain(question.map(|it| it.0));
        let file = self
            .source
            .sheet
            .path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let words = words
            .chain([&*self.source.sheet.name, &*file])
            .map(headings::plain)
            .collect::<Vec<_>>()
            .join("_");
        let says = |any: &[&str]| {
            words
                .split('_')
                .any(|word| any.iter().any(|it| word.starts_with(it)))
        };
        match (
            says(&["rank", "choice"]),
            says(&["score", "point", "rating", "value"]),
        ) {
            _ if texts
                .clone()
                .any(|it| number(it).is_none() && ranks::parse(it).is_some()) =>
            {
                Some(Cells::Ranks)
            }
            (true, false) => Some(Cells::Ranks),
            (false, true) => Some(Cells::Scores),
            _ => None,
        }
    }

    /// Guesses whether the numbers are ranks or scores. With ranks, nearly every row has a 1, and
    /// few rows have several. Only scores can be 0, or exceed the number of columns.
    fn infer(&self) -> Result<Cells> {
        let numbers = self.rows().flat_map(|row| self.numbers(row));
        let ranking = self
            .rows()
            .filter(|&row| self.numbers(row).next().is_some());
        let firsts = |row| {
            self.numbers(row)
                .filter(|&it| (it - 1.0).abs() < 0.5)
                .count()
        };
        let with_a_first = ranking
            .clone()
            .filter(|&row| (1..=2).contains(&firsts(row)))
            .count();
        let (has_zero, is_high) = (
            numbers.clone().any(|it| it < 0.5),
            numbers.clone().any(|it| it > self.asked.len() as f64),
        );
        match (10 * with_a_first >= 8 * ranking.count(), has_zero, is_high) {
            (true, false, _) => Ok(Cells::Ranks),
            (false, true, _) | (false, _, true) => Ok(Cells::Scores),
            _ => {
                let mut cells = self.rows().flat_map(|row| self.entries(row)).map(|it| it.1);
                let cell = cells
                    .find(|it| Mark::parse(it.text).is_none())
                    .unwrap_or(self.side);
                let error = cell.error("these numbers may be ranks, of which 1 is best, or scores, of which the highest is");
                Err(error
                    .cure("Say which: `requests: {sheet: …, cells: ranks}`, or `cells: scores`"))
            }
        }
    }

    /// Returns the wishes row by row, and records in `reader` how the sheet was read.
    pub(super) fn wishes(&self, reader: &mut Reader) -> Vec<Result<Wish<'a>>> {
        let filter = match self
            .source
            .mapping
            .filter(&self.top.cells().collect::<Vec<_>>())
        {
            Ok(filter) => filter,
            Err(error) => return vec![Err(error)],
        };
        let rows = self.rows().filter(|&row| filter.keeps(row).unwrap_or(true));
        let mut reading = Reading::of_sheet(&self.source.sheet, "requests", "table");
        (reading.header, reading.entries) = (Some([self.top.index() + 1; 2]), rows.clone().count());
        reading.add_columns(self.side, self.side.column, Some("from"));
        reading.add_columns(
            self.asked[0],
            self.asked[self.asked.len() - 1].column,
            Some(self.cells.key()),
        );
        reader.event.readings.push(reading);
        let is_unused = |cell: &Cell| {
            cell.column != self.side.column
                && self
                    .asked
                    .binary_search_by_key(&cell.column, |it| it.column)
                    .is_err()
        };
        if let Some(first) = self
            .top
            .cells()
            .find(is_unused)
            .filter(|_| !self.source.mapping.has_columns())
        {
            let names = quote_all(self.top.cells().filter(is_unused).map(|it| it.text));
            reader.note(
                Node::from(first).at,
                format!("these columns are not taken for people who are asked for: {names}"),
            );
        }
        if self.is_inferred {
            let remark = format!(
                "the numbers are taken for {}. To say so, or otherwise, write `requests: {{sheet: …, cells: {0}}}`",
                self.cells.key()
            );
            reader.note(Node::from(self.asked[0]).at, remark);
        }
        let entries = rows.flat_map(|row| {
            self.entries(row)
                .map(move |it| (row.get(self.side.column), it.0, it.1))
        });
        entries
            .filter_map(|(from, to, cell)| self.wish(from, to, cell).transpose())
            .collect()
    }

    fn wish(&self, from: Cell<'a>, to: Cell<'a>, cell: Cell<'a>) -> Result<Option<Wish<'a>>> {
        let node = Node::from(cell.sound()?);
        let (rank, value) = match (Mark::parse(cell.text), self.cells) {
            (Some(Mark::No | Mark::Unanswered), _) => return Ok(None),
            (_, Cells::Ranks) => (Some(ranks::read(node)?), None),
            (_, Cells::Scores) => (None, Some(node.number()?)),
            (Some(_), Cells::Marks) => (None, None),
            (None, Cells::Marks) => {
                return Err(cell
                    .error(format!("{} is not a mark", quote(cell.text)))
                    .cure("Put x for a wish, and leave the rest empty"));
            }
        };
        Ok(Some(Wish {
            from: from.sound()?.into(),
            to: node.part(name_in(to.sound()?.text)),
            rank,
            value,
        }))
    }
}
