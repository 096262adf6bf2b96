//! Decides whether a time such as `2:00` in a poll is in the morning or the afternoon.

use super::choices::{Choice, Time};
use crate::Timeline;
use crate::decode::when::Clock;
use crate::error::{Error, Result, quote};

const HOUR: u32 = 60;

/// Moves ambiguous times to the afternoon where the context calls for it. Returns a note on the
/// first time that could be either. The event's own `slots` may show that it runs at night.
pub(super) fn settle(choices: &mut [Choice], slots: Option<&Timeline>) -> Result<Option<Error>> {
    let clock = |choice: &Choice| match choice.time {
        Time::Clock(clock) => Some(clock),
        _ => None,
    };
    let is_late = |clock: Clock| !(HOUR..23 * HOUR).contains(&clock.start);
    let runs_at_night = choices.iter().filter_map(clock).any(is_late);
    let mut remark = None;
    for day in choices.chunk_by_mut(|a, b| a.day == b.day) {
        // If a day's times rise steadily until 11:00 or later, its early times really are in the
        // morning.
        let rising =
            day.chunk_by(|a, b| clock(a).map(|it| it.start) <= clock(b).map(|it| it.start));
        let morning = rising
            .take(1)
            .flatten()
            .filter_map(clock)
            .any(|it| it.start >= 11 * HOUR);
        let mut before: Option<(Clock, bool)> = None;
        for choice in day {
            let Some(own) = clock(choice) else {
                continue;
            };
            let goes_back = before.is_some_and(|(before, was_moved)| {
                (own.start < 8 * HOUR || was_moved)
                    && own.start < before.start
                    && before.start < own.start + 12 * HOUR
                    && before.start >= 9 * HOUR
            });
            let is_dawn = own.start >= 5 * HOUR && (morning || own.end > Some(11 * HOUR));
            let is_early = own.start < 7 * HOUR && !is_dawn;
            if goes_back
                && own.start < 5 * HOUR
                && own.start >= HOUR
                && !own.may_be_afternoon
                && !runs_at_night
                && !choice.cell.text.contains(char::is_alphabetic)
            {
                // A spreadsheet stores a typed `1:00` as 01:00, so the author may have meant 13:00.
                let error = choice.cell.error(format!(
                    "{} is at night, but follows a time by day",
                    quote(choice.cell.text)
                ));
                return Err(
                    error.cure("Write 14:00 or 2pm for the afternoon, and 2am for the night")
                );
            }
            let by_slots = || {
                let (timeline, day) = (slots?, choice.day.unwrap_or_default());
                let has_slot = |clock: Clock| {
                    let clock = clock.ending_at(clock.end.unwrap_or(clock.start + 1));
                    !timeline.touched(timeline.windows(day, clock)).is_empty()
                };
                Some(has_slot(own.in_the_afternoon())).filter(|&it| it != has_slot(own))
            };
            let is_moved = own.may_be_afternoon
                && (goes_back || is_early && by_slots().unwrap_or(!runs_at_night));
            if is_moved {
                choice.time = Time::Clock(own.in_the_afternoon());
            }
            if own.may_be_afternoon && is_early && !goes_back && remark.is_none() {
                let half = if is_moved { "after" } else { "before" };
                let cause = format!(
                    "{} and any like it are taken to be {half} noon",
                    quote(choice.cell.text)
                );
                remark = Some(
                    choice
                        .cell
                        .error(cause)
                        .cure("To be sure, write 14:00 or 2pm, and 02:00 or 2am"),
                );
            }
            before = clock(choice).map(|clock| (clock, is_moved));
        }
    }
    Ok(remark)
}
