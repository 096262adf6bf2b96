//! The command line: which commands there are, and which function runs each.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{bound, check, manual, solve};
use crate::failure::Failure;

/// Schedules meetings, classes and groups, and repairs the schedule when things change.
#[derive(Parser)]
#[command(name = "convene", version, args_conflicts_with_subcommands = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Search for the best schedule of an event, and print or save it
    Solve(solve::SolveArgs),
    /// Validate an event, or judge a schedule of it rule by rule
    Check(check::CheckArgs),
    /// Prove how low the cost of an event's schedules can go
    Bound(bound::BoundArgs),
    /// Print a script that completes convene's commands in a shell
    Completions(manual::CompletionsArgs),
    /// Write the man pages into a directory
    Man(manual::ManArgs),
}

impl Cli {
    pub(crate) fn run(self) -> Result<ExitCode, Failure> {
        match self.command {
            Command::Solve(args) => solve::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Bound(args) => bound::run(&args),
            Command::Completions(args) => manual::completions(&args),
            Command::Man(args) => manual::man(&args),
        }
    }
}
