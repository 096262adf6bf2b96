//! The help desk: edits that are kept apart from an event's files, and apply on top of them.
//!
//! Each edit is translated into something that the files could express: an added entry, a removed
//! entry or a pin. Every rule therefore applies to it. A [`Desk`] turns the event and its edits
//! into a [`Planning`], which can work out further edits, such as [a move](Planning::moving).

mod additions;
mod edit;
mod imposing;
mod moving;
mod seating;
#[cfg(test)]
mod tests;
mod undoing;

use std::collections::BTreeMap;
use std::sync::Arc;

use convene_heuristics::meetings::Placement;
use convene_heuristics::{MeetingId, PlaceId};
use jiff::Timestamp;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Planning;
use crate::names::fold;
use crate::{Booking, Event, Report};
pub use edit::{Edit, Target};
pub use moving::Alternative;
pub use seating::Seat;

/// An edit in an event's list of edits.
#[derive(Clone, Debug)]
pub struct Numbered {
    /// The number that identifies it.
    pub number: u32,
    /// What it does.
    pub edit: Edit,
    /// Whether no version has been published since the edit was made. A pending move may displace
    /// other meetings. Once published, it is an ordinary pin.
    pub is_pending: bool,
}

/// An event with the people and meetings that the desk has added.
#[derive(Clone, Debug)]
pub struct Desk {
    /// The event. The caller may still change it, for example by adding marks.
    pub event: Event,
    log: EditLog,
}

/// The desk's edits and their effects, as a planning needs them. Meetings are keyed by folded id,
/// because their indices change when others are dropped.
#[derive(Clone, Debug, Default)]
pub(super) struct EditLog {
    /// Whether the planning has a desk at all, with or without edits.
    has_desk: bool,
    edits: Vec<Numbered>,
    /// The reason why each ineffective edit has no effect, by the edit's number.
    lapses: BTreeMap<u32, String>,
    cancelled: FxHashSet<String>,
    missed: FxHashSet<String>,
    moves: FxHashMap<String, Move>,
}

/// The latest move of one meeting.
#[derive(Clone, Copy, Debug)]
struct Move {
    number: u32,
    /// The destination, if the move is not published yet.
    pending: Option<Placement>,
    /// The place that the files pin the meeting to.
    own_place: Option<PlaceId>,
}

impl Desk {
    /// Applies the additions among `edits`. The other edits are applied by [`Self::planning`],
    /// because their meeting ids can only be resolved against the earlier schedule.
    pub fn new(mut event: Event, edits: Vec<Numbered>) -> Self {
        let lapses = additions::make(&mut event, &edits);
        let log = EditLog {
            has_desk: true,
            edits,
            lapses,
            ..EditLog::default()
        };
        Self { event, log }
    }

    /// As [`Planning::new`], with all the edits made.
    pub fn planning(self, earlier: Option<Arc<Report>>, now: Option<Timestamp>) -> Planning {
        Planning::with_edits(self.event, self.log, earlier, now)
    }
}

impl EditLog {
    pub(super) fn has_cancelled(&self, id: &str) -> bool {
        !self.cancelled.is_empty() && self.cancelled.contains(&fold(id))
    }

    /// Sets `missed` on the `past` bookings. Without a desk, they keep the flags that they were
    /// published with.
    pub(super) fn mark_missed(&self, past: &mut [Booking]) {
        for booking in past.iter_mut().filter(|_| self.has_desk) {
            booking.missed = self.is_missed(&booking.id);
        }
    }

    fn is_missed(&self, id: &str) -> bool {
        !self.missed.is_empty() && self.missed.contains(&fold(id))
    }

    /// The meetings that have been moved since the earlier schedule, with their destinations.
    pub(super) fn pending_moves(&self, event: &Event) -> Vec<(MeetingId, Placement)> {
        let moves = self.moves.iter();
        let pending = moves.filter_map(|(id, it)| Some((event.meetings.find(id)?, it.pending?)));
        pending.collect()
    }
}

impl Planning {
    /// The edits that have no effect in `report`, which is a result of this planning. Each is given
    /// by its number, with the reason.
    #[doc(hidden)]
    pub fn lapses(&self, report: &Report) -> BTreeMap<u32, String> {
        let mut lapses = self.desk.lapses.clone();
        if !self.desk.moves.is_empty() {
            for (id, reason) in report.left_out() {
                if let Some(moved) = self.desk.moves.get(&fold(id)) {
                    let why = format!("it can no longer be held there: {reason}");
                    lapses.insert(moved.number, why);
                }
            }
        }
        lapses.extend(self.lost_seats(report));
        lapses
    }
}
