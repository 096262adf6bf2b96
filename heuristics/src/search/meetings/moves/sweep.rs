//! Prices all the starts of a left-out meeting at once, to find the one where the least is in its
//! way.
//!
//! Tabu search takes that start, and leaves out whatever is in the way. This is the `PartialCol`
//! algorithm of Blöchliger and Zufferey. It places far more of a tight event than annealing does.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use multiversion::multiversion;

use crate::collections::{NONE, Wide};
use crate::search::meetings::{ClassId, Rng, Rules, State, Word};
use crate::{MeetingId, SlotId};

/// How many left-out meetings one step considers. More make the step slower and hardly better.
const MEETINGS: usize = 8;
/// The most slots that one sweep covers. The longest day fits.
const SLOTS: usize = Wide::BITS as usize;

/// For each slot of a sweep, the number of meetings that the attendees have then, and the last
/// three that were found. Beyond three, a meeting may be counted twice, but such a slot is a poor
/// choice anyway.
struct Obstacles {
    counts: [u32; SLOTS],
    meetings: [[u32; SLOTS]; 3],
}

/// Finds the left-out meeting and the start for which its own penalty most exceeds those of the
/// meetings in its way. It skips a meeting and end slot for which `is_tabu` holds, and breaks ties
/// at random.
pub(crate) fn lightest_start<W: Word>(
    state: &State<W>,
    rules: &Rules<W>,
    rng: &mut Rng,
    is_tabu: impl Fn(MeetingId, SlotId) -> bool,
) -> Option<(MeetingId, SlotId)> {
    let (layout, waiting) = (state.layout, rules.left_out.waiting());
    let penalty = |meeting| rules.left_out.penalty(layout, meeting, rules.phase);
    let mut obstacles = Obstacles {
        counts: [0; SLOTS],
        meetings: [[0; SLOTS]; 3],
    };
    let (mut best, mut least, mut ties) = (None, i64::MAX, 0);
    for &meeting in rng.rotated(waiting).take(MEETINGS) {
        let (days, slots) = stretch(state, meeting, rng);
        sweep(&mut obstacles, state, meeting, slots.clone())?;
        for day in days {
            for bit in state.allowed_starts(meeting, day).ones() {
                let spot = layout.spot(meeting, layout.calendar.slot(day, bit), ClassId::NO_PLACE);
                let mut weights = spot.slots().map(|slot| {
                    obstacles.weight(slot.index() - slots.start, |it| {
                        layout.needs[it].is_movable.then(|| penalty(it))
                    })
                });
                let Some(weight) = weights.try_fold(0_i64, |sum, it| Some(sum.saturating_add(it?)))
                else {
                    continue;
                };
                let energy = weight - penalty(meeting);
                if energy <= least && !is_tabu(meeting, spot.end) {
                    ties = if energy < least { 1 } else { ties + 1 };
                    least = energy;
                    if rng.below(ties) == 0 {
                        best = Some((meeting, spot.start));
                    }
                }
            }
        }
    }
    best
}

/// The days and slots that a sweep covers: the meeting's whole window, or a random run of its days
/// if it has more than [`SLOTS`] slots.
fn stretch<W: Word>(
    state: &State<W>,
    meeting: MeetingId,
    rng: &mut Rng,
) -> (Range<u32>, Range<usize>) {
    let (calendar, window) = (&state.layout.calendar, state.windows[meeting]);
    let slots = |days: &Range<u32>| {
        calendar.slots(days.start).start as usize..calendar.slots(days.end - 1).end as usize
    };
    let mut days = calendar.days_between(window.first, window.end);
    if slots(&days).len() > SLOTS {
        let first = state.any_day(meeting, rng);
        let fitting =
            (first..days.end).take_while(|&last| slots(&(first..last + 1)).len() <= SLOTS);
        days = first..first + fitting.count() as u32;
    }
    (days.clone(), slots(&days))
}

/// Fills in the obstacles for `slots`. The inner loop has no branch, so that the compiler can
/// vectorise it.
#[multiversion(targets("x86_64+avx2"))]
fn sweep<W: Word>(
    obstacles: &mut Obstacles,
    state: &State<W>,
    meeting: MeetingId,
    slots: Range<usize>,
) -> Option<()> {
    let counts = &mut obstacles.counts[..slots.len()];
    let [last, second, third] = obstacles
        .meetings
        .each_mut()
        .map(|it| &mut it[..slots.len()]);
    counts.fill(0);
    for row in [&mut *last, second, third] {
        row.fill(NONE);
    }
    for &person in state.layout.people(meeting) {
        for (slot, booking) in state.bookings_of(person)?[slots.clone()].iter().enumerate() {
            let (met, known) = (booking.meeting.0, [last[slot], second[slot], third[slot]]);
            let is_new = (met != NONE) & (met != known[0]) & (met != known[1]) & (met != known[2]);
            last[slot] = select(is_new, met, known[0]);
            second[slot] = select(is_new, known[0], known[1]);
            third[slot] = select(is_new, known[1], known[2]);
            counts[slot] += u32::from(is_new);
        }
    }
    Some(())
}

impl Obstacles {
    /// The total penalty for leaving out the meetings in one slot. Returns `None` if `penalty` does
    /// for one of them, which means that it cannot move.
    fn weight(&self, slot: usize, penalty: impl Fn(MeetingId) -> Option<i64>) -> Option<i64> {
        let known = self
            .meetings
            .iter()
            .map(|row| row[slot])
            .filter(|&it| it != NONE);
        let weight: i64 = known.map(|it| penalty(MeetingId(it))).sum::<Option<_>>()?;
        Some(weight.saturating_mul(self.counts[slot].saturating_sub(2).max(1).into()))
    }
}
