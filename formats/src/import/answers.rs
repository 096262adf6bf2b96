//! Parses a speaker's free-text answer to a question about their availability.

use std::ops::Range;

use super::fields::moment;
use crate::Moment;
use crate::decode::when::{Clock, When};

/// When a speaker is available.
#[derive(Default)]
pub(super) struct Availability {
    /// The periods that have full dates.
    pub(super) windows: Vec<Range<Moment>>,
    /// The parts without a full date, such as `Sat 14:00-16:00`, as the speaker wrote them.
    pub(super) entries: Vec<String>,
}

impl Availability {
    /// Parses `answer`. Returns `None` unless every part of it is unambiguously a day or a range of
    /// times.
    pub(super) fn of_answer(answer: &str) -> Option<Self> {
        let mut times = Self::default();
        let parts = answer.split([',', ';', '\n']).map(str::trim);
        for part in parts.filter(|it| !it.is_empty()) {
            if let Some(window) = between_moments(part) {
                times.windows.push(window);
                continue;
            }
            let When { day, clock } = When::parse(part)?;
            let day = day.unwrap_or_default().settle(|| None).ok()?;
            let clock = clock.unwrap_or(Clock::WHOLE_DAY);
            if clock.end.is_none() || clock.may_be_afternoon && clock.start < EARLIEST {
                return None;
            }
            match day.date() {
                Some(date) => {
                    let ends = [clock.start_on(date), clock.end_on(date)?];
                    let [start, end] = ends.map(|clock| Moment {
                        clock,
                        offset: None,
                    });
                    times.windows.push(start..end);
                }
                None => times.entries.push(part.to_owned()),
            }
        }
        Some(times)
    }
}

/// Nobody offers to speak before this minute of the day, so an earlier time such as `2:00-4:00` is
/// ambiguous: it may mean the afternoon.
const EARLIEST: u32 = 8 * 60;

/// Parses a range between two ISO 8601 dates with times.
fn between_moments(text: &str) -> Option<Range<Moment>> {
    let mut dividers = ["/", " - ", "–", " to "].into_iter();
    let (start, end) = dividers.find_map(|it| text.split_once(it))?;
    Some(moment(start.trim())?..moment(end.trim())?)
}

#[cfg(test)]
mod tests {
    use super::Availability;

    #[test]
    fn an_answer_counts_only_if_all_of_it_is_clear() {
        let answer = "2030-05-17 10:00-12:00, Sat; 2030-05-19T09:00+01:00/2030-05-19T11:00+01:00";
        let Availability { windows, entries } = Availability::of_answer(answer).unwrap();
        let ends: Vec<_> = windows.iter().map(|it| it.end.to_string()).collect();
        assert_eq!(ends, ["2030-05-17T12:00:00", "2030-05-19T11:00:00+01:00"]);
        assert_eq!(entries, ["Sat"]);
        for unclear in ["Sat, but not early", "Sat 2:00-4:00", "3/4/2030", "10:00"] {
            assert!(Availability::of_answer(unclear).is_none(), "{unclear}");
        }
    }
}
