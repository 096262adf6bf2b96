//! The rule `gap`. The slots that start too soon after a meeting are called its *rest*. Each agenda
//! is a constraint, and its excess is the number of meetings that start in another's rest.

use rustc_hash::FxHashMap;

use crate::search::meetings::{
    Agenda, AgendaId, Change, IdVec, Layout, Pricing, ResourceId, Rng, Rule, State, Word,
};
use crate::{MeetingId, SlotId, SlotSet, Span};

struct Gap<W> {
    time: Span,
    /// The length of the longest rest, in slots.
    width: u32,
    /// For each day, the slots after which the rest is shorter than `width`, for example before a
    /// break.
    irregular: Vec<W>,
}

pub(crate) struct Gaps<W> {
    kinds: Vec<Gap<W>>,
    /// Each person's index into `kinds`. It is empty if nobody has a gap.
    kind_of: IdVec<ResourceId, Option<u32>>,
}

impl<W: Word> Gap<W> {
    fn new(layout: &Layout<W>, time: Span) -> Self {
        let slots = &layout.problem.slots;
        let rest = |last: SlotId| slots.after(last.0 + 1, time) - last.0 - 1;
        let width = slots.ids().map(rest).max().unwrap_or(0);
        let is_irregular =
            |&last: &SlotId| rest(last) < width.min(slots.of_day(slots[last].day).end - last.0 - 1);
        let irregular: SlotSet = slots.ids().filter(is_irregular).collect();
        Self {
            time,
            width,
            irregular: layout.calendar.split(&irregular).collect(),
        }
    }
}

impl<W: Word> Gaps<W> {
    pub(super) fn new(layout: &Layout<W>) -> Self {
        let (mut kinds, mut known) = (Vec::new(), FxHashMap::default());
        let mut kind = |time| {
            *known.entry(time).or_insert_with(|| {
                kinds.push(Gap::new(layout, time));
                kinds.len() as u32 - 1
            })
        };
        let gaps = layout.personal(None, |person| person.gap);
        let kind_of = gaps.iter().map(|gap| gap.map(&mut kind)).collect();
        Self { kinds, kind_of }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    /// The most slots that anyone's rest has.
    pub(super) fn widest(&self) -> u32 {
        self.kinds.iter().map(|it| it.width).max().unwrap_or(0)
    }

    /// The slots in the rests of all meetings of an agenda, and the usual length of a rest.
    #[inline(always)]
    pub(crate) fn rests(
        &self,
        layout: &Layout<W>,
        person: ResourceId,
        day: u32,
        agenda: Agenda<W>,
    ) -> (W, u32) {
        let Some(&Some(kind)) = self.kind_of.get(person.index()) else {
            return (W::ZERO, 0);
        };
        let (gap, lasts) = (&self.kinds[kind as usize], agenda.lasts());
        let irregular = lasts & gap.irregular[day as usize];
        let mut rests =
            (1..=gap.width).fold(W::ZERO, |rests, by| rests | (lasts ^ irregular) << by);
        for last in irregular.ones() {
            let end = layout.calendar.slot(day, last).0 + 1;
            let length = layout.problem.slots.after(end, gap.time) - end;
            rests |= W::below(last + 1 + length) & !W::below(last + 1);
        }
        (rests, gap.width)
    }

    /// The starts at which a meeting of this `length` would be next to one of an agenda's meetings,
    /// allowing for rests. Meetings in `apart_from` are ignored.
    #[inline(always)]
    pub(crate) fn beside(
        &self,
        layout: &Layout<W>,
        (person, day): (ResourceId, u32),
        agenda: Agenda<W>,
        apart_from: W,
        length: u32,
    ) -> W {
        let (rests, width) = self.rests(layout, person, day, agenda);
        let padded = agenda.used | rests;
        (padded & !apart_from).beside(length + width) & !padded
    }

    /// The rests before and after a change, and how many more meetings start in a rest after it.
    #[inline(always)]
    pub(crate) fn change(&self, layout: &Layout<W>, change: &Change<W>) -> ([W; 2], i32) {
        let (before, after) = (change.before, change.after());
        let was = self.rests(layout, change.resource, change.day, before).0;
        let is = self.rests(layout, change.resource, change.day, after).0;
        let hurried = |rests: W, agenda: Agenda<W>| (rests & agenda.firsts()).count() as i32;
        ([was, is], hurried(is, after) - hurried(was, before))
    }

    /// Draws a meeting that starts in a rest, or the meeting before it.
    pub(super) fn culprit(
        &self,
        state: &State<W>,
        of: AgendaId,
        rng: &mut Rng,
    ) -> Option<MeetingId> {
        let (layout, agenda) = (state.layout, state.agendas[of]);
        let (person, day) = layout.calendar.owner(of);
        let to_come = agenda.firsts() & layout.future[day as usize];
        // If only the pending move would break the rule, no meeting is in a rest yet. Then take
        // any.
        let mut bit = (self.rests(layout, person, day, agenda).0 & to_come)
            .or_else(to_come)
            .draw(rng)?;
        if rng.percent(50) {
            bit = (to_come & W::below(bit)).or_else(W::ONE << bit).end() - 1;
        }
        Some(state.meeting_at(person, day, bit))
    }
}

/// The free slots of `rests` that lie between two meetings, and so are not idle.
#[inline(always)]
pub(super) fn between_meetings<W: Word>(rests: W, used: W, busy: W) -> W {
    let busy = busy & !used;
    let mut rests = rests & !used & W::below(used.end());
    for bit in busy.ones() {
        // A free run next to a busy slot does not lie between two meetings, so it stays idle.
        let (earlier, later) = (used & W::below(bit), used & !W::below(bit));
        rests &= W::below(earlier.end()) | !W::below(later.first());
    }
    rests
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn gaps(&mut self) {
        if !self.rules.gaps.is_empty() {
            for change in self.made.changes() {
                self.violate(
                    Rule::Gap,
                    change.agenda.0,
                    self.rules.gaps.change(self.layout, change).1,
                );
            }
        }
    }
}
