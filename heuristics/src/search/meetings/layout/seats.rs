//! The seats of meetings whose attendees are picked. Every seat always has someone in it, even
//! while its meeting is left out, so most moves can treat the attendees as fixed.

use std::ops::Range;

use crate::meetings::{Problem, fill};
use crate::search::meetings::{IdVec, ResourceId, SeatId};
use crate::{MeetingId, PersonId};

/// Who is in each seat.
pub(crate) type Seated = IdVec<SeatId, ResourceId>;

#[derive(Default)]
pub(crate) struct Seats {
    /// Each meeting's seats, with those of its fixed people first. Empty if nobody is picked.
    ranges: IdVec<MeetingId, Range<u32>>,
    /// For each seat, the index of its pick in the meeting's `choose`, or `None` for a fixed
    /// attendee.
    picks: IdVec<SeatId, Option<u32>>,
    /// Every seat that is filled by a pick, with its meeting.
    pub all_picked: Vec<(MeetingId, SeatId)>,
    /// The initial seating, which keeps as many published picks as possible.
    pub first: Seated,
}

impl Seats {
    /// Lays out the seats. A meeting gets none if it has begun, picks nobody, or has too few
    /// candidates.
    pub(super) fn new(problem: &Problem) -> Self {
        let mut seats = Self::default();
        if problem.meetings.iter().all(|it| it.choose.is_empty()) {
            return seats;
        }
        for (id, meeting) in (0..).map(MeetingId).zip(&problem.meetings) {
            let start = seats.first.len() as u32;
            if !meeting.choose.is_empty()
                && problem.frozen(id).is_none()
                && let Some(picked) = fill(&meeting.choose, &meeting.published_picks)
            {
                let fixed = meeting.people.iter().map(|&person| (person, None));
                for (PersonId(person), pick) in
                    fixed.chain(picked.into_iter().map(|it| (it.0, Some(it.1 as u32))))
                {
                    let seat = seats.first.push(ResourceId(person));
                    seats.all_picked.extend(pick.and(Some((id, seat))));
                    seats.picks.push(pick);
                }
            }
            seats.ranges.push(start..seats.first.len() as u32);
        }
        seats
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.first.is_empty()
    }

    #[inline(always)]
    pub(crate) fn range(&self, meeting: MeetingId) -> Range<usize> {
        let range = self.ranges.get(meeting.index());
        range.map_or(0..0, |it| it.start as usize..it.end as usize)
    }

    /// The seats of a meeting that are filled by picks, each with the index of its pick.
    pub(crate) fn picked(&self, meeting: MeetingId) -> impl Iterator<Item = (SeatId, usize)> {
        (self.range(meeting).map(SeatId::new))
            .filter_map(|seat| Some((seat, self.picks[seat]? as usize)))
    }
}
