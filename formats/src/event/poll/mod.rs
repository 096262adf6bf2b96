//! Availability grids, forms, and the exports of Doodle, Framadate, Nextcloud, Rallly and when2meet.
//!
//! Polls are recognised by their layout, of which there are three: a row for each person under rows
//! of times (`across`), a column for each person beside columns of times (`down`), and answers that
//! list times (`form`).

mod across;
mod afternoons;
mod choices;
mod down;
mod form;
mod header;
mod listed;
mod marks;
mod questions;
mod respondents;
mod settled;
mod slots;
mod times;
mod unread;

use std::ops::Range;

use convene_heuristics::SlotSet;
use rustc_hash::FxHashMap;

use crate::decode::document::{Mapping, Table, keys};
use crate::decode::sheet::{Cell, Row, SAMPLE, Sheet};
use crate::decode::when::{DateOrder, LazyOrder};
use crate::decode::zones;
use crate::error::{Error, Result, quote};
use crate::event::reading::Reading;
use crate::names;
use choices::Choice;
pub(crate) use marks::Mark;
use marks::Marks;
pub(crate) use unread::refuse_unread;

/// The times that a poll offers, and everyone's answers.
pub(crate) struct Poll<'a> {
    pub(crate) sheet: &'a Sheet,
    /// The first and the last row of its header.
    header: [u32; 2],
    /// The heading, the last column and the meaning of each run of columns.
    columns: Vec<(Cell<'a>, u32, Option<&'static str>)>,
    /// The times as they were written. [`Self::over`] maps them to an event's slots.
    choices: Vec<Choice<'a>>,
    /// Whether the times are regular steps of a clock, so that each one's end is certain.
    is_stepped: bool,
    /// Whether the times are only in order of their first appearance in the answers.
    is_unordered: bool,
    answers: Vec<Answers<'a>>,
    /// The least and the greatest size of a group, if a first row of counts gives them.
    pub(crate) group_size: Option<(u32, u32)>,
    /// What the organiser should be told.
    pub(crate) notes: Vec<String>,
}

/// One person's answers, as runs of the indices of choices.
struct Answers<'a> {
    /// The cell with the person's name.
    cell: Cell<'a>,
    name: String,
    /// Their email address, if the poll has it.
    address: Option<&'a str>,
    yes: Vec<Range<u32>>,
    if_need_be: Vec<Range<u32>>,
}

/// One person's answers in terms of slots.
pub(crate) struct Availability {
    pub(crate) unavailable: SlotSet,
    pub(crate) if_need_be: SlotSet,
}

/// What each layout needs to know besides the sheet.
struct Context<'a, 'c> {
    /// The row that would hold the headings if the sheet were a table of people.
    headings: Option<Row<'a>>,
    /// Whether that table would have keys other than `name` and `email`.
    has_rules: bool,
    mapping: &'c Mapping<'c>,
    order: LazyOrder<'c>,
}

impl<'a> Poll<'a> {
    /// Reads the sheet, or gives `None` if it is not laid out like a poll.
    pub(crate) fn read(
        sheet: &'a Sheet,
        order: Option<DateOrder>,
        mapping: &Mapping,
    ) -> Result<Option<Self>> {
        let is_rule = |key: &str| !matches!(key, "name" | "email");
        if mapping.keys().any(is_rule) {
            return Ok(None);
        }
        let found = Table::headings(sheet, &keys::PERSON, mapping);
        let context = Context {
            headings: found.as_ref().map(|&(row, _)| row),
            has_rules: found
                .is_some_and(|(_, keys)| keys.contains("name") && keys.into_iter().any(is_rule)),
            mapping,
            order: &|| order.or_else(|| sheet.date_order()),
        };
        let mut poll = Self {
            sheet,
            header: [0; 2],
            columns: Vec::new(),
            choices: Vec::new(),
            is_stepped: false,
            is_unordered: false,
            answers: Vec::new(),
            group_size: None,
            notes: Vec::new(),
        };
        let mut marks = Marks::default();
        let is_poll = form::read(&mut poll, &context, &mut marks)?
            || down::read(&mut poll, &context, &mut marks)?
            || across::read(&mut poll, &context, &mut marks)?;
        if !is_poll {
            if context.headings.is_none() {
                down::refuse_without_times(sheet)?;
            }
            return Ok(None);
        }
        let is_all_yes = poll
            .answers
            .iter()
            .all(|it| it.count() == poll.choices.len());
        poll.notes
            .extend(marks.finish(is_all_yes)?.iter().map(Error::to_string));
        if poll.answers.is_empty() || poll.choices.is_empty() {
            return Err(unanswered(sheet));
        }
        poll.keep_latest_answers()?;
        // A row with no available time gets a note, because it may really be a line of text below
        // the grid.
        if let Some(absent) = poll.answers.iter().rfind(|answers| answers.count() == 0) {
            poll.note(
                absent.cell,
                &format!("{} is available at no time", quote(&absent.name)),
            );
        }
        poll.apply_zone();
        Ok(Some(poll))
    }

