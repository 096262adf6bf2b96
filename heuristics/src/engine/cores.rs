//! Fair turns on a fixed number of cores.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::control::lock;

/// How long a thread keeps a core before it queues again. This is long enough to make switching
/// cheap, and short enough for a new search to start at once.
const TURN: Duration = Duration::from_millis(10);

/// Cores that the threads of any number of searches share, first come, first served.
#[derive(Debug)]
pub struct Cores {
    count: usize,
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
    /// Creates a pool of `count` cores, or of one if `count` is 0.
    pub fn new(count: usize) -> Arc<Self> {
        let queue = Queue {
            free: count.max(1),
            waiting: VecDeque::new(),
            tickets: 0,
        };
        Arc::new(Self {
            count: count.max(1),
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        })
    }
}

/// The processor time that one search has used.
pub(super) struct Account {
    cores: Arc<Cores>,
    /// The cores that the search would have if it were alone.
    entitled: u64,
    nanoseconds: AtomicU64,
}

impl Account {
    pub(super) fn new(cores: Arc<Cores>, workers: usize) -> Self {
        Self {
            entitled: workers.min(cores.count) as u64,
            cores,
            nanoseconds: AtomicU64::new(0),
        }
    }

    /// How long the search would have taken to get this much processor time if it were alone.
    pub(super) fn time(&self) -> Duration {
        Duration::from_nanos(self.nanoseconds.load(Relaxed) / self.entitled)
    }
}

/// One thread's claim on a core.
pub(super) struct Turn<'a> {
    account: &'a Account,
    /// While the thread holds a core: when its turn began, and the time up to which the account has
    /// been charged.
    held: Option<(Instant, Instant)>,
}

impl<'a> Turn<'a> {
    pub(super) fn new(account: &'a Account) -> Self {
        Self {
            account,
            held: None,
        }
    }

    /// Blocks until this thread holds a core. If its turn is over, it first goes to the back of the
    /// queue. Once `stopped` is true it returns without a core, so that a cancelled search never
    /// waits.
    pub(super) fn hold(&mut self, now: Instant, stopped: impl Fn() -> bool) {
        if self.held.is_some_and(|(since, _)| now < since + TURN) {
            return self.charge(now);
        }
        self.release();
        let cores = &self.account.cores;
        let mut queue = lock(&cores.queue);
        queue.tickets += 1;
        let ticket = queue.tickets;
        queue.waiting.push_back(ticket);
        while !stopped() {
            if queue.free > 0 && queue.waiting.front() == Some(&ticket) {
                queue.free -= 1;
                let now = Instant::now();
                self.held = Some((now, now));
                break;
            }
            let woken = cores.changed.wait_timeout(queue, TURN);
            queue = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        queue.waiting.retain(|&other| other != ticket);
        cores.changed.notify_all();
    }

    pub(super) fn release(&mut self) {
        self.charge(Instant::now());
        if self.held.take().is_some() {
            lock(&self.account.cores.queue).free += 1;
            self.account.cores.changed.notify_all();
        }
    }

    fn charge(&mut self, now: Instant) {
        if let Some((_, charged)) = &mut self.held {
            let used = now.saturating_duration_since(std::mem::replace(charged, now));
            (self.account.nanoseconds).fetch_add(used.as_nanos() as u64, Relaxed);
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.release();
    }
}
