//! The entries of a time set that are everyday phrases: `after 16:30`, `Friday morning`.

use convene_heuristics::{SlotId, SlotSet};

use super::{Stretches, Timeline, Window};
use crate::decode::when::{self, Clock, Day, LazyOrder, Part, Phrase, Side};
use crate::error::{Error, Result, quote};
use crate::names;

/// The minutes of a day.
const DAY: u32 = 24 * 60;

impl Timeline {
    /// What one entry of a time set names. It is read as a phrase only if it is nothing else, so a
    /// tag always wins. `excludes` says whether the set is of time that is ruled out.
    pub(crate) fn read_entry(
        &self,
        entry: &str,
        order: LazyOrder,
        excludes: bool,
    ) -> Result<Stretches> {
        let mut plain = Stretches::default();
        let outcome = self.add_entry(entry, order, &mut plain);
        let Some(phrase) = Phrase::parse(entry).filter(|_| self.tagged(entry).is_none()) else {
            return outcome.map(|()| plain);
        };
        let unknown = match (outcome, phrase.unclear_bound()) {
            // As a plain entry, `Tue from 9` would be Tuesday the 9th.
            (_, Some(Side::From)) | (Err(_), Some(_)) => {
                let error = Error::new(format!("{} has no clear time of day", quote(entry)));
                return Err(error.cure("Write the time like 16:30 or 4pm, and slots like 3..6"));
            }
            (Ok(()), _) => return Ok(plain),
            (Err(unknown), None) => unknown,
        };
        let mut stretches = self.read_phrase(phrase, entry, order)?.ok_or(unknown)?;
        if excludes && phrase.is_offer {
            let error = Error::new(format!(
                "{} sounds like time that suits, but this is a list of time that does not",
                quote(entry)
            ));
            return Err(error.cure(
                "Name the time that does not suit, such as `before 11:00`, `Thursday` or `all day`",
            ));
        }
        stretches.is_condition = phrase.is_exclusive || matches!(phrase.part, Part::Open(..));
        Ok(stretches)
    }

    /// What a phrase names, or `None` if some of its words are unknown.
    fn read_phrase(
        &self,
        phrase: Phrase,
        entry: &str,
        order: LazyOrder,
    ) -> Result<Option<Stretches>> {
        let Some(days) = self.days_named(phrase.days, order)? else {
            return Ok(None);
        };
        let mut named = Stretches::default();
        match phrase.part {
            Part::Whole => named.slots = days.iter().map(|&it| self.slots.of_day(it)).collect(),
            Part::Open(side, clock) => named.windows = self.beside(side, clock, &days, entry)?,
            Part::Range(clock) if phrase.days.is_empty() => {
                self.need_dates(entry)?;
                self.add_days(Day::default(), Some(clock), entry, &mut named)?;
            }
            Part::Range(_) => return Ok(None),
            Part::Other(text) => {
                if self.add_entry(text, order, &mut named).is_err() {
                    return self.tag_on_days(text, order);
                }
            }
        }
        Ok(Some(named))
    }

    /// The slots of `Friday morning`, or `None` if the text is not days followed by a tag.
    fn tag_on_days(&self, text: &str, order: LazyOrder) -> Result<Option<Stretches>> {
        for (days, tag) in when::divisions(text) {
            if let Some(tagged) = self.tagged(tag)
                && let Some(days) = self.days_named(days, order)?
            {
                let days = SlotSet::from_runs(days.iter().map(|&it| self.slots.of_day(it)));
                return Ok(Some(Stretches {
                    slots: tagged.intersection(&days).runs().to_vec(),
                    ..Stretches::default()
                }));
            }
        }
        Ok(None)
    }

    fn tagged(&self, tag: &str) -> Option<&SlotSet> {
        self.tags.get(&names::fold(tag)).map(|(_, slots)| slots)
    }

    /// The days that `text` names, or all if it is empty. It is `None` if the text names anything
    /// but whole days.
    fn days_named(&self, text: &str, order: LazyOrder) -> Result<Option<Vec<u32>>> {
        let all = 0..self.slots.days();
        if text.is_empty() {
            return Ok(Some(all.collect()));
        }
        let mut named = Stretches::default();
        if let Err(error) = self.add_entry(text, order, &mut named) {
            return Day::parse(text).map_or(Ok(None), |_| Err(error));
        }
        let slots = SlotSet::from_runs(named.slots);
        let days: Vec<_> = (all.filter(|&it| slots.overlaps(&self.slots.of_day(it)))).collect();
        let whole: usize = days.iter().map(|&it| self.slots.of_day(it).len()).sum();
        Ok((named.windows.is_empty() && whole == slots.len()).then_some(days))
    }

    /// The part of each of `days` that lies on one `side` of `clock`.
    fn beside(&self, side: Side, clock: Clock, days: &[u32], entry: &str) -> Result<Vec<Window>> {
        self.need_dates(entry)?;
        let hours: Vec<_> = days.iter().map(|&day| (day, self.hours_of(day))).collect();
        let time_on = |day: u32, clock: Clock| {
            let is_at_night =
                clock.start < self.day_starts || clock.start == 0 && side == Side::Until;
            let clock = Clock::at(clock.start + if is_at_night { DAY } else { 0 });
            self.window_on(self.dates[day as usize], clock).start
        };
        let distance = |clock: Clock| {
            let outside = |(day, hours): &(u32, Window)| {
                let time = time_on(*day, clock);
                (hours.start - time).max(time - hours.end).max(0)
            };
            hours.iter().map(outside).min()
        };
        if clock.may_be_afternoon && distance(clock.in_the_afternoon()) < distance(clock) {
            let error = Error::new(format!("{} may mean a time after noon", quote(entry)));
            return Err(error.cure("Write 16:30 or 4:30pm for the afternoon, and 4:30am otherwise"));
        }
        let window = |(day, hours): &(u32, Window)| match side {
            Side::From => time_on(*day, clock).max(hours.start)..hours.end,
            Side::Until => hours.start..time_on(*day, clock).min(hours.end),
        };
        Ok(hours.iter().map(window).collect())
    }

    /// From the start of a day's first slot until all of its slots have ended.
    fn hours_of(&self, day: u32) -> Window {
        let slots = self.slots.of_day(day);
        let start = self.slots[SlotId(slots.start)].start;
        let end = slots.map(|slot| self.slots[SlotId(slot)].end).max();
        start.into()..end.unwrap_or(start).into()
    }
}
