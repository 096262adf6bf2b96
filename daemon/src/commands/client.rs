//! The commands that talk to a running daemon.

use std::fmt::Write as _;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use clap::builder::FalseyValueParser;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use serde_json::Value;
use ureq::http::{Method, Request};

use super::output;
use crate::failure::Failure;
use crate::serve::{State, Summary};
use crate::web::{DEFAULT_ADDRESS, Token};

/// An action waits for the event's planner, which may be reading a very large file.
const TIMEOUT: Duration = Duration::from_mins(2);

#[derive(Args, Debug)]
struct Connection {
    /// Where the daemon listens
    #[arg(long, visible_alias = "url", env = "CONVENE_LISTEN", value_name = "ADDR",
          default_value = DEFAULT_ADDRESS)]
    listen: String,
    /// A file that holds the daemon's token
    #[arg(long, env = "CONVENE_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Print the daemon's answer as JSON
    #[arg(long, env = "CONVENE_JSON", value_parser = FalseyValueParser::new())]
    json: bool,
}

#[derive(Args, Debug)]
pub(crate) struct StatusArgs {
    /// One event's id [default: all events]
    id: Option<String>,
    #[command(flatten)]
    daemon: Connection,
}

#[derive(Args, Debug)]
pub(crate) struct EventArgs {
    /// The event's id, as `convene status` shows it
    id: String,
    #[command(flatten)]
    daemon: Connection,
}

#[derive(Args, Debug)]
pub(crate) struct PublishArgs {
    #[command(flatten)]
    event: EventArgs,
    /// Publish only if the draft still has this digest, which `convene status --json` shows
    #[arg(long)]
    digest: Option<String>,
}

#[derive(Args, Debug)]
pub(crate) struct ReplanArgs {
    #[command(flatten)]
    event: EventArgs,
    /// Drop the replan, and go back to repairing
    #[arg(long)]
    discard: bool,
}

#[derive(Args, Debug)]
pub(crate) struct RollbackArgs {
    #[command(flatten)]
    event: EventArgs,
    /// The version to go back to
    #[arg(value_name = "N")]
    number: u32,
}

pub(crate) fn status(args: &StatusArgs) -> Result<ExitCode, Failure> {
    let path = args.id.as_deref().map(event_path).unwrap_or_default();
    let answer = args.daemon.ask(Method::GET, &path)?;
    let events = match args.id {
        Some(_) => Summary::deserialize(&answer).map(|event| vec![event]),
        None => Vec::deserialize(&answer),
    };
    let events = events.map_err(|why| args.daemon.unexpected_answer(why))?;
    args.daemon.print(&answer, &table(&events))
}

pub(crate) fn publish(
    PublishArgs {
        event: args,
        digest,
    }: &PublishArgs,
) -> Result<ExitCode, Failure> {
    let query = digest
        .as_ref()
        .map(|it| format!("?digest={}", utf8_percent_encode(it, NON_ALPHANUMERIC)));
    let answer = args.ask(
        Method::POST,
        &format!("publish{}", query.unwrap_or_default()),
    )?;
    let text = format!("Published version {} of {}.", answer["version"], args.id);
    args.daemon.print(&answer, &text)
}

pub(crate) fn rollback(args: &RollbackArgs) -> Result<ExitCode, Failure> {
    let RollbackArgs { event, number } = args;
    let answer = event.ask(Method::POST, &format!("rollback/{number}"))?;
    let (id, version) = (&event.id, &answer["version"]);
    let text = format!("Published version {number} of {id} again, as version {version}.");
    event.daemon.print(&answer, &text)
}

pub(crate) fn replan(ReplanArgs { event, discard }: &ReplanArgs) -> Result<ExitCode, Failure> {
    let id = &event.id;
    let (method, text) = if *discard {
        (
            Method::DELETE,
            format!("{id} is back to repairing what is published."),
        )
    } else {
        let text = format!("Planning {id} afresh. Attendees see it after `convene publish {id}`.");
        (Method::POST, text)
    };
    event.daemon.print(&event.ask(method, "replan")?, &text)
}

impl EventArgs {
    /// Prints the daemon's `answer` with `--json`, and otherwise `text`.
    pub(super) fn print(&self, answer: &Value, text: &str) -> Result<ExitCode, Failure> {
        self.daemon.print(answer, text)
    }

