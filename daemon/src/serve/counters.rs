//! The metrics that accumulate while an event runs.

use convene_formats::{Change, ChangeKind};
use convene_heuristics::Effort;
use prometheus::core::Collector;
use prometheus::{GaugeVec, Histogram, HistogramOpts, IntCounter, IntCounterVec, Opts};

use super::EventId;

/// The algorithms that every search has. A prover's series begin when it first runs.
const ALGORITHMS: [&str; 3] = ["construct", "anneal", "tabu"];

const REPAIR_BUCKETS: [f64; 10] = [0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0];

/// One event's counters. They are in no permanent registry, so they disappear with the event.
pub(crate) struct Counters {
    moves: IntCounterVec,
    accepted: IntCounterVec,
    improvements: IntCounterVec,
    reloads: IntCounterVec,
    changes: IntCounterVec,
    temperatures: GaugeVec,
    workers: usize,
    pub(crate) faults: IntCounter,
    pub(crate) repair_seconds: Histogram,
}

impl Counters {
    pub(crate) fn new(id: &EventId, workers: usize) -> Self {
        Self::build(id, workers).expect("the names and labels are valid")
    }

    fn build(id: &EventId, workers: usize) -> prometheus::Result<Self> {
        let opts = |name: &str, help: &str| Opts::new(name, help).const_label("event", id.as_str());
        // A rate needs a sample before the first increase, so each series starts at 0.
        let counter = |name, help, label, values: &[&str]| {
            let counter = IntCounterVec::new(opts(name, help), &[label])?;
            for value in values {
                counter.with_label_values(&[value]);
            }
            prometheus::Result::Ok(counter)
        };
        let effort = |name, help| counter(name, help, "algorithm", &ALGORITHMS);
        let kinds: Vec<_> = ChangeKind::ALL.iter().map(|kind| kind.key()).collect();
        let repair = opts(
            "convene_repair_seconds",
            "Time from an edit to a checked draft.",
        );
        let temperature = "Annealing temperature in units of cost, or 0 when not annealing.";
        let faults = "Internal errors, such as a search that panicked.";
        let counters = Self {
            moves: effort("convene_moves_total", "Moves evaluated.")?,
            accepted: effort("convene_moves_accepted_total", "Moves applied.")?,
            improvements: effort("convene_improvements_total", "New best schedules found.")?,
            reloads: counter(
                "convene_reloads_total",
                "Times that the event's files were read.",
                "outcome",
                &["ok", "error"],
            )?,
            changes: counter(
                "convene_changes_total",
                "Changes in published versions.",
                "change",
                &kinds,
            )?,
            temperatures: GaugeVec::new(opts("convene_temperature", temperature), &["worker"])?,
            workers,
            faults: IntCounter::with_opts(opts("convene_faults_total", faults))?,
            repair_seconds: Histogram::with_opts(
                HistogramOpts::from(repair).buckets(REPAIR_BUCKETS.into()),
            )?,
        };
        counters.set_temperatures(&[]);
        Ok(counters)
    }

    pub(crate) fn count_load(&self, is_good: bool) {
        let outcome = if is_good { "ok" } else { "error" };
        self.reloads.with_label_values(&[outcome]).inc();
    }

    pub(crate) fn count_changes(&self, changes: &[Change]) {
        for change in changes {
            self.changes.with_label_values(&[change.change.key()]).inc();
        }
    }

    /// Counts what a search did between two readings of its totals.
    pub(crate) fn count_efforts(&self, before: &[Effort], now: &[Effort]) {
        for effort in now {
            let earlier = before.iter().find(|it| it.algorithm == effort.algorithm);
            let add = |counter: &IntCounterVec, total: fn(&Effort) -> u64| {
                let gain = total(effort).saturating_sub(earlier.map_or(0, total));
                counter.with_label_values(&[effort.algorithm]).inc_by(gain);
            };
            add(&self.moves, |effort| effort.moves);
            add(&self.accepted, |effort| effort.accepted);
            add(&self.improvements, |effort| effort.improvements);
        }
    }

    /// Sets each worker's temperature. Workers beyond the end of `temperatures` get 0.
    pub(crate) fn set_temperatures(&self, temperatures: &[f64]) {
        for worker in 0..self.workers {
            let gauge = self.temperatures.with_label_values(&[worker.to_string()]);
            gauge.set(temperatures.get(worker).copied().unwrap_or(0.0));
        }
    }

    pub(super) fn collectors(&self) -> [Box<dyn Collector>; 8] {
        [
            Box::new(self.moves.clone()),
            Box::new(self.accepted.clone()),
            Box::new(self.improvements.clone()),
            Box::new(self.reloads.clone()),
            Box::new(self.changes.clone()),
            Box::new(self.temperatures.clone()),
            Box::new(self.faults.clone()),
            Box::new(self.repair_seconds.clone()),
        ]
    }
}
