//! The layout with times down the side and a column for each person, which the export scripts for
//! when2meet write.

use super::choices::{Choice, Time};
use super::marks::{Mark, Marks};
use super::{Answers, Context, Poll, times};
use crate::decode::document::footers;
use crate::decode::document::headings::{self, Naming};
use crate::decode::sheet::{Cell, PREAMBLE, Row, SAMPLE, Sheet};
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

/// The headings of the columns of times.
struct TimeColumns<'a> {
    /// The headings of the days, followed by those of the start times. There is at least one.
    starts: Vec<Cell<'a>>,
    end: Option<Cell<'a>>,
    /// Whether no other heading comes before them.
    is_leading: bool,
}

impl<'a> TimeColumns<'a> {
    /// Finds these headings anywhere in `top`. The row `below` distinguishes a heading from a name
    /// such as `Till`.
    fn of(top: Row<'a>, below: Row) -> Option<Self> {
        let is_start =
            |cell: &Cell| heads_time(cell) || headings::is_start(cell.text) && cell.text.len() > 3;
        let lead = top.cells().take_while(is_start).count();
        let is_over_a_time = |cell: &Cell| Mark::parse(below.get(cell.column).text).is_none();
        let later = top.cells().skip(lead).filter(is_over_a_time).take(SAMPLE);
        let mut starts: Vec<_> = (top.cells().take(lead))
            .chain(later.clone().filter(is_start))
            .collect();
        let end = later.clone().find(|cell| headings::is_end(cell.text));
        let end = end.filter(|_| !starts.is_empty());
        let count = starts.len() + usize::from(end.is_some());
        let is_side = |cell: Cell| starts.iter().chain(&end).any(|it| it.column == cell.column);
        let is_leading = top.cells().take(count).all(is_side);
        if starts.is_empty() {
            starts.push(top.get(top.first().column.checked_sub(1)?));
        }
        starts.sort_by_key(|cell| !headings::is_date(cell.text));
        Some(Self {
            starts,
            end,
            is_leading,
        })
    }

    fn all(&self) -> impl Iterator<Item = Cell<'a>> {
        self.starts.iter().copied().chain(self.end)
    }

    /// Whether `cell` is in a column that may belong to a person. If the times lead, any columns
    /// before them hold row numbers.
    fn may_be_a_person(&self, cell: &Cell) -> bool {
        self.all().all(|it| it.column != cell.column)
            && (!self.is_leading || cell.column > self.starts[0].column)
    }
}

/// Whether a column with this heading holds totals, remarks or ids rather than a person's answers.
fn is_aside(heading: &str) -> bool {
    headings::is_sum(heading)
        || headings::is_remark(heading)
        || matches!(heading, "ID" | "id" | "Id" | "Index" | "index")
}

/// Rejects a sheet that has this layout's headings but no rows below them.
pub(super) fn refuse_without_times(sheet: &Sheet) -> Result<()> {
    match sheet.rows().last().map(Row::first).filter(heads_time) {
        Some(cell) => Err(cell
            .error("there are no times below this heading")
            .cure("Add a row for each time, or export the poll again")),
        None => Ok(()),
    }
}

/// Whether `top` has headings of times and names, and `below` a time and marks.
fn is_top(top: Row, below: Row, columns: &TimeColumns) -> bool {
    let is_beside = |cell: &Cell| columns.may_be_a_person(cell);
    // A list of registrations may begin with dates too, so a heading such as `Name` rules this
    // layout out.
    let is_a_name = |cell: Cell| {
        let is_over_names = || match headings::naming(cell.text) {
            Some(Naming::Name) => true,
            naming => naming.is_some() && Mark::parse(below.get(cell.column).text).is_none(),
        };
        !times::is_certain(cell.text) && !is_over_names()
    };
    let mut answers = below.cells().filter(is_beside).peekable();
    let side = &columns.starts[0];
    let time = below.get(side.column).text;
    let has_time = times::is_certain(time) || heads_time(side) && times::find(time).is_some();
    let is_blank = answers.peek().is_none();
    let has_marks = answers.any(|cell| Mark::is_in(cell.text));
    let is_answered = match headings::plain(side.text).as_str() {
        // Many tables have a date column somewhere, so here all other cells must be marks.
        _ if !columns.is_leading => {
            let is_mark = |it: Cell| Mark::is_in(it.text) || is_aside(top.get(it.column).text);
            let names = || {
                top.cells()
                    .filter(is_beside)
                    .filter(|it| !is_aside(it.text))
            };
            has_time && below.cells().filter(is_beside).all(is_mark) && names().next().is_some()
        }
        "" => has_time && has_marks,
        "timestamp" => has_marks || has_time && is_blank,
        _ => has_time || has_marks && heads_time(side),
    };
    let mut names = top.cells().filter(is_beside).take(SAMPLE).peekable();
    is_answered && names.peek().is_some() && names.all(is_a_name)
}

