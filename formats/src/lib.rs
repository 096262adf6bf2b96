//! Everything that convene reads and writes.

mod report;

pub use report::{
    Booking, Change, ChangeKind, Moment, Report, Search, Spot, Status, Totals, Unplaced,
};
