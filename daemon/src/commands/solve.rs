//! `solve`: one search, from files to a result.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::builder::FalseyValueParser;
use clap::{Args, ValueEnum};
use convene_formats::{CalendarHistory, Event, Feed, Findings, Format, Repair, Report, WriteError};
use convene_heuristics::{Algorithm, Options, Prover};
use jiff::Timestamp;

use super::input::{Input, InputArgs};
use super::progress::Show;
use super::{output, search};
use crate::failure::Failure;
use crate::provers::{self, Method};

#[derive(Args)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    input: InputArgs,
    /// With --from, plan afresh: moving costs nothing, and what was left out may displace the rest
    #[arg(long, env = "CONVENE_REPLAN", value_parser = FalseyValueParser::new())]
    replan: bool,
    /// Stop after this long, reading included [default: 10s, or none with --moves]
    #[arg(long, env = "CONVENE_TIME", value_parser = search::parse_time)]
    time: Option<Duration>,
    /// Stop after this many moves. Without --time, the same seed and threads repeat the schedule
    #[arg(long, env = "CONVENE_MOVES", value_name = "N")]
    moves: Option<u64>,
    /// Stop at a complete schedule of this cost or less
    #[arg(long, env = "CONVENE_TARGET", value_name = "COST")]
    target: Option<u64>,
    /// The seed of the random numbers
    #[arg(long, env = "CONVENE_SEED", value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many threads search [default: one for each core]
    #[arg(long, env = "CONVENE_THREADS", value_name = "N", value_parser = crate::threads::parser())]
    threads: Option<usize>,
    /// How to search
    #[arg(
        long,
        env = "CONVENE_ALGORITHM",
        default_value = "portfolio",
        ignore_case = true
    )]
    algorithm: Search,
    /// What proves bounds beside the search
    #[arg(
        long,
        env = "CONVENE_BOUND",
        value_name = "METHOD",
        default_value = "auto",
        ignore_case = true
    )]
    bound: Method,
    /// Print the result as JSON
    #[arg(long, env = "CONVENE_JSON", value_parser = FalseyValueParser::new())]
    json: bool,
    /// Write the result to a .json, .csv, .xlsx, .ics, .html or .txt file, or for schedule apps to
    /// a .xml or .frab.json file. May be repeated
    #[arg(long, short, env = "CONVENE_OUT", value_name = "FILE")]
    out: Vec<PathBuf>,
    /// What standard error shows during the search
    #[arg(
        long,
        env = "CONVENE_PROGRESS",
        default_value = "auto",
        ignore_case = true
    )]
    progress: Show,
}

#[derive(Clone, Copy, ValueEnum)]
enum Search {
    /// Annealing, tabu search and exact methods, sharing their best
    Portfolio,
    /// Simulated annealing alone
    Anneal,
    /// Tabu search alone
    Tabu,
}

pub(crate) fn run(args: &SolveArgs) -> Result<ExitCode, Failure> {
    let began = Instant::now();
    let control = search::interruptible();
    let Input { planning, earlier } = args.input.read()?;
    let planning = if args.replan {
        planning.afresh()
    } else {
        planning
    };
    let repair = Repair::new(Arc::new(planning));
    let event = repair.planning().event();
    let formats: Vec<_> =
        (args.out.iter().map(|path| format_for(path, event))).collect::<Result<_, _>>()?;

    let report = repair.without_search().transpose().unwrap_or_else(|| {
        let (options, provers) = (args.options(began), args.provers(event));
        let outcome = search::run(
            repair.problem(),
            &options,
            &control,
            &provers,
            args.progress,
        );
        repair.report(&outcome.best.schedule, &Findings::of(&outcome, args.seed))
    });
    let mut report = report.map_err(|illegal| {
        Failure::other(format_args!(
            "internal fault: the checker refused the schedule: {illegal}"
        ))
    })?;
    report.search.seed = args.seed;

    // Each destination is tried, so that one failure does not lose the search.
    let save = |(path, format): (&PathBuf, Format)| {
        output::save(path, |out| write(&report, earlier.as_deref(), format, out))
    };
    let saved: Vec<_> = args.out.iter().zip(formats).map(save).collect();
    let all_saved = !saved.is_empty() && saved.iter().all(Result::is_ok);
    output::print(|out| match (args.json, all_saved) {
        (true, _) => write(&report, None, Format::Json, out),
        (false, true) => writeln!(out, "{}", report.summary()),
        (false, false) => write(&report, None, Format::Text, out),
    })?;
    saved.into_iter().collect::<Result<(), _>>()?;
    Ok(output::status(report.is_complete()))
}

impl SolveArgs {
    fn options(&self, began: Instant) -> Options {
        let usual = self.moves.is_none().then_some(search::USUAL_TIME);
        let mut options = Options::default();
        options.algorithm = match self.algorithm {
            Search::Portfolio => Algorithm::Portfolio,
            Search::Anneal => Algorithm::Anneal,
            Search::Tabu => Algorithm::Tabu,
        };
        options.threads = self.threads.unwrap_or(0);
        options.seed = self.seed;
        options.deadline = self.time.or(usual).map(|time| began + time);
        options.moves = self.moves;
        options.target = self.target;
        options
    }

    fn provers(&self, event: &Event) -> Vec<Box<dyn Prover + Send>> {
        if self.bound != Method::Auto && self.moves.is_some() && self.time.is_none() {
            output::tell("note: --moves without --time repeats exactly, so --bound has no effect");
        }
        let method = match (self.bound, self.algorithm) {
            (Method::Auto, Search::Portfolio) => return provers::for_event(event),
            (Method::Auto, _) if event.search.milp => Method::Milp,
            (Method::Auto, _) => Method::Counting,
            (method, _) => method,
        };
        method.prover().into_iter().collect()
    }
}

/// The format for a destination. A bad destination is refused here, before time is spent searching.
fn format_for(path: &Path, event: &Event) -> Result<Format, Failure> {
    let refuse = |why: &str| Err(Failure::usage(format_args!("{}: {why}", path.display())));
    output::check_destination(path, &event.files)?;
    match Format::of(path) {
        None => refuse(
            "its extension names no format. Use .json, .csv, .xlsx, .ics, .html or .txt, or for schedule apps .xml or .frab.json",
        ),
        Some(Format::Ics) if !event.timeline.is_dated() => refuse(&WriteError::Undated.to_string()),
        Some(Format::FrabXml | Format::FrabJson) if !event.timeline.is_dated() => {
            refuse(&WriteError::Timeless.to_string())
        }
        Some(format) => Ok(format),
    }
}

fn write(
    report: &Report,
    earlier: Option<&Report>,
    format: Format,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let written = match (format, earlier) {
        (Format::Ics, Some(earlier)) => {
            let stamp = Timestamp::now();
            let history = CalendarHistory::of_step(earlier, report, stamp);
            let feed = Feed::new(&report.event, &history, stamp);
            report.write_calendar(&feed, out)
        }
        _ => report.write(format, out),
    };
    written.map_err(|error| match error {
        WriteError::Io(error) => error,
        other => io::Error::other(other),
    })
}
