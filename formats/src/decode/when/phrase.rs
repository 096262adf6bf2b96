//! Everyday answers to the question of when someone can come: `Tue after 14:00`, `Thursday only`.
//!
//! [`super::When`] does not know these, because polls and forms are recognised by what it parses.

use super::Clock;

/// The length in bytes of the longest text that is taken for a phrase.
const LONGEST: usize = 200;

/// The words that set a bound, each with its side and whether it is a negation.
const BOUNDS: &[(&str, Side, bool)] = &[
    ("after", Side::From, false),
    ("from", Side::From, false),
    ("not before", Side::From, true),
    ("not until", Side::From, true),
    ("no earlier than", Side::From, true),
    ("before", Side::Until, false),
    ("until", Side::Until, false),
    ("till", Side::Until, false),
    ("up to", Side::Until, false),
    ("not after", Side::Until, true),
    ("no later than", Side::Until, true),
];

/// An answer, divided into its days and the part of those days that it means.
#[derive(Clone, Copy)]
pub(crate) struct Phrase<'a> {
    /// The text before the part. It is empty if every day is meant.
    pub(crate) days: &'a str,
    pub(crate) part: Part<'a>,
    /// Whether it has the word `only`.
    pub(crate) is_exclusive: bool,
    /// Whether it is worded as when someone can come, whatever the question was.
    pub(crate) is_offer: bool,
}

/// A part of a day.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Whole,
    /// Everything on one side of a time.
    Open(Side, Clock),
    /// A range that is written with `from`.
    Range(Clock),
    /// Anything else, which may name days as well.
    Other(&'a str),
}

/// Which side of a time is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    From,
    Until,
}

impl<'a> Phrase<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        let exclusive = after(text, "only").or_else(|| before(text, "only"));
        let text = exclusive.unwrap_or(text);
        let text = after(text, "on").unwrap_or(text);
        let (days, (part, is_offer)) = divisions(text)
            .find_map(|(days, rest)| Some((days, part(rest)?)))
            .unwrap_or(("", (Part::Other(text), false)));
        let exclusive_days = before(days, "only");
        let is_exclusive = exclusive.or(exclusive_days).is_some();
        let days = exclusive_days.unwrap_or(days);
        Some(Self {
            // `any time after 14:00` means every day.
            days: if whole_day(days).is_some() { "" } else { days },
            part,
            is_exclusive,
            is_offer: is_offer || is_exclusive,
        })
    }

    /// The side of a bound such as `after 3`, whose number may be a slot, an hour or a date.
    pub(crate) fn unclear_bound(self) -> Option<Side> {
        match self.part {
            Part::Open(side, clock) if !clock.is_marked => Some(side),
            _ => None,
        }
    }
}

/// Each way to divide `text` before a word, from the left. The first has nothing on its left.
pub(crate) fn divisions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let spaces = text.match_indices(char::is_whitespace).map(|it| it.0);
    [0].into_iter().chain(spaces).map(|at| {
        let (left, right) = text.split_at(at);
        (left.trim_end_matches([' ', ',', ':']), right.trim_start())
    })
}

/// Parses a part of a day, and says whether it is worded as an offer.
fn part(text: &str) -> Option<(Part<'static>, bool)> {
    if let Some(is_offer) = whole_day(text) {
        return Some((Part::Whole, is_offer));
    }
    let endings = ["onwards", "onward", "on", "or later"];
    let open = (text.strip_suffix(['-', '–']))
        .or_else(|| endings.iter().find_map(|word| before(text, word)));
    let text = open.unwrap_or(text);
    let worded = BOUNDS
        .iter()
        .find_map(|&(word, side, is_negated)| Some((after(text, word)?, side, is_negated)));
    let (time, side, is_negated) = match (worded, open) {
        (Some((_, Side::Until, _)), Some(_)) | (None, None) => return None,
        (Some(worded), _) => worded,
        (None, Some(time)) => (time, Side::From, false),
    };
    let clock = Clock::parse(time)?;
    if clock.end.is_none() {
        return Some((Part::Open(side, clock), is_negated));
    }
    let is_range = clock.is_marked && open.is_none() && after(text, "from").is_some();
    is_range.then_some((Part::Range(clock), false))
}

/// If `text` means a whole day, whether it is worded as an offer.
fn whole_day(text: &str) -> Option<bool> {
    match &*text.to_ascii_lowercase() {
        "all day" | "whole day" | "the whole day" => Some(false),
        "any time" | "anytime" => Some(true),
        _ => None,
    }
}

/// What follows `words`, if `text` starts with them.
fn after<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let (first, rest) = text.split_at_checked(words.len())?;
    (first.eq_ignore_ascii_case(words) && rest.starts_with(' ')).then(|| rest.trim_start())
}

/// What precedes `words`, if `text` ends with them.
fn before<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let (rest, last) = text.split_at_checked(text.len().checked_sub(words.len())?)?;
    (last.eq_ignore_ascii_case(words) && rest.ends_with(' ')).then(|| rest.trim_end())
}
