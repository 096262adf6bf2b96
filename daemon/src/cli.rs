//! The command line: which commands there are, and which function runs each.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    agent, bound, check, client, emit, generate, import, init, invite, manual, run, solve,
};
use crate::failure::Failure;

/// Schedules meetings, classes and groups, and repairs the schedule when things change.
#[derive(Parser)]
#[command(name = "convene", version, args_conflicts_with_subcommands = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: run::RunArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Watch directories of events, keep them scheduled, and serve the schedules (the default)
    Run(Box<run::RunArgs>),
    /// Show how the events of a running daemon stand
    Status(client::StatusArgs),
    /// Give an event's draft to its attendees, as a new version
    Publish(client::PublishArgs),
    /// Publish an earlier version of an event again
    Rollback(client::RollbackArgs),
    /// Plan an event afresh, whatever that moves; the draft then waits to be published
    Replan(client::ReplanArgs),
    /// Mail each person of an event their personal link, once
    Invite(invite::InviteArgs),
    /// On an attendee's own machine, keep daemons told which slots their calendar takes
    Agent(agent::AgentArgs),
    /// Search for the best schedule of an event, and print or save it
    Solve(solve::SolveArgs),
    /// Validate an event, or judge a schedule of it rule by rule
    Check(check::CheckArgs),
    /// Prove how low the cost of an event's schedules can go
    Bound(bound::BoundArgs),
    /// Write an event file and its sheets to start from
    Init(init::InitArgs),
    /// Make an event of a conference from pretalx, frab or Pentabarf
    Import(import::ImportArgs),
    /// Print a benchmark file as an event file with the same costs
    Convert(emit::ConvertArgs),
    /// Print a made-up event of any size
    Generate(generate::GenerateArgs),
    /// Print the JSON Schema of the event file, which gives editors completion
    Schema(emit::Destination),
    /// Print a script that completes convene's commands in a shell
    Completions(manual::CompletionsArgs),
    /// Write the man pages into a directory
    Man(manual::ManArgs),
}

impl Cli {
    pub(crate) fn run(self) -> Result<ExitCode, Failure> {
        match self.command.unwrap_or(Command::Run(Box::new(self.run))) {
            Command::Run(args) => run::run(&args),
            Command::Status(args) => client::status(&args),
            Command::Publish(args) => client::publish(&args),
            Command::Rollback(args) => client::rollback(&args),
            Command::Replan(args) => client::replan(&args),
            Command::Invite(args) => invite::run(&args),
            Command::Agent(args) => agent::run(&args),
            Command::Solve(args) => solve::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Bound(args) => bound::run(&args),
            Command::Init(args) => init::run(&args),
            Command::Import(args) => import::run(&args),
            Command::Convert(args) => emit::convert(&args),
            Command::Generate(args) => generate::run(&args),
            Command::Schema(args) => emit::schema(&args),
            Command::Completions(args) => manual::completions(&args, Self::command()),
            Command::Man(args) => manual::man(&args, Self::command()),
        }
    }
}
