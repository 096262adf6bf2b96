//! Spreadsheets of any format, as rows of cells of text that know where they are.
//!
//! A workbook's own dates and times become ISO text, so that nothing later depends on the format.

mod delimited;
mod ods;
mod workbook;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::decode::files;
use crate::decode::text::Text;
use crate::decode::when::DateOrder;
use crate::error::{Error, Result, quote};
use crate::{limits, names};

/// The filled cells of one sheet.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub(crate) path: PathBuf,
    /// Its name, if it is in a workbook.
    pub(crate) name: String,
    /// Whether its workbook has others, so that an address needs the name.
    is_one_of_many: bool,
    /// What the organiser should be told about the decoding.
    pub(crate) note: Option<String>,
    text: String,
    /// By row, then column.
    entries: Vec<Entry>,
    date_order: OnceCell<Option<DateOrder>>,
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
    /// Without surrounding spaces.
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

/// The sheet called `wanted` if the file has one, or else all that are visible and not empty: at
/// least one. The format is told from the content, since exports often have the wrong extension.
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
        // A workbook can show one long text in any number of cells.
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

    fn sort(&mut self) {
        self.entries.sort_by_key(|entry| (entry.row, entry.column));
        self.entries.dedup_by_key(|entry| (entry.row, entry.column));
    }

    /// Repeats each cell that is merged downwards, given with its last row, in the rows it covers.
    fn fill_down(&mut self, merged: impl Iterator<Item = ((u32, u32), u32)>) -> Result<()> {
        self.sort();
        let (filled, last_row) = (self.entries.len(), self.entries.last().map_or(0, |e| e.row));
        for (top, bottom) in merged {
            let found = self.entries[..filled].binary_search_by_key(&top, |e| (e.row, e.column));
            if let Ok(entry) = found.map(|at| self.entries[at]) {
                let rows = entry.row..bottom.min(last_row);
                limits::CELLS.check(self.entries.len() + rows.len())?;
                self.entries.extend(rows.map(|above| Entry {
                    row: above + 1,
                    ..entry
                }));
            }
        }
        self.sort();
        Ok(())
    }

    /// Whether it has this name, in any letter case.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        names::fold(&self.name) == names::fold(name)
    }

    /// The rows that are not empty.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let rows = self.entries.chunk_by(|a, b| a.row == b.row);
        rows.map(|entries| Row {
            sheet: self,
            entries,
        })
    }

    /// The order of day and month that its dates give away.
    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        let texts = self.rows().flat_map(Row::cells).map(|cell| cell.text);
        *self.date_order.get_or_init(|| DateOrder::shown_by(texts))
    }

    /// Points `error` at a cell.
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
    /// Points `error` at this cell.
    pub(crate) fn blame(self, error: Error) -> Error {
        self.sheet.blame(self.row, self.column, error)
    }

    /// The note that the column under this heading is left out.
    pub(crate) fn unused_column(self) -> String {
        self.error(format!("the column {} is not used", quote(self.text)))
            .to_string()
    }

    /// An error in this cell.
    pub(crate) fn error(self, cause: impl Into<String>) -> Error {
        self.blame(Error::new(cause))
    }
}

#[cfg(test)]
mod tests;
