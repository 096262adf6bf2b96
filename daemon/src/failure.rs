//! How a command that could not do its job ends.

use std::fmt::Display;
use std::process::ExitCode;

use miette::Diagnostic;

use crate::commands::output;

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
        match self.report.downcast_ref::<convene_formats::Error>() {
            Some(faults) => faults.each().iter().for_each(|fault| tell(fault)),
            None => tell(&*self.report),
        }
        ExitCode::from(self.status)
    }
}

fn tell(diagnostic: &dyn Diagnostic) {
    // The message stays on one line, however long, so that it can be searched for.
    output::tell(format_args!("error: {diagnostic}"));
    if let Some(excerpt) = excerpt(diagnostic) {
        output::tell(excerpt);
    }
}

/// The line at fault, with the faulty part underlined.
fn excerpt(diagnostic: &dyn Diagnostic) -> Option<String> {
    let label = diagnostic.labels()?.next()?;
    let contents = diagnostic
        .source_code()?
        .read_span(label.inner(), 0, 0)
        .ok()?;
    let line = std::str::from_utf8(contents.data())
        .ok()?
        .replace('\t', " ");
    let (before, rest) =
        line.split_at_checked(label.offset().checked_sub(contents.span().offset())?)?;
    let word = rest.get(..label.len()).unwrap_or(rest);
    let number = (contents.line() + 1).to_string();
    let [margin, indent] = [&number, before].map(|text| " ".repeat(text.chars().count()));
    let marks = "^".repeat(word.chars().count().max(1));
    Some(format!(
        " {number} | {}\n {margin} | {indent}{marks}",
        line.trim_end()
    ))
}
