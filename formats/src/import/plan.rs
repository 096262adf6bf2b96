//! Derives slots in which an imported programme is legal as it stands, and which also suit planning
//! it afresh.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::date;
use jiff::tz::TimeZone;

use super::days::{self, DAY, Days, Minute, minute};
use super::source::Source;
use super::zone::wall_clock;
use crate::error::{Error, Result, quote};
use crate::event::timeline::on_clock;
use crate::numbers::count;
use crate::{Moment, limits};

/// The opening hours of a day for which the export gives none.
const USUAL_HOURS: Range<Minute> = 9 * 60..18 * 60;

/// The slot of a conference that has no schedule yet, unless its talks need a shorter one.
const USUAL_SLOT: Minute = 15;

/// The share of the time, in percent, for which generated rooms are occupied by talks.
const USUAL_LOAD: Minute = 70;

pub(super) struct Plan {
    pub(super) zone: Option<TimeZone>,
    pub(super) days: Days,
    /// Each block of slots, with their length.
    pub(super) blocks: Vec<(Range<Minute>, Minute)>,
    /// When each session is, if it has a time.
    pub(super) spans: Vec<Option<Range<Minute>>>,
    /// Whether most sessions have a time, so that the rules can be inferred from the programme.
    pub(super) is_scheduled: bool,
}

impl Plan {
    /// Derives the slots. Sessions of `source` that no slots could hold are adjusted, and rooms are
    /// added to an unscheduled conference that has none.
    pub(super) fn new(source: &mut Source, zone: Option<TimeZone>) -> Result<Self> {
        let sessions = source.sessions.iter();
        let spans: Vec<_> = sessions
            .map(|it| Some(span(it.start?, it.minutes, zone.as_ref())))
            .collect();
        let listed = spans.iter().zip(&source.sessions);
        let listed: Vec<_> = listed
            .filter_map(|(span, it)| Some((span.clone()?, it.day)))
            .collect();
        let mut plan = Self {
            days: Days::of(&listed),
            is_scheduled: 2 * listed.len() > spans.len(),
            blocks: Vec::new(),
            zone,
            spans,
        };
        plan.end_within_days(source);
        plan.cut_slots(source)?;
        if !plan.is_scheduled && source.rooms.is_empty() {
            plan.make_up_rooms(source)?;
        }
        Ok(plan)
    }

    /// A window of availability on the conference's clock.
    pub(super) fn window(&self, window: &Range<Moment>) -> Range<Minute> {
        let [start, end] = [window.start, window.end];
        let [start, end] = [start, end].map(|it| minute(wall_clock(it, self.zone.as_ref())));
        // pretalx ends a whole day at midnight, or a minute before it.
        start..end + Minute::from(end.rem_euclid(DAY) == DAY - 1)
    }

    /// The minutes of all slots.
    pub(super) fn open_minutes(&self) -> Minute {
        self.blocks.iter().map(|it| it.0.end - it.0.start).sum()
    }

    fn end_within_days(&mut self, source: &mut Source) {
        for (span, session) in self.spans.iter_mut().zip(&mut source.sessions) {
            let most = span
                .as_ref()
                .map_or(DAY, |it| self.days.end_of(it.start) - it.start);
            let length = span.as_ref().map(|it| it.end - it.start);
            if length.unwrap_or(0) > most || Minute::from(session.minutes) > DAY {
                source.notes.push(format!(
                    "{} runs past the end of its day, and is cut from {} to {most} minutes",
                    quote(&session.title),
                    session.minutes,
                ));
                session.minutes = most as u32;
                *span = span.take().map(|it| it.start..it.start + most);
            }
        }
    }

    fn cut_slots(&mut self, source: &mut Source) -> Result<()> {
        let open = if self.is_scheduled {
            Vec::new()
        } else {
            self.opening_hours(source)
        };
        let untimed = self
            .spans
            .iter()
            .zip(&source.sessions)
            .filter(|it| it.0.is_none());
        let usual = source.slot_minutes.map_or(USUAL_SLOT, Minute::from);
        let usual = untimed.map(|it| it.1.minutes.into()).fold(usual, days::gcd);
        for is_rounded in [false, true] {
            let spans: Vec<_> = self.spans.iter().flatten().chain(&open).cloned().collect();
            limits::DAYS.check(self.days.hours(spans.iter().cloned()).len())?;
            if let Some(blocks) = self.days.blocks(&spans, usual) {
                self.blocks = blocks;
                return Ok(());
            } else if !is_rounded {
                self.round_times(source);
            }
        }
        Err(Error::new(
            "the talks start at more times than a day has slots",
        ))
    }

