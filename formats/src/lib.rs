//! Everything that convene reads and writes.

mod benchmark;
mod error;
mod event;
mod files;
mod limits;
mod load;
mod names;
mod planning;
mod precedence;
mod report;
#[allow(dead_code)]
mod sheet;
mod text;
mod timeline;
#[allow(dead_code, unused_imports)]
mod when;
mod wording;
mod write;

pub use error::Error;
pub use event::{Event, Publish, SearchSettings};
pub use load::{LoadOptions, load};
pub use names::Names;
pub use planning::{Audit, Cost, Findings, Illegal, Planning};
pub use report::{
    Booking, CalendarHistory, Change, ChangeKind, Moment, Report, Search, Spot, Status, Totals,
    Unplaced,
};
pub use timeline::Timeline;
pub use write::{Feed, Format, WriteError, write_json};
