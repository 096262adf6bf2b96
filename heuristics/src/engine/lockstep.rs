//! Synchronisation of the workers in a search that must be repeatable.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use super::Control;

/// Lets workers use the shared status strictly one after another, in the order of their numbers, so
/// that what each sees there does not depend on which thread ran faster.
#[derive(Debug)]
pub(super) struct Lockstep {
    visits: AtomicUsize,
    members: usize,
    working: AtomicUsize,
}

impl Lockstep {
    pub(super) fn new(members: usize) -> Self {
        Self {
            visits: AtomicUsize::new(0),
            members,
            working: AtomicUsize::new(members),
        }
    }

    /// Records that a worker has made all its moves. Returns whether it was the last one working.
    pub(super) fn retire(&self) -> bool {
        self.working.fetch_sub(1, SeqCst) == 1
    }

    /// Waits for the turn of `worker`, which has made `visits` earlier visits, and then runs
    /// `visit`. Does nothing if the search stops first.
    pub(super) fn in_turn(
        &self,
        control: &Control,
        (worker, visits): (usize, usize),
        visit: impl FnOnce(),
    ) {
        let place = visits * self.members + worker;
        control.sleep_while(Duration::MAX, |_| self.visits.load(SeqCst) != place);
        if !control.is_stopped() {
            visit();
            let _status = control.status();
            self.visits.fetch_add(1, SeqCst);
            control.wake();
        }
    }
}
