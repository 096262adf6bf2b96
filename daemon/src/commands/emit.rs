//! `convert` and `schema`, which each print or save one text.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::output;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Destination {
    /// Write to this file instead of standard output
    #[arg(long, short, global = true, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Destination {
    /// Prints or saves `text`. It refuses to overwrite one of the `inputs`.
    pub(super) fn deliver(&self, text: &str, inputs: &[PathBuf]) -> Result<ExitCode, Failure> {
        if let Some(path) = &self.out {
            output::check_destination(path, inputs)?;
            output::save(path, |out| out.write_all(text.as_bytes()))?;
        } else {
            output::print(|out| out.write_all(text.as_bytes()))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

#[derive(Args)]
pub(crate) struct ConvertArgs {
    /// A .dzn, .msp, .ctt or .ectt file
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub(crate) fn convert(args: &ConvertArgs) -> Result<ExitCode, Failure> {
    let event = convene_formats::convert(&args.file).map_err(Failure::input)?;
    (args.destination).deliver(&event, std::slice::from_ref(&args.file))
}

pub(crate) fn schema(destination: &Destination) -> Result<ExitCode, Failure> {
    destination.deliver(&format!("{:#}\n", convene_formats::schema()), &[])
}
