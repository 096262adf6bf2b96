//! The costs `idle_period` and `idle_slot`. An agenda is a flaw if it has an idle period that may
//! be avoidable.

use super::fairness::Fairness;
use super::gap::{Gaps, between_meetings};
use crate::engine::{Round, UNIT};
use crate::search::meetings::{
    Adaptation, AgendaId, Change, IdVec, Price, ResourceId, SparseSet, State, Tuning, Weights, Word,
};

/// The energy of each of the first few idle slots of a day. The count of idle periods does not
/// change as a gap narrows, so this gives the search a slope to follow.
pub(crate) const GUIDE: i64 = UNIT / 10;
/// Some idle periods are unavoidable, so their weight grows slowly and has a low limit.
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
    /// The person's idle periods over all days. Up to `tolerated` of them are not a flaw.
    pub periods: i32,
    tolerated: i32,
    /// How many idle slots of a day are charged the [`GUIDE`].
    pub near: i32,
}

pub(crate) struct Idle {
    /// It is empty if idleness matters to nobody.
    pub by_person: IdVec<ResourceId, PersonIdleness>,
    flaws: SparseSet<AgendaId>,
    /// An adaptive factor on the idle periods of each agenda. It rises a little while a gap
    /// persists, which shifts the gap to someone else, who may be able to close it.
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
                // Someone who must be idle gets no guide, since narrowing their gap gains nothing.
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

    /// Prices a change of an agenda. Returns the changes in cost, in energy and in idle periods.
    /// `resting` has the slots that are exempt from idleness, before and after the change.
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

    /// Turns pressure on in every other round. It helps to find schedules in which almost nobody is
    /// idle. But where several people must be, it distorts which schedules are best.
    pub(super) fn begin(&mut self, round: Round, tuning: &Tuning) {
        self.uses_pressure = round.variant.is_multiple_of(2) && !tuning.is_repair;
        self.pressure.reset();
    }
}

/// Counts the idle periods of a day, and the slots in them.
#[inline(always)]
fn idleness<W: Word>(used: W, busy: W) -> (i32, i32) {
    let engaged = used | busy;
    // The free slots above the first engaged one, and below the last.
    let gaps = !engaged & (!engaged).plus(W::ONE) & W::below((engaged | W::ONE).end() - 1);
    let (mut periods, mut slots) = ((gaps & engaged << 1).count(), gaps.count());
    if busy.any() {
        // A gap between two busy slots is not idle. Adding 1 at the start of each gap that follows
        // a busy slot carries through to the slot that ends it.
        let busy = busy & !used;
        let between_busy = (!engaged).plus(busy << 1 & !engaged) & busy;
        for end in between_busy.ones() {
            periods -= 1;
            slots -= end - (engaged & W::run(0, end)).end();
        }
    }
    (periods as i32, slots as i32)
}
