//! `agent`: keeps daemons up to date with a private calendar.

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::logging::LogArgs;
use crate::agent::{Agent, Calendar, Link};
use crate::failure::Failure;

/// A calendar with a URL is fetched once in this many polling intervals.
const INTERVALS_A_FETCH: u32 = 12;

// Links and URLs are parsed later, because clap would print an invalid one, and they are secrets.
#[derive(Args, Debug)]
pub(crate) struct AgentArgs {
    /// Your personal link to each event. Of two that clash, the event that starts later gives way
    #[arg(
        value_name = "LINK",
        required = true,
        env = "CONVENE_LINKS",
        hide_env_values = true,
        value_delimiter = ' '
    )]
    links: Vec<String>,
    /// An .ics file, or the address of one. It may be repeated, and left out if there are two links
    #[arg(
        long,
        value_name = "FILE_OR_URL",
        env = "CONVENE_CALENDAR",
        hide_env_values = true
    )]
    calendar: Vec<String>,
    /// Tell each daemon once, and exit
    #[arg(long)]
    once: bool,
    /// How often to ask the daemons for news. A calendar's address is asked 12 times less often
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    interval: u16,
    #[command(flatten)]
    log: LogArgs,
}

pub(crate) fn run(args: &AgentArgs) -> Result<ExitCode, Failure> {
    let interval = Duration::from_secs(args.interval.into());
    let link = |(text, number): (&String, u32)| {
        text.parse::<Link>().map_err(|()| {
            Failure::usage(format_args!("link {number} is no personal link, which looks like https://meet.example.org/me/TOKEN"))
        })
    };
    let calendar =
        |text: &String| Calendar::new(text, interval * INTERVALS_A_FETCH).map_err(Failure::usage);
    let mut agent = Agent {
        links: args
            .links
            .iter()
            .zip(1..)
            .map(link)
            .collect::<Result<_, _>>()?,
        calendars: args
            .calendar
            .iter()
            .map(calendar)
            .collect::<Result<_, _>>()?,
    };
    if agent.calendars.is_empty() && agent.links.len() == 1 {
        return Err(Failure::usage(
            "give a calendar with --calendar, or a link to another event",
        ));
    }
    args.log.install();
    if !args.once {
        agent.run(interval);
    }
    let is_told = agent.run_once().then_some(ExitCode::SUCCESS);
    is_told.ok_or_else(|| {
        Failure::other("not every event could be told, so what it knew before stands")
    })
}
