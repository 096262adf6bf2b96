//! The neighbourhood of a meetings event: a state, the rules that price it, and the record.

use multiversion::multiversion;

use super::moves::{Builder, Proposal, Proposals, Scratch, Selector, lightest_start};
use super::naming::name_places;
use super::sharing::Log;
use super::{
    IdVec, Layout, Move, Phase, Price, Pricing, Rng, Rules, Seated, SparseSet, Spot, State, Tuning,
    Word,
};
use crate::engine::{Neighbourhood, Round, Scales, UNIT};
use crate::{MeetingId, Schedule, Score, SlotId};

/// The number of moves in a batch.
pub(super) const BATCH: u64 = 256;
/// Weights adapt once per *period*, which has this many moves for each flaw. That gives every flaw
/// a chance to be repaired between adaptations, and keeps their cost small compared with the moves.
const MOVES_PER_FLAW: usize = 16;
/// In a repair, the length of a round is based on a problem size of this many meetings for each one
/// that is displaced or left out.
const SIZE_PER_DAMAGE: usize = 50;
/// The [`Scales::last_cooling`] while a better choice of requests may exist. It keeps the last
/// cooling from starting early, which leaves rounds for finding that choice.
const LAST_COOLING_IF_UNDECIDED: f64 = 0.25;

pub(super) struct Timetabling<'a, W> {
    pub(super) state: State<'a, W>,
    pub(super) rules: Rules<'a, W>,
    /// The move that is being built or priced.
    pub(super) pending: Move<W>,
    pub(super) price: Price,
    scratch: Scratch,
    /// The phase of the next round.
    pub(super) next_phase: Phase,
    /// The current round.
    pub(super) round: Round,
    /// The moves that have not yet been sent to the helpers, or `None` if there are no helpers.
    pub(super) log: Option<Log<W>>,
    moves_this_period: usize,
    #[cfg(any(debug_assertions, test))]
    pub(super) audit: super::audit::Audit,
    record: Option<Score>,
    recorded: IdVec<MeetingId, Spot>,
    recorded_seats: Seated,
    /// The meetings that have changed since `recorded`.
    changed: SparseSet<MeetingId>,
}

impl<'a, W: Word> Timetabling<'a, W> {
    /// The neighbourhood in which only the frozen meetings are placed, at a cost of `frozen_cost`.
    pub(super) fn new(layout: &'a Layout<'a, W>, tuning: &'a Tuning, frozen_cost: u64) -> Self {
        let state = State::new(layout);
        Self {
            rules: Rules::new(&state, tuning, frozen_cost),
            pending: Move::new(&state),
            price: Price::default(),
            scratch: Scratch::new(layout),
            next_phase: Phase::PlaceAll,
            round: Round::default(),
            log: None,
            moves_this_period: 0,
            #[cfg(any(debug_assertions, test))]
            audit: super::audit::Audit::default(),
            record: None,
            recorded: state.spots.clone(),
            recorded_seats: state.seated.clone(),
            changed: SparseSet::new(layout.needs.len()),
            state,
        }
    }

