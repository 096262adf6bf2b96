//! The slots that each meeting can lie in, and the facts that confine it to them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Budget, Proof};
use crate::meetings::{Meeting, Problem};
use crate::{Fact, MeetingId, SlotId, SlotSet, Slots, Span};

/// Each meeting's window: a superset of the slots that the rules allow it. The window is empty for
/// a frozen meeting, and for one that fits nowhere.
pub(super) struct Windows<'a> {
    pub(super) problem: &'a Problem,
    runs: Vec<Range<u32>>,
    each: Vec<Window>,
}

struct Window {
    runs: Range<usize>,
    /// The least and the most slots that the meeting takes.
    length: (u32, u32),
}

impl<'a> Windows<'a> {
    pub(super) fn new(problem: &'a Problem, budget: &Budget) -> Self {
        let (mut runs, mut windows) = (Vec::new(), Vec::with_capacity(problem.meetings.len()));
        let (mut open, mut spare) = (Vec::new(), Vec::new());
        let mut known = FxHashMap::default();
        let count = problem.slots.len();
        for (index, meeting) in problem.meetings.iter().enumerate() {
            let (id, first) = (MeetingId::new(index), runs.len());
            let length = *(known.entry(meeting.duration))
                .or_insert_with(|| length(&problem.slots, meeting.duration, budget));
            if problem.frozen(id).is_none() {
                open.clear();
                open.extend(frame(problem, meeting));
                let outside = meeting
                    .within
                    .as_ref()
                    .map(|within| within.complement(count));
                let people = meeting.parties().map(|it| &problem.people[it.index()]);
                for blocked in people
                    .flat_map(|it| [&it.unavailable, &it.busy])
                    .chain(&outside)
                {
                    if !blocked.is_empty() && budget.afford(open.len() + blocked.runs().len()) {
                        subtract(&open, blocked.runs(), &mut spare);
                        std::mem::swap(&mut open, &mut spare);
                    }
                }
                open.retain(|run| run.len() >= length.0 as usize);
                if fits(&problem.slots, meeting.duration, &open, budget) {
                    runs.extend_from_slice(&open);
                }
            }
            windows.push(Window {
                runs: first..runs.len(),
                length,
            });
        }
        Self {
            problem,
            runs,
            each: windows,
        }
    }

    pub(super) fn all_have_a_start(&self) -> Proof {
        let (problem, count) = (self.problem, self.problem.slots.len());
        let mut meetings = (0..).map(MeetingId).zip(&problem.meetings);
        let is_lost = |id| self.of(id).is_empty() && problem.frozen(id).is_none();
        match meetings.find(|(id, it)| !it.is_request() && is_lost(*id)) {
            Some((id, it)) => Err(confining(problem, id, |open| {
                !fits(
                    &problem.slots,
                    it.duration,
                    open.runs(),
                    &Budget::new(count),
                )
            })),
            None => Ok(()),
        }
    }

    pub(super) fn of(&self, meeting: MeetingId) -> &[Range<u32>] {
        &self.runs[self.each[meeting.index()].runs.clone()]
    }

    /// The least and the most slots that a meeting takes.
    pub(super) fn length(&self, meeting: MeetingId) -> (u32, u32) {
        self.each[meeting.index()].length
    }

    /// Whether a meeting has not begun, and needs a time for a schedule to be complete.
    pub(super) fn is_due(&self, meeting: MeetingId) -> bool {
        !self.of(meeting).is_empty() && !self.problem.meetings[meeting.index()].is_request()
    }

    /// Whether a meeting is held in every complete schedule.
    pub(super) fn is_held(&self, meeting: MeetingId) -> bool {
        self.is_due(meeting) || self.problem.frozen(meeting).is_some()
    }

    pub(super) fn due(&self) -> impl Iterator<Item = MeetingId> {
        (0..self.each.len())
            .map(MeetingId::new)
            .filter(|&it| self.is_due(it))
    }

    /// The slots that any of `meetings` can lie in.
    pub(super) fn union(&self, meetings: &[MeetingId]) -> SlotSet {
        SlotSet::from_runs(meetings.iter().flat_map(|&it| self.of(it)).cloned())
    }

    /// The slots that a meeting takes from each of its starts, in order.
    pub(super) fn placements(&self, meeting: MeetingId) -> impl Iterator<Item = Range<u32>> {
        let duration = self.problem.meetings[meeting.index()].duration;
        placements(&self.problem.slots, duration, self.of(meeting))
    }
}

