//! A queue for searches, which keeps their threads and their memory bounded however many events
//! there are.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use crate::mutex::lock;

/// How many searches of one queue run at once. They share the cores, so more would not finish
/// sooner, but with fewer a long search would keep all others waiting.
pub(super) const AT_ONCE: u32 = 4;

pub(super) type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(super) struct SearchQueue(Mutex<Jobs>);

#[derive(Default)]
struct Jobs {
    running: u32,
    waiting: VecDeque<Job>,
}

impl SearchQueue {
    /// Runs `job` at once or queues it, and returns whether it started at once.
    pub(super) fn enter(self: &Arc<Self>, job: Job) -> io::Result<bool> {
        let mut jobs = self.jobs();
        if jobs.running == AT_ONCE {
            jobs.waiting.push_back(job);
            return Ok(false);
        }
        let queue = self.clone();
        thread::Builder::new()
            .name("search".into())
            .spawn(move || {
                job();
                while let Some(job) = queue.next() {
                    job();
                }
            })?;
        jobs.running += 1;
        Ok(true)
    }

    pub(super) fn has_waiting(&self) -> bool {
        !self.jobs().waiting.is_empty()
    }

    /// The next job for a thread that has finished one. If there is none, the thread must end.
    fn next(&self) -> Option<Job> {
        let mut jobs = self.jobs();
        let job = jobs.waiting.pop_front();
        jobs.running -= u32::from(job.is_none());
        job
    }

    fn jobs(&self) -> MutexGuard<'_, Jobs> {
        lock(&self.0)
    }
}
