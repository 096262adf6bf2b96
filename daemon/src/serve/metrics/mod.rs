//! Prometheus metrics. Each scrape is built from the events that exist at that moment, so no series
//! outlives its event or disagrees with the API.

mod outbox;

use std::collections::HashSet;

use convene_formats::Report;
use prometheus::{Gauge, IntCounter, Opts, Registry, Result, TextEncoder};

use super::store::EventDir;
use super::{Daemon, EventId, Snapshot, State};

/// Everything, in Prometheus's text format.
pub(crate) fn render(daemon: &Daemon) -> Result<String> {
    let registry = Registry::new();
    let build = Opts::new("convene_build_info", "Always 1, labelled with the release.");
    add_gauge(
        &registry,
        build.const_label("version", env!("CARGO_PKG_VERSION")),
        1,
    )?;
    #[cfg(target_os = "linux")]
    registry.register(Box::new(
        prometheus::process_collector::ProcessCollector::for_self(),
    ))?;
    for event in daemon.events() {
        for collector in event.planner.counters.collectors() {
            registry.register(collector)?;
        }
        let snapshot = event.snapshot();
        let series = Series {
            registry: &registry,
            event: &event.id,
        };
        series.add_state(&snapshot)?;
        if let Some(draft) = &snapshot.draft {
            series.add_draft(&draft.report, &snapshot)?;
        }
        series.add_store(&event.planner.dir)?;
        outbox::add(&series, &daemon.channels, &event)?;
    }
    TextEncoder::new().encode_to_string(&registry.gather())
}

/// Adds the series of one event to a scrape.
struct Series<'a> {
    registry: &'a Registry,
    event: &'a EventId,
}

impl Series<'_> {
    fn opts(&self, name: &str, help: &str) -> Opts {
        Opts::new(name, help).const_label("event", self.event.as_str())
    }

    fn gauge(&self, name: &str, help: &str, value: u64) -> Result<()> {
        add_gauge(self.registry, self.opts(name, help), value)
    }

    fn flag(&self, name: &str, help: &str, value: bool) -> Result<()> {
        self.gauge(name, help, value.into())
    }

    fn add_state(&self, snapshot: &Snapshot) -> Result<()> {
        self.flag(
            "convene_searching",
            "Whether a search is running.",
            snapshot.searching,
        )?;
        self.flag(
            "convene_event_valid",
            "Whether the event's files, as they are now, could be scheduled.",
            snapshot.state() != State::Invalid,
        )?;
        self.flag(
            "convene_draft_waiting",
            "Whether a settled draft waits for a person to publish it.",
            snapshot.waiting.is_some(),
        )?;
        if let Some(hold) = snapshot.waiting {
            let opts = self.opts(
                "convene_draft_held",
                "1 for the cause for which a settled draft waits.",
            );
            add_gauge(
                self.registry,
                opts.const_label("cause", <&str>::from(hold)),
                1,
            )?;
        }
        self.gauge(
            "convene_published_version",
            "The number of the published version, or 0 if there is none.",
            snapshot.published_number().unwrap_or(0).into(),
        )
    }

    fn add_draft(&self, draft: &Report, snapshot: &Snapshot) -> Result<()> {
        self.gauge("convene_cost", "The cost of the draft.", draft.cost)?;
        self.gauge(
            "convene_lower_bound",
            "A proven lower bound on the cost of any complete schedule.",
            draft.bound,
        )?;
        self.gauge(
            "convene_unplaced_meetings",
            "Meetings that the draft leaves out.",
            draft.unplaced.len() as u64,
        )?;
        let waiting = snapshot.published.iter().flat_map(|it| &it.report.unplaced);
        let waiting: HashSet<_> = waiting.map(|it| &it.id).collect();
        self.gauge(
            "convene_newly_unplaced_meetings",
            "Meetings that the draft leaves out, and the published version does not list as unplaced.",
            draft
                .unplaced
                .iter()
                .filter(|it| !waiting.contains(&it.id))
                .count() as u64,
        )?;
        self.add_requests(draft)?;
        if let Some(totals) = draft.totals {
            let help = "Pairs who meet for the first time in the draft.";
            self.gauge("convene_pairs_met", help, totals.pairs_met)?;
        }
        for (term, &cost) in &draft.costs {
            let opts = self.opts(
                "convene_cost_term",
                "The weighted cost of a term in the draft.",
            );
            add_gauge(self.registry, opts.const_label("term", term), cost)?;
        }
        Ok(())
    }

    fn add_requests(&self, draft: &Report) -> Result<()> {
        if let Some((granted, requests)) = draft.granted.zip(draft.requests.as_ref()) {
            self.gauge(
                "convene_granted_requests",
                "Requests that the draft grants.",
                granted.count,
            )?;
            self.gauge(
                "convene_declined_requests",
                "Requests that the draft does not grant.",
                draft.declined.len() as u64,
            )?;
            self.gauge(
                "convene_granted_value",
                "What the granted requests are worth.",
                granted.value,
            )?;
            self.gauge(
                "convene_granted_value_bound",
                "No complete schedule grants more value than this.",
                requests.most_value,
            )?;
        }
        if draft.costs.contains_key("shortfall") {
            let help = "People and teams with fewer meetings in the draft than their min_meetings.";
            self.gauge(
                "convene_people_under_minimum",
                help,
                draft.shortfalls.len() as u64,
            )?;
        }
        Ok(())
    }

    fn add_store(&self, dir: &EventDir) -> Result<()> {
        let health = dir.health();
        self.flag(
            "convene_store_writable",
            "Whether all that should be in the state directory could be written.",
            health.unwritable.is_none(),
        )?;
        self.gauge(
            "convene_store_damaged_files",
            "Files in the state directory that cannot be read back.",
            health.damaged.len() as u64,
        )?;
        let help = "Writes to the state directory that failed.";
        let failures = IntCounter::with_opts(self.opts("convene_store_write_errors_total", help))?;
        failures.inc_by(health.failed_writes);
        self.registry.register(Box::new(failures))
    }
}

fn add_gauge(registry: &Registry, opts: Opts, value: u64) -> Result<()> {
    let gauge = Gauge::with_opts(opts)?;
    gauge.set(value as f64);
    registry.register(Box::new(gauge))
}