    fn round_times(&mut self, source: &mut Source) {
        for (span, session) in self.spans.iter_mut().zip(&mut source.sessions) {
            if let Some(span) = span {
                *span = days::rounded(span);
                session.minutes = (span.end - span.start) as u32;
                session.start = Some(Moment {
                    clock: days::time(span.start),
                    offset: None,
                });
            }
        }
        let remark = "the talks start and end at more times than a day has slots, so their times \
                      are rounded down to five minutes";
        source.notes.push(remark.to_owned());
    }

    /// The opening hours of a conference that has no schedule. They are those of its rooms, or else
    /// [`USUAL_HOURS`] on each date that the export mentions.
    fn opening_hours(&self, source: &mut Source) -> Vec<Range<Minute>> {
        let rooms = source.rooms.iter().flat_map(|it| &it.available);
        let of_rooms: Vec<_> = rooms.map(|it| self.window(it)).collect();
        let is_within_a_day = |it: &Range<Minute>| it.end < self.days.end_of(it.start);
        if !of_rooms.is_empty() && of_rooms.iter().all(is_within_a_day) {
            return of_rooms.iter().map(days::rounded).collect();
        }
        let people = source.people.iter().flat_map(|it| &it.available.windows);
        let known = people
            .map(|it| self.window(it))
            .filter(|_| of_rooms.is_empty());
        let known = known.chain(of_rooms.iter().chain(self.spans.iter().flatten()).cloned());
        let mut midnights: BTreeSet<_> = source.days.iter().map(|it| minute(it.0.into())).collect();
        for window in known {
            let all = (window.start.div_euclid(DAY)..).map(|day| day * DAY);
            let all = all.take_while(|it| it + USUAL_HOURS.start < window.end);
            let all = all.filter(|it| it + USUAL_HOURS.end > window.start);
            midnights.extend(all.take(limits::DAYS.most() + 1));
            if midnights.len() > limits::DAYS.most() {
                break;
            }
        }
        let remark = if midnights.is_empty() {
            midnights.extend([7, 8].map(|day| minute(date(2030, 9, day).into())));
            "the export has no dates, so two days are made up"
        } else {
            "the export has no opening hours, so each day runs from 09:00 to 18:00"
        };
        source
            .notes
            .push(format!("{remark}. Set yours under `slots` in event.yaml"));
        let hours = |midnight| midnight + USUAL_HOURS.start..midnight + USUAL_HOURS.end;
        midnights.into_iter().map(hours).collect()
    }

    fn make_up_rooms(&self, source: &mut Source) -> Result<()> {
        let minutes: Minute = source
            .sessions
            .iter()
            .map(|it| Minute::from(it.minutes))
            .sum();
        let rooms = minutes * 100 / (self.open_minutes() * USUAL_LOAD).max(1) + 1;
        for number in 1..=rooms {
            source.room(&format!("Room {number}"))?;
        }
        source.notes.push(format!(
            "the export has no rooms, so rooms.csv has {} made up. Put yours in its place",
            count(rooms, "room")
        ));
        Ok(())
    }
}

/// The start and end of a talk on the conference's clock. Its length is capped at a day.
fn span(start: Moment, minutes: u32, zone: Option<&TimeZone>) -> Range<Minute> {
    let (begin, length) = (minute(wall_clock(start, zone)), DAY.min(minutes.into()));
    let end = zone.and_then(|zone| {
        let length = SignedDuration::from_mins(length);
        let instant = start.instant(zone).checked_add(length).ok()?;
        let wall = zone.to_datetime(instant);
        // An event file cannot name a time within the hour that a clock change repeats, so the end
        // is rounded up to the end of that hour.
        let is_repeated = on_clock(Some(zone), wall) != instant;
        let rest_of_hour = 60 - Minute::from(wall.minute());
        Some(minute(wall) + if is_repeated { rest_of_hour } else { 0 })
    });
    begin..end.filter(|&end| end > begin).unwrap_or(begin + length)
}
