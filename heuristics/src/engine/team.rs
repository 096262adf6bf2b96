//! Several workers that anneal one large schedule together.
//!
//! Annealing spends most of its time drawing moves and rejecting them. That only reads the
//! schedule, so *helpers* do it too, each on its own replica, and send the few promising moves to
//! the *leader*. Only the leader accepts moves, and it sends those back to the helpers. The result
//! is the same kind of search that one worker would do, but faster.
//!
//! The leader never waits for a helper, so a helper may lend its core to a prover at any time. A
//! helper that falls far behind gets no more updates until it has emptied its queue, and then gets
//! a snapshot.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use super::anneal::threshold;
use super::control::lock;
use super::monitor::Monitor;
use super::{Algorithm, CoolingHooks, Neighbourhood, Search, Worker};
use crate::random::Rng;

/// Deciding on a move is about a third of the work, so the leader keeps up with this many helpers.
const MOST_HELPERS: usize = 2;
/// The most updates that may be queued for a helper. The leader makes that many in some tenths of a
/// second.
const MOST_BACKLOG: usize = 2048;
/// The most batches that a helper draws before it waits for an update. Further batches from the
/// same state would mostly repeat the same moves.
const MOST_BATCHES_AHEAD: usize = 4;

/// A neighbourhood whose moves can be drawn on a replica.
pub(crate) trait Replicated: Neighbourhood {
    /// What brings a replica up to date.
    type Update: Send + Sync;
    /// Moves that may be worth making.
    type Candidates: Send;

    /// An update that brings a replica in any state up to date.
    fn snapshot(&self) -> Self::Update;

    /// An update with the moves that were made since the last call. Logging continues only with
    /// `keep_on`.
    fn take_log(&mut self, keep_on: bool) -> Self::Update;

    fn follow(&mut self, update: &Self::Update, rng: &mut Rng);

    /// Draws a batch of moves, and returns those whose estimated cost is within what `limit` draws
    /// for each.
    fn candidates(&self, rng: &mut Rng, limit: impl Fn(&mut Rng) -> i64) -> Self::Candidates;

    /// Prices each candidate in the current state, and makes those that are within their limit.
    /// Returns how many were made.
    fn try_candidates(&mut self, candidates: Self::Candidates, rng: &mut Rng) -> u64;
}

/// One end of the channels between the leader and a helper. If either thread panics or is done, the
/// other finds them closed.
struct Link<Out, In> {
    outbox: Sender<Out>,
    inbox: Receiver<In>,
    /// How many updates the helper has not yet applied.
    backlog: Arc<AtomicUsize>,
}

/// An update, and the temperature at which to go on from it.
type Message<N> = (Arc<<N as Replicated>::Update>, f64);
type LeaderEnd<N> = Link<Message<N>, <N as Replicated>::Candidates>;
type HelperEnd<N> = Link<<N as Replicated>::Candidates, Message<N>>;

/// The channels between the leader, which is worker 0, and its helpers, which are the last workers.
/// Each thread takes its own ends in [`Self::join`].
pub(crate) struct Team<N: Replicated> {
    pub helpers: usize,
    first_helper: usize,
    leader_ends: Mutex<Vec<LeaderEnd<N>>>,
    helper_ends: Mutex<Vec<Option<HelperEnd<N>>>>,
}

impl<N: Replicated> Team<N> {
    /// A team that has helpers if the schedule `is_large` and the search anneals.
    pub(crate) fn new(search: &Search, is_large: bool) -> Self {
        let is_wanted = is_large && search.options.algorithm != Algorithm::Tabu;
        let helpers = usize::from(is_wanted) * MOST_HELPERS.min(search.workers - 1);
        let connect = |_| {
            let (orders, candidates) = (mpsc::channel(), mpsc::channel());
            let backlog = Arc::<AtomicUsize>::default();
            let leader = Link {
                outbox: orders.0,
                inbox: candidates.1,
                backlog: Arc::clone(&backlog),
            };
            let helper = Link {
                outbox: candidates.0,
                inbox: orders.1,
                backlog,
            };
            (leader, Some(helper))
        };
        let (leader_ends, helper_ends) = (0..helpers).map(connect).unzip();
        Self {
            helpers,
            first_helper: search.workers - helpers,
            leader_ends: Mutex::new(leader_ends),
            helper_ends: Mutex::new(helper_ends),
        }
    }

