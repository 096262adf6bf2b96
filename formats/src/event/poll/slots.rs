//! From a poll's times to an event's slots.

use std::ops::Range;

use convene_heuristics::{SlotId, SlotSet};
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::choices::{Choice, Time};
use super::settled::Settled;
use super::{Availability, Poll};
use crate::decode::when::Clock;
use crate::error::{Error, Result, quote};
use crate::event::reading::Reading;
use crate::event::timeline::{Stretches, Window, on_clock};
use crate::{Timeline, limits};

impl Poll<'_> {
    /// Returns the event's slots, everyone's availability in them, and how the poll was read. The
    /// slots are the event's `own` if those have dates, and otherwise the poll's times.
    pub(crate) fn over(
        &self,
        own: Option<Timeline>,
        zone: Option<TimeZone>,
        notes: &mut Vec<String>,
    ) -> Result<(Timeline, Vec<Availability>, Reading)> {
        let settled = Settled::new(
            self,
            own.as_ref().filter(|it| it.is_dated()),
            zone.as_ref(),
            notes,
        )?;
        let mut reading = self.reading();
        let ends = [settled.order[0], settled.order[settled.order.len() - 1]];
        reading.times = Some(ends.map(|at| settled.choices[at].label(zone.as_ref())));
        let (timeline, answers) = settled.over(own, zone, notes)?;
        Ok((timeline, answers, reading))
    }
}

impl Settled<'_, '_> {
    fn blame(&self, error: Error) -> Error {
        self.poll.blame(error)
    }

    fn over(
        &self,
        own: Option<Timeline>,
        zone: Option<TimeZone>,
        notes: &mut Vec<String>,
    ) -> Result<(Timeline, Vec<Availability>)> {
        let own = match own {
            Some(timeline) if timeline.is_dated() => {
                let windows = self.windows(&timeline, notes)?;
                let answers = self.availability(&timeline, |choices| {
                    timeline.covered(
                        choices
                            .flat_map(|choice| windows[choice].iter().cloned())
                            .collect(),
                    )
                });
                return Ok((timeline, answers));
            }
            own => own,
        };
        let (timeline, slots) = self.timeline(zone).map_err(|error| self.blame(error))?;
        let shape = |timeline: &Timeline| (timeline.slots().len(), timeline.slots().days());
        if let Some((count, days)) = own
            .as_ref()
            .map(shape)
            .filter(|&own| own != shape(&timeline))
        {
            let (times, dates) = shape(&timeline);
            let cause = format!(
                "the poll has {times} times on {dates} days, but `slots` has {count} on {days}"
            );
            return Err(
                self.blame(Error::new(cause).cure("Remove `slots`, or give it dates and times"))
            );
        }
        if let Some(at) = self
            .choices
            .iter()
            .position(|choice| choice.is_open_ended)
            .filter(|_| timeline.is_dated())
        {
            let remark = format!(
                "this time has no end, and is taken as {}",
                timeline.time_label(slots[at])
            );
            notes.push(self.choices[at].cell.error(remark).to_string());
        }
        let seems_dated = |choice: &&Choice| {
            choice.day_label.contains(|c: char| c.is_ascii_digit())
                && choice.instants(None).is_none()
        };
        if let Some(choice) = self
            .choices
            .iter()
            .find(seems_dated)
            .filter(|_| own.is_none())
        {
            let remark = choice
                .cell
                .error("this lacks a year or a time of day, so the slots have no dates");
            notes.push(
                remark
                    .cure("Write it like 2030-03-18 and 12:00-13:00")
                    .to_string(),
            );
        }
        let answers = self.availability(&timeline, |choices| {
            choices.map(|choice| slots[choice]).collect()
        });
        Ok((timeline, answers))
    }

    fn availability(
        &self,
        timeline: &Timeline,
        slots_of: impl Fn(&mut dyn Iterator<Item = usize>) -> SlotSet,
    ) -> Vec<Availability> {
        let count = timeline.slots().len();
        let slots = |runs: &[&[Range<u32>]]| {
            slots_of(
                &mut runs
                    .iter()
                    .copied()
                    .flatten()
                    .cloned()
                    .flatten()
                    .map(|choice| choice as usize),
            )
        };
        let availability = self.poll.answers.iter().map(|answers| {
            let possible = slots(&[&answers.yes, &answers.if_need_be]);
            Availability {
                unavailable: possible.complement(count),
                if_need_be: possible.intersection(&slots(&[&answers.yes]).complement(count)),
            }
        });
        availability.collect()
    }

    /// Builds a timeline with a slot for each choice, and returns it with the slot of each choice.
    fn timeline(&self, zone: Option<TimeZone>) -> Result<(Timeline, Vec<SlotId>)> {
        let mut slots = vec![SlotId(0); self.order.len()];
        for (slot, &choice) in self.order.iter().enumerate() {
            slots[choice] = SlotId::new(slot);
        }
        let choices = self.order.iter().map(|&at| &self.choices[at]);
        let timeline = match choices
            .clone()
            .map(|it| it.instants(zone.as_ref()))
            .collect()
        {
            Some(times) => Timeline::dated(zone, times)?,
            None => Timeline::labelled(
                choices
                    .map(|it| (it.day_label.clone(), it.time_label()))
                    .collect(),
            )?,
        };
        Ok((timeline, slots))
    }