pub(super) fn placements(
    slots: &Slots,
    duration: Span,
    open: &[Range<u32>],
) -> impl Iterator<Item = Range<u32>> {
    open.iter().flat_map(move |run| {
        let taken = run
            .clone()
            .filter_map(move |start| slots.taken(SlotId(start), duration));
        taken.take_while(|taken| taken.end <= run.end)
    })
}

/// Whether a meeting fits in `open`. It assumes so once the budget has run out.
fn fits(slots: &Slots, duration: Span, open: &[Range<u32>], budget: &Budget) -> bool {
    open.iter().any(|run| {
        run.clone().any(|start| {
            slots
                .taken(SlotId(start), duration)
                .is_some_and(|taken| taken.end <= run.end)
                || !budget.afford(1)
        })
    })
}

fn length(slots: &Slots, duration: Span, budget: &Budget) -> (u32, u32) {
    let most = Slots::MAX_PER_DAY;
    match duration {
        Span::Slots(count) => (count.max(1), count.max(1)),
        Span::Minutes(_) if !budget.afford(4 * slots.len()) => (1, most as u32),
        Span::Minutes(_) => (slots.ids().filter_map(|start| slots.taken(start, duration)))
            .map(|taken| taken.len() as u32)
            .fold((most as u32, 1), |(least, most), it| {
                (least.min(it), most.max(it))
            }),
    }
}

/// The slots that a meeting's pin and the current time leave it.
fn frame(problem: &Problem, meeting: &Meeting) -> Option<Range<u32>> {
    match meeting.slot {
        Some(pin) if pin < problem.now => None,
        Some(pin) => problem.slots.taken(pin, meeting.duration),
        None => Some(problem.now.0..problem.slots.len() as u32),
    }
}

fn subtract(open: &[Range<u32>], blocked: &[Range<u32>], left: &mut Vec<Range<u32>>) {
    left.clear();
    for run in open {
        let mut start = run.start;
        let later = &blocked[blocked.partition_point(|it| it.end <= run.start)..];
        for hole in later.iter().take_while(|it| it.start < run.end) {
            left.extend((start < hole.start).then_some(start..hole.start));
            start = hole.end;
        }
        left.extend((start < run.end).then_some(start..run.end));
    }
}

/// A minimal set of a meeting's own facts that leaves it `too_few` slots. All its facts together
/// must do so.
pub(super) fn confining(
    problem: &Problem,
    meeting: MeetingId,
    too_few: impl Fn(&SlotSet) -> bool,
) -> Vec<Fact> {
    let (wanted, count) = (&problem.meetings[meeting.index()], problem.slots.len());
    let mut facts = Vec::new();
    if let Some(slot) = wanted.slot {
        let taken = SlotSet::from_runs(problem.slots.taken(slot, wanted.duration));
        facts.push((Fact::PinnedSlot { meeting, slot }, taken.complement(count)));
    }
    if let Some(slots) = wanted.within.clone() {
        let outside = slots.complement(count);
        facts.push((Fact::Within { meeting, slots }, outside));
    }
    let past = SlotSet::from_runs(Some(0..problem.now.0));
    facts.push((Fact::Past { now: problem.now }, past));
    for person in wanted.parties() {
        let own = &problem.people[person.index()];
        let slots = own.unavailable.union(&own.busy);
        facts.push((
            Fact::NotFree {
                person,
                slots: slots.clone(),
            },
            slots,
        ));
    }
    // Keep only facts that block a new slot. That leaves at most one per slot for the quadratic
    // loop below.
    let mut blocked = SlotSet::default();
    facts.retain(|(_, own)| {
        let before = blocked.len();
        blocked = blocked.union(own);
        blocked.len() > before
    });
    for index in (0..facts.len()).rev() {
        let others = facts.iter().enumerate().filter(|it| it.0 != index);
        let blocked = SlotSet::from_runs(others.flat_map(|(_, it)| it.1.runs()).cloned());
        if too_few(&blocked.complement(count)) {
            facts.remove(index);
        }
    }
    let lasts = wanted.duration != Span::Slots(1) || count == 0;
    (facts.into_iter().map(|it| it.0))
        .chain(lasts.then_some(Fact::Lasts { meeting }))
        .collect()
}
