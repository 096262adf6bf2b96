//! `check`: validates an event, and judges a schedule of it.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use clap::builder::FalseyValueParser;
use convene_formats::{Event, Reading, Report, write_json};
use convene_heuristics::{Problem, SlotId};
use serde::Serialize;

use super::input::InputArgs;
use super::output;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    input: InputArgs,
    /// A schedule as JSON, CSV or a workbook, which may have been edited by hand
    result: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long, env = "CONVENE_JSON", value_parser = FalseyValueParser::new())]
    json: bool,
}

pub(crate) fn run(args: &CheckArgs) -> Result<ExitCode, Failure> {
    let planning = args.input.read()?.planning;
    let Some(path) = &args.result else {
        let outline = Outline::of(planning.event());
        output::print(|out| {
            if args.json {
                write_json(&outline, out)
            } else {
                writeln!(out, "{} is a valid {outline}.", args.input.event.display())?;
                let (first, last) = (&outline.first_slot, &outline.last_slot);
                writeln!(out, "Its first slot is {first}, and its last {last}.")?;
                (outline.readings.iter()).try_for_each(|reading| writeln!(out, "\n{reading}"))
            }
        })?;
        return Ok(ExitCode::SUCCESS);
    };
    let audit = planning.audit(&Report::read(path, planning.event()).map_err(Failure::input)?);
    output::print(|out| {
        if args.json {
            write_json(&audit, out)
        } else {
            audit.write_text(out)
        }
    })?;
    Ok(output::status(audit.legal && audit.complete))
}

/// A summary of the event as it was read, so that the organiser can compare it with what they
/// meant.
#[derive(Serialize)]
struct Outline<'a> {
    version: u32,
    event: &'a str,
    kind: &'static str,
    people: usize,
    meetings: usize,
    requests: usize,
    places: usize,
    slots: usize,
    days: usize,
    first_slot: String,
    last_slot: String,
    readings: &'a [Reading],
}

impl<'a> Outline<'a> {
    fn of(event: &'a Event) -> Self {
        let requests = match &event.problem {
            Problem::Meetings(problem) => {
                problem.meetings.iter().filter(|it| it.is_request()).count()
            }
            Problem::Groups(_) => 0,
        };
        Self {
            version: Report::VERSION,
            event: &event.name,
            kind: match event.problem {
                Problem::Meetings(_) => "meetings",
                Problem::Groups(_) => "groups",
            },
            people: event.people.len(),
            meetings: event.meetings.len() - requests,
            requests,
            places: event.places.len(),
            slots: event.timeline.slots().len(),
            days: event.timeline.slots().days() as usize,
            first_slot: event.timeline.label(SlotId(0)),
            last_slot: (event.timeline).label(SlotId::new(event.timeline.slots().len() - 1)),
            readings: &event.readings,
        }
    }
}

impl std::fmt::Display for Outline<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let counts = [
            (self.people, "person", "people"),
            (self.meetings, "meeting", "meetings"),
            (self.requests, "request", "requests"),
            (self.places, "place", "places"),
            (self.slots, "slot", "slots"),
            (self.days, "day", "days"),
        ];
        let word = |(count, one, several)| match count {
            0 => None,
            1 => Some(format!("1 {one}")),
            _ => Some(format!("{count} {several}")),
        };
        let counts: Vec<_> = counts.into_iter().filter_map(word).collect();
        write!(f, "{} event: {}", self.kind, counts.join(", "))
    }
}
