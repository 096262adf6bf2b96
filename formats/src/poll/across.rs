//! Times across the top and a row for each person: a grid, Doodle, Framadate and Rallly.

use super::choices::{self, Choice};
use super::marks::{Mark, is_sum_heading};
use super::{Answers, Order, PREAMBLE, Poll};
use crate::document::{Node, is_name_heading, is_remark_heading};
use crate::error::{Result, quote};
use crate::limits;
use crate::sheet::{Cell, Row};
use crate::when::When;

/// Rows that each say more of the times than the one above: months, then days, then hours.
struct Header<'a> {
    rows: Vec<Row<'a>>,
    /// The first and the last column with a time.
    first: u32,
    last: u32,
    finest: Detail,
    /// Whether a row of answers follows.
    is_answered: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Detail {
    Month,
    Weekday,
    Day,
    Time,
}

/// Fills in `poll`, and says whether the sheet has this layout. `headings` is the row that would
/// head it as a table.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    headings: Option<Row>,
    order: Order,
    unanswered: &mut Option<Cell<'a>>,
) -> Result<bool> {
    let Some(header) = Header::find(poll.sheet.rows()) else {
        return Ok(false);
    };
    let (top, bottom) = (
        header.rows[0].index(),
        header.rows[header.rows.len() - 1].index(),
    );
    let is_apart = |row: Row| !(top..=bottom).contains(&row.index());
    if !header.is_answered && (headings.is_some_and(is_apart) || header.first == header.last) {
        return Ok(false);
    }
    let columns = header.choices(poll, order)?;
    let mut body = poll.sheet.rows().filter(|row| row.index() > bottom);
    let rows: Vec<_> = body
        .by_ref()
        .take_while(|&row| !header.is_footer(row))
        .collect();
    if let Some(row) = body.next() {
        poll.note(
            row.first(),
            "the rows from here on are below the sums, and are not used",
        );
    }
    let name = header.name_column(&rows);
    let is_mark = |cell: Cell| !cell.text.is_empty() && Mark::parse(cell.text).is_some();
    if rows.len() > 1 && rows.iter().all(|row| is_mark(row.get(name))) {
        let error = rows[0]
            .get(name)
            .error("this column has marks where names should be");
        return Err(error.cure("Put the names to the left of the times"));
    }
    let end = header
        .rows
        .iter()
        .map(|row| row.last().column)
        .max()
        .unwrap_or_default();
    for row in rows {
        // Rallly does not quote names, so each comma in one moves the rest of its row along.
        let has_details = name + 1 < header.first;
        let shift = if has_details {
            row.last().column.saturating_sub(end)
        } else {
            0
        };
        let is_spilt = (name + 1..=name + shift)
            .all(|column| !row.get(column).text.contains('@') && !row.get(column).text.is_empty());
        let shift = if is_spilt && Mark::parse(row.get(header.first).text).is_none() {
            shift
        } else {
            0
        };
        let mut answers = Answers::new(
            row.get(name),
            (1..=shift).map(|more| row.get(name + more).text),
        );
        let mut marks = row
            .cells()
            .filter(|cell| cell.column >= header.first + shift)
            .peekable();
        if answers.name.is_empty() {
            match marks.peek() {
                Some(_) => return Err(answers.cell.error("this row has answers but no name")),
                None if row.cells().all(is_row_number) => continue,
                None => {
                    return Err(row
                        .first()
                        .error("this row has no name in the column of names"));
                }
            }
        }
        for cell in marks {
            match columns.binary_search(&(cell.column - shift)) {
                Ok(choice) => answers.take(choice, cell, unanswered)?,
                Err(_) if cell.column - shift > header.last && cell.column - shift <= end => {}
                Err(_) => {
                    let error = cell.error(format!(
                        "{} is in a column that has no time",
                        quote(cell.text)
                    ));
                    return Err(error.cure("Give the column a time, or clear the cell"));
                }
            }
        }
        poll.answers.push(answers);
        limits::PEOPLE
            .check(poll.answers.len())
            .map_err(|error| row.first().blame(error))?;
    }
    let mut above = poll.sheet.rows().take_while(|row| row.index() < top);
    if let Some(counts) = above.find(|row| row.cells().len() == 5 && row.cells().all(is_row_number))
    {
        poll.group_size = Some(confirm(poll, counts)?);
    }
    Ok(true)
}