/// Whether `top` is a row in a table of people, and only has a name that could head times, as `Ora`
/// does in Italian.
fn is_listed_person(top: Row, below: Row, columns: &TimeColumns, context: &Context) -> bool {
    let time = below.get(columns.starts[0].column).text;
    context.headings.is_some_and(|it| it.index() < top.index())
        && (context.has_rules || times::find(time).is_none())
}

/// Reads the people from the `top` row, and records what each column holds.
fn read_names<'a>(
    poll: &mut Poll<'a>,
    top: Row<'a>,
    columns: &TimeColumns<'a>,
    context: &Context,
) -> Result<()> {
    poll.columns
        .extend(columns.all().map(|it| (it, it.column, Some("times"))));
    let people = top.cells().filter(|cell| columns.may_be_a_person(cell));
    limits::PEOPLE.check(people.clone().count())?;
    for cell in people {
        let is_mentioned = context.mapping.mentions(cell.text);
        if is_mentioned || is_aside(cell.sound()?.text) {
            poll.columns.push((cell, cell.column, None));
            if !is_mentioned {
                poll.note(
                    cell,
                    &format!("the column {} is not used", quote(cell.text)),
                );
            }
        } else {
            poll.answers.push(Answers::new(cell, cell.text.to_owned()));
        }
    }
    for run in (poll.answers).chunk_by(|a, b| a.cell.column + 1 == b.cell.column) {
        let last = run[run.len() - 1].cell.column;
        poll.columns.push((run[0].cell, last, Some("answers")));
    }
    Ok(())
}

/// Reads the sheet into `poll`, and returns whether it has this layout.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    context: &Context,
    marks: &mut Marks<'a>,
) -> Result<bool> {
    let rows = poll.sheet.rows();
    let mut pairs = rows.clone().zip(rows.clone().skip(1)).take(PREAMBLE);
    let Some((top, columns)) = pairs.find_map(|(top, below)| {
        let columns = TimeColumns::of(top, below).filter(|columns| is_top(top, below, columns))?;
        (!is_listed_person(top, below, &columns, context)).then_some((top, columns))
    }) else {
        return Ok(false);
    };
    poll.header = [top.index(); 2];
    let filter = context.mapping.filter(&top.cells().collect::<Vec<_>>())?;
    read_names(poll, top, &columns, context)?;
    let mut starts = columns.starts.clone();
    let finest = starts.len() - 1;
    let is_sums = |row: &Row| {
        let mut labels = columns
            .all()
            .map(|it| row.get(it.column))
            .chain([row.first()]);
        labels.any(|it| headings::is_sum(it.text))
    };
    for row in rows.filter(|row| row.index() > top.index() && !is_sums(row)) {
        if row
            .cells()
            .map(|it| it.text)
            .eq(top.cells().map(|it| it.text))
            || !filter.keeps(row)?
        {
            continue;
        }
        let lead = if columns.is_leading {
            row.first()
        } else {
            row.get(starts[finest].column)
        };
        if footers::is_footer(row) && times::find(lead.text).is_none() {
            poll.note(
                row.first(),
                "the rows from here on are a footer, and are not used",
            );
            break;
        }
        // A day may be written only beside its first time.
        for (index, side) in starts.iter_mut().enumerate() {
            let cell = row.get(side.column);
            if !cell.text.is_empty() || index == finest {
                *side = cell;
            }
        }
        let mut choice = Choice::read(&starts, context.order)?;
        if let Time::Words(_) = choice.time {
            return Err(choice
                .cell
                .error("this is not a time")
                .cure("Write it like 12:00 or 12:00-13:00"));
        }
        if let Some(end) = columns.end {
            choice.end_at(row.get(end.column), context.order)?;
        }
        read_marks(poll, top, row, &columns, marks)?;
        poll.choices.push(choice);
        limits::CHOICES
            .check(poll.choices.len())
            .map_err(|error| row.first().blame(error))?;
    }
    poll.is_stepped = true;
    Ok(true)
}

/// Records everyone's mark in `row` as their answer to the next choice.
fn read_marks<'a>(
    poll: &mut Poll<'a>,
    top: Row,
    row: Row<'a>,
    columns: &TimeColumns,
    marks: &mut Marks<'a>,
) -> Result<()> {
    let index = poll.choices.len();
    for cell in row.cells().filter(|cell| columns.may_be_a_person(cell)) {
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
    Ok(())
}