    /// Gives a worker its role. A helper works on `space` here until the leader is done, and then
    /// gets `None`. Every other worker gets a [`Leader`], which has helpers only for worker 0.
    pub(crate) fn join(&self, worker: &mut Worker, space: &mut N) -> Option<Leader<N>> {
        if let Some(index) = worker.number.checked_sub(self.first_helper) {
            let link = lock(&self.helper_ends)[index].take()?;
            help(space, &mut worker.rng, &mut worker.monitor, &link);
            return None;
        }
        let links = match worker.number {
            0 => std::mem::take(&mut *lock(&self.leader_ends)),
            _ => Vec::new(),
        };
        Some(Leader {
            helpers: links.into_iter().map(|link| (link, false)).collect(),
            in_lockstep: worker.monitor.repeats_exactly(),
        })
    }
}

fn help<N: Replicated>(space: &mut N, rng: &mut Rng, monitor: &mut Monitor, link: &HelperEnd<N>) {
    let in_lockstep = monitor.repeats_exactly();
    let (mut ahead, mut temperature) = (MOST_BATCHES_AHEAD, 0.0);
    while monitor.goes_on() {
        let message = match ahead {
            MOST_BATCHES_AHEAD => monitor.while_idle(|| link.inbox.recv()).ok(),
            _ => link.inbox.try_recv().ok(),
        };
        monitor.tick_as_helper(temperature);
        if let Some((update, now)) = message {
            space.follow(&update, rng);
            link.backlog.fetch_sub(1, Relaxed);
            (ahead, temperature) = (
                if in_lockstep {
                    MOST_BATCHES_AHEAD - 1
                } else {
                    0
                },
                now,
            );
            if !in_lockstep {
                continue;
            }
        } else if ahead == MOST_BATCHES_AHEAD {
            return;
        }
        ahead += 1;
        if link
            .outbox
            .send(space.candidates(rng, threshold(temperature)))
            .is_err()
        {
            return;
        }
    }
}

/// The hooks with which a worker exchanges moves with its helpers, if it has any.
pub(crate) struct Leader<N: Replicated> {
    /// Each helper, and whether it has been sent every update since its last snapshot.
    helpers: Vec<(LeaderEnd<N>, bool)>,
    /// Whether the search must be repeatable. Each update then gets exactly one answer, which the
    /// leader reads one batch later.
    in_lockstep: bool,
}

impl<N: Replicated> CoolingHooks<N> for Leader<N> {
    fn has_helpers(&self) -> bool {
        !self.helpers.is_empty()
    }

    fn after_batch(&mut self, space: &mut N, rng: &mut Rng, temperature: f64) -> (u64, u64) {
        if !self.has_helpers() {
            return (0, 0);
        }
        let (mut batches, mut made) = (0, 0);
        for (link, _) in self.helpers.iter().filter(|(_, is_current)| *is_current) {
            let awaited = self.in_lockstep.then(|| link.inbox.recv().ok()).flatten();
            for candidates in awaited
                .into_iter()
                .chain(link.inbox.try_iter().take(MOST_BATCHES_AHEAD))
            {
                made += space.try_candidates(candidates, rng);
                space.adapt(rng);
                batches += 1;
            }
        }
        let log = Arc::new(space.take_log(true));
        for (link, is_current) in &mut self.helpers {
            let backlog = link.backlog.load(Relaxed);
            let update = if *is_current && backlog < MOST_BACKLOG {
                Some(Arc::clone(&log))
            } else if backlog == 0 || self.in_lockstep {
                // The helper's queued candidates were drawn on an outdated schedule.
                link.inbox.try_iter().for_each(drop);
                Some(Arc::new(space.snapshot()))
            } else {
                None
            };
            *is_current = update.is_some_and(|update| {
                link.backlog.fetch_add(1, Relaxed);
                link.outbox.send((update, temperature)).is_ok()
            });
        }
        (batches * space.scales().batch, made)
    }

    fn end_cooling(&mut self, space: &mut N) {
        space.take_log(false);
        for (link, is_current) in &mut self.helpers {
            if std::mem::take(is_current) && self.in_lockstep {
                drop(link.inbox.recv());
            }
        }
    }
}
