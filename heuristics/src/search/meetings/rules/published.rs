//! The costs `moved` and `moved_place`. A published meeting that is not at its published spot is a
//! flaw.

use crate::search::meetings::{ClassId, Layout, Move, Pricing, ResourceId, SparseSet, Spot, Word};
use crate::{MeetingId, SlotId};

/// A meeting's published start and class. Each is `None` if the meeting can no longer have it.
type Home = (Option<SlotId>, Option<ClassId>);

pub(crate) struct Published {
    /// Each meeting's home. It is empty if no movable meeting is published.
    homes: Vec<Option<Home>>,
    pub displaced: SparseSet<MeetingId>,
    has_picks: bool,
}

impl Published {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let classes = &layout.classes;
        let home = |meeting: MeetingId| {
            let at = layout.meeting(meeting).published?;
            let is_closed =
                (at.place.zip(at.slot)).is_some_and(|it| classes.closed[it.0].contains(it.1));
            // If the published place has closed, staying in its class would still mean another
            // place.
            let is_kept = |class: &ClassId| !is_closed || classes.all[*class].places.len() == 1;
            Some((at.slot, classes.of(at.place).filter(is_kept)))
        };
        let mut displaced = SparseSet::new(layout.needs.len());
        for &meeting in &layout.movable {
            displaced.set(meeting, home(meeting).is_some());
        }
        let meetings = layout
            .needs
            .ids()
            .filter(|_| !displaced.members().is_empty());
        let homes = meetings.map(home).collect();
        let has_picks = layout
            .problem
            .meetings
            .iter()
            .any(|it| !it.published_picks.is_empty());
        Self {
            homes,
            displaced,
            has_picks,
        }
    }

    fn home(&self, meeting: MeetingId) -> Option<Home> {
        *self.homes.get(meeting.index())?
    }

    pub(crate) fn start(&self, meeting: MeetingId) -> Option<SlotId> {
        self.home(meeting)?.0
    }

    /// The published class of a meeting, if `start` is its published start.
    pub(crate) fn class_at(&self, meeting: MeetingId, start: SlotId) -> Option<ClassId> {
        self.home(meeting).filter(|home| home.0 == Some(start))?.1
    }

    pub(super) fn apply<W: Word>(&mut self, made: &Move<W>) {
        if !self.homes.is_empty() {
            for shift in made.shifts() {
                let is_away = |home| !shift.to.is_placed() || distance(home, shift.to) != [0, 0];
                let is_displaced = self.home(shift.meeting).is_some_and(is_away);
                self.displaced.set(shift.meeting, is_displaced);
            }
        }
    }
}

/// Whether a meeting at `spot` has moved, and whether it has changed only its place.
fn distance((start, class): Home, spot: Spot) -> [i32; 2] {
    let stays = start == Some(spot.start);
    [!stays, stays && class != Some(spot.class)].map(|is| i32::from(is && spot.is_placed()))
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn moved(&mut self) {
        let (published, weights) = (&self.rules.published, &self.layout.problem.weights);
        if !published.homes.is_empty() {
            for shift in self.made.shifts() {
                if let Some(home) = published.home(shift.meeting) {
                    let (was, is) = (distance(home, shift.from), distance(home, shift.to));
                    self.charge(weights.moved, is[0] - was[0]);
                    self.charge(weights.moved_place, is[1] - was[1]);
                }
            }
        }
        if published.has_picks {
            for shift in self.made.shifts() {
                let replaced = |spot: Spot, seated| {
                    let (meeting, attendees) = (
                        self.layout.meeting(shift.meeting),
                        self.layout.attendees(seated, shift.meeting),
                    );
                    let picked = &attendees[meeting.people.len()..];
                    let gone = meeting
                        .published_picks
                        .iter()
                        .filter(|it| !picked.contains(&ResourceId(it.0)));
                    i32::from(spot.is_placed()) * gone.count() as i32
                };
                let more = replaced(shift.to, self.made.seated())
                    - replaced(shift.from, &self.state.seated);
                self.charge(weights.moved, more);
            }
        }
    }
}
