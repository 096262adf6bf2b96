//! A lower bound on each person's idleness, ignoring everyone else.
//!
//! A dynamic programme goes through the slots, and its state is how many of them were spent in
//! meetings. At each slot, that count is at least what the windows that have closed need, and at
//! most what the windows that have opened allow.

use super::{Budget, Proof, Windows};
use crate::lists::Lists;
use crate::meetings::Person;
use crate::{Fact, MeetingId, PersonId, SlotId};

/// Up to this many meetings times slots, running the programme for everyone takes about a
/// millisecond.
const SMALL: usize = 100_000;

/// Returns a lower bound on the total cost of idleness, and the fewest idle periods of each person.
pub(super) fn least(
    windows: &Windows,
    agendas: &Lists<MeetingId>,
    budget: &Budget,
) -> Proof<(u64, Vec<u32>)> {
    let problem = windows.problem;
    let is_large = problem.meetings.len() * problem.slots.len() > SMALL;
    let mut bound = 0;
    let mut ranges = Vec::with_capacity(problem.people.len());
    // A request or a pick could fill any gap, so people who may get one have no bound.
    let mut further = vec![0; problem.people.len()];
    for (id, meeting) in (0..).map(MeetingId).zip(&problem.meetings) {
        let asking = meeting.people.iter().filter(|_| !windows.is_held(id));
        let picked = meeting
            .candidates()
            .chain(meeting.published_picks.iter().copied());
        asking
            .copied()
            .chain(picked)
            .for_each(|it| further[it.index()] += 1);
    }
    for (index, meetings) in agendas.iter() {
        let (own, count) = (&problem.people[index], meetings.len() + further[index]);
        let most = if own.busy.is_empty() {
            count.saturating_sub(1)
        } else {
            2 * count
        };
        let (period, slot) = (own.weights.idle_period.into(), own.weights.idle_slot.into());
        let matters = period + slot > 0 || problem.fairness.is_some();
        let mut periods = 0;
        let is_spared = || is_large && may_be_compact(windows, own, meetings, budget);
        if most > 0
            && matters
            && further[index] == 0
            && own.gap.is_none()
            && !is_spared()
            && let Some(agenda) = Agenda::new(windows, own, meetings, budget)
        {
            periods = agenda.least_cost(1, 0);
            bound += if slot == 0 {
                periods * period
            } else {
                agenda.least_cost(period, slot)
            };
        }
        ranges.push((PersonId::new(index), periods as u32, most as u32));
    }
    let idlest = ranges.iter().max_by_key(|range| range.1);
    let busiest = ranges.iter().min_by_key(|range| range.2);
    if let (Some(limit), Some(&idlest), Some(&busiest)) = (problem.fairness, idlest, busiest)
        && idlest.1.saturating_sub(busiest.2) > limit
    {
        let fact = |(person, least, most)| Fact::IdlePeriods {
            person,
            least,
            most,
        };
        return Err(vec![fact(idlest), fact(busiest), Fact::Fairness { limit }]);
    }
    Ok((bound, ranges.iter().map(|range| range.1).collect()))
}

