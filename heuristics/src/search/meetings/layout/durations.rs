//! How many slots each meeting takes from each start.

use rustc_hash::FxHashMap;

use crate::meetings::Problem;
use crate::search::meetings::IdVec;
use crate::{MeetingId, SlotId};

pub(crate) struct Durations {
    kinds: Vec<Lengths>,
    kind_of: IdVec<MeetingId, u32>,
}

struct Lengths {
    /// The length from each start, or 0 where it would run into a break or past the day.
    from: IdVec<SlotId, u16>,
    /// The length, if it is the same from every start where the meeting fits.
    fixed: Option<u32>,
    is_single: bool,
}

impl Durations {
    pub(super) fn new(problem: &Problem) -> Self {
        let (mut kinds, mut known) = (Vec::new(), FxHashMap::default());
        let kind_of = problem.meetings.iter().map(|meeting| {
            *known.entry(meeting.duration).or_insert_with(|| {
                let taken = |start| problem.slots.taken(start, meeting.duration);
                let from: IdVec<_, _> = (problem.slots.ids())
                    .map(|start| taken(start).map_or(0, |taken| taken.len() as u16))
                    .collect();
                let mut lengths = from.iter().copied().filter(|&length| length > 0);
                let first = lengths.next().unwrap_or(1);
                kinds.push(Lengths {
                    fixed: lengths
                        .all(|length| length == first)
                        .then_some(first.into()),
                    is_single: from.iter().all(|&length| length == 1),
                    from,
                });
                kinds.len() as u32 - 1
            })
        });
        let kind_of = kind_of.collect();
        Self { kinds, kind_of }
    }

    fn of(&self, meeting: MeetingId) -> &Lengths {
        &self.kinds[self.kind_of[meeting] as usize]
    }

    /// The slots that it takes from `start`, or 0 if it does not fit there.
    pub(crate) fn length(&self, meeting: MeetingId, start: SlotId) -> u32 {
        self.of(meeting).from[start].into()
    }

    pub(super) fn fixed_length(&self, meeting: MeetingId) -> Option<u32> {
        self.of(meeting).fixed
    }

    /// Whether the meeting takes exactly one slot from every start.
    pub(super) fn is_single(&self, meeting: MeetingId) -> bool {
        self.of(meeting).is_single
    }
}
