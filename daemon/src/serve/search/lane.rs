//! A queue for searches, which keeps their threads and their memory bounded however many events
//! there are.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many searches of one lane run at once. They share the same cores, so more would not finish
/// sooner, but with fewer one long search would keep all others waiting.
pub(super) const AT_ONCE: u32 = 4;

pub(super) type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(super) struct Lane(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    running: u32,
    waiting: VecDeque<Job>,
}

impl Lane {
    /// Runs `job` now or when its turn comes, and says whether that is now.
    pub(super) fn enter(self: &Arc<Self>, job: Job) -> io::Result<bool> {
        let mut queue = self.queue();
        if queue.running == AT_ONCE {
            queue.waiting.push_back(job);
            return Ok(false);
        }
        let lane = self.clone();
        thread::Builder::new()
            .name("search".into())
            .spawn(move || {
                job();
                while let Some(job) = lane.next() {
                    job();
                }
            })?;
        queue.running += 1;
        Ok(true)
    }

    pub(super) fn has_queue(&self) -> bool {
        !self.queue().waiting.is_empty()
    }

    /// The next job for a thread that has finished one. Without one, the thread ends.
    fn next(&self) -> Option<Job> {
        let mut queue = self.queue();
        let job = queue.waiting.pop_front();
        queue.running -= u32::from(job.is_none());
        job
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
