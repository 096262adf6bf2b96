//! A model-based test: drives a planner through random days, and checks each version against the
//! daemon's guarantees.
//!
//! What may be published is judged from the model's own record of the files and marks.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use convene_formats::{Booking, ChangeKind, Moment, Report};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::world::{DATE, Files, Kind, PEOPLE, Rig, SLOTS, ZONE};
use crate::serve::store::Cause;
use crate::serve::{Author, Hold, Proposal, Seen, Snapshot};

const DAYS: u64 = 8;
const STEPS_A_DAY: usize = 100;
const NOTICE: SignedDuration = SignedDuration::from_mins(15);

struct Day {
    rng: StdRng,
    rig: Rig,
    files: Files,
    marks: [BTreeSet<u32>; PEOPLE],
    /// How the event stood after the last step.
    shown: Arc<Snapshot>,
    /// Whether there was a rollback, and neither an edit nor a version by hand since.
    is_rolled_back: bool,
    /// How often each thing has happened, so that the test cannot pass by doing nothing.
    tally: BTreeMap<String, usize>,
}

fn instant(moment: Option<Moment>) -> Timestamp {
    moment.unwrap().instant(&TimeZone::UTC)
}

impl Day {
    fn new(kind: Kind, seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let files = Files::random(kind, &mut rng);
        let rig = Rig::new(&files, "2030-03-12T08:01+01:00".parse().unwrap());
        assert_eq!(rig.settled().waiting, Some(Hold::FirstVersion));
        rig.event().publish(Seen::default()).unwrap();
        Self {
            shown: rig.settled(),
            marks: Default::default(),
            is_rolled_back: false,
            tally: BTreeMap::new(),
            rng,
            rig,
            files,
        }
    }

    fn count(&mut self, what: &str) {
        *self.tally.entry(what.into()).or_default() += 1;
    }

    fn step(&mut self) {
        match self.rng.random_range(0..100) {
            0..25 => self.mark(),
            25..50 => self.edit(),
            50..62 => self.pass_time(),
            62..70 => self.comment(),
            70..75 => self.sort_rows(),
            75..80 => self.restart(),
            80..84 => self.replan(),
            84..87 => self.roll_back(),
            87..93 => self.publish(),
            _ => self.blunder(),
        }
    }

    fn some_slots(&mut self) -> BTreeSet<u32> {
        let share = [0.0, 0.1, 0.3, 1.0][self.rng.random_range(0..4)];
        (1..=SLOTS)
            .filter(|_| self.rng.random_bool(share))
            .collect()
    }

    fn mark(&mut self) {
        let (person, slots) = (self.rng.random_range(0..PEOPLE), self.some_slots());
        let was_waiting = self.shown.waiting.is_some();
        let set = slots.iter().copied().collect();
        if self
            .rig
            .event()
            .mark(&self.files.name(person), Author::Hand, set)
            .is_ok()
        {
            self.marks[person] = slots;
        }
        let had_news = self.has_unlisted_meetings();
        self.check();
        let may_wait = was_waiting || had_news || self.is_rolled_back;
        assert!(
            may_wait || self.shown.waiting.is_none(),
            "a mark alone was held"
        );
    }

    /// Whether the files have a meeting that the published version neither places nor leaves out.
    fn has_unlisted_meetings(&self) -> bool {
        let listed = |report: &Report| -> BTreeSet<_> {
            report.unplaced.iter().map(|it| it.entry.clone()).collect()
        };
        let draft = &self.shown.draft().unwrap().report;
        !listed(draft).is_subset(&listed(self.published()))
    }

    fn edit(&mut self) {
        let person = self.rng.random_range(0..PEOPLE);
        let row = self.rng.random_range(0..self.files.rows.len());
        match self.rng.random_range(0..6) {
            _ if self.files.kind == Kind::Groups => self.files.renames[person] += 1,
            0 => self.files.renames[person] += 1,
            1 => self.files.rows[row].priority += 1,
            2 => drop(self.files.rows.remove(row)),
            _ => self.files.add_row(&mut self.rng),
        }
        if self.rng.random_bool(0.3) {
            self.files.away[person] = self.some_slots();
        }
        self.is_rolled_back = false;
        self.rig.save(&self.files);
        self.check();
    }

    fn pass_time(&mut self) {
        let minutes = SignedDuration::from_mins(self.rng.random_range(1..50));
        self.rig
            .set_clock(self.rig.now.checked_add(minutes).unwrap());
        let stood = self.stands();
        assert!(!(self.check() && stood), "time alone published a version");
    }

