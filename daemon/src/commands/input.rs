//! What `solve`, `check` and `bound` all read: an event, and perhaps an earlier schedule.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use convene_formats::{Event, LoadOptions, Moment, Planning, Report, load};
use convene_heuristics::Problem;
use convene_heuristics::groups::Objective;
use jiff::Timestamp;

use super::output;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct InputArgs {
    /// An event file or its folder, a benchmark file, or an availability grid with its counts
    pub(super) event: PathBuf,
    /// What a groups event aims for, in place of its own `objective`
    #[arg(long, env = "CONVENE_OBJECTIVE", ignore_case = true)]
    objective: Option<Aim>,
    /// The schedule that attendees have, as JSON, CSV or a workbook: departing from it costs
    #[arg(long, env = "CONVENE_FROM", value_name = "RESULT")]
    from: Option<PathBuf>,
    /// Freeze what began before this time: "2030-03-12 10:15" on the event's clock, or "now"
    #[arg(long, env = "CONVENE_NOW", value_name = "TIME", value_parser = parse_now)]
    now: Option<Now>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Aim {
    /// As many different pairs as possible meet
    Pairs,
    /// As many seats as possible are taken
    Attendance,
}

impl Aim {
    pub(super) fn objective(self) -> Objective {
        match self {
            Self::Pairs => Objective::Pairs,
            Self::Attendance => Objective::Attendance,
        }
    }
}

#[derive(Clone, Copy)]
enum Now {
    Present,
    At(Moment),
}

fn parse_now(text: &str) -> Result<Now, &'static str> {
    if text.eq_ignore_ascii_case("now") {
        return Ok(Now::Present);
    }
    let time = text.parse().map(Now::At);
    time.map_err(|_| "write a time like \"2030-03-12 09:15\" or 2030-03-12T09:15+01:00")
}

/// An event, ready to be searched or checked.
pub(super) struct Input {
    pub(super) planning: Planning,
    pub(super) earlier: Option<Arc<Report>>,
}

impl InputArgs {
    pub(super) fn read(&self) -> Result<Input, Failure> {
        let event = self.event()?;
        let earlier = self.from.as_ref().map(|path| Report::read(path, &event));
        let earlier = earlier.transpose().map_err(Failure::input)?.map(Arc::new);
        let now = self.now(&event)?;
        Ok(Input {
            planning: Planning::new(event, earlier.clone(), now),
            earlier,
        })
    }

    fn event(&self) -> Result<Event, Failure> {
        let mut options = LoadOptions::default();
        options.objective = self.objective.map(Aim::objective);
        let mut path = self.event.clone();
        if path.is_dir() {
            path.push("event.yaml");
        }
        let event = load(&path, &options).map_err(Failure::input)?;
        for note in &event.notes {
            output::tell(format_args!("note: {note}"));
        }
        if self.objective.is_some() && matches!(event.problem, Problem::Meetings(_)) {
            output::tell("note: --objective is for groups events, and has no effect here");
        }
        Ok(event)
    }

    fn now(&self, event: &Event) -> Result<Option<Timestamp>, Failure> {
        match self.now {
            None => Ok(None),
            Some(_) if !event.timeline.is_dated() => Err(Failure::usage(format_args!(
                "--now needs slots with dates, and those of {} have none",
                self.event.display()
            ))),
            Some(Now::Present) => Ok(Some(Timestamp::now())),
            Some(Now::At(moment)) => Ok(Some(moment.instant(&event.timeline.zone_or_local()))),
        }
    }
}
