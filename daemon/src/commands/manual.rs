//! `completions` and `man`: the command line, described for other programs.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Command};
use clap_complete::Shell;

use super::output;

use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct CompletionsArgs {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn completions(args: &CompletionsArgs, mut cli: Command) -> Result<ExitCode, Failure> {
    // The script is built in memory, because the generator panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, "convene", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

#[derive(Args)]
pub(crate) struct ManArgs {
    /// Where convene.1 and a page for each command go
    dir: PathBuf,
}

pub(crate) fn man(args: &ManArgs, cli: Command) -> Result<ExitCode, Failure> {
    let dir = &args.dir;
    if dir.is_file() {
        return Err(Failure::usage(format_args!(
            "{} is a file: name a directory",
            dir.display()
        )));
    }
    fs::create_dir_all(dir)
        .and_then(|()| clap_mangen::generate_to(cli, dir))
        .map_err(|error| {
            Failure::other(format_args!("cannot write to {}: {error}", dir.display()))
        })?;
    Ok(ExitCode::SUCCESS)
}
