//! Exact methods that run beside the local search.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::Incumbent;
use super::control::{Status, lock};
use super::cores::Turn;
use super::portfolio::Search;
use crate::{Fact, Problem, RuleSet, Schedule};

/// How long provers wait before they start. Local search solves most easy events in this time,
/// which is less than building a model takes.
const HEAD_START: Duration = Duration::from_millis(25);
/// How long a prover keeps a core to itself without raising the bound.
const CREDIT: Duration = Duration::from_secs(3);
/// While the best cost is within this distance of the bound, a proof is likely soon, and the prover
/// keeps its core for this much longer.
const NEAR: (u64, Duration) = (8, Duration::from_secs(30));
/// How long a prover runs at a time once it has used up its credit.
const TIME_SLICE: Duration = Duration::from_millis(100);
/// How long such a prover gives the core back between two time slices.
const PAUSE: Duration = Duration::from_millis(300);

/// An exact method. It gets a thread of its own, and borrows a core from the local search for as
/// long as it runs and makes headway.
pub trait Prover: Sync {
    /// Its name in metrics.
    fn name(&self) -> &'static str;

    /// Works on `problem` until it is done or [`Link::keep_going`] says to stop.
    fn run(&self, problem: &Problem, link: &dyn Link);

    /// The rules that this prover supports. It is not run on a problem with later rules, which it
    /// would misread.
    fn rule_set(&self) -> RuleSet {
        RuleSet::First
    }
}

/// A prover's connection to the search around it.
pub trait Link: Sync {
    /// Whether the prover should go on. Call it every few milliseconds, because this is also where
    /// other threads get their turn on the core.
    fn keep_going(&self) -> bool;
    /// Gives the core back until the search has a complete schedule. Returns whether it has one.
    fn wait_for_a_schedule(&self) -> bool {
        self.best().is_some_and(|best| best.score.is_complete())
    }
    /// The time that the search has left.
    fn time_left(&self) -> Option<Duration>;
    /// The best schedule so far.
    fn best(&self) -> Option<Arc<Incumbent>>;
    /// The best lower bound so far.
    fn bound(&self) -> u64;
    /// Offers a schedule. If the checker passes it and it is the best so far, the workers get it.
    fn offer(&self, schedule: Schedule);
    /// States that no complete schedule costs less than `bound`.
    fn raise_bound(&self, bound: u64);
    /// States that no complete schedule exists. A later call replaces the facts.
    fn prove_infeasible(&self, why: Vec<Fact>);
    /// Leaves a remark for the user.
    fn note(&self, remark: String);
    /// Reports a contradiction between the model and the checker.
    fn fault(&self, contradiction: String);
}

pub(super) fn run(search: &Search, prover: &dyn Prover) {
    if prover.rule_set() < search.problem.rule_set() {
        let remark = format!(
            "{} does not know all of this event's rules, and was skipped",
            prover.name()
        );
        return search.control.status().notes.push(remark);
    }
    search.control.sleep_while(HEAD_START, |_| true);
    if search.control.is_stopped() {
        return;
    }
    let loan = Loan {
        turn: Turn::new(&search.account),
        until: Instant::now() + CREDIT,
        has_paused: false,
    };
    let link = ProverLink {
        search,
        name: prover.name(),
        loan: Mutex::new(loan),
    };
    link.borrow(true);
    if link.keep_going() {
        prover.run(search.problem, &link);
    }
    link.borrow(false);
}

struct Loan<'a> {
    turn: Turn<'a>,
    until: Instant,
    has_paused: bool,
}

struct ProverLink<'a> {
    search: &'a Search<'a>,
    name: &'static str,
    loan: Mutex<Loan<'a>>,
}

impl ProverLink<'_> {
    fn is_near(&self) -> bool {
        let status = self.search.control.status();
        status
            .score()
            .is_none_or(|best| !best.is_complete() || best.cost <= status.bound + NEAR.0)
    }

    fn borrow(&self, begins: bool) {
        let mut status = self.search.control.status();
        status.lent = if begins {
            status.lent + 1
        } else {
            status.lent - 1
        };
        self.search.control.wake();
    }
}

impl Link for ProverLink<'_> {
    fn keep_going(&self) -> bool {
        let control = self.search.control;
        let mut loan = lock(&self.loan);
        let now = Instant::now();
        if now > loan.until && (now > loan.until + NEAR.1 || loan.has_paused || !self.is_near()) {
            loan.has_paused = true;
            loan.turn.release();
            self.borrow(false);
            control.sleep_while(PAUSE, |_| true);
            self.borrow(true);
            loan.until = Instant::now() + TIME_SLICE;
        }
        loan.turn.hold(now, || control.is_stopped());
        !control.is_stopped()
    }

    fn wait_for_a_schedule(&self) -> bool {
        let (control, mut loan) = (self.search.control, lock(&self.loan));
        let has_one = |status: &Status| status.score().is_some_and(|it| it.is_complete());
        if !has_one(&control.status()) {
            loan.turn.release();
            self.borrow(false);
            while !control.is_stopped() && !has_one(&control.status()) {
                control.sleep_while(TIME_SLICE, |status| !has_one(status));
            }
            self.borrow(true);
            loan.until = Instant::now() + CREDIT;
        }
        drop(loan);
        self.keep_going()
    }

    fn time_left(&self) -> Option<Duration> {
        self.search.time_left()
    }

    fn best(&self) -> Option<Arc<Incumbent>> {
        self.search.control.best()
    }

    fn bound(&self) -> u64 {
        self.search.control.status().bound
    }

    fn offer(&self, schedule: Schedule) {
        self.search
            .control
            .offer(self.search.problem, schedule, self.name);
    }

    fn raise_bound(&self, bound: u64) {
        if bound > self.bound() {
            let mut loan = lock(&self.loan);
            (loan.until, loan.has_paused) = (Instant::now() + CREDIT, false);
            let mut status = self.search.control.status();
            status.bound = status.bound.max(bound);
            status.reconcile();
        }
    }

    fn prove_infeasible(&self, why: Vec<Fact>) {
        let mut status = self.search.control.status();
        status.infeasible = Some(why);
        status.reconcile();
    }

    fn note(&self, remark: String) {
        self.search.control.status().notes.push(remark);
    }

    fn fault(&self, contradiction: String) {
        self.search.control.status().fault(contradiction);
    }
}
