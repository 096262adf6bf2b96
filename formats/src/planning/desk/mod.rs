//! The help desk: edits that are kept apart from an event's files, and apply on top of them.
//!
//! An edit becomes what the files could have said: an entry more, an entry fewer, or a pin. So
//! every rule holds for it. A [`Desk`] takes the event and its edits to a [`Planning`], which can
//! work out further edits, such as [a move](Planning::moving).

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

/// An edit among those of an event.
#[derive(Clone, Debug)]
pub struct Numbered {
    /// What it is known by.
    pub number: u32,
    /// What it does.
    pub edit: Edit,
    /// Whether no version has been published since it was made. A move then still has to make its
    /// way, and afterwards it is a pin like any other.
    pub is_pending: bool,
}

/// An event with the people and meetings that the desk has added.
#[derive(Clone, Debug)]
pub struct Desk {
    /// More may be added to it, such as marks.
    pub event: Event,
    traces: Traces,
}

/// What a planning needs to know of the edits that went into it. Meetings are given by their folded
/// ids, since their numbers change as others are dropped.
#[derive(Clone, Debug, Default)]
pub(super) struct Traces {
    /// Whether there is a desk at all, with or without edits.
    is_kept: bool,
    edits: Vec<Numbered>,
    /// Why each edit that has no effect has none, by its number.
    lapses: BTreeMap<u32, String>,
    cancelled: FxHashSet<String>,
    missed: FxHashSet<String>,
    moves: FxHashMap<String, Move>,
}

/// The latest move of one meeting.
#[derive(Clone, Copy, Debug)]
struct Move {
    number: u32,
    /// Where it goes, if that is not published yet.
    pending: Option<Placement>,
    /// The place that the files pin the meeting to.
    own_place: Option<PlaceId>,
}

impl Desk {
    /// Makes the additions among `edits`. The others wait for [`Self::planning`], because an id
    /// has its meaning only beside the earlier schedule.
    pub fn new(mut event: Event, edits: Vec<Numbered>) -> Self {
        let lapses = additions::make(&mut event, &edits);
        let traces = Traces {
            is_kept: true,
            edits,
            lapses,
            ..Traces::default()
        };
        Self { event, traces }
    }

    /// As [`Planning::new`], with all the edits made.
    pub fn planning(self, earlier: Option<Arc<Report>>, now: Option<Timestamp>) -> Planning {
        Planning::with_edits(self.event, self.traces, earlier, now)
    }
}

impl Traces {
    pub(super) fn has_cancelled(&self, id: &str) -> bool {
        !self.cancelled.is_empty() && self.cancelled.contains(&fold(id))
    }

    /// Says which of the `past` bookings were missed. Without a desk, they stay as they were.
    pub(super) fn mark_missed(&self, past: &mut [Booking]) {
        for booking in past.iter_mut().filter(|_| self.is_kept) {
            booking.missed = self.is_missed(&booking.id);
        }
    }

    fn is_missed(&self, id: &str) -> bool {
        !self.missed.is_empty() && self.missed.contains(&fold(id))
    }

    /// Each meeting that has been moved since the earlier schedule, and where to.
    pub(super) fn pending_moves(&self, event: &Event) -> Vec<(MeetingId, Placement)> {
        let moves = self.moves.iter();
        let pending = moves.filter_map(|(id, it)| Some((event.meetings.find(id)?, it.pending?)));
        pending.collect()
    }
}

impl Planning {
    /// The edits that have no effect in `report`, one of its results, each by its number and with
    /// the reason.
    #[doc(hidden)]
    pub fn lapses(&self, report: &Report) -> BTreeMap<u32, String> {
        let mut lapses = self.desk.lapses.clone();
        if !self.desk.moves.is_empty() {
            let unplaced = report.unplaced.iter().map(|it| (&it.id, &it.reason));
            for (id, reason) in
                unplaced.chain(report.declined.iter().map(|it| (&it.id, &it.reason)))
            {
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
