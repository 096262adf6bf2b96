//! Divides a programme's time into days and slots, so that every talk can keep its start and end.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::limits;

/// A time on the conference's clock, in minutes since 1970.
pub(super) type Minute = i64;

pub(super) const DAY: Minute = 24 * 60;

/// The shortest slot with which a whole day stays within the limit on slots per day.
const FINEST: Minute = 5;

/// The time of day at which frab and pretalx start a new day.
const USUAL_START: Minute = 4 * 60;

pub(super) fn minute(time: DateTime) -> Minute {
    let seconds = TimeZone::UTC
        .to_timestamp(time)
        .map_or(0, Timestamp::as_second);
    seconds.div_euclid(60)
}

pub(super) fn time(minute: Minute) -> DateTime {
    let epoch = TimeZone::UTC.to_datetime(Timestamp::UNIX_EPOCH);
    epoch.saturating_add(SignedDuration::from_mins(minute))
}

/// `09:30`.
pub(super) fn clock(minute: Minute) -> String {
    time(minute).strftime("%H:%M").to_string()
}

/// Where one day ends and the next begins.
#[derive(Clone, Copy)]
pub(super) struct Days {
    /// The time at which each day starts, in minutes after midnight.
    pub(super) starts: Minute,
}

impl Days {
    /// Chooses the start of day that splits the fewest `talks`, and then leaves the most in the day
    /// that they are listed under. Ties go to midnight, and then to the time nearest
    /// [`USUAL_START`].
    pub(super) fn of(talks: &[(Range<Minute>, Option<Date>)]) -> Self {
        let penalty = |days: &Self| {
            // A talk of 24 hours is ignored, since it fits only a day that starts when it does.
            let is_cut = |it: &Range<_>| it.end > days.end_of(it.start) && it.end - it.start < DAY;
            let cut = talks.iter().filter(|it| is_cut(&it.0));
            let is_elsewhere = |(it, day): &&(Range<_>, Option<_>)| {
                day.is_some_and(|day| day != days.date(it.start))
            };
            let tie_break = (days.starts != 0, days.starts.abs_diff(USUAL_START));
            (
                cut.count(),
                talks.iter().filter(is_elsewhere).count(),
                tie_break,
            )
        };
        let candidates = (0..DAY / 2)
            .step_by(FINEST as usize)
            .map(|starts| Self { starts });
        candidates.min_by_key(penalty).unwrap_or(Self { starts: 0 })
    }

    /// The date of the day that `minute` is in.
    pub(super) fn date(self, minute: Minute) -> Date {
        time(minute - self.starts).date()
    }

    /// The end of the day that `minute` is in.
    pub(super) fn end_of(self, minute: Minute) -> Minute {
        minute - (minute - self.starts).rem_euclid(DAY) + DAY
    }

    /// For each day with any of `spans`, the time from the first start to the last end.
    pub(super) fn hours(
        self,
        spans: impl IntoIterator<Item = Range<Minute>>,
    ) -> Vec<Range<Minute>> {
        let mut hours = BTreeMap::<_, Range<_>>::new();
        for span in spans {
            let day = hours.entry(self.date(span.start)).or_insert(span.clone());
            *day = day.start.min(span.start)..day.end.max(span.end);
        }
        hours.into_values().collect()
    }

    /// Blocks of equal slots that cover `spans`, each with the length of its slots. That length
    /// divides `usual` if possible. A time that is off the grid gets shorter slots around it.
    /// Returns `None` if a day would then have too many slots.
    pub(super) fn blocks(
        self,
        spans: &[Range<Minute>],
        usual: Minute,
    ) -> Option<Vec<(Range<Minute>, Minute)>> {
        let edges: BTreeSet<_> = spans.iter().flat_map(|it| [it.start, it.end]).collect();
        // The length of a slot divides an hour, so that the grid survives a daylight-saving change.
        let common = edges.iter().copied().fold(gcd(usual, 60), gcd);
        let hours = self.hours(spans.iter().cloned());
        let slots = |grid: Minute| -> Vec<_> {
            let of_day = |day: &Range<Minute>| {
                let mut cuts: BTreeSet<_> = edges.range(day.start..=day.end).copied().collect();
                cuts.extend(day.clone().filter(|it| it % grid == 0));
                let ends = cuts.iter().skip(1);
                cuts.iter()
                    .zip(ends)
                    .map(|(&start, &end)| start..end)
                    .collect::<Vec<_>>()
            };
            hours.iter().flat_map(of_day).collect()
        };
        // The limit applies to each calendar date as well as to each of the conference's days.
        let fits = |slots: &Vec<Range<Minute>>| {
            [self, Self { starts: 0 }].into_iter().all(|days| {
                let mut days = slots.chunk_by(|a, b| days.end_of(a.start) == days.end_of(b.start));
                days.all(|day| day.len() <= limits::SLOTS_A_DAY.most())
            })
        };
        let slots = [common.max(FINEST), 15, 60]
            .into_iter()
            .map(slots)
            .find(fits)?;
        let goes_on = |a: &Range<Minute>, b: &Range<Minute>| {
            a.end == b.start && a.end - a.start == b.end - b.start && a.end != self.end_of(a.start)
        };
        let block = |run: &[Range<Minute>]| {
            (
                run[0].start..run[run.len() - 1].end,
                run[0].end - run[0].start,
            )
        };
        Some(slots.chunk_by(goes_on).map(block).collect())
    }

    /// Formats a period within one day as an entry of a time set.
    pub(super) fn entry(self, span: &Range<Minute>) -> String {
        if span.end - span.start == DAY {
            return self.date(span.start).to_string();
        }
        // The event reader rejects a range from the morning to past midnight as a likely typo, so
        // it is split in two.
        let midnight = Self { starts: 0 }.end_of(span.start);
        if span.end > midnight && midnight - span.start > DAY / 2 {
            let parts = [span.start..midnight, midnight..span.end];
            return parts.map(|it| self.entry(&it)).join("; ");
        }
        format!(
            "{} {}-{}",
            time(span.start).date(),
            clock(span.start),
            clock(span.end)
        )
    }

    /// Formats a period of any length as entries of a time set.
    pub(super) fn entries(self, span: &Range<Minute>) -> Vec<String> {
        let first_whole = self.end_of(span.start - 1).min(span.end);
        let last_whole = (self.end_of(span.end) - DAY).max(first_whole);
        let part = |it: Range<Minute>| (!it.is_empty()).then(|| self.entry(&it));
        let whole = match last_whole - first_whole {
            ..=DAY => part(first_whole..last_whole),
            _ => Some(format!(
                "{}..{}",
                self.date(first_whole),
                self.date(last_whole - 1)
            )),
        };
        let parts = [
            part(span.start..first_whole),
            whole,
            part(last_whole..span.end),
        ];
        parts.into_iter().flatten().collect()
    }
}

/// Rounds both ends of `span` down to multiples of [`FINEST`], and keeps it at least that long.
pub(super) fn rounded(span: &Range<Minute>) -> Range<Minute> {
    let [start, end] = [span.start, span.end].map(|it| it - it.rem_euclid(FINEST));
    start..end.max(start + FINEST)
}

pub(super) fn gcd(a: Minute, b: Minute) -> Minute {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
