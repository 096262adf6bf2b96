//! Writes a report in each output format. The writers need only the report, so a stored version can
//! be written even if its event has changed or gone.

mod csv;
mod frab;
mod html;
mod ics;
mod json;
pub mod labels;
mod requests;
mod tables;
mod text;
mod xlsx;

use std::io::{self, Write};
use std::path::Path;

use jiff::Timestamp;

use crate::decode::files;
use crate::{CalendarHistory, Report};
pub use csv::write_csv;
pub(crate) use csv::write_rows;
pub(crate) use frab::acronym;
pub use html::printout;
pub use ics::Feed;
pub use json::write_json;
pub use requests::{Asked, wishes};

/// A form in which a [`Report`] can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The whole result, for programs.
    Json,
    /// The schedule as one table.
    Csv,
    /// A workbook to print.
    Xlsx,
    /// An iCalendar file. It needs slots with dates.
    Ics,
    /// A web page that needs no other file.
    Html,
    /// A timetable for a terminal.
    Text,
    /// The XML that schedule apps read. It needs slots with dates.
    FrabXml,
    /// The same in JSON.
    FrabJson,
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        match &*files::extension(path) {
            "json" if files::extension(&path.with_extension("")) == "frab" => Some(Self::FrabJson),
            "json" => Some(Self::Json),
            "xml" => Some(Self::FrabXml),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            "ics" => Some(Self::Ics),
            "html" | "htm" => Some(Self::Html),
            "txt" => Some(Self::Text),
            _ => None,
        }
    }

    /// Its `Content-Type`.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json | Self::FrabJson => "application/json",
            Self::FrabXml => "application/xml; charset=utf-8",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Ics => "text/calendar; charset=utf-8",
            Self::Html => "text/html; charset=utf-8",
            Self::Text => "text/plain; charset=utf-8",
        }
    }
}

/// Why a report was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// A calendar was requested for an event whose slots have no dates.
    #[error("a calendar needs slots with dates, and this event's have none")]
    Undated,
    /// A programme for schedule apps was requested for a schedule that has no dates.
    #[error("a programme for schedule apps needs slots with dates, and this schedule has none")]
    Timeless,
    /// The destination failed, or the format cannot hold the report.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Report {
    /// Writes it to `out`, which should be buffered.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the report does not suit the format.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<(), WriteError> {
        match format {
            Format::Json => write_json(self, out)?,
            Format::Csv => csv::write(self, &mut out)?,
            Format::Xlsx => out.write_all(&xlsx::workbook(self).map_err(io::Error::other)?)?,
            Format::Html => out.write_all(html::page(self).0.as_bytes())?,
            Format::Text => text::write(self, &mut out)?,
            Format::FrabXml => self.write_frab_xml(None, out)?,
            Format::FrabJson => self.write_frab_json(None, out)?,
            Format::Ics => {
                let feed = Feed {
                    event_id: &self.event,
                    history: &CalendarHistory::default(),
                    person: self.agenda_of.as_deref(),
                    stamp: Timestamp::now(),
                };
                self.write_calendar(&feed, out)?;
            }
        }
        Ok(())
    }
}
