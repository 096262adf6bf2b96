//! How a command that could not do its job ends.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// A message for standard error, and the exit status that goes with it.
#[derive(Debug)]
pub(crate) struct Failure {
    report: miette::Report,
    status: u8,
}

impl Failure {
    /// The user's input or usage is at fault.
    pub(crate) fn input(report: impl Into<miette::Report>) -> Self {
        Self {
            report: report.into(),
            status: 2,
        }
    }

    /// As [`Self::input`], for a plain message.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::input(miette::miette!("{message}"))
    }

    /// Anything else went wrong.
    pub(crate) fn other(message: impl Display) -> Self {
        Self {
            report: miette::miette!("{message}"),
            status: 1,
        }
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn show(self) -> ExitCode {
        // With standard error closed, the status is all that is left to give.
        let _ = writeln!(io::stderr(), "error: {}", self.report);
        ExitCode::from(self.status)
    }
}
