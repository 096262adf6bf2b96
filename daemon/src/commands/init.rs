//! `init`: an event to start from.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::output;
use crate::failure::Failure;
use crate::starter::Starter;

#[derive(Args)]
pub(crate) struct InitArgs {
    /// What the event is for
    #[arg(ignore_case = true)]
    kind: Starter,
    /// Where its files go. Nothing is overwritten
    #[arg(default_value = ".")]
    dir: PathBuf,
}

pub(crate) fn run(InitArgs { kind, dir }: &InitArgs) -> Result<ExitCode, Failure> {
    let files = kind.template().files();
    let mut paths = files.iter().map(|(name, _)| dir.join(name));
    let file_as_dir = dir.is_file().then(|| dir.clone());
    if let Some(taken) = file_as_dir.or_else(|| paths.find(|it| it.symlink_metadata().is_ok())) {
        return Err(Failure::usage(format_args!(
            "{} exists already. Name another directory",
            taken.display()
        )));
    }
    // The event file comes last, so that a watching daemon never finds it without its sheets.
    let write = |(name, text): &(&str, String)| {
        File::create_new(dir.join(name))?.write_all(text.as_bytes())
    };
    fs::create_dir_all(dir)
        .and_then(|()| files.iter().rev().try_for_each(write))
        .map_err(|error| {
            Failure::other(format_args!("cannot write to {}: {error}", dir.display()))
        })?;
    output::print(|out| {
        for (name, _) in &files {
            writeln!(out, "Wrote {}", dir.join(name).display())?;
        }
        writeln!(
            out,
            "\nPut your own event in these files, then run `convene solve {}`.\n\
             The schema, also printed by `convene schema`, gives editors completion in event.yaml.",
            dir.join("event.yaml").display()
        )
    })?;
    Ok(ExitCode::SUCCESS)
}