    /// Clears the pending move, and returns a builder for the next.
    #[inline(always)]
    pub(super) fn builder<'s>(&'s mut self, rng: &'s mut Rng) -> Builder<'s, 'a, W> {
        self.pending.clear(&self.state);
        Builder {
            layout: self.state.layout,
            state: &self.state,
            rules: &self.rules,
            rng,
            built: &mut self.pending,
            trial: &mut self.price,
            keeps_rules: self.rules.phase.stays_legal(),
        }
    }

    /// Prices the pending move with no limit. Returns its change in energy, or `None` if the phase
    /// forbids it.
    pub(super) fn price_in_full(&mut self) -> Option<i64> {
        build_and_price(self, None, i64::MAX)
    }

    /// Makes the pending move, which has been priced.
    pub(super) fn make(&mut self) {
        self.rules
            .apply(self.state.layout, &self.pending, &self.price);
        self.state.apply(&self.pending);
        for shift in self.pending.shifts() {
            self.changed.set(shift.meeting, true);
        }
        if let Some(log) = &mut self.log {
            log.push(&self.pending);
        }
    }

    /// Makes a proposed move if it costs no more than its limit, and says whether it did.
    pub(super) fn try_move(&mut self, (proposal, limit): (Proposal, i64), rng: &mut Rng) -> bool {
        let is_made = build_and_price(self, Some((proposal, rng)), limit).is_some();
        if is_made {
            self.accept();
        }
        is_made
    }

    /// Makes the state the record, if it is legal and better.
    #[inline(always)]
    pub(super) fn keep_any_record(&mut self) {
        if let Some(score) = self.rules.score().filter(|&score| self.is_record(score)) {
            self.record = Some(score);
            while let Some(meeting) = self.changed.pop() {
                self.recorded[meeting] = self.state.spots[meeting];
                for (seat, _) in self.state.layout.seats.picked(meeting) {
                    self.recorded_seats[seat] = self.state.seated[seat];
                }
            }
        }
    }

    pub(super) fn restart_record(&mut self) {
        self.record = None;
        self.keep_any_record();
    }

    fn is_record(&self, score: Score) -> bool {
        self.record.is_none_or(|record| score < record)
    }

    /// Whether a score is fair, and leaves out only meetings that can never be placed.
    pub(super) fn places_all(&self, score: Score) -> bool {
        score.unfairness == 0 && score.unplaced == self.rules.left_out.unplaceable
    }

    /// Whether tabu search should work on placing left-out meetings. The very first round is left
    /// to annealing, which usually places everything and lowers the cost at the same time.
    fn is_placing(&self) -> bool {
        let is_first_try = self.rules.phase == Phase::PlaceAll && self.round.number == 0;
        self.rules.phase.raises_penalties()
            && !is_first_try
            && !self.rules.left_out.waiting().is_empty()
    }

    /// The tabu attribute of a meeting that ends at `end`, which is 0 for a meeting that is left
    /// out.
    fn attribute(&self, meeting: MeetingId, end: SlotId) -> usize {
        meeting.index() * (self.state.layout.problem.slots.len() + 1) + end.index()
    }

    /// Begins `round` in `phase`, without loading a schedule or resetting the record.
    pub(super) fn enter(&mut self, phase: Phase, round: Round) {
        self.rules.begin(&mut self.state, phase, round);
        self.round = round;
    }
}

/// Runs [`Selector::draw_many`]. As a separate function with shared references for parameters, it
/// lets the compiler assume that the state and the rules do not change during the call.
#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn draw_many<'a, W: Word, L: Fn(&mut Rng) -> i64>(
    state: &State<'a, W>,
    rules: &Rules<'a, W>,
    rng: &mut Rng,
    limit: L,
    scratch: &mut Scratch,
    passed: &mut Proposals,
) -> u64 {
    let mut own = rng.clone();
    let drawn = Selector::new(state, rules, &mut own).draw_many(limit, scratch, passed);
    *rng = own;
    drawn
}

/// Builds a proposal, if there is one, and prices the pending move.
#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
fn build_and_price<W: Word>(
    space: &mut Timetabling<W>,
    proposal: Option<(Proposal, &mut Rng)>,
    limit: i64,
) -> Option<i64> {
    let mends = matches!(proposal, Some((Proposal::Culprit(_), _)));
    if let Some((proposal, rng)) = proposal {
        space.builder(rng).build(proposal)?;
    }
    Pricing::new(&space.state, &space.rules, &space.pending, &mut space.price).energy(limit, mends)
}

