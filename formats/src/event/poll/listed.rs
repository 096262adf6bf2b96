//! The times that a form's answers list: `Monday 9-10am, Tuesday morning`.

use rustc_hash::FxHashMap;

use super::choices::{self, Choice};
use super::marks::Mark;
use super::times;
use crate::decode::sheet::Cell;
use crate::decode::when::{Clock, Day, LazyOrder, When};
use crate::error::{Result, quote};
use crate::{limits, names};

/// Answers in words that are times, and can be tags of the event's slots.
#[rustfmt::skip]
const PARTS_OF_A_DAY: &[&str] = &[
    "morning", "midday", "lunch", "afternoon", "evening", "am", "pm", "matin", "midi", "après-midi",
    "soir", "vormittag", "mittag", "nachmittag", "abend", "mañana", "tarde",
];

const ALL_DAY: &[&str] = &["all day", "whole day", "any time", "anytime"];

pub(super) fn is_part_of_a_day(text: &str) -> bool {
    PARTS_OF_A_DAY.contains(&&*names::fold(text))
}

/// Splits an answer such as `Monday morning` into the day and the part of the day.
pub(super) fn day_and_part(item: &str) -> Option<(&str, &str)> {
    item.rsplit_once(' ')
        .filter(|(day, part)| is_part_of_a_day(part) && Day::parse(day).is_some())
}

/// Whether an answer is a time by itself.
pub(super) fn is_whole_time(item: &str) -> bool {
    times::find(item).is_some() || day_and_part(item).is_some()
}

/// Whether an answer is a time, or a part of one.
pub(super) fn is_time(item: &str) -> bool {
    is_whole_time(item)
        || item.contains(['-', '–']) && Clock::parse(item).is_some()
        || is_part_of_a_day(item)
        || ALL_DAY.contains(&&*names::fold(item))
}

/// Whether `answer` clearly lists times, whether those are times when people can come or cannot.
pub(super) fn lists_times(question: &str, answer: &str) -> bool {
    let items = items(answer);
    let has_time_of_day = |it: &&str| {
        day_and_part(it).is_some() || When::parse(it).is_some_and(|it| it.clock.is_some())
    };
    items.len() > 1 && items.iter().all(has_time_of_day)
        || times::is_asking(question)
            && times::is_negated(question)
            && items.into_iter().any(is_whole_time)
}

/// Splits a cell into its answers. Google Forms separates them with commas, but dates contain
/// commas too.
pub(super) fn items(text: &str) -> Vec<&str> {
    /// The most comma-separated parts in one time, as in `Tue, Mar 12, 2030, 9:00`.
    const MOST_PARTS: usize = 4;
    let has_date = |text: &str| {
        When::parse(text)
            .and_then(|it| it.day)
            .is_some_and(|it| !it.is_weekday())
    };
    let mut items = Vec::new();
    for mut rest in text.split([';', '\n']) {
        while !rest.is_empty() {
            let commas = rest.match_indices(',').map(|(at, _)| at);
            let ends: Vec<_> = commas.chain([rest.len()]).take(MOST_PARTS).collect();
            let is_one = |&end: &usize| {
                let dates = rest[..end].split(',').filter(|it| has_date(it));
                // The time must span every comma. Otherwise `Early (1pm), Late (2pm)` would be read
                // as one answer, from its last bracket.
                let text = rest[..end].trim();
                let is_whole = |part: &str| part.matches(',').count() == text.matches(',').count();
                times::find(text).is_some_and(|it| is_whole(it.1)) && dates.count() < 2
            };
            let end = ends[1..].iter().copied().rfind(is_one).unwrap_or(ends[0]);
            items.push(rest[..end].trim());
            rest = rest.get(end + 1..).unwrap_or_default();
        }
    }
    items.retain(|item| !item.is_empty() && Mark::parse(item) != Some(Mark::No));
    items
}

/// The times that anyone has chosen, in the order in which they first appear.
#[derive(Default)]
pub(super) struct Offers<'a> {
    pub(super) choices: Vec<Choice<'a>>,
    by_text: FxHashMap<(Option<&'a str>, &'a str), usize>,
    by_time: FxHashMap<(Option<Day>, choices::Time<'a>), usize>,
}

impl<'a> Offers<'a> {
    /// The index of the choice that `answer` names, which is added if it is new. `subject` is the
    /// part of the time that the question gives.
    pub(super) fn index(
        &mut self,
        subject: Option<Cell<'a>>,
        answer: Cell<'a>,
        order: LazyOrder,
    ) -> Result<usize> {
        let key = (subject.map(|it| it.text), answer.text);
        if let Some(&index) = self.by_text.get(&key) {
            return Ok(index);
        }
        if !is_time(answer.sound()?.text) {
            let error = answer.error(format!("the answer {} is not a time", quote(answer.text)));
            return Err(error.cure("Write it like 12:00-13:00 or Monday, or clear it"));
        }
        let own = match day_and_part(answer.text) {
            Some(halves) => Vec::from(<[_; 2]>::from(halves)),
            None if subject.is_some() && ALL_DAY.contains(&&*names::fold(answer.text)) => vec![],
            None => vec![answer.text],
        };
        let own = own.into_iter().map(|text| Cell { text, ..answer });
        let mut cells: Vec<_> = subject.into_iter().chain(own).collect();
        // A part of a day is read after its day.
        cells.sort_by_key(|cell| is_part_of_a_day(cell.text));
        let choice = Choice::read(&cells, order)?;
        let index = *self
            .by_time
            .entry((choice.day, choice.time))
            .or_insert(self.choices.len());
        self.choices
            .extend((index == self.choices.len()).then_some(choice));
        limits::CHOICES
            .check(self.choices.len())
            .map_err(|error| answer.blame(error))?;
        self.by_text.insert(key, index);
        Ok(index)
    }
}
