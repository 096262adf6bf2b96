//! Resolves what a poll's times leave open: morning or afternoon, the end, and the time zone.

use convene_heuristics::SlotId;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use super::choices::{self, Choice, Time};
use super::{Poll, afternoons};
use crate::Timeline;
use crate::decode::when::Day;
use crate::error::{Error, Result, quote};

/// A poll whose times have been resolved for one event.
pub(super) struct Settled<'a, 'p> {
    pub(super) poll: &'p Poll<'a>,
    pub(super) choices: Vec<Choice<'a>>,
    /// The indices of the choices, in the order that they have if the event takes its slots from
    /// the poll.
    pub(super) order: Vec<usize>,
}

impl<'a, 'p> Settled<'a, 'p> {
    /// Resolves the poll's times. `own` and `zone` are the event's slots and time zone, if it has
    /// them.
    pub(super) fn new(
        poll: &'p Poll<'a>,
        own: Option<&Timeline>,
        zone: Option<&TimeZone>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut order: Vec<_> = (0..poll.choices.len()).collect();
        let mut choices = poll.choices.clone();
        let mut remarks = Vec::new();
        if poll.is_unordered {
            for choice in choices.chunks_mut(1) {
                remarks.extend(afternoons::settle(choice, own)?);
            }
            remarks.truncate(1);
            order.sort_by_key(|&at| (choices[at].day.map(Day::rank), choices[at].start()));
        } else {
            remarks.extend(afternoons::settle(&mut choices, own)?);
        }
        choices::complete(&mut choices, &order);
        let mut seen = FxHashSet::default();
        if let Some(choice) = choices
            .iter()
            .find(|it| !seen.insert((it.day, it.time)))
            .filter(|_| !poll.is_unordered || own.is_none())
        {
            return Err(match choice.day {
                Some(day) if day.is_weekday() => (choice.cell)
                    .error("the poll's weekdays repeat here, so it needs dates to tell its weeks apart")
                    .cure("Write each day like 2030-03-18"),
                _ => (choice.cell).error("this time is in the poll twice").cure("Check its date, or remove it"),
            });
        }
        for choice in &mut choices {
            choice.is_open_ended &= !poll.is_stepped;
            // A choice's zone is dropped if it has no time of day, or if the event has no zone to
            // convert it to.
            choice
                .zone
                .take_if(|_| zone.is_none() || !matches!(choice.time, Time::Clock(_)));
        }
        remarks.extend(
            choices
                .iter()
                .find_map(|choice| choice.zone_remark(zone, own)),
        );
        remarks.extend(choices.iter().find_map(Choice::night_remark));
        notes.extend(remarks.iter().map(Error::to_string));
        if choices.iter().all(|choice| choice.instants(zone).is_some()) {
            order.sort_by_cached_key(|&at| choices[at].instants(zone).map(|it| (it.start, it.end)));
        }
        Ok(Self {
            poll,
            choices,
            order,
        })
    }
}

impl Choice<'_> {
    /// The start in minutes from midnight, if the choice has a time of day.
    fn start(&self) -> Option<u32> {
        match self.time {
            Time::Clock(clock) => Some(clock.start),
            _ => None,
        }
    }

    /// A note for a range such as `2030-03-12 14:00-05:00`, which could also be a time with the
    /// offset -05:00.
    fn night_remark(&self) -> Option<Error> {
        let text = self.cell.text;
        let is_overnight = matches!(self.time, Time::Clock(clock) if clock.end > Some(24 * 60));
        (is_overnight && text.parse::<Timestamp>().is_ok()).then(|| {
            let remark = format!(
                "{} and any like it are taken to end the next morning",
                quote(text)
            );
            let cure = "For an offset from UTC, put `T` between the date and the time";
            self.cell.error(remark).cure(cure)
        })
    }

    /// A note if this choice's time zone differs from the event's `zone`. `own` holds the event's
    /// slots.
    fn zone_remark(&self, zone: Option<&TimeZone>, own: Option<&Timeline>) -> Option<Error> {
        if let (Time::Exact(..), None) = (self.time, zone) {
            let remark = self
                .cell
                .error("the event has no `timezone`, so the poll's times are put on UTC");
            return Some(remark.cure("Add the one that the event is held in"));
        }
        let (theirs, ours) = (self.zone.as_ref()?, zone?);
        let start = self.instants(zone).map(|it| it.start);
        let start = start.or_else(|| Some(own?.start(SlotId(0))?.timestamp()));
        let name = |zone: &TimeZone| match (zone.iana_name(), zone.to_fixed_offset()) {
            (None, Ok(offset)) => format!("UTC{offset}"),
            (name, _) => name.unwrap_or_default().to_owned(),
        };
        let outcome = match start {
            Some(at) if theirs.to_offset(at) != ours.to_offset(at) => "converted",
            None if theirs != ours => "taken as written, since they have no dates",
            _ => return None,
        };
        let (theirs, ours) = (name(theirs), name(ours));
        Some(self.cell.error(format!(
            "the poll's time zone is {theirs} and the event's is {ours}, so its times are {outcome}"
        )))
    }
}
