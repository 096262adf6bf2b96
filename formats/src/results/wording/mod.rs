//! Sentences for what the checker and the proofs find, in the organiser's names and times.
//!
//! The cause of someone's unavailability is private, so they are only ever described as "not free".

/// Fails to compile when an enum of `convene_heuristics` gains a variant.
///
/// Those enums are `non_exhaustive`, so a match on one needs a wildcard arm, which would hide a new
/// variant. Once the count is updated, clippy's `wildcard_enum_match_arm` names the variant that
/// lacks an arm.
macro_rules! every_variant_is_worded {
    ($kind:ty, $count:literal) => {
        const _: () = assert!(
            <$kind as strum::EnumCount>::COUNT == $count,
            "word the new variant in this file, and count it here"
        );
    };
}

mod advice;
mod declines;
mod facts;
mod group_faults;
mod meeting_faults;
mod obstacles;

use std::fmt::Display;
use std::ops::Range;

use convene_heuristics::meetings::{Meeting, Pick};
use convene_heuristics::{MeetingId, PersonId, PlaceId, SlotId, SlotSet, Span};

use crate::numbers::count;
use crate::{Event, labels};
pub(crate) use declines::{OUTWEIGHED, load_advice, verdict};
pub(crate) use obstacles::without_the_past;

/// The most items that a sentence lists before it counts the rest.
const LISTED: usize = 6;

/// Describes an event's people, places, meetings and slots by their names and times.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a>(pub(crate) &'a Event);

