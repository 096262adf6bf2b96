//! The rules `max_per_day` and `max_in_a_row`. Each agenda is a constraint, and its excess is the
//! meetings and slots beyond the limits. Only what moves add is counted, so the past may exceed a
//! limit.

use crate::search::meetings::{
    Agenda, AgendaId, IdVec, Layout, Pricing, ResourceId, Rng, Rule, State, Word,
};
use crate::{MeetingId, SlotSet};

#[derive(Clone, Copy, PartialEq)]
struct Limit {
    per_day: u32,
    in_a_row: u32,
    /// How many of the person's meetings have begun today. They are counted here because a mask
    /// would merge those that overlap.
    begun_today: u32,
}

const UNLIMITED: Limit = Limit {
    per_day: u32::MAX,
    in_a_row: u32::MAX,
    begun_today: 0,
};

pub(super) struct Limits<W> {
    /// Each person's limits. It is empty if nobody has any.
    of: IdVec<ResourceId, Limit>,
    /// For each day, the slots that follow the one before with no break.
    follow_on: Vec<W>,
    today: Option<u32>,
}

impl<W: Word> Limits<W> {
    pub(super) fn new(layout: &Layout<W>) -> Self {
        let (slots, now, calendar) = (&layout.problem.slots, layout.problem.now, &layout.calendar);
        let mut limits = layout.personal(UNLIMITED, |person| Limit {
            per_day: person.max_per_day.unwrap_or(u32::MAX),
            in_a_row: person.max_in_a_row.unwrap_or(u32::MAX),
            begun_today: 0,
        });
        let today = (now.index() < slots.len()).then(|| slots[now].day);
        for &(meeting, spot) in &layout.frozen {
            if !limits.is_empty() && Some(slots[spot.start].day) == today {
                for &person in layout.people(meeting) {
                    limits[person].begun_today += 1;
                }
            }
        }
        let follow_on: SlotSet = slots.ids().filter(|&slot| slots.follows_on(slot)).collect();
        Self {
            of: limits,
            follow_on: calendar.split(&follow_on).collect(),
            today,
        }
    }

    #[inline(always)]
    fn excess(&self, layout: &Layout<W>, limit: Limit, day: u32, agenda: Agenda<W>) -> i32 {
        let begun = if Some(day) == self.today {
            limit.begun_today
        } else {
            0
        };
        let to_come = agenda.firsts() & layout.future[day as usize];
        let too_many = (begun + to_come.count()).saturating_sub(limit.per_day);
        (too_many + self.too_late(limit, day, agenda.used).count()) as i32
    }

    /// The used slots that directly follow `max_in_a_row` used slots.
    #[inline(always)]
    fn too_late(&self, limit: Limit, day: u32, used: W) -> W {
        if used.count() <= limit.in_a_row {
            return W::ZERO;
        }
        if limit.in_a_row == 0 {
            return used;
        }
        // `late` has the slots that follow `before` used slots. Each step can double `before`.
        let (mut late, mut before) = (used & used << 1 & self.follow_on[day as usize], 1);
        while before < limit.in_a_row {
            let step = before.min(limit.in_a_row - before);
            (late, before) = (late & late << step, before + step);
        }
        late
    }

    /// Draws a meeting from a row that is too long, or else any meeting of that day.
    pub(super) fn culprit(
        &self,
        state: &State<W>,
        agenda: AgendaId,
        rng: &mut Rng,
    ) -> Option<MeetingId> {
        let (person, day) = state.layout.calendar.owner(agenda);
        let (limit, used) = (self.of[person], state.agendas[agenda].used);
        let future = state.layout.future[day as usize];
        let bit = match (self.too_late(limit, day, used) & future).draw(rng) {
            Some(late) => late - rng.below(limit.in_a_row as usize + 1) as u32,
            None => (used & future).draw(rng)?,
        };
        Some(state.meeting_at(person, day, bit))
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn limits(&mut self) {
        let all = &self.rules.limits;
        if all.of.is_empty() {
            return;
        }
        for change in self.made.changes() {
            if let Some(&limit) = all.of.get(change.resource.index()) {
                let was = all.excess(self.layout, limit, change.day, change.before);
                let is = all.excess(self.layout, limit, change.day, change.after());
                self.violate(Rule::Limits, change.agenda.0, is - was);
            }
        }
    }
}
