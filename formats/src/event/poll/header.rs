//! The rows of times at the top of a grid, and where its names and answers are.

use std::ops::RangeInclusive;

use super::Poll;
use super::choices::{self, Choice};
use super::marks::Mark;
use super::times::{self, Written};
use crate::decode::document::{Mapping, headings};
use crate::decode::sheet::{Cell, PREAMBLE, Row, SAMPLE, Sheet};
use crate::decode::when::{Clock, LazyOrder, When};
use crate::error::Result;
use crate::limits;

/// The header rows of a grid, each more specific than the one above: months, then days, then hours.
pub(super) struct Header<'a> {
    rows: Vec<Row<'a>>,
    /// An optional last row with the end times.
    ends: Option<Row<'a>>,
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
    /// Finds the header near the top. An export may also have a date in its title, so a header with
    /// answers below it is preferred, and then the widest.
    pub(super) fn find(rows: impl Iterator<Item = Row<'a>>) -> Option<Self> {
        let mut found: Vec<Self> = Vec::new();
        let mut is_open = false;
        let mut rows: Vec<_> = rows.take(PREAMBLE).collect();
        for run in rows.chunk_by_mut(|&a, &b| labelled(a).is_some() && labelled(b).is_some()) {
            run.sort_by_key(|&row| labelled(row));
        }
        for row in rows {
            let open = found.last_mut().filter(|_| is_open);
            let times = Self::of(row);
            match (open, times) {
                (Some(header), times) if header.is_ended_by(row, times.as_ref()) => {
                    header.ends = Some(row);
                }
                (Some(header), Some(times)) if header.is_refined_by(&times) => {
                    header.extend(row, times.finest.max(header.finest), times.last);
                    header.first = header.first.min(times.first);
                }
                (Some(header), None)
                    if header.finest == Detail::Time && header.is_labelled_by(row) => {}
                (Some(header), _) if header.is_answered_by(row) => {
                    header.is_answered = true;
                    is_open = false;
                }
                // A row with no name before the times continues the header, with hours in words or
                // days as bare numbers.
                (Some(header), None)
                    if header.finest < Detail::Time
                        && row
                            .cells()
                            .all(|cell| cell.column >= header.first || is_label(cell.text)) =>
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

    /// A header of this one row, if it is a row of times.
    fn of(row: Row<'a>) -> Option<Self> {
        let detail = |cell: Cell| match times::find(cell.text)?.0 {
            Written::Wall(
                When {
                    day: Some(day),
                    clock: None,
                },
                ..,
            ) => Some(match day {
                _ if day.is_month() => Detail::Month,
                _ if day.is_weekday() => Detail::Weekday,
                _ => Detail::Day,
            }),
            _ => Some(Detail::Time),
        };
        let cells = row
            .cells()
            .filter(|cell| cell.column > 0)
            .take(limits::CHOICES.most() + 1);
        let mut times: Vec<_> = cells
            .filter_map(|cell| Some((cell.column, detail(cell)?)))
            .collect();
        // In a row with times of day, `To` is a label and not the Danish abbreviation of Thursday.
        if times.iter().any(|it| it.1 == Detail::Time) {
            times.retain(|it| !headings::is_end(row.get(it.0).text));
        }
        let (&(first, _), &(last, _)) = (times.first()?, times.last()?);
        let is_counted = |cell: &Cell| cell.column > first && !headings::is_marking(cell.text);
        let others = row.cells().filter(is_counted).count() + 1 - times.len();
        let has_marks = row
            .cells()
            .any(|cell| cell.column > first && Mark::parse(cell.text).is_some());
        // A row with a `Name` heading counts even if most of its cells are not times, since a form
        // may ask many other questions.
        let is_named = times::is_certain(row.get(first).text)
            && row
                .cells()
                .take(SAMPLE)
                .any(|cell| headings::is_over_names(cell.text));
        let finest = times.iter().map(|&(_, detail)| detail).max()?;
        ((others <= times.len() || is_named) && !has_marks).then(|| Self {
            rows: vec![row],
            ends: None,
            first,
            last,
            finest,
            is_answered: false,
        })
    }

    /// Whether the row `times` continues this header with more detail. If the header is a single
    /// date that the row does not start under, that date only describes the export.
    fn is_refined_by(&self, times: &Self) -> bool {
        let is_finer = times.finest > self.finest
            || (times.finest, self.finest) == (Detail::Weekday, Detail::Day);
        is_finer
            && times.last >= self.first
            && (self.first < self.last || times.first <= self.first)
    }

    /// Whether `row` holds the end times for this header. `times` is the same row read as a header,
    /// which identifies it when its label is missing or in an unknown language.
    fn is_ended_by(&self, row: Row, times: Option<&Self>) -> bool {
        let has_label = |row: Row, is: fn(&str) -> bool| {
            let mut lead = row.cells().take_while(|cell| cell.column < self.first);
            lead.any(|cell| is(cell.text))
        };
        let starts = self.rows[self.rows.len() - 1];
        let is_labelled = has_label(row, headings::is_end)
            && (self.finest == Detail::Time || has_label(starts, headings::is_start))
            && row
                .get(self.first)
                .text
                .contains(|c: char| c.is_ascii_digit())
            && !Mark::is_in(row.get(self.first).text);
        let shape = |header: &Self| (header.first, header.last, header.finest);
        // A row that has a heading for names is the real header. The row above it may be a line
        // such as `Exported,2030-03-01 10:00`.
        let is_alike = times.is_some_and(|it| shape(it) == shape(self))
            && self.finest == Detail::Time
            && !has_label(row, headings::is_over_names);
        self.ends.is_none() && (is_labelled || is_alike)
    }

    /// The indices of its first and last rows.
    pub(super) fn rows(&self) -> RangeInclusive<u32> {
        let indices = || self.rows.iter().chain(&self.ends).map(|row| row.index());
        indices().min().unwrap_or(0)..=indices().max().unwrap_or(0)
    }

    /// The last filled column of the header, whether or not it holds a time.
    pub(super) fn end(&self) -> u32 {
        self.rows
            .iter()
            .map(|row| row.last().column)
            .fold(self.last, u32::max)
    }

    /// Whether this is no poll's header, but just some dates in or above a table with these
    /// `headings`.
    pub(super) fn is_incidental(&self, headings: Option<Row>) -> bool {
        let is_narrow = self.first == self.last;
        let is_apart = |row: Row| !self.rows().contains(&row.index());
        let is_over = |row: Row| {
            let own = self.rows[0].get(row.first().column).text;
            let is_a_record =
                !own.is_empty() && !is_label(own) && !row.get(self.last).text.is_empty();
            row.index() < *self.rows().start()
                && !row.get(self.first).text.is_empty()
                && (is_narrow || is_a_record && !self.has_label())
        };
        if self.is_answered {
            headings.is_some_and(is_over)
        } else {
            is_narrow || headings.is_some_and(is_apart)
        }
    }

    fn has_label(&self) -> bool {
        self.rows
            .iter()
            .flat_map(|row| row.cells())
            .take(SAMPLE)
            .any(|it| is_label(it.text))
    }

    /// Whether this header clearly holds times, and starts in the same row as a table's `headings`.
    pub(super) fn is_among(&self, headings: Row) -> bool {
        let is_plain = self.first < self.last || self.finest > Detail::Weekday;
        is_plain && self.rows[0].index() == headings.index()
    }

    fn extend(&mut self, row: Row<'a>, finest: Detail, last: u32) {
        self.rows.push(row);
        self.finest = finest;
        self.last = self.last.max(last);
    }

    /// Whether `row` has only the headings of the columns before the times.
    pub(super) fn is_labelled_by(&self, row: Row) -> bool {
        row.last().column < self.first && row.cells().any(|it| headings::is_over_names(it.text))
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
                .any(|cell| cell.column < self.first && headings::is_over_names(cell.text))
            && (marks.peek().is_none() || marks.any(|cell| Mark::parse(cell.text).is_some()))
    }

    pub(super) fn is_footer(&self, row: Row) -> bool {
        let sums = || {
            row.cells()
                .filter(|cell| (self.first..=self.last).contains(&cell.column))
                .map(|cell| cell.text)
        };
        let is_numeric = |text: &str| {
            text.starts_with('#')
                || text
                    .chars()
                    .all(|c| c.is_ascii_digit() || ":+/ ().,".contains(c))
        };
        // `Total available` labels a row of sums, but `Total Energies` is a respondent.
        let name = row.first().text;
        let (word, rest) = name.split_once(' ').unwrap_or((name, ""));
        let is_named = headings::is_sum(name)
            || headings::is_sum(word) && !rest.starts_with(char::is_uppercase);
        sums().next().is_some()
            && sums().all(is_numeric)
            && (is_named || sums().all(|text| text.contains(':')))
    }

    /// Reads the times into `poll`, and returns their columns. `rows` are the rows of answers.
    pub(super) fn choices(
        &self,
        poll: &mut Poll<'a>,
        rows: &[Row],
        mapping: &Mapping,
        order: LazyOrder,
    ) -> Result<Vec<u32>> {
        let mut cells: Vec<_> = self.rows.iter().flat_map(|row| row.cells()).collect();
        cells.sort_by_key(|cell| cell.column);
        let finest = self.rows[self.rows.len() - 1].index();
        let mut above: Vec<Cell> = Vec::new();
        let mut columns = Vec::new();
        for own in cells.chunk_by(|a, b| a.column == b.column) {
            let top = own[0];
            let is_mentioned = mapping.mentions(top.text);
            let has_time = own.iter().any(|cell| times::find(cell.text).is_some());
            let has_marks = || {
                let texts = rows.iter().take(SAMPLE).map(|row| row.get(top.column).text);
                let mut texts = texts.filter(|text| !text.is_empty()).peekable();
                texts.peek().is_some().then(|| texts.any(Mark::is_in))
            };
            let is_remark = headings::is_sum(top.text)
                || headings::is_remark(top.text)
                || headings::is_over_names(top.text);
            let has_figure = top.text.contains(|c: char| c.is_ascii_digit());
            // In the last of several header rows, a cell may be a time in words, such as `Lunch`.
            let is_hour = top.row == finest && self.rows.len() > 1;
            let is_time = match top.column {
                _ if is_mentioned || is_remark && !has_time => false,
                column if column < self.first => {
                    (has_time || column > 0 && has_figure) && has_marks() == Some(true)
                }
                column => {
                    has_time
                        || (column < self.last || has_figure || is_hour)
                            && has_marks() != Some(false)
                }
            };
            if !is_time {
                continue;
            }
            // A merged or blank cell repeats the one to its left, until a higher row has a new
            // value.
            let level = |cell: &Cell| self.rows.iter().position(|row| row.index() == cell.row);
            above.retain(|cell| level(cell) < level(&top));
            above.extend(own);
            let mut choice = Choice::read(&above, order)?;
            if let Some(ends) = self.ends {
                choice.end_at(ends.get(top.column), order)?;
            }
            poll.choices.push(choice);
            columns.push(top.column);
            limits::CHOICES
                .check(columns.len())
                .map_err(|error| top.blame(error))?;
        }
        let is_dayless =
            |it: &Choice| it.day.is_none() && matches!(it.time, choices::Time::Clock(_));
        if poll.choices.iter().all(is_dayless) {
            self.refuse_lost_dates(poll.sheet)?;
        }
        Ok(columns)
    }

    /// Rejects a sheet whose dates were not recognised as part of the header. Its times would
    /// otherwise apply to every day.
    fn refuse_lost_dates(&self, sheet: &Sheet) -> Result<()> {
        let top = *self.rows().start();
        for row in sheet.rows().take_while(|row| row.index() < top) {
            let (cell, is_next) = (row.get(self.first), row.index() + 1 == top);
            let is_headed = is_label(row.first().text) || row.first().column == self.first;
            match times::find(cell.text) {
                Some(_) if is_next || is_headed => {
                    let error = cell.error("this date is cut off from the times below it");
                    return Err(
                        error.cure("Put the times straight under it, and the names to their left")
                    );
                }
                None if is_next && cell.text.contains(|c: char| c.is_ascii_digit()) => {
                    return Err(choices::unreadable(cell));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The heading of each column that is not in `times`, or an empty cell if it has none. `labels`
    /// is an optional row of headings just below the header.
    pub(super) fn others(&self, times: &[u32], labels: Option<Row<'a>>) -> Vec<Cell<'a>> {
        let heading = |column| {
            let cells = self.rows.iter().chain(&labels).map(|row| row.get(column));
            let rank = |cell: &Cell| (headings::is_over_names(cell.text), !cell.text.is_empty());
            cells.rev().max_by_key(rank)
        };
        let headed = self
            .rows
            .iter()
            .flat_map(|row| row.cells())
            .map(|cell| cell.column);
        let mut columns: Vec<_> = (self.first.saturating_sub(SAMPLE as u32)..self.first)
            .chain(headed)
            .collect();
        columns.sort_unstable();
        columns.dedup();
        columns.retain(|column| times.binary_search(column).is_err());
        columns.into_iter().filter_map(heading).collect()
    }
}

/// The label of a header row. Such rows are read in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Date,
    Start,
    End,
}

/// The label of `row`. A name such as `Till` in a row of marks does not count.
fn labelled(row: Row) -> Option<Label> {
    let (own, label) = [row.first(), row.last()].into_iter().find_map(|cell| {
        let label = match cell.text {
            text if headings::is_date(text) => Label::Date,
            text if headings::is_start(text) || headings::plain(text) == "time" => Label::Start,
            text if headings::is_end(text) => Label::End,
            _ => return None,
        };
        Some((cell.column, label))
    })?;
    let mut rest = row.cells().filter(|it| it.column != own).take(SAMPLE);
    let is_time = |text: &str| times::find(text).is_some() || Clock::parse(text).is_some();
    rest.any(|it| !Mark::is_in(it.text) && is_time(it.text))
        .then_some(label)
}

/// Whether `text` can label a row of times, and so is not a person's name.
pub(super) fn is_label(text: &str) -> bool {
    headings::is_over_names(text)
        || headings::is_start(text)
        || headings::is_date(text)
        || headings::plain(text) == "time"
}
