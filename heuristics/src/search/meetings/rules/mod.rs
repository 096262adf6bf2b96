//! The rules and costs, one to a file.
//!
//! A rule prices a move from its shifts or its changed agendas, without changing the state. A rule
//! that an event does not use costs only one predictable branch.

mod availability;
mod clash;
mod courses;
mod extra_day;
mod fairness;
mod gap;
mod idle;
mod isolated;
mod left_out;
mod limits;
mod neighbours;
mod order;
mod overflow;
mod place_change;
mod pools;
mod preferences;
mod pricing;
mod published;
mod quotas;
mod requests;
mod tallies;
mod travel;
mod uneven_load;
mod window;

#[cfg(any(debug_assertions, test))]
pub(super) use self::idle::GUIDE;
pub(super) use self::neighbours::Neighbours;
pub(super) use self::place_change::more_place_changes;
pub(super) use self::pricing::{Price, Pricing};
use super::{
    AgendaId, CellId, Change, Constraint, IdVec, Layout, Move, OrderId, Penalties, Phase,
    ResourceId, Rng, Rule, State, Tuning, Word,
};
use crate::engine::{Round, UNIT};
use crate::{MeetingId, Score};

/// The running totals and adaptive weights of all rules, for the current state.
pub(super) struct Rules<'a, W> {
    pub tuning: &'a Tuning,
    pub phase: Phase,
    /// Whether the hard rules outweigh any gain in cost.
    pub is_prohibitive: bool,
    pub penalties: Penalties,
    pub cost: i64,
    pub left_out: left_out::LeftOut,
    pub requests: requests::Requests,
    /// See [`Phase::share_of_requests`].
    pub share_of_requests: usize,
    pub tallies: tallies::Tallies,
    most_meetings: IdVec<ResourceId, i32>,
    clashes: clash::Clashes,
    pub gaps: gap::Gaps<W>,
    pub idle: idle::Idle,
    pub fairness: Option<fairness::Fairness>,
    /// Each person's weights for `isolated` and `extra_day`.
    isolated: IdVec<ResourceId, u32>,
    extra_day: IdVec<ResourceId, u32>,
    /// Whether idleness is the only cost of agendas and nobody has a `gap`, which allows a fast
    /// path.
    is_only_idleness: bool,
    preferences: preferences::Preferences<W>,
    limits: limits::Limits<W>,
    pub published: published::Published,
    pub courses: courses::Courses,
    pub pools: pools::Pools,
    pub travel: Neighbours,
    place_change: Neighbours,
}

impl<'a, W: Word> Rules<'a, W> {
    /// Sets up the rules for a state in which only the frozen meetings are placed, at this `cost`.
    pub(super) fn new(state: &State<'a, W>, tuning: &'a Tuning, cost: u64) -> Self {
        let (layout, gaps) = (state.layout, gap::Gaps::new(state.layout));
        let (idle, tallies) = (
            idle::Idle::new(state, &gaps, tuning),
            tallies::Tallies::new(state),
        );
        let mut rules = Self {
            tuning,
            phase: Phase::Choose,
            is_prohibitive: false,
            penalties: Penalties::new(layout, tuning),
            cost: cost as i64,
            left_out: left_out::LeftOut::new(layout, tuning),
            fairness: fairness::Fairness::new(layout, &idle),
            idle,
            requests: requests::Requests::new(layout, &tallies),
            share_of_requests: 0,
            most_meetings: quotas::most(layout, &tallies),
            tallies,
            clashes: clash::Clashes::new(state),
            extra_day: layout.personal(0, |person| person.weights.extra_day),
            is_only_idleness: false,
            isolated: layout.personal(0, |person| person.weights.isolated),
            preferences: preferences::Preferences::new(layout),
            limits: limits::Limits::new(layout),
            published: published::Published::new(layout),
            courses: courses::Courses::new(layout),
            pools: pools::Pools::new(layout),
            travel: travel::neighbours(layout),
            place_change: place_change::neighbours(layout, gaps.widest()),
            gaps,
        };
        rules.is_only_idleness = rules.isolated.is_empty()
            && rules.extra_day.is_empty()
            && rules.preferences.weights.is_empty()
            && rules.gaps.is_empty();
        rules.adapt();
        rules
    }

    /// Begins a round in `phase`. This may change the windows, and resets the adaptive weights.
    pub(super) fn begin(&mut self, state: &mut State<'a, W>, phase: Phase, round: Round) {
        (self.phase, self.is_prohibitive) = (phase, false);
        self.share_of_requests = usize::from(!state.layout.requests.is_empty())
            * phase.share_of_requests(self.tuning.is_large);
        window::narrow(state, &mut self.penalties, phase == Phase::PlaceAll);
        for weights in self.penalties.all_weights() {
            weights.reset();
        }
        self.left_out.weights.reset();
        self.idle.begin(round, self.tuning);
        if let Some(fairness) = &mut self.fairness {
            fairness.begin(round, phase);
        }
    }

