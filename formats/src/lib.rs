//! Everything that convene reads and writes.

mod benchmark;
mod error;
mod event;
mod files;
mod limits;
mod load;
mod names;
mod precedence;
mod report;
mod text;
mod timeline;

pub use error::Error;
pub use event::{Event, Publish, SearchSettings};
pub use load::{LoadOptions, load};
pub use names::Names;
pub use report::{
    Booking, Change, ChangeKind, Moment, Report, Search, Spot, Status, Totals, Unplaced,
};
pub use timeline::Timeline;