fn is_row_number(cell: Cell) -> bool {
    cell.text
        .trim_end_matches('.')
        .parse::<f64>()
        .is_ok_and(f64::is_finite)
}

/// Holds the grid to its row of counts, and gives the sizes of a group from it.
fn confirm(poll: &Poll, row: Row) -> Result<(u32, u32)> {
    let cells: Vec<Node> = row.cells().map(Node::from).collect();
    let days = poll.choices.chunk_by(|a, b| a.day == b.day);
    let found = [
        (poll.answers.len(), "people"),
        (days.clone().count(), "days"),
        (days.map(<[_]>::len).max().unwrap_or(0), "slots a day"),
    ];
    for (cell, (found, what)) in cells.iter().zip(found) {
        let stated = cell.number()?;
        if stated as usize != found {
            let error = cell.error(format!(
                "this says {stated} {what}, but the grid has {found}"
            ));
            return Err(error.cure("Correct the count, or check that the grid is whole"));
        }
    }
    match (
        cells[3].positive(limits::NUMBER)?,
        cells[4].positive(limits::NUMBER)?,
    ) {
        (min, max) if min <= max => Ok((min, max)),
        _ => Err(cells[3].error("the least size of a group is above the greatest")),
    }
}

impl<'a> Header<'a> {
    /// The widest run of rows of times near the top. An export may have a date in its title too.
    fn find(rows: impl Iterator<Item = Row<'a>>) -> Option<Self> {
        let mut found: Vec<Self> = Vec::new();
        let mut is_open = false;
        for row in rows.take(PREAMBLE) {
            let open = found.last_mut().filter(|_| is_open);
            let times = Self::of(row);
            match (open, times) {
                (Some(header), Some(times))
                    if times.finest > header.finest
                        || (times.finest, header.finest) == (Detail::Weekday, Detail::Day) =>
                {
                    header.extend(row, times.finest.max(header.finest), times.last);
                    header.first = header.first.min(times.first);
                }
                (Some(header), _) if header.is_answered_by(row) => {
                    header.is_answered = true;
                    is_open = false;
                }
                // Hours in words, or days as bare numbers, have no name beside them.
                (Some(header), None)
                    if header.finest < Detail::Time
                        && row.cells().all(|cell| {
                            cell.column >= header.first || is_name_heading(cell.text)
                        }) =>
                {
                    let finest = if header.finest == Detail::Month {
                        Detail::Day
                    } else {
                        Detail::Time
                    };
                    header.extend(row, finest, row.last().column);
                }
                (_, times) => {
                    is_open = times.is_some();
                    found.extend(times);
                }
            }
        }
        found
            .into_iter()
            .rev()
            .max_by_key(|header| (header.is_answered, header.last - header.first))
    }

    /// The header that is this row alone, if it is a row of times.
    fn of(row: Row<'a>) -> Option<Self> {
        let detail = |cell: Cell| match When::parse(cell.text) {
            Some(When { clock: Some(_), .. }) => Some(Detail::Time),
            Some(When { day: Some(day), .. }) if day.is_month() => Some(Detail::Month),
            Some(When { day: Some(day), .. }) if day.is_weekday() => Some(Detail::Weekday),
            Some(_) => Some(Detail::Day),
            None => choices::instant(cell.text).map(|_| Detail::Time),
        };
        let cells = row
            .cells()
            .filter(|cell| cell.column > 0)
            .take(limits::CHOICES.most() + 1);
        let times: Vec<_> = cells
            .filter_map(|cell| Some((cell.column, detail(cell)?)))
            .collect();
        let (&(first, _), &(last, _)) = (times.first()?, times.last()?);
        let others = row.cells().filter(|cell| cell.column > first).count() + 1 - times.len();
        let has_marks = row
            .cells()
            .any(|cell| cell.column > first && Mark::parse(cell.text).is_some());
        let finest = times.iter().map(|&(_, detail)| detail).max()?;
        (others <= times.len() && !has_marks).then(|| Self {
            rows: vec![row],
            first,
            last,
            finest,
            is_answered: false,
        })
    }

