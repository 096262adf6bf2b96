//! Everything that convene reads and writes.
//!
//! An [`Event`] is loaded from its files, a [`Planning`] gives the problem to search, and a
//! [`Report`] is the checked schedule in the organiser's names and times. Where attendees already
//! have a schedule, a [`Repair`] narrows the search to what must change.
//!
//! ```
//! use convene_formats::{Findings, Format, LoadOptions, Planning, load};
//! use convene_heuristics::{Control, Options, solve};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("event.yaml");
//! std::fs::write(&path, "slots: {days: 1, per_day: 2}\nmeetings: [{people: [Acme, Cobalt]}]")?;
//! let planning = Planning::new(load(&path, &LoadOptions::default())?, None, None);
//!
//! let options = Options::default();
//! let outcome = solve(planning.problem(), &options, &Control::new(), &[]);
//! let report = planning.report(&outcome.best.schedule, &Findings::of(&outcome, options.seed))?;
//!
//! let mut sheet = Vec::new();
//! report.write(Format::Csv, &mut sheet)?;
//! assert!(String::from_utf8(sheet)?.contains("Cobalt"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod generate;

mod benchmark;
mod calendar;
mod document;
mod entry;
mod error;
mod event;
mod files;
#[cfg(test)]
mod fixtures;
mod limits;
mod load;
mod meaning;
mod names;
mod planning;
mod poll;
mod precedence;
mod read;
mod report;
mod sheet;
mod subset;
mod template;
mod text;
mod timeline;
mod when;
mod wording;
mod write;

pub use benchmark::convert;
pub use document::schema;
pub use error::Error;
pub use event::{Event, Publish, SearchSettings};
pub use load::{LoadOptions, is_event_file, load};
pub use names::Names;
pub use planning::{Audit, Cost, Findings, Illegal, Impact, Planning, Repair};
pub use report::{
    Booking, CalendarHistory, Change, ChangeKind, Moment, Report, Search, Spot, Status, Totals,
    Unplaced,
};
pub use template::Template;
pub use timeline::Timeline;
pub use write::{Feed, Format, WriteError};
// For the daemon's pages, and no part of the public interface.
#[doc(hidden)]
pub use write::{labels, write_csv, write_json};