/// A quick test that lets most people skip the programme. It passes if one run of open slots is
/// long enough for all their meetings and reaches into every window.
fn may_be_compact(
    windows: &Windows,
    own: &Person,
    meetings: &[MeetingId],
    budget: &Budget,
) -> bool {
    let (mut length, mut first_close, mut last_open) = (0, u32::MAX, 0);
    for &meeting in meetings {
        let ([first, ..], [.., last]) = (windows.of(meeting), windows.of(meeting)) else {
            return false;
        };
        length += windows.length(meeting).0 as usize;
        (first_close, last_open) = (first_close.min(last.end), last_open.max(first.start));
    }
    let spans = |run: &std::ops::Range<u32>| {
        run.len() >= length && run.start < first_close && last_open < run.end
    };
    let pinned = meetings
        .iter()
        .any(|it| windows.problem.meetings[it.index()].slot.is_some());
    let runs = meetings.iter().map(|&it| windows.of(it).len()).sum();
    let is_plain = !pinned
        && own.busy.is_empty()
        && own.max_in_a_row.is_none_or(|most| length <= most as usize);
    is_plain && (!budget.afford(runs) || windows.union(meetings).runs().iter().any(spans))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Use {
    #[default]
    Closed,
    Open,
    Pinned,
    Frozen,
    Busy,
}

#[derive(Clone, Copy, Default)]
struct Step {
    allows: Use,
    new_day: bool,
    /// Whether this slot can continue a row of meetings. Rows in the past are exempt from the
    /// limit.
    extends_row: bool,
    /// The least slots that are needed by the meetings whose window closes with this slot.
    due: usize,
    /// The most slots that can be taken by the meetings whose window opens with this slot.
    released: usize,
}

struct Agenda {
    steps: Vec<Step>,
    most: usize,
    /// The most slots in a row, or 0 if that limit can never be reached.
    longest_row: usize,
}

/// For one count of slots in meetings, the least cost of each state that the day can be in.
#[derive(Clone, Copy)]
struct Costs {
    not_begun: u64,
    in_meeting: u64,
    busy: u64,
    idle: u64,
    /// Free after a busy slot, with no meeting before the next one.
    between_busy: u64,
    gone_home: u64,
}

const NEVER: u64 = u64::MAX / 2;

impl Costs {
    const NONE: Self = Self {
        not_begun: NEVER,
        in_meeting: NEVER,
        busy: NEVER,
        idle: NEVER,
        between_busy: NEVER,
        gone_home: NEVER,
    };

    fn can_meet(&self) -> u64 {
        self.not_begun
            .min(self.in_meeting)
            .min(self.busy)
            .min(self.idle)
    }

    /// The least cost if the next slot is spent in a meeting. If rows are limited, it also fills
    /// `row` with that cost for each length of row, from the costs `before`.
    fn meet(&self, step: &Step, before: &[u64], row: &mut [u64]) -> u64 {
        let Some((first, longer)) = row.split_first_mut() else {
            return self.can_meet();
        };
        if step.extends_row {
            *first = self.not_begun.min(self.busy).min(self.idle);
            longer.copy_from_slice(&before[..longer.len()]);
        } else {
            *first = self.can_meet();
        }
        longer.iter().copied().fold(*first, u64::min)
    }

    fn least(&self) -> u64 {
        self.can_meet().min(self.between_busy).min(self.gone_home)
    }

    /// The costs after a slot that adds nothing to the count.
    fn after(&self, allows: Use, period: u64, slot: u64) -> Self {
        match allows {
            Use::Pinned => Self::NONE,
            Use::Frozen => Self {
                in_meeting: self.can_meet(),
                ..Self::NONE
            },
            Use::Busy => Self {
                busy: self.can_meet().min(self.between_busy),
                ..Self::NONE
            },
            Use::Open | Use::Closed => Self {
                not_begun: self.not_begun,
                idle: self.idle.min(self.in_meeting.min(self.busy) + period) + slot,
                between_busy: self.between_busy.min(self.busy),
                gone_home: self.gone_home.min(self.in_meeting),
                ..Self::NONE
            },
        }
    }
}

impl Agenda {
    fn new(
        windows: &Windows,
        own: &Person,
        meetings: &[MeetingId],
        budget: &Budget,
    ) -> Option<Self> {
        let problem = windows.problem;
        let most: usize = meetings
            .iter()
            .map(|&it| windows.length(it).1 as usize)
            .sum();
        let longest_row = own
            .max_in_a_row
            .map(|it| it as usize)
            .filter(|&it| it < most)
            .unwrap_or(0);
        if !budget.afford(problem.slots.len() * (most + 1) * (2 + longest_row)) {
            return None;
        }
        let mut steps = vec![Step::default(); problem.slots.len()];
        let mut mark = |slots: &mut dyn Iterator<Item = SlotId>, allows| {
            let slots = slots.take_while(|slot| slot.index() < problem.slots.len());
            slots.for_each(|slot| steps[slot.index()].allows = allows);
        };
        mark(&mut windows.union(meetings).iter(), Use::Open);
        let pinned = meetings
            .iter()
            .filter(|it| problem.meetings[it.index()].slot.is_some());
        mark(
            &mut pinned
                .flat_map(|&it| windows.of(it))
                .cloned()
                .flatten()
                .map(SlotId),
            Use::Pinned,
        );
        mark(&mut own.busy.iter(), Use::Busy);
        let frozen = meetings
            .iter()
            .filter_map(|&it| problem.taken(it, problem.frozen(it)?.slot));
        mark(&mut frozen.flatten().map(SlotId), Use::Frozen);
        for &meeting in meetings {
            if let ([first, ..], [.., last]) = (windows.of(meeting), windows.of(meeting)) {
                let (least, most) = windows.length(meeting);
                steps[first.start as usize].released += most as usize;
                steps[last.end as usize - 1].due += least as usize;
            }
        }
        for day in 0..problem.slots.days() {
            steps[problem.slots.of_day(day).start as usize].new_day = true;
        }
        for slot in problem.slots.ids().skip(problem.now.index() + 1) {
            steps[slot.index()].extends_row =
                problem.slots.follows_on(slot) && steps[slot.index() - 1].allows != Use::Frozen;
        }
        Some(Self {
            steps,
            most,
            longest_row,
        })
    }

    /// The least cost of idleness at these weights. Returns 0 if the meetings do not fit at all,
    /// since other arguments explain that better.
    fn least_cost(&self, period: u64, slot: u64) -> u64 {
        let mut counts = vec![Costs::NONE; self.most + 1];
        counts[0].not_begun = 0;
        // For each count, the cost `in_meeting` split by the length of the current row.
        let mut rows = vec![NEVER; counts.len() * self.longest_row];
        let (mut due, mut released) = (0, 0);
        for step in &self.steps {
            if step.new_day {
                for costs in &mut counts {
                    *costs = Costs {
                        not_begun: costs.least(),
                        ..Costs::NONE
                    };
                }
            }
            (due, released) = (due + step.due, released + step.released);
            for count in (0..=released).rev() {
                counts[count] = counts[count].after(step.allows, period, slot);
                let (fewer, row) = rows.split_at_mut(count * self.longest_row);
                let row = &mut row[..self.longest_row];
                row.fill(NEVER);
                if count < due {
                    counts[count] = Costs::NONE;
                } else if count > 0 && matches!(step.allows, Use::Open | Use::Pinned) {
                    let before = &fewer[(count - 1) * self.longest_row..];
                    counts[count].in_meeting = counts[count - 1].meet(step, before, row);
                }
            }
        }
        let least = counts.iter().map(Costs::least).min();
        least.filter(|&least| least < NEVER).unwrap_or(0)
    }
}
