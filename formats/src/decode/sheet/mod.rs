//! Reads spreadsheets of any format as rows of text cells, each with its location.
//!
//! A workbook's native dates and times become ISO text, so that later code does not depend on the
//! format.

mod delimited;
mod formulas;
pub(crate) mod guard;
mod ods;
mod panics;
mod workbook;
mod xls;
mod xlsx;

use std::cell::OnceCell;
use std::ops::Range;
use std::path::{Path, PathBuf};

use calamine::Dimensions;
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

use crate::decode::files;
use crate::decode::text::Text;
use crate::decode::when::DateOrder;
use crate::error::{Error, Result};
use crate::{limits, names};

/// How many rows of titles and remarks may come before a sheet's header.
pub(crate) const PREAMBLE: usize = 40;
/// How many cells of a row or a column are examined to detect a sheet's layout.
pub(crate) const SAMPLE: usize = 200;

/// The filled cells of one sheet.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub(crate) path: PathBuf,
    /// Its name, if it is in a workbook.
    pub(crate) name: String,
    /// Whether the workbook has other sheets, in which case a cell's address includes the sheet's
    /// name.
    is_one_of_many: bool,
    /// A note for the organiser, if the encoding was guessed.
    decoding: Option<String>,
    hidden: Hidden,
    /// The last column of each horizontally merged cell, by its row and first column.
    spans: FxHashMap<(u32, u32), u32>,
    text: String,
    /// The filled cells, sorted by row and then by column.
    entries: Vec<Entry>,
    date_order: OnceCell<Option<DateOrder>>,
}

/// The rows and columns that a spreadsheet program does not show, in order.
#[derive(Clone, Debug, Default)]
struct Hidden {
    rows: Vec<Range<u32>>,
    columns: Vec<Range<u32>>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    row: u32,
    column: u32,
    start: u32,
    end: u32,
}

/// A row with at least one filled cell.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    entries: &'a [Entry],
}

/// A cell. Rows and columns count from 0.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    /// The text, without surrounding spaces.
    pub(crate) text: &'a str,
    pub(crate) sheet: &'a Sheet,
    pub(crate) row: u32,
    pub(crate) column: u32,
}

/// Whether a file with this extension is a spreadsheet.
pub(crate) fn is_sheet(extension: &str) -> bool {
    matches!(
        extension,
        "csv" | "tsv" | "txt" | "xlsx" | "xlsm" | "xls" | "ods"
    )
}

/// Whether `text` is what a spreadsheet shows for a formula that has failed, such as `#N/A`.
pub(crate) fn is_error_value(text: &str) -> bool {
    formulas::fault(text).is_some()
}

/// Reads the sheet called `wanted` if the file has one, and otherwise all visible, non-empty
/// sheets. The result is never empty. The format is detected from the content, because exports
/// often have the wrong extension.
pub(crate) fn read(
    path: &Path,
    bytes: Vec<u8>,
    wanted: &str,
    code_page: Option<&'static Encoding>,
) -> Result<Vec<Sheet>> {
    let sheets = match workbook::read(&bytes, wanted) {
        Some(sheets) => sheets,
        None => Text::decode(path, bytes, code_page).and_then(|text| delimited::read(&text)),
    };
    let mut sheets = sheets.map_err(|error| error.in_file(path))?;
    sheets.retain(|sheet| !sheet.entries.is_empty());
    if sheets.is_empty() {
        return Err(Error::new("the sheet is empty").in_file(path));
    }
    for sheet in &mut sheets {
        path.clone_into(&mut sheet.path);
    }
    Ok(sheets)
}

impl Sheet {
    fn push(&mut self, row: u32, column: u32, text: &str) -> Result<()> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if text.is_empty() {
            return Ok(());
        }
        limits::CELLS.check(self.entries.len() + 1)?;
        // A workbook can share one long string among any number of cells, so the total size is
        // checked.
        if (self.text.len() + text.len()) as u64 > files::MOST_BYTES {
            return Err(limits::UNPACKED_MEGABYTES.exceeded());
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        let end = self.text.len() as u32;
        self.entries.push(Entry {
            row,
            column,
            start,
            end,
        });
        Ok(())
    }

    /// Removes the apostrophes that [`guard::guard`] adds.
    pub(crate) fn unguard(&mut self) {
        let mut text = String::with_capacity(self.text.len());
        // Merged cells share one range of the text, and must still share it afterwards.
        let mut moved = FxHashMap::default();
        for entry in &mut self.entries {
            (entry.start, entry.end) = *moved.entry(entry.start).or_insert_with(|| {
                let start = text.len() as u32;
                text.push_str(&guard::unguard(
                    &self.text[entry.start as usize..entry.end as usize],
                ));
                (start, text.len() as u32)
            });
        }
        self.text = text;
    }

    fn sort(&mut self) {
        self.entries.sort_by_key(|entry| (entry.row, entry.column));
        self.entries.dedup_by_key(|entry| (entry.row, entry.column));
    }

    /// Copies each merged cell into every row that it covers, and records its width.
    fn merge(&mut self, merges: &[Dimensions]) -> Result<()> {
        self.sort();
        let (filled, last_row) = (self.entries.len(), self.entries.last().map_or(0, |e| e.row));
        for &Dimensions { start, end } in merges {
            let found = self.entries[..filled].binary_search_by_key(&start, |e| (e.row, e.column));
            let Ok(entry) = found.map(|at| self.entries[at]) else {
                continue;
            };
            let below = entry.row..end.0.min(last_row);
            limits::CELLS.check(self.entries.len() + below.len())?;
            let below = below.map(|above| above + 1);
            (self.entries).extend(below.clone().map(|row| Entry { row, ..entry }));
            if end.1 > start.1 {
                let rows = below.chain([entry.row]);
                self.spans.extend(rows.map(|row| ((row, start.1), end.1)));
            }
        }
        self.sort();
        Ok(())
    }