    fn extend(&mut self, row: Row<'a>, finest: Detail, last: u32) {
        self.rows.push(row);
        self.finest = finest;
        self.last = self.last.max(last);
    }

    /// Whether `row` has a name, and a mark or nothing under the times.
    fn is_answered_by(&self, row: Row) -> bool {
        let mut marks = row
            .cells()
            .filter(|cell| cell.column >= self.first)
            .peekable();
        row.first().column < self.first
            && !row
                .cells()
                .any(|cell| cell.column < self.first && is_name_heading(cell.text))
            && (marks.peek().is_none() || marks.any(|cell| Mark::parse(cell.text).is_some()))
    }

    fn is_footer(&self, row: Row) -> bool {
        let sums = || {
            row.cells()
                .filter(|cell| (self.first..=self.last).contains(&cell.column))
                .map(|cell| cell.text)
        };
        let is_numeric = |text: &str| {
            text.chars()
                .all(|c| c.is_ascii_digit() || ":+/ ().".contains(c))
        };
        let is_named = is_sum_heading(row.first().text);
        sums().next().is_some()
            && sums().all(is_numeric)
            && (is_named || sums().all(|text| text.contains(':')))
    }

    /// Reads the times into `poll`, and gives their columns.
    fn choices(&self, poll: &mut Poll<'a>, order: Order) -> Result<Vec<u32>> {
        let mut cells: Vec<_> = self
            .rows
            .iter()
            .flat_map(|row| row.cells())
            .filter(|cell| cell.column >= self.first)
            .collect();
        cells.sort_by_key(|cell| cell.column);
        let finest = self.rows[self.rows.len() - 1].index();
        let mut above: Vec<Cell> = Vec::new();
        let mut columns = Vec::new();
        for own in cells.chunk_by(|a, b| a.column == b.column) {
            let top = own[0];
            let is_remark =
                top.column > self.last && !top.text.contains(|c: char| c.is_ascii_digit());
            // Beside other times in words, one more is a time too.
            let is_hour = top.row == finest
                && self.rows.len() > 1
                && !is_sum_heading(top.text)
                && !is_remark_heading(top.text);
            if is_remark && !is_hour {
                poll.note(top, &format!("the column {} is not used", quote(top.text)));
                continue;
            }
            // A merged or blank cell continues the one to its left, until a row above starts anew.
            above.retain(|cell| cell.row < top.row);
            above.extend(own);
            poll.choices.push(Choice::read(&above, order)?);
            columns.push(top.column);
            limits::CHOICES
                .check(columns.len())
                .map_err(|error| top.blame(error))?;
        }
        choices::complete(&mut poll.choices);
        Ok(columns)
    }

    /// The column headed like names, or else the first that is not row numbers.
    fn name_column(&self, rows: &[Row]) -> u32 {
        let lead = |row: &Row<'a>| row.cells().take_while(|cell| cell.column < self.first);
        let headed = self
            .rows
            .iter()
            .flat_map(lead)
            .find(|cell| is_name_heading(cell.text));
        let cells = rows
            .iter()
            .flat_map(|row| row.cells().take_while(|cell| cell.column < self.first));
        let wordy = cells
            .filter(|&cell| !is_row_number(cell))
            .map(|cell| cell.column)
            .min();
        // A heading may stand over the row numbers, with the names beside them.
        let is_numbered = |column| rows.iter().all(|row| is_row_number(row.get(column)));
        match headed.map(|cell| cell.column) {
            Some(column) if !is_numbered(column) => column,
            headed => headed.max(wordy).unwrap_or(self.first - 1),
        }
    }
}
