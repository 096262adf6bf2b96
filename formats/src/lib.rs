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

// The crate's six jobs. Each uses only those above it.
mod decode;

mod event;

mod results;

mod planning;

pub mod generate;

mod import;

// The modules that all six share.
mod addresses;
mod error;
mod fingerprint;
#[cfg(test)]
mod fixtures;
mod limits;
mod names;
mod numbers;

pub use decode::document::schema;
pub use error::Error;
pub use event::convert::convert;
pub use event::load::{LoadOptions, is_event_file, load};
pub use event::particulars::{Class, Particulars};
pub use event::programme::{Identity, Link, Speaker, Talk};
pub use event::reading::{ColumnReading, Reading};
pub use event::timeline::Timeline;
pub use event::{Event, Mail, Publish, SearchSettings};
pub use generate::template::Template;
pub use import::{ImportOptions, Imported, import};
pub use names::Names;
pub use planning::{Findings, Illegal, Impact, Planning, Repair};
pub use results::audit::{Audit, Cost};
pub use results::report::{
    Booking, CalendarHistory, Change, ChangeKind, Conference, Declined, Granted, Moment, OpenDay,
    Rank, Report, Requests, Room, Search, Shortfall, Spot, Status, Totals, Track, Unplaced, Wish,
};
pub use results::write::{Feed, Format, WriteError};
// These are for the daemon's desk and pages, and are not part of the public interface.
#[doc(hidden)]
pub mod desk {
    pub use crate::planning::desk::{Alternative, Desk, Edit, Numbered, Seat, Target};
}
// These are for the daemon's mail, attendee pages and agent, and are not public either.
#[doc(hidden)]
pub mod telling {
    pub use crate::event::calendar::private::Enquiry;
    pub use crate::results::agendas::Agendas;
    pub use crate::results::updates::{Difference, Update, UpdateKind};
}
#[doc(hidden)]
pub use results::report::Catalogue;
#[doc(hidden)]
pub use results::write::{Asked, labels, printout, wishes, write_csv, write_json};
