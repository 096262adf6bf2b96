//! Warnings about input that is valid but probably a mistake. Each kind is given only once.

use std::ops::Range;

use convene_heuristics::{SlotId, Span, groups};
use rustc_hash::FxHashMap;

use super::Reader;
use super::drafts::Draft;
use crate::decode::document::{Node, Spot};
use crate::error::quote;
use crate::names;

/// The shortest slot, in minutes, for which a multiple of its length looks suspicious. With shorter
/// slots, such multiples occur by chance.
const SHORTEST_SUSPECT_SLOT: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Warning {
    LongDetails,
    NoLink,
    Minutes,
    SamePair,
    SameWish,
    TeamAsks,
    DividedName,
    Clash,
    Joint,
}

impl Reader<'_> {
    pub(super) fn is_first(&mut self, warning: Warning) -> bool {
        let is_first = !self.warnings.contains(&warning);
        self.warnings.extend(is_first.then_some(warning));
        is_first
    }

    /// Warns of a number of slots that was probably meant as minutes.
    pub(super) fn note_minutes(&mut self, node: Node, span: Span) {
        let timeline = &self.event.timeline;
        let (Span::Slots(count @ 5..), true) = (span, timeline.is_dated()) else {
            return;
        };
        let slots = timeline.slots();
        let minutes = slots[SlotId(0)].end - slots[SlotId(0)].start;
        let fits = |day| slots.of_day(day).len() >= count as usize;
        let is_round = minutes >= SHORTEST_SUSPECT_SLOT && count.is_multiple_of(minutes);
        if (is_round || !(0..slots.days()).any(fits)) && self.is_first(Warning::Minutes) {
            let remark = format!("this is {count} slots. For minutes, write `{count}m`");
            self.note(node.at, remark);
        }
    }

    /// Warns of two people who are listed together twice, as happens when each has asked for the
    /// other.
    pub(super) fn note_same_pair(&mut self, at: Spot, id: &str) {
        if self.is_first(Warning::SamePair) {
            self.note(
                at,
                format!(
                    "this pair is listed again, and meets again as {}",
                    quote(id)
                ),
            );
        }
    }

    /// Warns of a row with one name in a sheet where most rows have more, and of a title that is on
    /// several rows.
    pub(super) fn note_odd_rows(&mut self, drafts: &[Draft]) {
        let row = |draft: &Draft| match draft.at {
            Spot::Cell(_, row, _) => row + 1,
            _ => 0,
        };
        let heads = |draft: &Draft| draft.meeting.people.len() + draft.meeting.choose.len();
        let pairs = drafts.iter().filter(|it| heads(it) > 1).count();
        let is_lone = |it: &&Draft| heads(it) < 2 && it.title.is_none();
        if let Some(draft) = drafts
            .iter()
            .find(is_lone)
            .filter(|_| 2 * pairs >= drafts.len())
        {
            let people = draft.meeting.people.first();
            let who = people.map_or("nobody".to_owned(), |&it| {
                format!("only one person, {}", quote(&self.event.people[it]))
            });
            self.note(
                draft.at,
                format!(
                    "row {} names {who}, where other rows name two or more",
                    row(draft)
                ),
            );
        }
        let mut titles = FxHashMap::default();
        let repeated = drafts
            .iter()
            .find_map(|draft| Some((titles.insert(names::fold(draft.title?), draft)?, draft)));
        // Titles such as "Welcome" and "Questions" are often repeated at a conference.
        if let Some((first, second)) = repeated.filter(|_| !self.event.programme.is_declared) {
            let (rows, title) = (
                [first, second].map(row),
                quote(first.title.unwrap_or_default()),
            );
            let remark = format!(
                "rows {} and {} share the title {title}, and are held apart as two meetings. \
                 For one meeting, put all of its people in one row",
                rows[0], rows[1]
            );
            self.note(second.at, remark);
        }
    }

    /// Warns if a day has several rounds but everyone attends only one, because `max_per_day`
    /// defaults to 1.
    pub(super) fn note_single_round(&mut self, at: Spot, problem: &groups::Problem) {
        let (slots, people) = (&problem.slots, &problem.people);
        if people.iter().any(|person| person.max_per_day != 1) {
            return;
        }
        let has_rounds = |&day: &u32| {
            let rounds = slots.of_day(day);
            let (first, last) = (SlotId(rounds.start), SlotId(rounds.end - 1));
            let free = people.iter().filter(|it| {
                it.unavailable.is_empty()
                    || !rounds
                        .clone()
                        .any(|slot| it.unavailable.contains(SlotId(slot)))
            });
            first != last && !slots[first].overlaps(&slots[last]) && 2 * free.count() > people.len()
        };
        if let Some(day) = (0..slots.days()).find(has_rounds) {
            let rounds = slots.of_day(day);
            let (count, day) = (
                rounds.len(),
                self.event.timeline.day_label(SlotId(rounds.start)),
            );
            let remark = format!(
                "`max_per_day` is 1 unless it is given, so everyone attends one of the {count} slots \
                 of {day}, and the others may stay empty. For {count} rounds, write \
                 `rules: {{max_per_day: {count}}}`"
            );
            self.note(at, remark);
        }
    }

    /// Warns if slots have dates but no time zone, because exported calendars then have floating
    /// times.
    pub(super) fn note_no_zone(&mut self, at: Spot) {
        if self.event.timeline.is_dated() && self.event.timeline.zone().is_none() {
            let remark = "the event has dates and no `timezone`, so a calendar that subscribes to it \
                          may read its times as UTC. Add one, such as `timezone: Europe/Madrid`";
            self.note(at, remark.to_owned());
        }
    }

    /// Warns of regular classes that need the same person or place at once.
    pub(super) fn note_clash(&mut self, at: Spot, name: &str, classes: &mut [Range<u32>]) {
        classes.sort_unstable_by_key(|slots| slots.start);
        let clash = classes.windows(2).find(|pair| pair[1].start < pair[0].end);
        if let Some(pair) = clash.filter(|_| self.is_first(Warning::Clash)) {
            let time = self.event.timeline.label(SlotId(pair[1].start));
            self.note(
                at,
                format!("{} has two classes at once, first on {time}", quote(name)),
            );
        }
    }
}