    /// The windows that each choice covers in an event that has its own slots.
    fn windows(&self, timeline: &Timeline, notes: &mut Vec<String>) -> Result<Vec<Vec<Window>>> {
        let windows = self.choices.iter().map(|choice| choice.windows(timeline));
        let windows = windows.collect::<Result<Vec<_>>>()?;
        // An answer for a weekday stands for every such day of the event, so the total is checked
        // against a limit.
        let runs = self
            .poll
            .answers
            .iter()
            .flat_map(|answers| answers.yes.iter().chain(&answers.if_need_be));
        let stretches = runs
            .cloned()
            .flatten()
            .map(|choice| windows[choice as usize].len());
        limits::STRETCHES
            .check(stretches.sum::<usize>())
            .map_err(|error| self.blame(error))?;
        let asked = timeline.covered(windows.concat());
        let unasked = asked.complement(timeline.slots().len());
        if asked.is_empty() {
            let error = self.choices[0]
                .cell
                .error("the poll's times cover none of the event's slots");
            return Err(error.cure("Check the dates and times in `slots`, and `timezone`"));
        }
        if let Some(slot) = unasked.iter().next() {
            let remark = format!(
                "the poll does not cover {}, so nobody is available then",
                timeline.label(slot)
            );
            notes.push(self.blame(Error::new(remark)).to_string());
        }
        if let Some(at) = windows
            .iter()
            .position(|own| timeline.touched(own.clone()).is_empty())
        {
            let remark = "this time and any like it have no slot, so their answers are not used";
            notes.push(self.choices[at].cell.error(remark).to_string());
        }
        Ok(windows)
    }
}

impl Choice<'_> {
    /// Its start and end, if it has a whole date and a time.
    pub(super) fn instants(&self, zone: Option<&TimeZone>) -> Option<Range<Timestamp>> {
        let clock = match self.time {
            Time::Exact(start, end) => return Some(start..end),
            Time::Words(_) => return None,
            Time::WholeDay => Clock::WHOLE_DAY,
            Time::Clock(clock) => clock,
        };
        let (date, zone) = (self.day?.date()?, self.zone.as_ref().or(zone));
        Some(on_clock(zone, clock.start_on(date))..on_clock(zone, clock.end_on(date)?))
    }

    /// The choice in words, in the event's `zone`.
    fn label(&self, zone: Option<&TimeZone>) -> String {
        let dated = self
            .instants(zone)
            .filter(|_| self.time != Time::WholeDay)
            .and_then(|it| Timeline::dated(zone.cloned(), vec![it]).ok());
        let written = || {
            format!("{} {}", self.day_label, self.time_label())
                .trim()
                .to_owned()
        };
        dated.map_or_else(written, |timeline| timeline.label(SlotId(0)))
    }

    fn time_label(&self) -> String {
        let shown = |minutes: u32| format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60);
        match self.time {
            Time::Clock(Clock {
                start,
                end: Some(end),
                ..
            }) if !self.is_open_ended => format!("{}-{}", shown(start), shown(end)),
            Time::Clock(clock) => shown(clock.start),
            Time::WholeDay => String::new(),
            Time::Words(_) | Time::Exact(..) => self.cell.text.to_owned(),
        }
    }

    fn windows(&self, timeline: &Timeline) -> Result<Vec<Window>> {
        let day = self.day.unwrap_or_default();
        let mut windows = match self.time {
            Time::Exact(start, end) => vec![timeline.window(&(start..end))],
            Time::WholeDay => timeline.windows(day, Clock::WHOLE_DAY),
            Time::Clock(clock) => {
                timeline.windows_in(self.zone.as_ref().or(timeline.zone()), day, clock)
            }
            Time::Words(tag) => {
                let mut tagged = Stretches::default();
                timeline
                    .add_entry(tag, &|| None, &mut tagged)
                    .map_err(|_| {
                        let error = self.cell.error(format!("{} is not a time", quote(tag)));
                        error.cure("Write it like 12:00-13:00, or make it a tag of the slots")
                    })?;
                let on_day = timeline.covered(timeline.windows(day, Clock::WHOLE_DAY));
                let slots = tagged.covered(timeline).intersection(&on_day);
                slots
                    .runs()
                    .iter()
                    .map(|run| timeline.window_of(run))
                    .collect()
            }
        };
        // A start alone means the slot that starts then, however long that is.
        for window in windows.iter_mut().filter(|_| self.is_open_ended) {
            let slots = timeline.starting_with(window);
            if !slots.is_empty() {
                *window = timeline.window_of(&slots);
            }
        }
        Ok(windows)
    }
}
