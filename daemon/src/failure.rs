//! The error of a command that could not do its job.

use std::fmt::Display;
use std::process::ExitCode;

use miette::Diagnostic;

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

    pub(crate) fn status(&self) -> ExitCode {
        ExitCode::from(self.status)
    }

    /// The text to print for each error.
    pub(crate) fn messages(&self) -> Vec<String> {
        match self.report.downcast_ref::<convene_formats::Error>() {
            Some(faults) => faults.each().iter().map(|fault| message(fault)).collect(),
            None => vec![message(&*self.report)],
        }
    }
}

/// The error is never wrapped, however long it is, so that it can be searched for.
fn message(diagnostic: &dyn Diagnostic) -> String {
    match excerpt(diagnostic) {
        Some(excerpt) => format!("error: {diagnostic}\n{excerpt}"),
        None => format!("error: {diagnostic}"),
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
