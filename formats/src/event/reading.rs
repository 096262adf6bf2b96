//! A report of how a file was read, which the organiser can check.

use std::fmt;

use serde::Serialize;

use crate::decode::sheet::{Cell, Sheet, letters};
use crate::error::quote;
use crate::numbers::count;

/// What convene made of a sheet or a calendar.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The file, as it was opened.
    pub file: String,
    /// The sheet, if the file is a workbook.
    pub sheet: Option<String>,
    /// The key of the event file that names it.
    pub key: &'static str,
    /// `table`, `poll` or `calendar`.
    pub layout: &'static str,
    /// The first and the last row of a sheet's header, from 1.
    pub header: Option<[u32; 2]>,
    /// What each column was taken for.
    pub columns: Vec<ColumnReading>,
    /// How many rows of a table, people of a poll or entries of a calendar were taken.
    pub entries: usize,
    /// The first and the last time of a poll.
    pub times: Option<[String; 2]>,
}

/// What a column, or a run of like columns, was taken for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ColumnReading {
    /// Such as `B`, or `C-H`.
    pub column: String,
    /// Its heading, or the first of the run.
    pub heading: String,
    /// A key, `times` or `answers`. It has none if it was passed over.
    pub meaning: Option<&'static str>,
}

impl Reading {
    pub(super) fn of_sheet(sheet: &Sheet, key: &'static str, layout: &'static str) -> Self {
        Self {
            file: sheet.path.display().to_string(),
            sheet: Some(sheet.name.clone()).filter(|name| !name.is_empty()),
            key,
            layout,
            ..Self::default()
        }
    }

    /// Adds the columns from that of `heading` to `last`.
    pub(super) fn add_columns(&mut self, heading: Cell, last: u32, meaning: Option<&'static str>) {
        let mut column = letters(heading.column);
        if last > heading.column {
            column = format!("{column}-{}", letters(last));
        }
        let heading = heading.text.to_owned();
        self.columns.push(ColumnReading {
            column,
            heading,
            meaning,
        });
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(sheet) = &self.sheet {
            write!(f, ", sheet {}", quote(sheet))?;
        }
        let entries = match (self.layout, self.entries) {
            ("table", rows) => count(rows, "row"),
            ("poll", answers) => count(answers, "respondent"),
            (_, 1) => "1 entry during the event".to_owned(),
            (_, entries) => format!("{entries} entries during the event"),
        };
        match self.layout {
            "calendar" => write!(f, " is a calendar with {entries}")?,
            layout => write!(f, " gives `{}` as a {layout} with {entries}", self.key)?,
        }
        match self.header {
            Some([first, last]) if first == last => write!(f, ". Its header is row {first}.")?,
            Some([first, last]) => write!(f, ". Its header is rows {first} to {last}.")?,
            None => f.write_str(".")?,
        }
        let width = self
            .columns
            .iter()
            .map(|it| it.column.len())
            .max()
            .unwrap_or(0);
        for ColumnReading {
            column,
            heading,
            meaning,
        } in &self.columns
        {
            write!(
                f,
                "\n  {column:width$}  {:12}",
                meaning.unwrap_or("not used")
            )?;
            match heading.as_str() {
                "" => f.write_str("  no heading")?,
                heading => write!(f, "  {}", quote(heading))?,
            }
        }
        match &self.times {
            Some([first, last]) => write!(f, "\n  Its first time is {first}, and its last {last}."),
            None => Ok(()),
        }
    }
}
