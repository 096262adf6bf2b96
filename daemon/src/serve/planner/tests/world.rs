//! An event as the model knows it, and a planner that runs on it under a simulated clock.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use convene_heuristics::Options;
use jiff::Timestamp;
use rand::RngExt;
use rand::rngs::StdRng;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::serve::planner::{Planner, PlannerHandle};
use crate::serve::watch::{Source, Trigger, Writers};
use crate::serve::{Clock, Daemon, Engine, EventHandle, EventId, Snapshot, Store};

pub(super) const PEOPLE: usize = 14;
pub(super) const SLOTS: u32 = 12;
pub(super) const DATE: &str = "2030-03-12";
pub(super) const ZONE: &str = "Europe/Madrid";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Roomy,
    Oversubscribed,
    Groups,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// A unique title, by which the model identifies the meeting. Rows have no ids.
    pub(super) title: String,
    pub(super) people: [usize; 2],
    pub(super) priority: u32,
}

/// What the organiser has written.
#[derive(Clone, Debug)]
pub(super) struct Files {
    pub(super) kind: Kind,
    pub(super) date: &'static str,
    pub(super) zone: &'static str,
    /// What everyone's name begins with.
    pub(super) prefix: &'static str,
    /// How often each person has been renamed.
    pub(super) renames: [usize; PEOPLE],
    pub(super) away: [BTreeSet<u32>; PEOPLE],
    pub(super) rows: Vec<Row>,
    rows_made: usize,
}

impl Files {
    pub(super) fn random(kind: Kind, rng: &mut StdRng) -> Self {
        let mut files = Self {
            kind,
            date: DATE,
            zone: ZONE,
            prefix: "P",
            renames: [0; PEOPLE],
            away: Default::default(),
            rows: Vec::new(),
            rows_made: 0,
        };
        for _ in 0..if kind == Kind::Oversubscribed { 48 } else { 26 } {
            files.add_row(rng);
        }
        files
    }

    pub(super) fn add_row(&mut self, rng: &mut StdRng) {
        let first = rng.random_range(0..PEOPLE);
        self.rows_made += 1;
        let row = Row {
            title: format!("t{}", self.rows_made),
            people: [first, (first + rng.random_range(1..5)) % PEOPLE],
            priority: rng.random_range(1..10),
        };
        self.rows.insert(rng.random_range(0..=self.rows.len()), row);
    }

    pub(super) fn name(&self, person: usize) -> String {
        self.name_after(person, self.renames[person])
    }

    fn name_after(&self, person: usize, renames: usize) -> String {
        format!("{}{person}v{renames}", self.prefix)
    }

    fn to_json(&self) -> Value {
        let person = |it: usize| {
            let was: Vec<_> = (0..self.renames[it])
                .map(|n| self.name_after(it, n))
                .collect();
            json!({"name": self.name(it), "was": was, "unavailable": self.away[it]})
        };
        let meeting = |row: &Row| {
            let people = row.people.map(|it| self.name(it));
            json!({"title": row.title, "people": people, "priority": row.priority})
        };
        let mut event = json!({
            "timezone": self.zone,
            "slots": [{"date": self.date, "from": "09:00", "to": "13:00", "minutes": 20}],
            "places": [{"name": "Table", "count": 3}],
            "people": (0..PEOPLE).map(person).collect::<Value>(),
        });
        if self.kind == Kind::Groups {
            event["kind"] = "groups".into();
            event["group_size"] = json!({"min": 2, "max": 4});
            event["rules"] = json!({"max_per_day": 3});
        } else {
            event["meetings"] = self.rows.iter().map(meeting).collect();
        }
        event
    }
}

/// A real planner, store and search. Only the clock and the watcher are the test's.
pub(super) struct Rig {
    folder: TempDir,
    running: Option<(Daemon, Arc<EventHandle>)>,
    pub(super) now: Timestamp,
    saves: usize,
}

impl Rig {
    pub(super) fn new(files: &Files, now: Timestamp) -> Self {
        let mut rig = Self {
            folder: TempDir::new().unwrap(),
            running: None,
            now,
            saves: 0,
        };
        rig.write(files);
        rig.restart();
        rig
    }

    pub(super) fn event(&self) -> &PlannerHandle {
        &self.handle().planner
    }

    fn handle(&self) -> &EventHandle {
        &self.running.as_ref().unwrap().1
    }

    /// The path of one of the event's files in the store.
    pub(super) fn stored(&self, name: &str) -> PathBuf {
        self.folder.path().join("state/events/e").join(name)
    }

    pub(super) fn restart(&mut self) {
        if let Some((_daemon, event)) = self.running.take() {
            event.planner.stop();
            while !event.planner.has_stopped() {
                std::thread::yield_now();
            }
        }
        let mut engine = Engine::new(1);
        // Counting moves makes each run of the test the same.
        engine.solve = |problem, given, control, _| {
            let mut options = Options::default();
            (options.threads, options.moves) = (1, Some(2000));
            options.start.clone_from(&given.start);
            convene_heuristics::solve(problem, &options, control, &[])
        };
        let store = Store::open(&self.folder.path().join("state")).unwrap();
        let daemon = Daemon::new(store, engine, Clock::Stopped(self.now)).unwrap();
        let id = EventId::new("e".as_ref()).unwrap();
        let event = daemon.start_event(&id, None, Writers::default()).unwrap();
        self.running = Some((daemon, event));
        self.look();
    }

    /// Saves the files, each time with a longer comment.
    pub(super) fn save(&mut self, files: &Files) {
        self.write(files);
        self.look();
    }

    pub(super) fn set_clock(&mut self, now: Timestamp) {
        self.now = now;
        self.event()
            .tell(move |planner| planner.clock = Clock::Stopped(now));
    }

    /// Waits until the planner has nothing more to do.
    pub(super) fn settled(&self) -> Arc<Snapshot> {
        loop {
            let tick = |planner: &mut Planner| {
                planner.tick();
                Ok(())
            };
            self.event().ask(tick).unwrap();
            let snapshot = self.event().snapshot();
            assert_eq!(self.handle().summary().error, None);
            if !snapshot.searching {
                return snapshot;
            }
        }
    }

    fn write(&mut self, files: &Files) {
        self.saves += 1;
        let text = format!("{}\n{}", "#".repeat(self.saves), files.to_json());
        fs::write(self.folder.path().join("e.yaml"), text).unwrap();
    }

    fn look(&self) {
        let root = self.folder.path().to_owned();
        let file = root.join("e.yaml");
        let trigger = Trigger {
            at: Instant::now(),
            polled: false,
        };
        self.event().look(Source { file, root }, None, trigger);
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.event().stop();
    }
}
