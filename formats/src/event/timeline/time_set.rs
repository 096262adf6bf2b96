//! The entries of a time set: `3`, `3..6`, a tag, a date, a weekday, `Tue 09:00-10:30`.

use std::ops::Range;

use convene_heuristics::{SlotId, SlotSet};

use super::{Timeline, Window};
use crate::decode::when::{self, Clock, Day, LazyOrder, When};
use crate::error::{Error, Result, quote};
use crate::names;

const FORMS: &str = "Use a slot number, 3..6, a tag, a date, a weekday, 09:00-10:30, \
                     after 14:00, or a date or weekday followed by such times or a tag";

const IN_A_BREAK: &str = "To list a lunch or the like in a break, add slots that cover it, and give \
                          that meeting `plenary: yes` so that nothing else takes them";

/// What the entries of a time set name.
#[derive(Clone, Default)]
pub(crate) struct Stretches {
    pub(super) slots: Vec<Range<u32>>,
    pub(super) windows: Vec<Window>,
    /// Whether this is an entry such as `after 14:00`, which may be meant to narrow another.
    pub(super) is_condition: bool,
}

impl Stretches {
    pub(crate) fn len(&self) -> usize {
        self.slots.len() + self.windows.len()
    }

    pub(crate) fn extend(&mut self, more: &Self) {
        self.slots.extend_from_slice(&more.slots);
        self.windows.extend_from_slice(&more.windows);
    }

    /// Whether one of two entries may be meant to narrow the other, and not to add to it, as in
    /// `Friday, after 14:00`.
    pub(crate) fn may_narrow(&self, other: &Self, timeline: &Timeline) -> bool {
        let slots = |entry: &Self| entry.clone().covered(timeline);
        (self.is_condition || other.is_condition)
            && !slots(self).intersection(&slots(other)).is_empty()
    }

    /// Every slot that the set overlaps. This is for sets that exclude time.
    pub(crate) fn touched(self, timeline: &Timeline) -> SlotSet {
        self.select(timeline, Timeline::touched)
    }

    /// The slots that the set names, and those that its times overlap. A named slot does not
    /// include the slots that overlap it.
    pub(crate) fn named(self, timeline: &Timeline) -> SlotSet {
        timeline
            .touched(self.windows)
            .union(&SlotSet::from_runs(self.slots))
    }

    /// The slots that the set's entries together cover entirely. This is for sets that allow time.
    pub(crate) fn covered(self, timeline: &Timeline) -> SlotSet {
        self.select(timeline, Timeline::covered)
    }

    fn select(
        mut self,
        timeline: &Timeline,
        pick: fn(&Timeline, Vec<Window>) -> SlotSet,
    ) -> SlotSet {
        self.windows
            .extend(self.slots.iter().map(|run| timeline.window_of(run)));
        pick(timeline, self.windows).union(&SlotSet::from_runs(self.slots))
    }
}

impl Timeline {
    /// Adds what one entry of a time set names, unless it is a [`when::Phrase`].
    pub(crate) fn add_entry(
        &self,
        entry: &str,
        order: LazyOrder,
        to: &mut Stretches,
    ) -> Result<()> {
        let range = entry.split_once("..").or_else(|| entry.split_once('…'));
        let (first, last) = range.unwrap_or((entry, entry));
        if let (Some(first), Some(last)) = (self.numbered(first), self.numbered(last)) {
            let (first, last) = (first?, last?);
            if first.start > last.start {
                return Err(backwards(entry));
            }
            to.slots.push(first.start..last.end);
            return Ok(());
        }
        if let Some((_, slots)) = self.tags.get(&names::fold(entry)) {
            to.slots.extend_from_slice(slots.runs());
            return Ok(());
        }
        if let Some(When { day, clock }) = When::parse(entry) {
            self.need_dates(entry)?;
            return self.add_days(day.unwrap_or_default().settle(order)?, clock, entry, to);
        }
        // A range of days may be written with a dash: `Mon-Fri` means `Mon..Fri`.
        let (first, last) = range
            .or_else(|| entry.split_once(['-', '–']))
            .unwrap_or_default();
        match (Day::parse(first), When::parse(last)) {
            (
                Some(first),
                Some(When {
                    day: Some(last),
                    clock,
                }),
            ) => {
                self.need_dates(entry)?;
                if let Some(weekdays) = first.through(last) {
                    return self.add_days(weekdays, clock, entry, to);
                }
                let dates = first.settle(order)?.date().zip(last.settle(order)?.date());
                let (first, last) = dates.ok_or_else(|| self.unknown(entry))?;
                if first > last {
                    return Err(backwards(entry));
                }
                let mut dates = self
                    .dates
                    .iter()
                    .filter(|date| (first..=last).contains(date));
                dates.try_for_each(|&date| self.add_days(date.into(), clock, entry, to))
            }
            _ => Err(self.unknown(entry)),
        }
    }