    /// Makes the rules outweigh any gain in cost, until the next round.
    pub(super) fn turn_prohibitive(&mut self) {
        self.is_prohibitive = true;
        for weights in self.penalties.all_weights() {
            weights.turn_prohibitive();
        }
        self.left_out.weights.turn_prohibitive();
    }

    /// Prices the change of one agenda. Returns the changes in cost, in energy and in idle periods.
    #[inline(always)]
    pub(super) fn price_agenda(
        &self,
        layout: &Layout<W>,
        change: &Change<W>,
    ) -> (i64, i64, Option<idle::Periods>) {
        let busy = layout.busy.of(change.agenda);
        if self.is_only_idleness {
            return self.idle.price(change, [W::ZERO; 2], busy);
        }
        let mut resting = [W::ZERO; 2];
        if !self.gaps.is_empty() {
            let [was, is] = self.gaps.change(layout, change).0;
            resting = [
                gap::between_meetings(was, change.before.used, busy),
                gap::between_meetings(is, change.after().used, busy),
            ];
        }
        let (cost, energy, periods) = self.idle.price(change, resting, busy);
        let more = isolated::cost(&self.isolated, change, resting, busy)
            + extra_day::cost(&self.extra_day, change)
            + self.preferences.cost(change);
        (cost + more, energy + UNIT * more, periods)
    }

    /// Updates the rules for a move with this price. It must be called before the state applies the
    /// move.
    #[inline(always)]
    pub(super) fn apply(&mut self, layout: &Layout<W>, made: &Move<W>, price: &Price) {
        self.cost += price.cost;
        for &(constraint, change) in &price.violations {
            self.penalties.add(constraint, change);
        }
        self.left_out.apply(layout, made, price);
        self.requests.apply(layout, made, price);
        self.tallies.apply(price);
        self.clashes.apply(price);
        self.idle.apply(price, self.fairness.as_mut());
        self.published.apply(made);
        self.courses.apply(layout, made);
        self.pools.apply(layout, made, price);
    }

    /// Draws a meeting that is involved in a constraint, which is broken or which the pending move
    /// would break.
    pub(super) fn culprit(
        &self,
        state: &State<W>,
        of: Constraint,
        rng: &mut Rng,
    ) -> Option<MeetingId> {
        let Constraint(rule, index) = of;
        match rule {
            Rule::Availability => availability::culprit(state, AgendaId(index), rng),
            Rule::Limits => self.limits.culprit(state, AgendaId(index), rng),
            Rule::Gap => self.gaps.culprit(state, AgendaId(index), rng),
            Rule::Quota => quotas::culprit(state, ResourceId(index), rng),
            Rule::Window | Rule::Travel => Some(MeetingId(index)),
            Rule::Order => rng.pick(&state.layout.orders[OrderId(index)]),
            Rule::Pool => self.pools.culprit(state, CellId(index), rng),
            Rule::Fairness => rng.pick(state.layout.meetings_of.of(ResourceId(index))),
        }
    }

    /// How many flaws the state has.
    pub(super) fn flaws(&self) -> usize {
        self.idle.flaws().len() + self.penalties.count() + self.left_out.waiting().len()
    }

    /// Ends an adaptation period: weights and rents are adjusted to what is currently broken.
    pub(super) fn adapt(&mut self) {
        if let Some(fairness) = &mut self.fairness {
            fairness.adapt(&self.idle, &mut self.penalties);
        }
        self.penalties.adapt();
        self.left_out.adapt(self.phase);
        self.idle.adapt();
        self.pools.adapt();
    }

    pub(super) fn is_legal(&self) -> bool {
        self.penalties.illegality == 0
    }

    /// The score of the state, if it is legal.
    pub(super) fn score(&self) -> Option<Score> {
        self.score_after(&Price::default())
    }

    /// The score that a move with this price would lead to, if that is legal.
    #[inline(always)]
    pub(super) fn score_after(&self, price: &Price) -> Option<Score> {
        let fairness = self.fairness.as_ref();
        (self.penalties.illegality + price.illegality == 0).then(|| Score {
            unplaced: self.left_out.priority.wrapping_add_signed(price.unplaced),
            cancelled: self.left_out.cancelled.wrapping_add_signed(price.cancelled),
            unfairness: fairness.map_or(0, |it| it.excess_after(&self.idle, price)),
            cost: (self.cost + price.cost) as u64,
            uneven: self.requests.uneven.wrapping_add_signed(price.uneven),
            ..Score::default()
        })
    }
}
