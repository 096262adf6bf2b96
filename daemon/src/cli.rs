//! The command line: which commands there are, and which function runs each.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::manual;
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
    /// Print a script that completes convene's commands in a shell
    Completions(manual::CompletionsArgs),
    /// Write the man pages into a directory
    Man(manual::ManArgs),
}

impl Cli {
    pub(crate) fn run(self) -> Result<ExitCode, Failure> {
        match self.command {
            Command::Completions(args) => manual::completions(&args),
            Command::Man(args) => manual::man(&args),
        }
    }
}
