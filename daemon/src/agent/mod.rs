//! The agent that runs on an attendee's own machine. Their calendar stays there, and each daemon
//! learns only which of its slots they cannot attend.
//!
//! Clashes between events are resolved as in asynchronous backtracking. All agents put the events
//! in the same order, and each event is told only of the meetings in earlier ones. The dependencies
//! therefore have no cycle, and the schedules converge.

mod calendar;
mod link;
pub(crate) mod protocol;

use std::collections::BTreeSet;
use std::thread::sleep;
use std::time::{Duration, Instant};

use tracing::{info, warn};

pub(crate) use calendar::Calendar;
pub(crate) use link::Link;

/// How often calendar files are checked for changes.
const FILE_POLL: Duration = Duration::from_millis(500);

pub(crate) struct Agent {
    pub(crate) links: Vec<Link>,
    pub(crate) calendars: Vec<Calendar>,
}

impl Agent {
    /// Keeps the daemons up to date for ever, and polls each at this `interval`.
    pub(crate) fn run(&mut self, interval: Duration) -> ! {
        let mut last: Option<Instant> = None;
        loop {
            if self.read_calendars() || last.is_none_or(|it| it.elapsed() >= interval) {
                self.round();
                last = Some(Instant::now());
            }
            sleep(FILE_POLL.min(interval));
        }
    }

    /// Updates each daemon once, and returns whether all of them accepted the update.
    pub(crate) fn run_once(&mut self) -> bool {
        self.read_calendars();
        loop {
            let is_told = self.round();
            match self.links.iter().filter_map(Link::throttled_for).max() {
                Some(wait) if !is_told => sleep(wait),
                _ => return is_told,
            }
        }
    }

    /// Returns whether any calendar has changed.
    fn read_calendars(&mut self) -> bool {
        let changed = self.calendars.iter_mut().map(Calendar::refresh);
        changed.filter(|&it| it).count() > 0
    }

    /// Updates each daemon in the order of the events, and returns whether that worked for all.
    fn round(&mut self) -> bool {
        self.links.iter_mut().for_each(Link::refresh);
        self.links
            .sort_by_cached_key(|it| it.view().map(protocol::View::rank));
        // No slot is freed until every event has answered, because a silent event may be the reason
        // why the slot was marked.
        let may_free = self
            .links
            .iter()
            .all(|it| it.view().is_some() || it.is_gone());
        let names = self
            .links
            .iter()
            .filter_map(|it| Some(it.view()?.event.clone()));
        let names: Vec<_> = names.collect();
        let mut is_told = true;
        for position in 0..self.links.len() {
            let (before, rest) = self.links.split_at_mut(position);
            let link = &mut rest[0];
            let wanted = link.fresh_view().and_then(|view| {
                let mut wanted = BTreeSet::new();
                for calendar in &mut self.calendars {
                    wanted.extend(calendar.busy(view, &names)?);
                }
                let others = before.iter().filter_map(Link::view);
                for other in others.filter(|it| it.key != view.key) {
                    wanted.extend(view.overlapping(&other.engagements));
                }
                wanted.extend(view.unavailable.iter().filter(|_| !may_free));
                Some(wanted.split_off(&view.first_open))
            });
            is_told &= wanted.is_some_and(|slots| link.tell(slots));
        }
        is_told
    }
}

/// The last error of an operation that is retried. It is logged only when it changes.
#[derive(Default)]
struct Trouble(Option<String>);

impl Trouble {
    fn set(&mut self, subject: &str, trouble: Option<String>) {
        match &trouble {
            _ if trouble == self.0 => {}
            Some(trouble) => warn!("{subject}: {trouble}"),
            None => info!("{subject} works again"),
        }
        self.0 = trouble;
    }
}
