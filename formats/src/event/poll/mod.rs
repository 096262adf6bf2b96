//! Availability grids, and the exports of Doodle, Framadate, Rallly and when2meet.
//!
//! They are told by their layout, and there are only two: a row for each person under one to
//! three rows of times, or a column for each person beside one or two columns of times.

mod across;
mod choices;
mod down;
mod header;
mod marks;
mod slots;

use std::ops::Range;

use convene_heuristics::SlotSet;

use crate::decode::document::{Table, is_name_heading, keys};
use crate::decode::sheet::{Cell, Sheet};
use crate::decode::when::DateOrder;
use crate::error::{Error, Result, quote};
use choices::Choice;
pub(crate) use marks::Mark;

/// How many rows of titles and remarks may come before the times.
const PREAMBLE: usize = 40;

/// Who said what to which time.
pub(crate) struct Poll<'a> {
    sheet: &'a Sheet,
    choices: Vec<Choice<'a>>,
    answers: Vec<Answers<'a>>,
    /// The least and the greatest size of a group, if a first row of counts gives them.
    pub(crate) group_size: Option<(u32, u32)>,
    /// What the organiser should be told.
    pub(crate) notes: Vec<String>,
}

/// One person's answers, as runs of the indices of choices.
struct Answers<'a> {
    /// Where their name is.
    cell: Cell<'a>,
    name: String,
    yes: Vec<Range<u32>>,
    if_need_be: Vec<Range<u32>>,
}

/// One person's answers in terms of slots.
pub(crate) struct Availability {
    pub(crate) unavailable: SlotSet,
    pub(crate) if_need_be: SlotSet,
}

impl<'a> Poll<'a> {
    /// Reads the sheet, or gives `None` if it is not laid out like a poll.
    pub(crate) fn read(sheet: &'a Sheet, order: Option<DateOrder>) -> Result<Option<Self>> {
        // A table of people may hold dates too, but it has keys besides `name`.
        let headings = Table::headings(sheet, &keys::PERSON);
        let mut poll = Self {
            sheet,
            choices: Vec::new(),
            answers: Vec::new(),
            group_size: None,
            notes: Vec::new(),
        };
        let order = || order.or_else(|| sheet.date_order());
        let is_table = headings.is_some_and(|(row, keys)| {
            keys > 1 && row.cells().any(|cell| is_name_heading(cell.text))
        });
        let headings = headings.map(|(row, _)| row);
        let mut unanswered = None;
        let is_poll = down::read(&mut poll, &order, &mut unanswered)?
            || (!is_table && across::read(&mut poll, headings, &order, &mut unanswered)?);
        if !is_poll && headings.is_none() {
            down::refuse_without_times(sheet)?;
        }
        if let Some(cell) = unanswered {
            poll.note(cell, "this answer and any like it count as no");
        }
        // It may also be a line of text below the grid.
        let is_absent =
            |answers: &&Answers| answers.yes.is_empty() && answers.if_need_be.is_empty();
        if let Some(cell) = poll
            .answers
            .iter()
            .rfind(is_absent)
            .map(|answers| answers.cell)
        {
            poll.note(
                cell,
                &format!("{} is available at no time", quote(cell.text)),
            );
        }
        if is_poll && poll.answers.is_empty() {
            return Err(
                poll.blame(Error::new("nobody has answered").cure("Add a row for each person"))
            );
        }
        Ok(is_poll.then_some(poll))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Cell<'_>> {
        self.answers.iter().map(|answers| Cell {
            text: &answers.name,
            ..answers.cell
        })
    }

    /// Points `error` at the poll's file.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(&self.sheet.path)
    }

    fn note(&mut self, cell: Cell, remark: &str) {
        self.notes.push(cell.error(remark).to_string());
    }
}

impl<'a> Answers<'a> {
    /// For the name in `cell`, and the `rest` of it if it spilt over its commas.
    fn new(cell: Cell<'a>, rest: impl IntoIterator<Item = &'a str>) -> Self {
        let name = rest
            .into_iter()
            .fold(cell.text.to_owned(), |name, part| name + ", " + part);
        Self {
            cell,
            name,
            yes: Vec::new(),
            if_need_be: Vec::new(),
        }
    }

    /// Takes the mark for a `choice` after those so far. The first that is no answer is kept.
    fn take(
        &mut self,
        choice: usize,
        cell: Cell<'a>,
        unanswered: &mut Option<Cell<'a>>,
    ) -> Result<()> {
        let runs = match Mark::read(cell)? {
            Mark::Yes => &mut self.yes,
            Mark::IfNeedBe => &mut self.if_need_be,
            Mark::No => return Ok(()),
            Mark::Unanswered => {
                unanswered.get_or_insert(cell);
                return Ok(());
            }
        };
        let choice = choice as u32;
        match runs.last_mut() {
            Some(run) if run.end == choice => run.end += 1,
            _ => runs.push(choice..choice + 1),
        }
        Ok(())
    }
}

/// Finds the order of day and month, which is seldom needed and takes a pass over the sheet.
type Order<'a> = &'a dyn Fn() -> Option<DateOrder>;

#[cfg(test)]
mod tests;
