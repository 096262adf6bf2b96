//! Times down the side and a column for each person, as the export scripts for when2meet write.

use super::choices::{self, Choice};
use super::{Answers, Order, PREAMBLE, Poll};
use crate::decode::document::{is_remark_heading, is_sum_heading};
use crate::decode::sheet::{Cell, Row, Sheet};
use crate::decode::when::When;
use crate::error::Result;
use crate::limits;

const TIME_HEADINGS: &[&str] = &["day", "date", "time", "timestamp", "datetime", "slot"];

fn heads_time(cell: &Cell) -> bool {
    TIME_HEADINGS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell.text))
}

/// Refuses a sheet that ends with the top row of this layout.
pub(super) fn refuse_without_times(sheet: &Sheet) -> Result<()> {
    match sheet.rows().last().map(Row::first).filter(heads_time) {
        Some(cell) => Err(cell
            .error("there are no times below this heading")
            .cure("Add a row for each time, or export the poll again")),
        None => Ok(()),
    }
}

/// Fills in `poll`, and says whether the sheet has this layout.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    order: Order,
    unanswered: &mut Option<Cell<'a>>,
) -> Result<bool> {
    let is_time =
        |cell: &Cell| When::parse(cell.text).is_some() || choices::instant(cell.text).is_some();
    let rows = poll.sheet.rows();
    let is_top = |(top, below): &(Row, Row)| {
        heads_time(&top.first())
            && !is_time(&top.last())
            && !heads_time(&top.last())
            && is_time(&below.get(top.first().column))
    };
    let Some((top, _)) = rows
        .clone()
        .zip(rows.clone().skip(1))
        .take(PREAMBLE)
        .find(is_top)
    else {
        return Ok(false);
    };
    let mut sides: Vec<_> = top.cells().take_while(heads_time).collect();
    let (lead, first) = (sides.len(), sides[sides.len() - 1].column + 1);
    limits::PEOPLE.check(top.cells().len() - lead)?;
    for cell in top.cells().skip(lead) {
        if is_sum_heading(cell.text) || is_remark_heading(cell.text) {
            poll.notes.push(cell.unused_column());
        } else {
            poll.answers.push(Answers::new(cell, []));
        }
    }
    for row in rows.filter(|row| row.index() > top.index() && !is_sum_heading(row.first().text)) {
        // A day may be written only beside its first time.
        for (index, side) in sides.iter_mut().enumerate() {
            let cell = row.get(side.column);
            if !cell.text.is_empty() || index + 1 == lead {
                *side = cell;
            }
        }
        let choice = Choice::read(&sides, order)?;
        if let choices::Time::Words(_) = choice.time {
            return Err(choice
                .cell
                .error("this is not a time")
                .cure("Write it like 12:00 or 12:00-13:00"));
        }
        for cell in row.cells().filter(|cell| cell.column >= first) {
            let person = poll
                .answers
                .binary_search_by_key(&cell.column, |answers| answers.cell.column);
            match person {
                Ok(person) => poll.answers[person].take(poll.choices.len(), cell, unanswered)?,
                Err(_) if !top.get(cell.column).text.is_empty() => {}
                Err(_) => return Err(cell.error("this column has no name at its top")),
            }
        }
        poll.choices.push(choice);
        limits::CHOICES
            .check(poll.choices.len())
            .map_err(|error| row.first().blame(error))?;
    }
    choices::complete(&mut poll.choices);
    // Each row is one step of a clock, so its end is no guess.
    for choice in &mut poll.choices {
        choice.is_open_ended = false;
    }
    Ok(true)
}