    /// Notes for the organiser on a guessed encoding, and on hidden rows and columns that were
    /// read.
    pub(crate) fn notes(&self) -> Vec<String> {
        let hidden =
            |ranges: &[Range<u32>], what, index: fn(&Entry) -> u32, show: fn(u32) -> String| {
                let is_hidden = |entry: &&Entry| {
                    let next = ranges.partition_point(|range| range.end <= index(entry));
                    ranges
                        .get(next)
                        .is_some_and(|it| it.contains(&index(entry)))
                };
                ranges.first()?;
                let mut cells = self.entries.iter().filter(is_hidden);
                let first = cells.next()?;
                let name = show(index(first));
                let remark = if cells.any(|other| index(other) != index(first)) {
                    format!("{what} {name} and others are hidden, and were read like the rest")
                } else {
                    format!("{what} {name} is hidden, and was read like the rest")
                };
                Some(
                    self.blame(first.row, first.column, Error::new(remark))
                        .to_string(),
                )
            };
        let number = |row| (u64::from(row) + 1).to_string();
        let rows = hidden(&self.hidden.rows, "row", |it| it.row, number);
        let columns = hidden(&self.hidden.columns, "column", |it| it.column, letters);
        [self.decoding.clone(), rows, columns]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The row of this index, unless it is empty.
    pub(crate) fn row(&self, index: u32) -> Option<Row<'_>> {
        let rest = &self.entries[self.entries.partition_point(|it| it.row < index)..];
        let entries = &rest[..rest.partition_point(|it| it.row == index)];
        (!entries.is_empty()).then_some(Row {
            sheet: self,
            entries,
        })
    }

    /// Whether it has this name, in any letter case.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        names::fold(&self.name) == names::fold(name)
    }

    /// The rows that are not empty.
    pub(crate) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        let rows = self.entries.chunk_by(|a, b| a.row == b.row);
        rows.map(|entries| Row {
            sheet: self,
            entries,
        })
    }

    /// The order of day and month that can be inferred from the sheet's dates.
    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        let texts = self.rows().flat_map(Row::cells).map(|cell| cell.text);
        *self.date_order.get_or_init(|| DateOrder::shown_by(texts))
    }

    /// Gives `error` the location of a cell.
    pub(crate) fn blame(&self, row: u32, column: u32, error: Error) -> Error {
        let sheet = self.is_one_of_many.then(|| format!("{}!", self.name));
        let address = format!(
            "{}{}{}",
            sheet.unwrap_or_default(),
            letters(column),
            u64::from(row) + 1
        );
        error.in_file(&self.path).at_cell(row, address)
    }
}

/// A column as spreadsheets name it: `A`, `Z`, `AA`.
pub(crate) fn letters(column: u32) -> String {
    let before = (column / 26).checked_sub(1).map(letters);
    format!(
        "{}{}",
        before.unwrap_or_default(),
        char::from(b'A' + (column % 26) as u8)
    )
}

impl<'a> Row<'a> {
    /// Its number, from 0.
    pub(crate) fn index(self) -> u32 {
        self.entries[0].row
    }

    /// Its filled cells.
    pub(crate) fn cells(
        self,
    ) -> impl DoubleEndedIterator<Item = Cell<'a>> + ExactSizeIterator + Clone {
        self.entries.iter().map(move |entry| self.cell(entry))
    }

    /// Its first filled cell.
    pub(crate) fn first(self) -> Cell<'a> {
        self.cell(&self.entries[0])
    }

    /// Its last filled cell.
    pub(crate) fn last(self) -> Cell<'a> {
        self.cell(&self.entries[self.entries.len() - 1])
    }

    /// Its cell in `column`, filled or not.
    pub(crate) fn get(self, column: u32) -> Cell<'a> {
        match self
            .entries
            .binary_search_by_key(&column, |entry| entry.column)
        {
            Ok(at) => self.cell(&self.entries[at]),
            Err(_) => Cell {
                text: "",
                column,
                ..self.first()
            },
        }
    }

    fn cell(self, entry: &Entry) -> Cell<'a> {
        Cell {
            text: &self.sheet.text[entry.start as usize..entry.end as usize],
            sheet: self.sheet,
            row: entry.row,
            column: entry.column,
        }
    }
}

impl Cell<'_> {
    /// Gives `error` the location of this cell.
    pub(crate) fn blame(self, error: Error) -> Error {
        self.sheet.blame(self.row, self.column, error)
    }

    /// Returns the cell, or fails if it holds a failed or uncalculated formula.
    pub(crate) fn sound(self) -> Result<Self> {
        formulas::fault(self.text).map_or(Ok(self), |error| Err(self.blame(error)))
    }

    /// The last column that it covers, which is a later one if it is merged.
    pub(crate) fn last_column(self) -> u32 {
        let span = self.sheet.spans.get(&(self.row, self.column));
        span.copied().unwrap_or(self.column)
    }

    /// An error in this cell.
    pub(crate) fn error(self, cause: impl Into<String>) -> Error {
        self.blame(Error::new(cause))
    }
}

#[cfg(test)]
mod tests;
