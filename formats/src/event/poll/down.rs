//! Times down the side and a column for each person, as the export scripts for when2meet write.

use super::choices::{Choice, Time};
use super::marks::{Mark, Marks};
use super::{Answers, Context, PREAMBLE, Poll, times};
use crate::decode::document::footers;
use crate::decode::document::headings::{self, Naming};
use crate::decode::sheet::{Cell, Row, Sheet};
use crate::decode::zones;
use crate::error::{Result, quote};
use crate::limits;

#[rustfmt::skip]
const TIME_HEADINGS: &[&str] = &[
    "time", "times", "timestamp", "datetime", "date_time", "date_and_time", "slot", "time_slot",
    "timeslot", "when", "zeit", "uhrzeit", "heure", "hora", "ora", "tijd",
];

fn heads_time(cell: &Cell) -> bool {
    let text = zones::trailing(cell.text).map_or(cell.text, |(text, _)| text);
    TIME_HEADINGS.contains(&headings::plain(text).as_str()) || headings::is_date(text)
}

/// The headings of the columns of times that `top` begins with. The second may be that of ends.
fn sides(top: Row<'_>) -> (Vec<Cell<'_>>, Option<Cell<'_>>) {
    let is_side =
        |cell: &Cell| heads_time(cell) || headings::is_start(cell.text) && cell.text.len() > 3;
    let mut sides: Vec<_> = top.cells().take_while(is_side).collect();
    let is_end = |cell: &Cell| headings::is_end(cell.text) && !sides.is_empty();
    let end = top.cells().nth(sides.len()).filter(is_end);
    if sides.is_empty() && top.first().column > 0 {
        sides.push(top.get(top.first().column - 1));
    }
    (sides, end)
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

/// Whether `top` has headings of times and then names, and `below` a time and then marks.
fn is_top(top: Row, below: Row) -> bool {
    let (sides, end) = sides(top);
    let Some(last) = end.or(sides.last().copied()) else {
        return false;
    };
    let is_beside = |cell: &Cell| cell.column > last.column;
    // A list of registrations may begin with dates too.
    let is_a_name = |cell: Cell| {
        let is_over_names = || match headings::naming(cell.text) {
            Some(Naming::Name) => true,
            naming => naming.is_some() && Mark::parse(below.get(cell.column).text).is_none(),
        };
        !times::is_plainly_one(cell.text) && !is_over_names()
    };
    let mut answers = below.cells().filter(is_beside).peekable();
    let time = below.get(sides[0].column).text;
    let has_time =
        times::is_plainly_one(time) || heads_time(&sides[0]) && times::find(time).is_some();
    let is_blank = answers.peek().is_none();
    let has_marks = answers.any(|cell| Mark::is_in(cell.text));
    let is_answered = match headings::plain(sides[0].text).as_str() {
        "" => has_time && has_marks,
        "timestamp" => has_marks || has_time && is_blank,
        _ => has_time || has_marks && heads_time(&sides[0]),
    };
    is_answered && is_beside(&top.last()) && top.cells().filter(is_beside).take(200).all(is_a_name)
}

/// Fills in `poll`, and says whether the sheet has this layout.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    context: &Context,
    marks: &mut Marks<'a>,
) -> Result<bool> {
    let rows = poll.sheet.rows();
    let mut pairs = rows.clone().zip(rows.clone().skip(1)).take(PREAMBLE);
    let Some((top, _)) = pairs.find(|&(top, below)| is_top(top, below)) else {
        return Ok(false);
    };
    poll.header = [top.index(); 2];
    let (mut sides, end) = sides(top);
    let (lead, first) = (
        sides.len(),
        end.unwrap_or(sides[sides.len() - 1]).column + 1,
    );
    let filter = context.mapping.filter(&top.cells().collect::<Vec<_>>())?;
    poll.columns.push((sides[0], first - 1, Some("times")));
    let people = top.cells().filter(|cell| cell.column >= first);
    limits::PEOPLE.check(people.clone().count())?;
    for cell in people {
        let is_told =
            context.mapping.find(cell.text).is_some() || context.mapping.filters_by(cell.text);
        if is_told || headings::is_sum(cell.text) || headings::is_remark(cell.sound()?.text) {
            poll.columns.push((cell, cell.column, None));
            if !is_told {
                poll.note(
                    cell,
                    &format!("the column {} is not used", quote(cell.text)),
                );
            }
        } else {
            poll.answers.push(Answers::new(cell, cell.text.to_owned()));
        }
    }
    if let Some((first, last)) = poll.answers.first().zip(poll.answers.last()) {
        poll.columns
            .push((first.cell, last.cell.column, Some("answers")));
    }
    for row in rows.filter(|row| row.index() > top.index() && !headings::is_sum(row.first().text)) {
        if row
            .cells()
            .map(|it| it.text)
            .eq(top.cells().map(|it| it.text))
            || !filter.keeps(row)?
        {
            continue;
        }
        if footers::is_footer(row) && times::find(row.first().text).is_none() {
            poll.note(
                row.first(),
                "the rows from here on are a footer, and are not used",
            );
            break;
        }
        // A day may be written only beside its first time.
        for (index, side) in sides.iter_mut().enumerate() {
            let cell = row.get(side.column);
            if !cell.text.is_empty() || index + 1 == lead {
                *side = cell;
            }
        }
        let mut choice = Choice::read(&sides, context.order)?;
        if let Time::Words(_) = choice.time {
            return Err(choice
                .cell
                .error("this is not a time")
                .cure("Write it like 12:00 or 12:00-13:00"));
        }
        if let Some(end) = end {
            choice.end_at(row.get(end.column), context.order)?;
        }
        let index = poll.choices.len();
        for cell in row.cells().filter(|cell| cell.column >= first) {
            let from = poll
                .answers
                .partition_point(|it| it.cell.column < cell.column);
            let to = poll
                .answers
                .partition_point(|it| it.cell.column <= cell.last_column());
            if from < to {
                let mark = marks.read(cell)?;
                for answers in &mut poll.answers[from..to] {
                    answers.take(index..index + 1, mark);
                }
            } else if top.get(cell.column).text.is_empty() {
                return Err(cell.error("this column has no name at its top"));
            }
        }
        poll.choices.push(choice);
        limits::CHOICES
            .check(poll.choices.len())
            .map_err(|error| row.first().blame(error))?;
    }
    poll.is_stepped = true;
    Ok(true)
}