    fn comment(&mut self) {
        let before = self.shown.clone();
        self.rig.save(&self.files);
        assert!(!self.check(), "a comment published a version");
        assert_eq!(self.shown.waiting, before.waiting);
        assert_eq!(
            self.shown.draft().unwrap().digest(),
            before.draft().unwrap().digest()
        );
        assert!(self.shown.revision > before.revision);
    }

    fn sort_rows(&mut self) {
        if self.stands() {
            self.files.rows.shuffle(&mut self.rng);
            self.rig.save(&self.files);
            assert!(
                !self.check() && self.stands(),
                "sorting the rows changed the schedule"
            );
            self.count("sorted");
        }
    }

    fn restart(&mut self) {
        let before = self.shown.clone();
        self.rig.restart();
        let has_published = self.check();
        assert!(self.shown.revision > before.revision);
        // On the day a waiting draft is searched again, which may find room for everyone.
        assert!(!has_published || before.waiting == Some(Hold::Bystanders));
    }

    fn replan(&mut self) {
        let before = self.shown.clone();
        let was_at_rest = self.is_at_rest();
        if self.rig.event().replan().is_err() {
            return;
        }
        assert!(!self.check(), "a replan published itself");
        let stale = Seen {
            revision: Some(before.revision),
            digest: None,
        };
        assert!(self.rig.event().publish(stale).is_err());
        if was_at_rest && self.rng.random_bool(0.5) {
            self.rig.event().discard_replan().unwrap();
            assert!(
                !self.check() && self.stands(),
                "a discarded replan left a trace"
            );
        }
    }

    fn roll_back(&mut self) {
        let latest = self.shown.published_number().unwrap();
        let number = latest.saturating_sub(self.rng.random_range(1..3)).max(1);
        self.is_rolled_back |= self
            .rig
            .event()
            .apply(Proposal::Rollback(number), Seen::default())
            .is_ok();
        self.check();
    }

    fn publish(&mut self) {
        let draft = self.shown.draft().unwrap().clone();
        let seen = Seen {
            revision: Some(self.shown.revision),
            digest: Some(draft.digest().clone()),
        };
        if self.rig.event().publish(seen).is_ok() {
            self.is_rolled_back = false;
            assert!(self.check() && self.published().same_schedule(&draft.report));
        }
    }

    /// Makes a mistake in the files, takes some more steps, and undoes the mistake.
    fn blunder(&mut self) {
        let is_ahead = |it: &&Booking| instant(it.start) >= self.rig.now;
        let ahead: Vec<_> = self
            .published()
            .bookings()
            .iter()
            .filter(is_ahead)
            .cloned()
            .collect();
        let seats: usize = ahead.iter().map(|it| it.people.len()).sum();
        if !self.is_at_rest() || seats < 28 {
            return;
        }
        let (right, before) = (self.files.clone(), self.shown.clone());
        let lost: BTreeSet<_> = ahead
            .iter()
            .take(6)
            .filter_map(|it| it.title.clone())
            .collect();
        match self.rng.random_range(0..4) {
            0 => self.files.date = "2030-03-21",
            1 => self.files.zone = "Europe/London",
            2 if self.files.kind != Kind::Groups => {
                self.files.rows.retain(|it| !lost.contains(&it.title));
            }
            _ => self.files.prefix = "Q",
        }
        self.rig.save(&self.files);
        let Files {
            date, zone, prefix, ..
        } = self.files;
        assert!(
            !self.check(),
            "a blunder was published: {date} {zone} {prefix}"
        );
        let hold = self.shown.waiting.expect("a blunder is held");
        let is_brief = self.rng.random_bool(0.5);
        for _ in 0..if is_brief { 1 } else { 5 } {
            match self.rng.random_range(0..if is_brief { 2 } else { 4 }) {
                0 => self.comment(),
                1 => self.restart(),
                2 if self.files.prefix == "P" && self.files.date == DATE => self.mark(),
                _ => self.pass_time(),
            }
            let published = self.published();
            let titles: BTreeSet<_> = published
                .meetings
                .iter()
                .filter_map(|it| it.title.clone())
                .collect();
            let is_truncated = self.files.rows.len() < right.rows.len();
            let is_unharmed = if is_truncated {
                lost.is_subset(&titles)
            } else {
                self.shown.published_number() == before.published_number()
            };
            assert!(is_unharmed, "{hold:?} let go");
        }
        self.files = right;
        self.rig.save(&self.files);
        let has_published = self.check();
        assert!(
            !is_brief || (!has_published && self.stands()),
            "undoing {hold:?} left a trace"
        );
        assert_eq!(self.published().timezone.as_deref(), Some(ZONE));
    }

