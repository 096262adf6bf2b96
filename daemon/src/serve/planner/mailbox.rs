//! The thread pool that planners share.
//!
//! Each planner is an actor with a mailbox, whose jobs run one at a time and in order. An event
//! therefore has a single writer without a thread of its own.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread;

use super::Planner;
use crate::mutex::lock;

/// The stack is as large as the main thread's, so that the daemon can load any file that
/// `convene check` can.
const STACK: usize = 8 << 20;

pub(super) enum Message {
    Do(Box<dyn FnOnce(&mut Planner) + Send>),
    Stop,
}

/// The pool's threads end once the pool and all of its mailboxes are dropped.
pub(in crate::serve) struct Pool(Sender<Arc<Mailbox>>);

impl Pool {
    pub(in crate::serve) fn new(threads: usize) -> io::Result<Self> {
        let (sender, ready) = mpsc::channel::<Arc<Mailbox>>();
        let ready = Arc::new(Mutex::new(ready));
        for _ in 0..threads {
            let ready = ready.clone();
            let next = move || lock(&ready).recv().ok();
            let work = move || std::iter::from_fn(next).for_each(Mailbox::deliver);
            thread::Builder::new()
                .name("planner".into())
                .stack_size(STACK)
                .spawn(work)?;
        }
        Ok(Self(sender))
    }

    pub(super) fn mailbox(&self) -> Arc<Mailbox> {
        Arc::new(Mailbox {
            pool: self.0.clone(),
            queue: Mutex::default(),
            planner: Mutex::default(),
        })
    }
}

pub(super) struct Mailbox {
    pool: Sender<Arc<Mailbox>>,
    queue: Mutex<Queue>,
    /// Only the thread that is delivering takes this lock.
    planner: Mutex<Option<Planner>>,
}

#[derive(Default)]
struct Queue {
    messages: VecDeque<Message>,
    /// Whether the mailbox is in the pool's queue, or a thread is delivering from it.
    is_busy: bool,
    has_stopped: bool,
}

impl Mailbox {
    pub(super) fn install(&self, planner: Planner) {
        *lock(&self.planner) = Some(planner);
    }

    pub(super) fn send(self: &Arc<Self>, message: Message) {
        let mut queue = lock(&self.queue);
        queue.messages.push_back(message);
        if !std::mem::replace(&mut queue.is_busy, true) {
            let _ = self.pool.send(self.clone());
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        lock(&self.queue).is_busy
    }

    /// Whether its planner has made its last write.
    pub(super) fn has_stopped(&self) -> bool {
        lock(&self.queue).has_stopped
    }

    /// Delivers one message, and then lets the other mailboxes have their turn.
    fn deliver(self: Arc<Self>) {
        let message = lock(&self.queue).messages.pop_front();
        let mut planner = lock(&self.planner);
        match (message, planner.as_mut()) {
            (Some(Message::Do(job)), Some(planner)) => planner.work(job),
            (Some(Message::Stop), Some(stopping)) => {
                stopping.stop();
                *planner = None;
            }
            _ => {}
        }
        let mut queue = lock(&self.queue);
        queue.has_stopped = planner.is_none();
        queue.is_busy = !queue.messages.is_empty();
        if queue.is_busy {
            let _ = self.pool.send(self.clone());
        }
    }
}
