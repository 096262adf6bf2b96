//! The rules that the search may break temporarily. Each constraint has an *excess*, which is how
//! far it is broken, and a weight.

use super::{Adaptation, Layout, Rng, SparseSet, Tuning, Weights, Word};
use crate::meetings::Person;

/// The weight of a broken rule grows without limit, so no rule stays broken for long.
const ADAPTATION: Adaptation = Adaptation {
    growth: 0.02,
    compounding: 0.01,
    decay: 0.008,
    limit: f64::INFINITY,
};

/// A rule that is enforced by a penalty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rule {
    Availability,
    Limits,
    Gap,
    Quota,
    Window,
    Order,
    Travel,
    Pool,
    Fairness,
}

impl Rule {
    pub(super) const ALL: [Self; 9] = [
        Self::Availability,
        Self::Limits,
        Self::Gap,
        Self::Quota,
        Self::Window,
        Self::Order,
        Self::Travel,
        Self::Pool,
        Self::Fairness,
    ];

    /// Whether breaking the rule makes a schedule illegal. An unfair schedule is legal, but not
    /// complete.
    pub(super) fn is_hard(self) -> bool {
        self != Self::Fairness
    }

    /// The rule's number of constraints, their base weight, and how many times that weight is
    /// doubled to become prohibitive.
    fn terms<W: Word>(self, layout: &Layout<W>, tuning: &Tuning) -> (usize, f64, u32) {
        let (problem, meetings) = (layout.problem, layout.needs.len());
        let people = problem.people.len();
        let agendas = |is_used| usize::from(is_used) * people * layout.calendar.days() as usize;
        let has_limit = |it: &Person| it.max_per_day.or(it.max_in_a_row).is_some();
        match self {
            Self::Availability => (agendas(!layout.blocked.is_empty()), tuning.violation, 5),
            Self::Limits => (
                agendas(problem.people.iter().any(has_limit)),
                tuning.violation,
                5,
            ),
            Self::Gap => (
                agendas(problem.people.iter().any(|it| it.gap.is_some())),
                tuning.violation,
                5,
            ),
            Self::Quota => (people, tuning.violation, 5),
            Self::Window => (meetings, tuning.violation, 5),
            // A broken order has an excess of at least 8, and a journey counts on both of its
            // meetings. The weights are divided to match.
            Self::Order => (layout.orders.len(), tuning.violation / 8.0, 5),
            Self::Travel => (meetings, tuning.violation / 2.0, 5),
            Self::Pool => (layout.classes.cells, tuning.overload, 7),
            Self::Fairness => (people, tuning.unfairness, 2),
        }
    }
}

/// One instance of a rule. The rule's file says what the index stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Constraint(pub Rule, pub u32);

struct RuleState {
    excess: Vec<i32>,
    broken: SparseSet<u32>,
    weights: Weights,
}

pub(super) struct Penalties {
    states: [RuleState; Rule::ALL.len()],
    /// The summed excess of the hard rules.
    pub illegality: i64,
}

impl Penalties {
    pub(super) fn new<W: Word>(layout: &Layout<W>, tuning: &Tuning) -> Self {
        let states = Rule::ALL.map(|rule| {
            let (count, least, doublings) = rule.terms(layout, tuning);
            RuleState {
                excess: vec![0; count],
                broken: SparseSet::new(count),
                weights: Weights::new(count, least, doublings, ADAPTATION),
            }
        });
        Self {
            states,
            illegality: 0,
        }
    }

    pub(super) fn weights(&self, rule: Rule) -> &Weights {
        &self.states[rule as usize].weights
    }

    pub(super) fn all_weights(&mut self) -> impl Iterator<Item = &mut Weights> {
        self.states.iter_mut().map(|state| &mut state.weights)
    }

    pub(super) fn weight(&self, Constraint(rule, index): Constraint) -> i64 {
        self.weights(rule).of(index)
    }

    pub(super) fn excess(&self, Constraint(rule, index): Constraint) -> i32 {
        self.states[rule as usize].excess[index as usize]
    }

    pub(super) fn broken(&self, rule: Rule) -> &[u32] {
        self.states[rule as usize].broken.members()
    }

    /// How many constraints are broken.
    pub(super) fn count(&self) -> usize {
        Rule::ALL.iter().map(|&rule| self.broken(rule).len()).sum()
    }

    /// The total penalty of the broken constraints.
    pub(super) fn energy(&self) -> f64 {
        let broken = Rule::ALL.into_iter().flat_map(|rule| {
            self.broken(rule)
                .iter()
                .map(move |&index| Constraint(rule, index))
        });
        broken
            .map(|it| self.weight(it) as f64 * f64::from(self.excess(it)))
            .sum()
    }

    /// Draws a random broken constraint of a hard rule.
    pub(super) fn draw_broken(&self, rng: &mut Rng) -> Option<Constraint> {
        let mut rank = rng.below(self.count() - self.broken(Rule::Fairness).len());
        for rule in Rule::ALL.into_iter().filter(|rule| rule.is_hard()) {
            match self.broken(rule).get(rank) {
                Some(&index) => return Some(Constraint(rule, index)),
                None => rank -= self.broken(rule).len(),
            }
        }
        None
    }

    pub(super) fn add(&mut self, Constraint(rule, index): Constraint, change: i32) {
        let state = &mut self.states[rule as usize];
        state.excess[index as usize] += change;
        state.broken.set(index, state.excess[index as usize] > 0);
        self.illegality += i64::from(change) * i64::from(rule.is_hard());
    }

    /// Sets a constraint's excess, when something other than a move has changed it.
    pub(super) fn set(&mut self, constraint: Constraint, excess: i32) {
        self.add(constraint, excess - self.excess(constraint));
    }

    pub(super) fn adapt(&mut self) {
        for state in &mut self.states {
            state.weights.adapt(state.broken.members());
        }
    }
}
