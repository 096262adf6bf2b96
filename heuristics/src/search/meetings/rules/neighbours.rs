//! Finds meetings that are close together in one person's day, for the rules that apply to such
//! pairs.

use crate::MeetingId;
use crate::collections::IndexLists;
use crate::search::meetings::{IdVec, Layout, Move, ResourceId, Seated, Shift, Spot, State, Word};

/// A meeting at a spot.
pub(super) type Placed = (MeetingId, Spot);

pub(crate) struct Neighbours {
    /// Two meetings of a day are neighbours if fewer than this many slots lie between them.
    reach: u32,
    /// Which people the rule applies to. `meetings` marks their meetings. Both are empty if it
    /// applies to nobody.
    people: IdVec<ResourceId, bool>,
    meetings: IdVec<MeetingId, bool>,
    /// Each person's frozen meetings that end within `reach` of now. They may overlap, so the
    /// bookings do not show them all.
    frozen: IndexLists<ResourceId, Placed>,
}

impl Neighbours {
    pub(crate) fn new<W: Word>(
        layout: &Layout<W>,
        reach: u32,
        people: IdVec<ResourceId, bool>,
    ) -> Self {
        let people = Some(people)
            .filter(|it| it.contains(&true))
            .unwrap_or_default();
        let concerns = |meeting| {
            let candidates = layout
                .meeting(meeting)
                .candidates()
                .map(|it| ResourceId(it.0));
            layout
                .people(meeting)
                .iter()
                .copied()
                .chain(candidates)
                .any(|person| people[person])
        };
        let recent = layout
            .frozen
            .iter()
            .filter(|(_, spot)| spot.end.0.saturating_add(reach) > layout.problem.now.0);
        let attended =
            recent.flat_map(|&it| layout.people(it.0).iter().map(move |&person| (person, it)));
        Self {
            reach: reach.min(W::BITS),
            meetings: layout
                .needs
                .ids()
                .filter(|_| !people.is_empty())
                .map(concerns)
                .collect(),
            people,
            frozen: IndexLists::new(layout.problem.people.len(), attended),
        }
    }

    pub(crate) fn concerns(&self, meeting: MeetingId) -> bool {
        self.meetings.get(meeting.index()) == Some(&true)
    }

    /// Calls `visit` for each pair of neighbours that a move separates, with sign -1, or creates,
    /// with sign 1. It also passes their common attendee. The earlier meeting comes first.
    #[inline(always)]
    pub(super) fn each_pair<W: Word>(
        &self,
        state: &State<W>,
        made: &Move<W>,
        mut visit: impl FnMut(ResourceId, [Placed; 2], i32),
    ) {
        if self.people.is_empty() {
            return;
        }
        for (position, shift) in made.shifts().iter().enumerate() {
            if self.meetings[shift.meeting] {
                self.around(
                    state,
                    made,
                    position,
                    (&state.seated, |shift: &Shift| shift.from),
                    |person, pair| visit(person, pair, -1),
                );
                self.around(
                    state,
                    made,
                    position,
                    (made.seated(), |shift: &Shift| shift.to),
                    |person, pair| visit(person, pair, 1),
                );
            }
        }
    }

    /// Visits the neighbours of one shift's meeting, either before or after the move. `side`
    /// selects which spot of a shift to use.
    #[inline(always)]
    fn around<W: Word>(
        &self,
        state: &State<W>,
        made: &Move<W>,
        position: usize,
        (seated, side): (&Seated, impl Fn(&Shift) -> Spot),
        mut visit: impl FnMut(ResourceId, [Placed; 2]),
    ) {
        let (layout, shift) = (state.layout, &made.shifts()[position]);
        let own @ (meeting, spot) = (shift.meeting, side(shift));
        if !spot.is_placed() {
            return;
        }
        let (day, bit) = layout.calendar.locate(spot.start);
        let is_near = |other: Spot| {
            let between = spot
                .start
                .max(other.start)
                .0
                .saturating_sub(spot.end.min(other.end).0);
            other.is_placed()
                && between < self.reach
                && layout.calendar.slots(day).contains(&other.start.0)
        };
        let mut meet = |person, other: Placed| {
            visit(
                person,
                if other.1.start < spot.start {
                    [other, own]
                } else {
                    [own, other]
                },
            );
        };
        let near =
            W::below(bit + spot.length() + self.reach) & !W::below(bit.saturating_sub(self.reach));
        let people = || {
            layout
                .attendees(seated, meeting)
                .iter()
                .copied()
                .filter(|&person| self.people[person])
        };
        for person in people() {
            let agenda = state.agenda(person, day);
            // Visit each meeting once: at its start, or at the first of its slots that is within
            // reach.
            for bit in (agenda.used & near & !(agenda.continued & near << 1)).ones() {
                let other = state.meeting_at(person, day, bit);
                if state.spots[other].start >= layout.problem.now && made.shift_of(other).is_none()
                {
                    meet(person, (other, state.spots[other]));
                }
            }
            if !self.frozen.is_empty() {
                for &frozen in self.frozen.of(person).iter().filter(|it| is_near(it.1)) {
                    meet(person, frozen);
                }
            }
        }
        for other in made.shifts()[..position]
            .iter()
            .filter(|&it| is_near(side(it)))
        {
            for person in
                people().filter(|person| layout.attendees(seated, other.meeting).contains(person))
            {
                meet(person, (other.meeting, side(other)));
            }
        }
    }
}
