//! Everything that convene reads and writes.

pub mod generate;

mod benchmark;
mod calendar;
mod document;
mod error;
mod event;
mod files;
#[cfg(test)]
mod fixtures;
mod limits;
mod load;
mod names;
mod planning;
mod poll;
mod precedence;
mod read;
mod report;
mod sheet;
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
pub use planning::{Audit, Cost, Findings, Illegal, Planning};
pub use report::{
    Booking, CalendarHistory, Change, ChangeKind, Moment, Report, Search, Spot, Status, Totals,
    Unplaced,
};
pub use template::Template;
pub use timeline::Timeline;
pub use write::{Feed, Format, WriteError, labels, write_csv, write_json};