    fn published(&self) -> &Report {
        &self.shown.published().unwrap().report
    }

    /// Whether the published version has taken in all that the files ask for.
    fn is_at_rest(&self) -> bool {
        self.stands()
            && !self.shown.is_replan
            && !self.is_rolled_back
            && !self.has_unlisted_meetings()
    }

    fn stands(&self) -> bool {
        self.shown
            .draft()
            .unwrap()
            .report
            .same_schedule(self.published())
    }

    /// Waits for the planner to settle, checks the invariants, and returns whether it published.
    fn check(&mut self) -> bool {
        let before = std::mem::replace(&mut self.shown, self.rig.settled());
        assert!(self.shown.revision >= before.revision);
        if let Some(hold) = self.shown.waiting {
            self.count(&format!("{hold:?}"));
        }
        let (old, new) = (
            before.published().unwrap(),
            self.shown.published().unwrap().clone(),
        );
        if new.version.number == old.version.number {
            return false;
        }
        assert_eq!(
            new.version.number,
            old.version.number + 1,
            "one step made two versions"
        );
        assert_eq!(self.past_of(&new.report), self.past_of(&old.report));
        if new.version.cause == Cause::Automatic {
            assert!(
                !self.is_rolled_back,
                "a rollback was undone without a person"
            );
            self.check_repair(&new.report);
            self.count("repairs");
        }
        true
    }

    /// The bookings that have begun, with each person given by number so that renames do not
    /// matter.
    fn past_of(&self, report: &Report) -> BTreeSet<String> {
        let past = report
            .bookings()
            .iter()
            .filter(|it| instant(it.start) < self.rig.now);
        let describe = |it: &Booking| {
            let people: BTreeSet<_> = it.people.iter().map(|name| number_of(name)).collect();
            format!("{:?} {:?} {:?} {people:?}", it.title, it.start, it.place)
        };
        past.map(describe).collect()
    }

    fn check_repair(&self, report: &Report) {
        let open = self.rig.now.checked_add(NOTICE).unwrap();
        for change in &report.changes {
            let has_cause = change.from.as_ref().is_some_and(|from| {
                let is_away = |name: &String| {
                    let person = number_of(name);
                    self.marks[person].contains(&from.slot)
                        || self.files.away[person].contains(&from.slot)
                };
                let is_row = |title| self.files.rows.iter().any(|row| row.title == title);
                change.people.iter().any(is_away) || !change.title.clone().is_none_or(is_row)
            });
            if !has_cause && !report.is_groups() {
                assert_ne!(
                    change.change,
                    ChangeKind::Cancelled,
                    "a bystander: {change:?}"
                );
                let is_due = change
                    .from
                    .as_ref()
                    .is_some_and(|it| instant(it.start) < open);
                assert!(!is_due, "it was due: {change:?}");
            }
            let is_sudden = change
                .to
                .as_ref()
                .is_some_and(|it| instant(it.start) < open);
            assert!(!is_sudden, "too little notice: {change:?}");
        }
    }
}

/// The number in a name such as `P7v2`.
fn number_of(name: &str) -> usize {
    name[1..].split('v').next().unwrap().parse().unwrap()
}

/// Simulates some days, in which each of `expected` must have happened.
fn live(kind: Kind, expected: &[&str]) {
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    for seed in 0..DAYS {
        let mut day = Day::new(kind, seed);
        for step in 0..STEPS_A_DAY {
            // A test's output is shown only if it fails.
            println!("{kind:?}, seed {seed}, step {step}, at {}", day.rig.now);
            day.step();
        }
        for (what, count) in day.tally {
            *tally.entry(what).or_default() += count;
        }
    }
    for what in ["repairs", "MassMove", "OtherEvent"].iter().chain(expected) {
        assert!(tally.contains_key(*what), "no {what} in {tally:?}");
    }
    println!("{tally:?}");
}

#[test]
fn promises_hold_on_an_event_that_fits() {
    live(Kind::Roomy, &["sorted", "MassCancellation", "Rollback"]);
}

#[test]
fn promises_hold_on_an_event_that_does_not_fit() {
    live(Kind::Oversubscribed, &["sorted", "Bystanders", "Replan"]);
}

#[test]
fn promises_hold_on_a_groups_event() {
    live(Kind::Groups, &["MassCancellation", "Replan"]);
}
