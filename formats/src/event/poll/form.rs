//! A form whose answers list times, as the checkboxes of Google and Microsoft Forms give them.
//!
//! A question may hold part of each time, as in `Availability [Monday]`, or the answers may hold
//! whole times. A form may also have one question for days and another for times of day.

use super::listed::{Offers, items};
use super::marks::{Mark, Marks};
use super::questions::{self, subject};
use super::respondents::NameColumns;
use super::{Context, Poll, times};
use crate::decode::document::{emit, footers};
use crate::decode::sheet::{Cell, Row};
use crate::error::{Result, quote};
use crate::limits;

/// Reads the sheet into `poll`, and returns whether it has this layout.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    context: &Context<'a, '_>,
    marks: &mut Marks<'a>,
) -> Result<bool> {
    let first_wide_row = || poll.sheet.rows().find(|row| row.cells().len() > 1);
    let Some(top) = context.headings.or_else(first_wide_row) else {
        return Ok(false);
    };
    let mut rows: Vec<_> = poll
        .sheet
        .rows()
        .filter(|row| row.index() > top.index())
        .collect();
    let mut questions = questions::find(top, &rows, context);
    let pair = questions::days_and_hours(top, &questions, &rows, context);
    match pair {
        Some(pair) => questions = pair.into(),
        None => refuse_repeats(&questions)?,
    }
    questions.sort_by_key(|it| it.column);
    let Some(&first) = questions.first() else {
        return Ok(false);
    };
    poll.drop_footer(&mut rows, footers::is_footer);
    if let Some([days, hours]) = pair {
        let hours = quote(hours.text);
        poll.note(
            days,
            &format!(
                "people are taken to be free on each of these days, at each time under {hours}"
            ),
        );
    } else if times::find(first.text).is_none() {
        poll.note(
            first,
            "the answers to this question are taken as the times at which people can come",
        );
    }
    poll.header = [top.index(); 2];
    poll.columns
        .extend(questions.iter().map(|&it| (it, it.column, Some("times"))));
    let filter = context.mapping.filter(&top.cells().collect::<Vec<_>>())?;
    poll.notes
        .extend(context.mapping.notes(&filter, &rows.iter().copied()));

    let subjects: Vec<_> = questions.iter().map(|&it| (subject(it), it)).collect();
    let mut offers = Offers::default();
    let mut ticked = Vec::new();
    for &row in &rows {
        let mut own = Vec::new();
        if marks.faults.keep(filter.keeps(row))? == Some(true) {
            let asked: Vec<_> = match pair {
                Some([days, hours]) => answers(row, days).map(|day| (Some(day), hours)).collect(),
                None => subjects.clone(),
            };
            for (subject, question) in asked {
                for answer in answers(row, question) {
                    limits::CHOICES
                        .check(own.len())
                        .map_err(|error| answer.blame(error))?;
                    let index = offers.index(subject, answer, context.order);
                    own.extend(marks.faults.keep(index)?);
                }
            }
            ticked.push((row, own));
        }
    }
    marks.faults.finish()?;
    if offers.choices.is_empty() {
        return Err(first.error("nobody has chosen a time"));
    }
    poll.choices = offers.choices;
    poll.is_unordered = true;

    let is_other = |cell: &Cell| {
        questions
            .binary_search_by_key(&cell.column, |it| it.column)
            .is_err()
    };
    let others: Vec<_> = top.cells().filter(is_other).collect();
    let names = NameColumns::choose(poll, &others, &rows, context.mapping)?;
    limits::PEOPLE
        .check(ticked.len())
        .map_err(|error| poll.blame(error))?;
    for (row, mut own) in ticked {
        let mut answers = names.respondent(row)?;
        if answers.name.is_empty() {
            marks
                .faults
                .keep::<()>(Err(answers.cell.error("this row has no name")))?;
        }
        own.sort_unstable();
        own.dedup();
        for choice in own {
            answers.take(choice..choice + 1, Mark::Yes);
        }
        poll.answers.push(answers);
    }
    Ok(true)
}

/// Rejects two `questions` about the same times, because their answers could contradict each other.
fn refuse_repeats<'a>(questions: &[Cell<'a>]) -> Result<()> {
    let mut asked = rustc_hash::FxHashSet::default();
    let about = |it: Cell<'a>| times::find(it.text).map_or(it.text, |(_, part)| part);
    if let Some(cell) = questions
        .iter()
        .find(|&&it| !asked.insert(subject(it).map(about)))
    {
        let error = cell.error("this question is about the same times as an earlier one");
        return Err(error.cure(format!(
            "Pass over one of them, with `columns: {{{}: null}}`",
            emit::text(cell.text)
        )));
    }
    Ok(())
}

/// Each of the answers in `row` to a `question`.
fn answers<'a>(row: Row<'a>, question: Cell) -> impl Iterator<Item = Cell<'a>> + use<'a> {
    let cell = row.get(question.column);
    items(cell.text)
        .into_iter()
        .map(move |text| Cell { text, ..cell })
}