    pub(super) fn add_days(
        &self,
        day: Day,
        clock: Option<Clock>,
        entry: &str,
        to: &mut Stretches,
    ) -> Result<()> {
        match clock {
            Some(Clock { end: None, .. }) => {
                let error = Error::new(format!("{} has no end", quote(entry)));
                return Err(error.cure("Write a range, such as 09:00-10:30"));
            }
            Some(clock) if self.looks_like_afternoon(day, clock) => {
                let error = Error::new(format!(
                    "{} has slots only if it means after noon",
                    quote(entry)
                ));
                return Err(error.cure(
                    "Write 14:00-16:00 or 2-4pm for the afternoon, and 02:00-04:00 for the night",
                ));
            }
            Some(clock) => to.windows.extend(self.windows(day, clock)),
            None => {
                let exact = day
                    .date()
                    .map(|date| self.dates.partition_point(|&other| other < date));
                let (first, count) = exact.map_or((0, usize::MAX), |first| (first, 1));
                let days = (first as u32..).zip(&self.dates[first..]).take(count);
                let days = days.filter(|&(_, &date)| day.matches(date));
                to.slots.extend(days.map(|(day, _)| self.slots.of_day(day)));
            }
        }
        Ok(())
    }

    fn looks_like_afternoon(&self, day: Day, clock: Clock) -> bool {
        let misses = |clock| self.touched(self.windows(day, clock)).is_empty();
        clock.may_be_afternoon && misses(clock) && !misses(clock.in_the_afternoon())
    }

