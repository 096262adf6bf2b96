//! Reads time sets. Each is cached, because many people or meetings may give the same one.

use convene_heuristics::SlotSet;
use rustc_hash::FxHashMap;

use super::Reader;
use crate::decode::document::{Node, Record, Spot};
use crate::decode::when::When;
use crate::error::{Result, quote};
use crate::event::timeline::Stretches;
use crate::{Timeline, limits};

/// Which slots a time set stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sense {
    /// Those that it overlaps.
    Touched,
    /// Those that it names by number, day or tag, and those that its times overlap.
    Named,
    /// Those that it covers.
    Covered,
    /// Those that it does not cover.
    Uncovered,
}

#[derive(Default)]
pub(super) struct TimeSets {
    /// The sets so far, by their sense, whether their entries may narrow each other, and their text.
    known: FxHashMap<(Sense, bool, String), SlotSet>,
    stretches: usize,
}

impl TimeSets {
    pub(super) fn read(
        &mut self,
        timeline: &Timeline,
        node: Node,
        sense: Sense,
    ) -> Result<SlotSet> {
        let entries = entries(node)?;
        let mut text = String::new();
        for entry in &entries {
            text.extend([entry.parse("a slot, a tag, a date or a time", Some)?, "\n"]);
        }
        let excludes = matches!(sense, Sense::Touched | Sense::Named);
        // A list of time that is ruled out plainly adds up, but a text with commas may be a sentence.
        let may_narrow = !excludes || node.as_text().is_some_and(|it| it.contains(','));
        let key = (sense, may_narrow, text);
        if let Some(set) = self.known.get(&key) {
            return Ok(set.clone());
        }
        // A set that depends on the inferred date order is not cached, because that order can
        // differ between files.
        let asked = std::cell::Cell::new(false);
        let order = || {
            timeline.date_order.or_else(|| {
                asked.set(true);
                node.at.date_order()
            })
        };
        let mut stretches = Stretches::default();
        let mut previous = ("", Stretches::default());
        for entry in entries {
            let text = entry.text()?;
            let own = entry
                .at
                .check(timeline.read_entry(text, &order, excludes))?;
            self.charge(entry.at, own.len())?;
            if may_narrow && own.may_narrow(&previous.1, timeline) {
                let [first, second] = [previous.0, text].map(quote);
                let error = entry.error(format!("{first} and {second} may mean both, or either"));
                return Err(error.cure(
                    "For both, write one entry, such as `Tue after 14:00` or 10:00-15:00. \
                     For either, write ranges, such as 14:00-24:00",
                ));
            }
            stretches.extend(&own);
            previous = (text, own);
        }
        let set = match sense {
            Sense::Touched => stretches.touched(timeline),
            Sense::Named => stretches.named(timeline),
            Sense::Covered => stretches.covered(timeline),
            Sense::Uncovered => stretches
                .covered(timeline)
                .complement(timeline.slots().len()),
        };
        if !asked.get() {
            self.known.insert(key, set.clone());
        }
        Ok(set)
    }

    /// The slots in either set.
    pub(super) fn union(&mut self, at: Spot, one: &SlotSet, other: &SlotSet) -> Result<SlotSet> {
        if !one.is_empty() && !other.is_empty() {
            self.charge(at, one.runs().len() + other.runs().len())?;
        }
        Ok(one.union(other))
    }

    /// Counts `stretches` against the limit on memory and work. One short entry, such as a time of
    /// day, can expand to 400 of them.
    pub(super) fn charge(&mut self, at: Spot, stretches: usize) -> Result<()> {
        self.stretches += stretches;
        at.check(limits::STRETCHES.check(self.stretches)).map(drop)
    }
}

/// The entries of a list, or of one text in which a comma may also be part of a date.
pub(super) fn entries(node: Node) -> Result<Vec<Node>> {
    let Some(text) = node.as_text() else {
        return Ok(node.entries().collect());
    };
    let within = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut entries: Vec<Node> = Vec::new();
    for part in node.split(&[',', ';', '\n'])? {
        let joined = entries
            .last()
            .and_then(|last| last.as_text())
            .zip(part.as_text());
        let joined = joined.and_then(|(last, next)| {
            let joined = &text[within(last)..within(next) + next.len()];
            is_one_date(last, next, joined).then_some(joined)
        });
        if joined.is_some() {
            entries.pop();
        }
        entries.push(joined.map_or(part, |text| node.part(text)));
    }
    Ok(entries)
}

/// `Mon, 18 Mar` and `March 18, 2030` are one date, but `Mon, 2030-03-19` and `3, Mar 18` are not.
fn is_one_date(first: &str, second: &str, joined: &str) -> bool {
    if !first.contains(char::is_alphabetic) || second.len() < "2030".len() {
        return false;
    }
    let is_wordy = || second.contains(char::is_alphabetic) || When::parse(second).is_none();
    let day = When::parse(joined).and_then(|when| when.day);
    day.is_some_and(|day| !day.is_weekday() && day.settle(|| None).is_ok()) && is_wordy()
}

impl Reader<'_> {
    /// The slots that the time set under `key` overlaps. This is for keys that exclude time, such
    /// as `unavailable`.
    pub(super) fn touched(&mut self, record: &Record, key: &str) -> Result<SlotSet> {
        let set = record.read(key, |node| {
            self.sets.read(&self.event.timeline, node, Sense::Touched)
        });
        Ok(set?.unwrap_or_default())
    }

    /// The slots that the time set under `key` covers entirely. This is for keys that allow time,
    /// such as `within`.
    pub(super) fn covered(&mut self, record: &Record, key: &str) -> Result<Option<SlotSet>> {
        record.read(key, |node| {
            self.sets.read(&self.event.timeline, node, Sense::Covered)
        })
    }

    /// The slots that `available` and `unavailable` rule out.
    pub(super) fn unavailable(&mut self, record: &Record) -> Result<SlotSet> {
        let outside = record.read("available", |node| {
            self.sets.read(&self.event.timeline, node, Sense::Uncovered)
        })?;
        let inside = self.touched(record, "unavailable")?;
        self.sets
            .union(record.at, &outside.unwrap_or_default(), &inside)
    }
}
