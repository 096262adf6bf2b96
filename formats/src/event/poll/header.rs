//! The rows of times at the top of a grid, and where its names and answers are.

use std::ops::RangeInclusive;

use super::choices::{self, Choice};
use super::marks::Mark;
use super::{Order, PREAMBLE, Poll};
use crate::decode::document::{is_name_heading, is_remark_heading, is_sum_heading};
use crate::decode::sheet::{Cell, Row};
use crate::decode::when::When;
use crate::error::Result;
use crate::limits;

/// Rows that each say more of the times than the one above: months, then days, then hours.
pub(super) struct Header<'a> {
    rows: Vec<Row<'a>>,
    /// The first and the last column with a time.
    pub(super) first: u32,
    pub(super) last: u32,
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

impl<'a> Header<'a> {
    /// The widest run of rows of times near the top. An export may have a date in its title too.
    pub(super) fn find(rows: impl Iterator<Item = Row<'a>>) -> Option<Self> {
        let mut found: Vec<Self> = Vec::new();
        let mut is_open = false;
        for row in rows.take(PREAMBLE) {
            let open = found.last_mut().filter(|_| is_open);
            let times = Self::of(row);
            match (open, times) {
                (Some(header), Some(times)) if header.is_refined_by(&times) => {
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

    /// Whether the row of `times` belongs under this header. A lone date that it does not start
    /// under is a detail of the export.
    fn is_refined_by(&self, times: &Self) -> bool {
        let is_finer = times.finest > self.finest
            || (times.finest, self.finest) == (Detail::Weekday, Detail::Day);
        is_finer && (self.first < self.last || times.first <= self.first)
    }

    /// The indices of its first and last rows.
    pub(super) fn rows(&self) -> RangeInclusive<u32> {
        self.rows[0].index()..=self.rows[self.rows.len() - 1].index()
    }

    /// Its last column, with a time or not.
    pub(super) fn end(&self) -> u32 {
        self.rows
            .iter()
            .map(|row| row.last().column)
            .fold(self.last, u32::max)
    }

    /// Whether these are just dates in or above a table with these `headings`.
    pub(super) fn is_incidental(&self, headings: Option<Row>) -> bool {
        let is_narrow = self.first == self.last;
        let is_apart = |row: Row| !self.rows().contains(&row.index());
        let is_over =
            |row: Row| row.index() < *self.rows().start() && !row.get(self.first).text.is_empty();
        if self.is_answered {
            is_narrow && headings.is_some_and(is_over)
        } else {
            is_narrow || headings.is_some_and(is_apart)
        }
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

    pub(super) fn is_footer(&self, row: Row) -> bool {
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
    pub(super) fn choices(&self, poll: &mut Poll<'a>, order: Order) -> Result<Vec<u32>> {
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
                poll.notes.push(top.unused_column());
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
    pub(super) fn name_column(&self, rows: &[Row]) -> u32 {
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

pub(super) fn is_row_number(cell: Cell) -> bool {
    cell.text
        .trim_end_matches('.')
        .parse::<f64>()
        .is_ok_and(f64::is_finite)
}
