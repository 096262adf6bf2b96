//! Reports and audits for a terminal. What matters most comes last, next to the prompt.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::tables::{self, Table};
use super::{labels, requests};
use crate::numbers::count;
use crate::{Audit, Report, Unplaced};

/// The most characters that a column is padded to. A longer cell overflows its column.
const WIDEST: usize = 40;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&labels::title(report)))?;
    for day in tables::timetables(report) {
        section(day, out)?;
    }
    changes(report, out)?;
    declined(report, out)?;
    for table in requests::overall(report) {
        section(table, out)?;
    }
    unplaced(&report.unplaced, out)?;
    bullets("These cannot all hold", report.why.iter().cloned(), out)?;
    bullets("What would help", report.advice.iter().cloned(), out)?;
    bullets("Notes", report.notes.iter().cloned(), out)?;
    if report.agenda_of.is_some() {
        return Ok(());
    }
    if !report.costs.is_empty() {
        section(tables::costs(&report.costs), out)?;
    }
    writeln!(out, "\n{}", report.summary())
}

impl Report {
    /// What it holds and where it stands, in one line.
    pub fn summary(&self) -> String {
        format!("{}. {}", labels::extent(self), labels::standing(self))
    }
}

impl Audit {
    /// Writes it for a terminal.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        let out: &mut dyn Write = &mut out;
        writeln!(out, "{}", printable(&self.event))?;
        if !self.charges.is_empty() {
            section(tables::charges(&self.charges), out)?;
        }
        if !self.costs.is_empty() {
            section(tables::costs(&self.costs), out)?;
        }
        if let Some(totals) = self.totals {
            let (seats, pairs) = (
                count(totals.attendance, "seat"),
                count(totals.pairs_met, "new pair"),
            );
            writeln!(out, "\n{seats}, {pairs}")?;
        }
        if let Some(granted) = self.granted {
            writeln!(
                out,
                "\n{} granted, worth {}",
                count(granted.count, "request"),
                granted.value
            )?;
        }
        unplaced(&self.unplaced, out)?;
        bullets("Notes", self.notes.iter().cloned(), out)?;
        bullets("Broken rules", self.faults.iter().cloned(), out)?;
        let verdict = match (self.faults.len(), self.unplaced.len(), self.unfairness) {
            (0, 0, 0) => format!("is legal and complete, at a cost of {}", self.cost),
            (0, 0, over) => format!("is legal, but exceeds fairness by {over}"),
            (0, left, _) => format!("is legal, but leaves out {}", count(left, "meeting")),
            (faults, ..) => format!("breaks {}", count(faults, "rule")),
        };
        writeln!(out, "\nThe schedule {verdict}.")
    }
}

fn changes(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let way = labels::ways(report);
    let lines = report.changes.iter().map(|change| {
        let kind = change.change.key().replace('_', " ");
        let [from, to] = way(change);
        let from = from.iter().map(|it| format!(" from {it}"));
        let to = to.iter().map(|it| format!(" to {it}"));
        let reason = change.reason.iter().map(|it| format!(": {it}"));
        let rest: String = from.chain(to).chain(reason).collect();
        let name = labels::subject_of(&change.id, change.title.as_deref(), &change.people);
        let name = name.as_deref().unwrap_or(&change.id);
        format!(
            "{name} ({}) {kind}{rest}",
            labels::recipients(report, change)
        )
    });
    bullets("Changes", lines, out)
}

fn unplaced(unplaced: &[Unplaced], out: &mut dyn Write) -> io::Result<()> {
    let lines = unplaced.iter().map(|it| {
        let name = labels::mention(&it.id, it.title.as_deref(), &it.people);
        match &*it.reason {
            "" => name,
            reason => format!("{name}: {reason}"),
        }
    });
    bullets("Unplaced", lines, out)
}

fn declined(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let lines = report.declined.iter().map(|it| {
        format!(
            "{}: {}",
            labels::mention(&it.id, it.title.as_deref(), &it.people),
            it.reason
        )
    });
    bullets("Declined", lines, out)
}

fn bullets(
    title: &str,
    lines: impl Iterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (index, line) in lines.enumerate() {
        if index == 0 {
            writeln!(out, "\n{title}")?;
        }
        writeln!(out, "  - {}", printable(&line))?;
    }
    Ok(())
}

/// A table under its title, in aligned columns. Empty columns take no room.
fn section(table: Table, out: &mut dyn Write) -> io::Result<()> {
    let rows: Vec<Vec<_>> = (table.rows)
        .map(|row| {
            row.iter()
                .map(|cell| printable(&cell.to_string()))
                .collect()
        })
        .collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max();
    let widths: Vec<_> = (0..table.header.len()).filter_map(width).collect();
    writeln!(out, "\n{}", printable(&table.title))?;
    for row in &rows {
        let mut line = String::new();
        for (cell, &width) in row.iter().zip(&widths).filter(|(_, width)| **width > 0) {
            let padding = width.min(WIDEST).saturating_sub(cell.width());
            line.extend(["  ", cell, &" ".repeat(padding)]);
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Replaces control characters, so that a name cannot send escape sequences to the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
