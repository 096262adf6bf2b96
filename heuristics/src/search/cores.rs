//! Fair turns on a fixed number of cores.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::control::lock;

/// Long enough to make a switch cheap, short enough that a new search starts at once.
const TURN: Duration = Duration::from_millis(10);

/// Cores that the threads of any number of searches share, first come, first served.
#[derive(Debug)]
pub struct Cores {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Debug)]
struct Queue {
    free: usize,
    waiting: VecDeque<u64>,
    tickets: u64,
}

impl Cores {
    /// That many cores, and at least one.
    pub fn new(count: usize) -> Arc<Self> {
        let queue = Queue {
            free: count.max(1),
            waiting: VecDeque::new(),
            tickets: 0,
        };
        Arc::new(Self {
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        })
    }
}

/// One thread's claim on a core.
pub(super) struct Turn<'a> {
    cores: &'a Cores,
    since: Option<Instant>,
}

impl<'a> Turn<'a> {
    pub(super) fn new(cores: &'a Cores) -> Self {
        Self { cores, since: None }
    }

    /// Returns with a core, after letting others have theirs if this turn is over. Once `stopped`
    /// it returns without one, so that a cancelled search never waits in line.
    pub(super) fn hold(&mut self, now: Instant, stopped: impl Fn() -> bool) {
        if self.since.is_some_and(|since| now < since + TURN) {
            return;
        }
        self.release();
        let mut queue = lock(&self.cores.queue);
        queue.tickets += 1;
        let ticket = queue.tickets;
        queue.waiting.push_back(ticket);
        while !stopped() {
            if queue.free > 0 && queue.waiting.front() == Some(&ticket) {
                queue.free -= 1;
                self.since = Some(Instant::now());
                break;
            }
            let woken = self.cores.changed.wait_timeout(queue, TURN);
            queue = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        queue.waiting.retain(|&other| other != ticket);
        self.cores.changed.notify_all();
    }

    pub(super) fn release(&mut self) {
        if self.since.take().is_some() {
            lock(&self.cores.queue).free += 1;
            self.cores.changed.notify_all();
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.release();
    }
}