    pub(super) fn ask(&self, method: Method, action: &str) -> Result<Value, Failure> {
        let path = format!("{}/{action}", event_path(&self.id));
        self.daemon.ask(method, &path)
    }
}

fn event_path(id: &str) -> String {
    // A shell completes the name of an event's folder with a slash.
    let id = id.trim_end_matches('/');
    format!("/{}", utf8_percent_encode(id, NON_ALPHANUMERIC))
}

impl Connection {
    fn ask(&self, method: Method, path: &str) -> Result<Value, Failure> {
        let address = self
            .listen
            .trim_start_matches("http://")
            .trim_end_matches('/');
        if address.contains("://") {
            return Err(Failure::usage(
                "the daemon speaks plain HTTP: give its own address and port",
            ));
        }
        let url = format!("http://{address}/api/events{path}");
        let mut request = Request::builder().method(method).uri(url);
        if let Some(file) = &self.token_file {
            let token = Token::read(file).map_err(Failure::usage)?;
            request = request.header("authorization", token.as_bearer());
        }
        let request = request.body("").map_err(|why| {
            Failure::usage(format_args!(
                "`{address}` is not an address and a port: {why}"
            ))
        })?;

        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .timeout_global(Some(TIMEOUT))
            .max_redirects(0)
            // A proxy must not see the token.
            .proxy(None);
        let mut response = config.build().new_agent().run(request).map_err(|why| {
            Failure::other(format_args!(
                "no daemon answers at {address}: {why}. Start one with `convene run`, or give its \
                 address with --listen"
            ))
        })?;
        let answer: Value = serde_json::from_reader(response.body_mut().as_reader())
            .map_err(|why| self.unexpected_answer(why))?;
        let message = answer["error"].as_str().unwrap_or("the daemon refused");
        match response.status().as_u16() {
            200 => Ok(answer),
            401 => Err(Failure::usage(
                "the daemon needs its token: give it with --token-file",
            )),
            400 | 404 => Err(Failure::usage(message)),
            _ => Err(Failure::other(message)),
        }
    }

    fn unexpected_answer(&self, why: impl std::fmt::Display) -> Failure {
        Failure::other(format_args!(
            "{} did not answer as convene does: {why}",
            self.listen
        ))
    }

    fn print(&self, answer: &Value, text: &str) -> Result<ExitCode, Failure> {
        output::print(|out| {
            if self.json {
                writeln!(out, "{answer:#}")
            } else {
                writeln!(out, "{text}")
            }
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

/// A line for each event, and then what needs someone's attention.
fn table(events: &[Summary]) -> String {
    fn cell(value: Option<impl ToString>) -> String {
        value.map_or_else(|| "-".into(), |value| value.to_string())
    }
    if events.is_empty() {
        return "The daemon has no events. `convene init` makes one.".into();
    }
    let head = [
        "EVENT",
        "STATE",
        "STATUS",
        "COST",
        "BOUND",
        "UNPLACED",
        "PUBLISHED",
        "CHANGES",
    ];
    let mut rows = vec![head.map(String::from)];
    rows.extend(events.iter().map(|event| {
        let state = match event.state {
            State::Searching => "searching",
            State::Settled => "settled",
            State::Invalid => "invalid",
        };
        [
            event.id.clone(),
            state.into(),
            cell(event.status.map(convene_formats::Status::key)),
            cell(event.cost),
            cell(event.bound),
            cell(event.unplaced),
            cell(event.published),
            cell(event.changes),
        ]
    }));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..head.len()).filter_map(width).collect();
    let line = |row: &[String; 8]| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}"));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    let mut text = rows.iter().map(line).collect::<Vec<_>>().join("\n");

    let mut remarks = String::new();
    for Summary {
        id,
        waiting,
        error,
        delivery_error,
        ..
    } in events
    {
        if let Some(hold) = waiting {
            let _ = write!(remarks, "\n{id}: the draft waits to be published: {hold}");
        }
        for error in error
            .iter()
            .chain(delivery_error)
            .flat_map(|error| error.lines())
        {
            let _ = write!(remarks, "\n{id}: {error}");
        }
    }
    if !remarks.is_empty() {
        text = format!("{text}\n{remarks}");
    }
    text
}