impl<'a> Words<'a> {
    fn person(self, person: PersonId) -> &'a str {
        &self.0.people[person]
    }

    fn place(self, place: PlaceId) -> &'a str {
        &self.0.places[place]
    }

    pub(crate) fn meeting(self, meeting: MeetingId) -> String {
        let mut names = self.0.parties(meeting);
        names.retain(|name| !self.0.is_lane(name));
        labels::mention(&self.0.meetings[meeting], self.0.title(meeting), &names)
    }

    /// What to add to a meeting's `window` if the time of plenary meetings has been taken out of it.
    fn clear_of_plenaries(self, window: &SlotSet) -> String {
        let time = &self.0.plenary_time;
        if time.is_empty() || !time.intersection(window).is_empty() {
            return String::new();
        }
        format!(", clear of the plenary time ({})", self.slots(time))
    }

    fn people(self, people: &[PersonId]) -> String {
        list(people.iter().map(|&person| self.person(person)))
    }

    fn places(self, places: &[PlaceId]) -> String {
        list(places.iter().map(|&place| self.place(place)))
    }

    /// `Hall`, or `one of Hall and Studio`.
    fn named_places(self, wanted: &Meeting) -> String {
        let places: Vec<_> = wanted.places().collect();
        format!(
            "{}{}",
            agree(places.len(), "", "one of "),
            self.places(&places)
        )
    }

    /// `2 of Ana, Ben and Cy`, or `someone from Acme`.
    fn pick(self, pick: &Pick) -> String {
        match pick.team {
            Some(team) => format!("someone from {}", self.person(team)),
            None => format!("{} of {}", pick.count, self.people(&pick.from)),
        }
    }

    fn named_types(self, wanted: &Meeting) -> String {
        let names: Vec<_> = wanted
            .place_types()
            .map(|it| &self.0.place_types[it])
            .collect();
        names.join(" or ")
    }

    fn meetings(self, meetings: &[MeetingId]) -> String {
        list(meetings.iter().map(|&meeting| self.meeting(meeting)))
    }

    /// `slot 7`, or `Tue 12 Mar 2030 09:20-09:40`.
    fn slot(self, slot: SlotId) -> String {
        self.0.timeline.label(slot)
    }

    /// `in slot 7`, or `on Tue 12 Mar 2030 09:20-09:40`.
    fn at(self, slot: SlotId) -> String {
        self.during(&[slot].into_iter().collect())
    }

    /// [`Self::slots`] preceded by `in` or `on`, or else `at any time`.
    fn during(self, slots: &SlotSet) -> String {
        if slots.len() == self.0.timeline.slots().len() && slots.len() > 1 {
            "at any time".to_owned()
        } else if self.0.timeline.is_dated() && !slots.is_empty() {
            format!("on {}", self.slots(slots))
        } else {
            format!("in {}", self.slots(slots))
        }
    }

    /// `slots 3-6 and 9`, or `Tue 12 Mar 2030 09:00-10:20 and 14:00-14:20`.
    fn slots(self, slots: &SlotSet) -> String {
        if slots.is_empty() {
            return "no slot".to_owned();
        }
        if !self.0.timeline.is_dated() {
            let runs = slots.runs().iter().map(|run| match run.len() {
                1 => run.end.to_string(),
                _ => format!("{}-{}", run.start + 1, run.end),
            });
            let noun = agree(slots.len(), "slot", "slots");
            return format!("{noun} {}", list(runs));
        }
        let timeline = &self.0.timeline;
        let mut last_day = None;
        list(self.by_day(slots).iter().map(|run| {
            let (first, last) = (SlotId(run.start), SlotId(run.end - 1));
            let times = [timeline.start(first), timeline.end(last)];
            let [from, to] = times.map(|it| it.unwrap_or_default().strftime("%H:%M").to_string());
            let day = timeline.slots()[first].day;
            if timeline.slots()[last].day > day {
                format!(
                    "{} to {}",
                    timeline.day_label(first),
                    timeline.day_label(last)
                )
            } else if last_day.replace(day) == Some(day) {
                format!("{from}-{to}")
            } else {
                format!("{} {from}-{to}", timeline.day_label(first))
            }
        }))
    }

    /// The runs of `slots`, split at the end of each day. Three or more whole days in a row stay
    /// one run.
    fn by_day(self, slots: &SlotSet) -> Vec<Range<u32>> {
        let all = self.0.timeline.slots();
        let cut = |run: &Range<u32>| {
            let days = all[SlotId(run.start)].day..=all[SlotId(run.end - 1)].day;
            let parts = days.map(|day| {
                let day = all.of_day(day);
                let part = day.start.max(run.start)..day.end.min(run.end);
                (part == day, part)
            });
            let mut runs = Vec::new();
            for alike in parts.collect::<Vec<_>>().chunk_by(|a, b| a.0 && b.0) {
                match alike {
                    [first, _, .., last] => runs.push(first.1.start..last.1.end),
                    few => runs.extend(few.iter().map(|it| it.1.clone())),
                }
            }
            runs
        };
        slots.runs().iter().flat_map(cut).collect()
    }

    /// A run of slots, or `None` if it is empty.
    pub(crate) fn run(self, run: Range<u32>) -> Option<String> {
        (!run.is_empty()).then(|| self.slots(&SlotSet::from_runs([run])))
    }

    fn day(self, day: u32) -> String {
        let first = self.0.timeline.slots().of_day(day).start;
        self.0.timeline.day_label(SlotId(first))
    }
}

/// `Ana, Ben and Cy`, or the first few of many and a count of the rest.
pub(crate) fn list(items: impl ExactSizeIterator<Item = impl Display>) -> String {
    let total = items.len();
    list_of(total, items)
}

/// As [`list`], for when `items` holds only the first few of `total` items.
fn list_of(total: usize, items: impl Iterator<Item = impl Display>) -> String {
    // "and 1 more" is no shorter than the item itself.
    let shown = if total == LISTED + 1 { total } else { LISTED };
    let mut items: Vec<_> = items.take(shown).map(|item| item.to_string()).collect();
    if items.len() < total {
        items.push(format!("{} more", total - items.len()));
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The singular or the plural form of a word, whichever agrees with `number`.
pub(crate) fn agree(number: usize, one: &'static str, several: &'static str) -> &'static str {
    if number == 1 { one } else { several }
}

fn span(span: Span) -> String {
    match span {
        Span::Slots(slots) => count(slots, "slot"),
        Span::Minutes(minutes) => count(minutes, "minute"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_counts_what_it_leaves_out() {
        assert_eq!(list(1..2), "1");
        assert_eq!(list(1..4), "1, 2 and 3");
        assert_eq!(list(1..8), "1, 2, 3, 4, 5, 6 and 7");
        assert_eq!(list(1..101), "1, 2, 3, 4, 5, 6 and 94 more");
    }
}
