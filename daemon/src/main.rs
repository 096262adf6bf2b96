//! The `convene` binary.

mod agent;
mod cli;
mod commands;
mod failure;
mod mutex;
mod provers;
mod random_id;
mod remote;
mod serve;
mod starter;
mod threads;
mod web;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    cli::Cli::parse().run().unwrap_or_else(|failure| {
        failure.messages().iter().for_each(commands::output::tell);
        failure.status()
    })
}