impl<W: Word> Neighbourhood for Timetabling<'_, W> {
    #[inline(always)]
    fn propose(&mut self, rng: &mut Rng, limit: i64) -> Option<i64> {
        let proposal = Selector::new(&self.state, &self.rules, rng).draw()?;
        build_and_price(self, Some((proposal, rng)), limit)
    }

    fn try_moves(
        &mut self,
        rng: &mut Rng,
        moves: u64,
        limit: impl Fn(&mut Rng) -> i64,
    ) -> (u64, u64) {
        let (mut passed, mut drawn, mut made) = (Proposals::new(), 0, 0);
        while drawn < moves {
            drawn += draw_many(
                &self.state,
                &self.rules,
                rng,
                &limit,
                &mut self.scratch,
                &mut passed,
            );
            for &candidate in passed.iter().flatten() {
                made += u64::from(self.try_move(candidate, rng));
            }
        }
        (drawn, made)
    }

    fn propose_placing(&mut self, rng: &mut Rng, is_tabu: impl Fn(usize) -> bool) -> Option<i64> {
        let is_tabu = |meeting, end| is_tabu(self.attribute(meeting, end));
        let (meeting, start) = lightest_start(&self.state, &self.rules, rng, is_tabu)?;
        self.builder(rng).displace(meeting, start)?;
        self.price_in_full()
    }

    fn accept(&mut self) {
        #[cfg(any(debug_assertions, test))]
        let before = self.audit_before_a_move();
        self.make();
        #[cfg(any(debug_assertions, test))]
        self.audit_after_a_move(before);
        self.keep_any_record();
    }

    fn reject(&mut self) {}

    fn breaks_record(&self) -> bool {
        (self.rules.score_after(&self.price)).is_some_and(|score| self.is_record(score))
    }

    fn attributes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.pending.shifts().iter().map(move |shift| {
            let key = |spot: Spot| self.attribute(shift.meeting, spot.end);
            (key(shift.from), key(shift.to))
        })
    }

    fn adapt(&mut self, _: &mut Rng) {
        if let Some(log) = &mut self.log {
            log.batches += 1;
        }
        self.moves_this_period += BATCH as usize;
        let period = (MOVES_PER_FLAW * self.rules.flaws()).min(self.rules.tuning.size);
        if self.moves_this_period >= period {
            self.moves_this_period = 0;
            self.rules.adapt();
        } else if self.rules.is_prohibitive && !self.rules.is_legal() {
            self.rules.penalties.adapt();
        }
    }

    fn quench(&mut self) {
        // Only a small brokerage event becomes legal by cooling alone. Any other would keep
        // breaking rules for the sake of cost.
        if self.rules.tuning.is_large || !self.rules.tuning.is_brokerage {
            self.rules.turn_prohibitive();
        }
    }

    fn begin(&mut self, round: Round, from: Option<&Schedule>, rng: &mut Rng) {
        if let Some(Schedule::Meetings(schedule)) = from {
            self.load(schedule, rng);
        } else if self.next_phase.stays_legal() {
            self.make_legal(rng);
        }
        if self.next_phase == Phase::PlaceAll {
            for &request in &self.state.layout.requests {
                self.leave_out(request);
            }
        }
        self.enter(self.next_phase, round);
        self.restart_record();
        // A large event gets its first complete schedule soonest if moves never break a rule for
        // the sake of cost.
        let is_complete = self.record.is_some_and(|record| self.places_all(record));
        let is_afresh = self.next_phase == Phase::PlaceAll && !self.rules.tuning.is_repair;
        if is_afresh && !is_complete && self.rules.tuning.is_large
            || self.next_phase == Phase::Grant
        {
            self.rules.turn_prohibitive();
        }
    }

    fn record(&self) -> Option<Score> {
        self.record
    }

    fn export(&self) -> Schedule {
        Schedule::Meetings(name_places(
            self.state.layout,
            &self.recorded,
            &self.recorded_seats,
        ))
    }

    fn scales(&self) -> Scales {
        let (rules, tuning) = (&self.rules, self.rules.tuning);
        let mut size = tuning.size;
        if tuning.is_repair {
            let damage = rules.published.displaced.members().len() + rules.left_out.waiting().len();
            size = size.min(SIZE_PER_DAMAGE * (damage + 1));
        }
        if rules.phase == Phase::Reconsider {
            let (cold, hot) = tuning.reconsidering;
            return Scales {
                size,
                cold: cold * UNIT as f64,
                uphill: 1.0,
                // Every other round reheats only halfway, which keeps most of the current choice of
                // requests.
                range: (hot / cold).powf([1.0, 0.5][self.round.variant as usize % 2]),
                last_cooling: 1.0,
                is_placing: false,
                batch: BATCH,
            };
        }
        let is_undecided = !self.state.layout.requests.is_empty() && !self.has_the_best_choice();
        Scales {
            size,
            cold: tuning.cold * UNIT as f64,
            // Two early rounds use the highest temperature, in case the calibration's sample missed
            // some high barriers.
            uphill: if matches!(self.round.number, 1 | 5) {
                1.0
            } else {
                tuning.uphill
            },
            range: tuning.hot / tuning.cold,
            is_placing: self.is_placing(),
            last_cooling: if is_undecided {
                LAST_COOLING_IF_UNDECIDED
            } else {
                tuning.last_cooling
            },
            batch: BATCH,
        }
    }
}
