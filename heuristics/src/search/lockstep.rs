//! The meeting point of workers in a search that must repeat exactly.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use super::Control;

/// Lets workers use the board strictly one after another, in the order of their numbers, so that
/// what each sees there does not depend on which thread ran faster.
#[derive(Debug)]
pub(super) struct Lockstep {
    visits: AtomicUsize,
    working: AtomicUsize,
}

impl Lockstep {
    pub(super) fn new(workers: usize) -> Self {
        Self {
            visits: AtomicUsize::new(0),
            working: AtomicUsize::new(workers),
        }
    }

    /// Notes that a worker has made all its moves, and says whether it is the last to.
    pub(super) fn retire(&self) -> bool {
        self.working.fetch_sub(1, SeqCst) == 1
    }

    /// Runs `visit` as visit number `place`, unless the search stops first.
    pub(super) fn in_turn(&self, control: &Control, place: usize, visit: impl FnOnce()) {
        control.sleep_while(Duration::MAX, |_| self.visits.load(SeqCst) != place);
        if !control.is_stopped() {
            visit();
            let _board = control.board();
            self.visits.fetch_add(1, SeqCst);
            control.wake();
        }
    }
}