    /// Keeps only the last row of someone who answered twice. It fails if the two answers seem to
    /// be from different people.
    fn keep_latest_answers(&mut self) -> Result<()> {
        let mut earlier = FxHashMap::default();
        let mut is_kept = vec![true; self.answers.len()];
        for (index, later) in self.answers.iter().enumerate() {
            let Some(before) = earlier.insert(names::fold(&later.name), index) else {
                continue;
            };
            let (first, name) = (&self.answers[before], quote(&later.name));
            let rows = format!("rows {} and {}", first.cell.row + 1, later.cell.row + 1);
            let addresses = first.address.zip(later.address);
            if first.cell.row == later.cell.row
                || addresses.is_some_and(|(a, b)| !a.eq_ignore_ascii_case(b))
            {
                let rows = if addresses.is_some() {
                    format!(" in {rows}, with two addresses")
                } else {
                    String::new()
                };
                let error = later
                    .cell
                    .error(format!("the name {name} is repeated{rows}"));
                return Err(error.cure("Remove one, or add to it what tells the two apart"));
            }
            is_kept[before] = false;
            let remark = later.cell.error(format!(
                "{name} has answered in {rows}, and the later answer is taken"
            ));
            self.notes.push(
                remark
                    .cure("If they are two people, tell their names apart")
                    .to_string(),
            );
        }
        let mut is_kept = is_kept.into_iter();
        self.answers.retain(|_| is_kept.next().unwrap_or(true));
        Ok(())
    }

    /// Applies a time zone that is named in or above the header, as in Rallly's exports.
    fn apply_zone(&mut self) {
        let top = self
            .sheet
            .rows()
            .take_while(|row| row.index() <= self.header[1]);
        let texts = top
            .flat_map(|row| row.cells().take(SAMPLE))
            .map(|cell| cell.text);
        // A zone that follows a single time, or the timestamp of the export, does not apply to the
        // whole poll.
        let is_general = |(before, _): &(&str, _)| {
            times::find(before).is_none() && !respondents::is_timestamp(before)
        };
        if let Some((_, zone)) = texts.filter_map(zones::trailing).find(is_general) {
            for choice in &mut self.choices {
                choice.zone.get_or_insert_with(|| zone.clone());
            }
        }
    }

    /// How it was read, apart from its times.
    fn reading(&self) -> Reading {
        let mut reading = Reading::of_sheet(self.sheet, "people", "poll");
        reading.header = Some(self.header.map(|row| row + 1));
        reading.entries = self.answers.len();
        let mut columns = self.columns.clone();
        columns.sort_by_key(|(heading, ..)| heading.column);
        for (heading, last, meaning) in columns {
            reading.add_columns(heading, last, meaning);
        }
        reading
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Cell<'_>> {
        self.answers.iter().map(|answers| Cell {
            text: &answers.name,
            ..answers.cell
        })
    }

    /// The email address that goes with each of [`Self::names`].
    pub(crate) fn addresses(&self) -> impl Iterator<Item = Option<&str>> {
        self.answers.iter().map(|answers| answers.address)
    }

    /// Sets the poll's file as the location of `error`.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(&self.sheet.path)
    }

    /// Removes the trailing footer from `rows`, and adds a note about it.
    fn drop_footer(&mut self, rows: &mut Vec<Row>, is_footer: impl Fn(Row) -> bool) {
        let footer = rows.iter().rev().take_while(|&&row| is_footer(row)).count();
        if let Some(row) = rows.split_off(rows.len() - footer).first() {
            self.note(
                row.first(),
                "the rows from here on are a footer, and are not used",
            );
        }
    }

    fn note(&mut self, cell: Cell, remark: &str) {
        self.notes.push(cell.error(remark).to_string());
    }
}

impl<'a> Answers<'a> {
    fn new(cell: Cell<'a>, name: String) -> Self {
        Self {
            cell,
            name,
            address: None,
            yes: Vec::new(),
            if_need_be: Vec::new(),
        }
    }

    /// Records `mark` for a range of choices, which must come after those recorded so far.
    fn take(&mut self, choices: Range<usize>, mark: Mark) {
        let runs = match mark {
            Mark::Yes => &mut self.yes,
            Mark::IfNeedBe => &mut self.if_need_be,
            Mark::No | Mark::Unanswered => return,
        };
        let (start, end) = (choices.start as u32, choices.end as u32);
        match runs.last_mut() {
            Some(run) if run.end == start => run.end = end,
            _ => runs.push(start..end),
        }
    }

    /// The number of times at which the person can come.
    fn count(&self) -> usize {
        self.yes
            .iter()
            .chain(&self.if_need_be)
            .map(ExactSizeIterator::len)
            .sum()
    }
}

fn unanswered(sheet: &Sheet) -> Error {
    let error = Error::new("nobody has answered").cure("Add a row for each person");
    error.in_file(&sheet.path)
}

#[cfg(test)]
mod tests;
