//! `idle_period` and `idle_slot`. A flaw is an agenda with a gap that need not be there.

use super::fairness::Fairness;
use super::gap::{Gaps, between_meetings};
use crate::engine::{Round, UNIT};
use crate::search::meetings::{
    Adaptation, AgendaId, Change, IdVec, Price, ResourceId, SparseSet, State, Tuning, Weights, Word,
};

/// The count of idle periods is flat, so the first few idle slots of a day each add this energy.
pub(crate) const GUIDE: i64 = UNIT / 10;
/// Some idle periods cannot be helped, so their weight grows slowly and not far.
const ADAPTATION: Adaptation = Adaptation {
    growth: 0.002,
    compounding: 0.0,
    decay: 0.0007,
    limit: 1.1,
};

#[derive(Clone, Copy)]
pub(crate) struct PersonIdleness {
    period_weight: u32,
    slot_weight: u32,
    /// Their idle periods over all days, and how many they can have without a flaw.
    pub periods: i32,
    tolerated: i32,
    /// The idle slots of a day that guide the search.
    pub near: i32,
}

pub(crate) struct Idle {
    /// Empty if idleness matters to nobody.
    pub by_person: IdVec<ResourceId, PersonIdleness>,
    flaws: SparseSet<AgendaId>,
    /// What a unit of each agenda's idle periods weighs. It rises a little where a gap stays, which
    /// passes the flaw on to someone who may have a way out.
    pub pressure: Weights,
    uses_pressure: bool,
}

/// A change in the idle periods of an agenda.
#[derive(Clone, Copy)]
pub(crate) struct Periods {
    pub person: ResourceId,
    agenda: AgendaId,
    pub more: i32,
    leaves_a_gap: bool,
}

impl Idle {
    pub(super) fn new<W: Word>(state: &State<W>, gaps: &Gaps<W>, tuning: &Tuning) -> Self {
        let (layout, problem) = (state.layout, state.layout.problem);
        let days = layout.calendar.days() * u32::from(!layout.frozen.is_empty());
        let own_idleness = |person: ResourceId| {
            let weights = problem.people[person.index()].weights;
            let least = *layout.counted.least_idle.get(person.index()).unwrap_or(&0) as i32;
            let minds = weights.idle_period + weights.idle_slot > 0;
            let periods = (0..days).map(|day| {
                let (own, busy) = (
                    state.agenda(person, day),
                    layout.busy.of(layout.calendar.agenda(person, day)),
                );
                let resting =
                    between_meetings(gaps.rests(layout, person, day, own).0, own.used, busy);
                idleness(own.used | resting, busy).0
            });
            PersonIdleness {
                period_weight: weights.idle_period,
                slot_weight: weights.idle_slot,
                periods: periods.sum(),
                tolerated: if minds { least } else { i32::MAX },
                // A gap that has to be there may as well be long.
                near: if least > 0 { 0 } else { tuning.near },
            }
        };
        let people = (0..problem.people.len()).map(ResourceId::new);
        let mut by_person: IdVec<_, _> = people.map(own_idleness).collect();
        if problem.fairness.is_none() && by_person.iter().all(|it| it.tolerated == i32::MAX) {
            by_person = IdVec::default();
        }
        Self {
            by_person,
            flaws: SparseSet::new(state.agendas.len()),
            pressure: Weights::new(state.agendas.len(), 1.0, 0, ADAPTATION),
            uses_pressure: false,
        }
    }

    pub(crate) fn flaws(&self) -> &[AgendaId] {
        self.flaws.members()
    }

    /// What a change adds to the cost and to the energy, and to the agenda's idle periods. The
    /// slots in which they are `resting` before and after it are not idle.
    #[inline(always)]
    pub(super) fn price<W: Word>(
        &self,
        change: &Change<W>,
        resting: [W; 2],
        busy: W,
    ) -> (i64, i64, Option<Periods>) {
        let Some(own_idleness) = self.by_person.get(change.resource.index()) else {
            return (0, 0, None);
        };
        let was = idleness(change.before.used | resting[0], busy);
        let is = idleness(change.after().used | resting[1], busy);
        let (weight, more) = (i64::from(own_idleness.period_weight), is.0 - was.0);
        let for_slots = i64::from(own_idleness.slot_weight) * i64::from(is.1 - was.1);
        let shape = self.pressure.of(change.agenda.0) * i64::from(more)
            + GUIDE * i64::from(is.1.min(own_idleness.near) - was.1.min(own_idleness.near));
        let periods = (more != 0).then_some(Periods {
            person: change.resource,
            agenda: change.agenda,
            more,
            leaves_a_gap: is.0 > 0,
        });
        let cost = weight * i64::from(more) + for_slots;
        (cost, weight * shape + UNIT * for_slots, periods)
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, price: &Price, mut fairness: Option<&mut Fairness>) {
        for periods in &price.periods {
            let own_idleness = &mut self.by_person[periods.person];
            if let Some(fairness) = &mut fairness {
                fairness.recount(own_idleness.periods, own_idleness.periods + periods.more);
            }
            own_idleness.periods += periods.more;
            let is_flaw = periods.leaves_a_gap && own_idleness.periods > own_idleness.tolerated;
            self.flaws.set(periods.agenda, is_flaw);
        }
    }

    pub(super) fn adapt(&mut self) {
        if self.uses_pressure {
            self.pressure.adapt(self.flaws.members());
        }
    }

    /// Pressure finds schedules in which hardly anyone is idle. Where several must be, it blurs
    /// which are best, so rounds take turns with and without.
    pub(super) fn begin(&mut self, round: Round, tuning: &Tuning) {
        self.uses_pressure = round.variant.is_multiple_of(2) && !tuning.is_repair;
        self.pressure.reset();
    }
}

/// The idle periods of a day, and the slots in them.
#[inline(always)]
fn idleness<W: Word>(used: W, busy: W) -> (i32, i32) {
    let engaged = used | busy;
    // The free slots above the first engaged one, and below the last.
    let gaps = !engaged & (!engaged).plus(W::ONE) & W::below((engaged | W::ONE).end() - 1);
    let (mut periods, mut slots) = ((gaps & engaged << 1).count(), gaps.count());
    if busy.any() {
        // A carry from the start of a gap runs through it, and lands on what ends it.
        let busy = busy & !used;
        let between_busy = (!engaged).plus(busy << 1 & !engaged) & busy;
        for end in between_busy.ones() {
            periods -= 1;
            slots -= end - (engaged & W::run(0, end)).end();
        }
    }
    (periods as i32, slots as i32)
}