    /// The slots of `7`, `slot 7` or `day 2`, or `None` if the text is not of that form.
    fn numbered(&self, text: &str) -> Option<Result<Range<u32>>> {
        let digits = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == ' ');
        let unit = text[..text.len() - digits.len()]
            .trim()
            .to_ascii_lowercase();
        let digits = digits.trim().trim_end_matches(".0");
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let (unit, count) = match unit.as_str() {
            _ if !is_number || (!unit.is_empty() && self.tags.contains_key(&names::fold(text))) => {
                return None;
            }
            "" | "slot" => ("slot", self.slots.len() as u32),
            "day" => ("day", self.slots.days()),
            _ => return None,
        };
        Some(
            match digits
                .parse()
                .ok()
                .filter(|number| (1..=count).contains(number))
            {
                Some(number) if unit == "day" => Ok(self.slots.of_day(number - 1)),
                Some(number) => Ok(number - 1..number),
                None => Err(Error::new(format!("there is no {unit} {}", quote(digits)))
                    .cure(format!("They are numbered from 1 to {count}"))),
            },
        )
    }

    /// The slot that a pin names by its number or its start.
    pub(crate) fn pinned(&self, text: &str, order: LazyOrder) -> Result<SlotId> {
        if let Some(slots) = self
            .numbered(text)
            .filter(|_| !text.starts_with(['d', 'D']))
        {
            return Ok(SlotId(slots?.start));
        }
        let windows = match (when::instant(text), When::parse(text)) {
            (Some(instant), _) if self.zone.is_some() => vec![self.window(&(instant..instant))],
            (
                None,
                Some(When {
                    day,
                    clock: Some(clock),
                }),
            ) => self.windows(day.unwrap_or_default().settle(order)?, clock),
            (Some(_), _) => {
                let error = Error::new(format!(
                    "{} has an offset, but the event has no `timezone`",
                    quote(text)
                ));
                return Err(error.cure("Leave the offset out"));
            }
            _ => {
                let error = Error::new(format!("{} is not a slot", quote(text)));
                return Err(error.cure("Give its number, or its start like 2030-03-12 09:20"));
            }
        };
        self.need_dates(text)?;
        let mut slots = windows.iter().flat_map(|window| self.starting_with(window));
        match (slots.next(), slots.next()) {
            (Some(slot), None) => Ok(SlotId(slot)),
            (Some(_), Some(_)) => Err(Error::new(format!(
                "several slots start at {}",
                quote(text)
            ))
            .cure("Add the date")),
            (None, _) if windows.iter().any(|it| self.is_in_a_break(it.start)) => {
                Err(self.no_start(text, &windows).also(IN_A_BREAK))
            }
            (None, _) => Err(self.no_start(text, &windows)),
        }
    }

    /// The error for a time at which no slot starts.
    pub(crate) fn no_start(&self, text: &str, windows: &[Window]) -> Error {
        let distance = |&slot: &SlotId| {
            let start = i64::from(self.slots[slot].start);
            let next = windows.partition_point(|window| window.start < start);
            let near = windows.iter().skip(next.saturating_sub(1)).take(2);
            near.map(|window| window.start.abs_diff(start)).min()
        };
        let nearest = self.slots.ids().min_by_key(distance).unwrap_or_default();
        Error::new(format!("no slot starts at {}", quote(text)))
            .cure(format!("The nearest is {}", self.label(nearest)))
    }

    /// Fails if the event is undated. `text` is the value that needs dates, for the message.
    pub(crate) fn need_dates(&self, text: &str) -> Result<()> {
        if self.is_dated() {
            return Ok(());
        }
        let error = Error::new(format!("{} needs slots with dates and times", quote(text)));
        Err(error.cure("Count in slots, or give each block of `slots` a `date`, `from` and `to`"))
    }

    fn unknown(&self, entry: &str) -> Error {
        let tags = self.tags.values().map(|(name, _)| name.as_str());
        let weekdays = [
            "Monday",
            "Tuesday",
            "Wednesday",
            "Thursday",
            "Friday",
            "Saturday",
            "Sunday",
        ];
        // To suggest `Friday` for `Friday morning` would change what was meant.
        let words = |text: &str| text.split([' ', '-', '/']).count();
        let known = tags.chain(weekdays).filter(|it| words(it) >= words(entry));
        Error::new(format!(
            "{} is not a time or a tag of this event",
            quote(entry)
        ))
        .cure(FORMS)
        .suggest(names::nearest(entry, known))
    }

    /// Writes `slots` as the entries of a time set for `unavailable`. Dated slots are written as
    /// times, so that the entries keep their meaning when slots are added.
    pub fn describe(&self, slots: &SlotSet) -> Vec<String> {
        let mut entries = Vec::new();
        for run in slots.runs() {
            let run: Vec<_> = run.clone().map(SlotId).collect();
            let joined = run.chunk_by(|_, &next| !self.is_dated() || self.slots.follows_on(next));
            entries.extend(joined.map(|run| self.describe_run(run[0], run[run.len() - 1])));
        }
        entries
    }

    fn describe_run(&self, first: SlotId, last: SlotId) -> String {
        let numbers = || match (first.0 + 1, last.0 + 1) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}..{last}"),
        };
        let Some((start, end)) = self.start(first).zip(self.end(last)) else {
            return numbers();
        };
        let clock = format!("{}-{}", start.strftime("%H:%M"), end.strftime("%H:%M"));
        // On the night that clocks go back, a time of day can name the wrong hour.
        let date = start.date();
        let read_back = Clock::parse(&clock).map(|clock| self.window_on(date, clock));
        if read_back == Some(self.window_of(&(first.0..last.0 + 1))) {
            format!("{date} {clock}")
        } else {
            numbers()
        }
    }
}

fn backwards(entry: &str) -> Error {
    Error::new(format!("{} ends before it starts", quote(entry))).cure("Put the earlier one first")
}
