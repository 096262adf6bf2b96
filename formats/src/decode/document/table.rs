//! A sheet with keys as its columns, and a record in each row.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::headings::{is_remark_heading, is_sum_heading, key_of, plain};
use super::keys::{self, Keys, Kind};
use super::record::admit;
use super::{Node, Record};
use crate::decode::sheet::{Cell, Row, Sheet, letters};
use crate::error::{Error, Result, quote};

/// How many rows of titles and remarks may come before the headings.
const PREAMBLE: usize = 40;

/// How many of a row's cells are looked at to tell whether it holds the headings.
const WIDEST: usize = 200;

/// A sheet's rows of records.
pub(crate) struct Table<'a> {
    headings: Row<'a>,
    /// The index of a last row of sums.
    sums: Option<u32>,
    keys: &'static Keys,
    /// Each headed column's key, or `None` if it is not used.
    columns: BTreeMap<u32, Option<&'static str>>,
    /// What the organiser should be told.
    pub(crate) notes: Vec<String>,
}

impl<'a> Table<'a> {
    /// The row that is most like the headings for `keys`, and how many keys it has.
    pub(crate) fn headings(sheet: &'a Sheet, keys: &Keys) -> Option<(Row<'a>, usize)> {
        let likeness = |row: Row<'a>| {
            // `Location:` labels a detail of the export.
            let cells = row
                .cells()
                .take(WIDEST)
                .filter(|cell| !cell.text.ends_with(':'));
            // People may be called `Person 1` and `Person 2`, so each key counts once.
            let known: BTreeSet<_> = cells
                .clone()
                .filter_map(|cell| key_of(cell.text, keys))
                .collect();
            let exact = cells
                .filter(|cell| known.contains(plain(cell.text).as_str()))
                .count();
            // Of two such rows, a title is the one that is alone, and otherwise the first wins.
            (
                (
                    known.len(),
                    exact,
                    row.cells().len() > 1,
                    Reverse(row.index()),
                ),
                row,
            )
        };
        let ((known, ..), row) = sheet
            .rows()
            .take(PREAMBLE)
            .map(likeness)
            .max_by_key(|&(rank, _)| rank)?;
        (known > 0).then_some((row, known))
    }

    pub(crate) fn new(sheet: &'a Sheet, keys: &'static Keys, kind: Kind) -> Result<Self> {
        let (headings, _) =
            Self::headings(sheet, keys).ok_or_else(|| no_headings(sheet, keys, kind))?;
        let mut table = Self {
            headings,
            sums: None,
            keys,
            columns: BTreeMap::new(),
            notes: Vec::new(),
        };
        let has_name = headings.cells().any(|cell| plain(cell.text) == "name");
        let mut used = Vec::new();
        for cell in headings.cells() {
            let mut key = key_of(cell.text, keys);
            // Beside `Name`, a `Company` only describes the person.
            let describes = key == Some("name")
                && plain(cell.text) != "name"
                && (has_name || used.contains(&"name"));
            if describes || (key.is_none() && is_remark_heading(cell.text)) {
                table.notes.push(cell.unused_column());
                key = None;
            } else {
                let name = column(cell, key, keys, kind)?;
                if name != "people" && used.contains(&name) {
                    return Err(cell
                        .error(format!("the column `{name}` is repeated"))
                        .cure("Keep one of them"));
                }
                if !used.contains(&name) {
                    used.push(name);
                }
            }
            table.columns.insert(cell.column, key);
        }
        table.set_rows_aside(sheet);
        Ok(table)
    }

    /// Finds the rows that look like records but are none, and tells of them.
    fn set_rows_aside(&mut self, sheet: &Sheet) {
        let is_number = |cell: Cell| cell.text.replace(',', ".").parse::<f64>().is_ok();
        let is_sums = |row: &Row| {
            is_sum_heading(row.first().text)
                && row.cells().len() > 1
                && row.cells().skip(1).all(is_number)
        };
        let sums = self.rows().last().filter(is_sums);
        self.sums = sums.map(Row::index);
        let mut above = sheet
            .rows()
            .take_while(|row| row.index() < self.headings.index());
        let remarks = [
            (
                above.find(|row| row.cells().len() > 2),
                "this row is above the headings, and is not used",
            ),
            (sums, "this row of sums is not used"),
            (
                self.rows().next().is_none().then_some(self.headings),
                "there is no row below the headings",
            ),
        ];
        let notes = remarks
            .into_iter()
            .filter_map(|(row, remark)| Some(row?.first().error(remark)));
        self.notes.extend(notes.map(|note| note.to_string()));
    }

    pub(crate) fn len(&self) -> usize {
        self.rows().count()
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let (headings, sums) = (self.headings, self.sums);
        let below = headings
            .first()
            .sheet
            .rows()
            .filter(move |row| row.index() > headings.index() && Some(row.index()) != sums);
        // Exports that are joined or paged repeat their headings. `Company A` may be a name too.
        let is_key = |cell: Cell| self.keys.all.iter().any(|key| key.name == plain(cell.text));
        let are_keys = headings.cells().any(is_key);
        let texts = |row: Row<'a>| row.cells().map(|cell| cell.text);
        below.filter(move |&row| !(are_keys && texts(row).eq(texts(headings))))
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Result<Record<'a>>> {
        let records = self.rows().map(|row| self.record(row));
        records.filter(|record| !record.as_ref().is_ok_and(|record| record.fields.is_empty()))
    }

    fn record(&self, row: Row<'a>) -> Result<Record<'a>> {
        let mut fields = Vec::with_capacity(row.cells().len());
        for cell in row.cells() {
            match self.columns.range(..=cell.column).next_back() {
                Some((&column, key)) if column == cell.column => {
                    fields.extend(key.map(|key| (key, cell.into())));
                }
                // One heading may stand over several columns of people.
                Some((_, Some("people"))) => fields.push(("people", cell.into())),
                None if cell.text.trim_end_matches('.').parse::<u32>().is_ok() => {}
                _ => {
                    let cause = format!(
                        "{} is in column {}, which has no heading",
                        quote(cell.text),
                        letters(cell.column)
                    );
                    return Err(cell
                        .error(cause)
                        .cure("Give it one, or quote text that holds the separator"));
                }
            }
        }
        Ok(Record {
            at: Node::from(row.first()).at,
            keys: self.keys,
            fields,
        })
    }
}

/// The key of a column, if it may be used.
fn column(cell: Cell, key: Option<&'static str>, keys: &Keys, kind: Kind) -> Result<&'static str> {
    let mut known = keys.all.iter().chain(keys::PERSONAL_WEIGHTS.all);
    let found = known.find(|known| Some(known.name) == key);
    admit(found, cell.text, keys, kind, "column").map_err(|error| {
        cell.blame(error.also("To keep a column of your own, start its heading with #"))
    })
}

fn no_headings(sheet: &Sheet, keys: &Keys, kind: Kind) -> Error {
    let known: Vec<_> = keys.of(kind).map(|key| key.name).collect();
    let error = Error::new(format!("no row has the headings for {}", keys.what)).cure(format!(
        "Add a first row with some of these: {}",
        known.join(", ")
    ));
    match sheet.rows().next() {
        Some(row) => row.first().blame(error),
        None => error,
    }
}
