//! Notes on what is valid as written, but seldom meant. Each kind is noted once.

use std::ops::Range;

use convene_heuristics::{SlotId, Span};

use super::Reader;
use crate::decode::document::{Node, Spot};
use crate::error::quote;

/// With shorter slots, a count of them is often a multiple of their minutes by chance.
const SHORTEST_TELLING_SLOT: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    Minutes,
    SamePair,
    Clash,
}

impl Reader<'_> {
    fn is_first(&mut self, slip: Slip) -> bool {
        let is_first = !self.slips.contains(&slip);
        self.slips.extend(is_first.then_some(slip));
        is_first
    }

    /// A number of slots that looks like minutes without their `m`.
    pub(super) fn note_minutes(&mut self, node: Node, span: Span) {
        let timeline = &self.event.timeline;
        let (Span::Slots(count @ 5..), true) = (span, timeline.is_dated()) else {
            return;
        };
        let slots = timeline.slots();
        let minutes = slots[SlotId(0)].end - slots[SlotId(0)].start;
        let fits = |day| slots.of_day(day).len() >= count as usize;
        let is_round = minutes >= SHORTEST_TELLING_SLOT && count.is_multiple_of(minutes);
        if (is_round || !(0..slots.days()).any(fits)) && self.is_first(Slip::Minutes) {
            let remark = format!("this is {count} slots. For minutes, write `{count}m`");
            self.note(node.at, remark);
        }
    }

    /// Two people who are listed together again, as when each has asked for the other.
    pub(super) fn note_same_pair(&mut self, at: Spot, id: &str) {
        if self.is_first(Slip::SamePair) {
            self.note(
                at,
                format!(
                    "this pair is listed again, and meets again as {}",
                    quote(id)
                ),
            );
        }
    }

    /// Regular classes that take the same person or place at once.
    pub(super) fn note_clash(&mut self, at: Spot, name: &str, classes: &mut [Range<u32>]) {
        classes.sort_unstable_by_key(|slots| slots.start);
        let clash = classes.windows(2).find(|pair| pair[1].start < pair[0].end);
        if let Some(pair) = clash.filter(|_| self.is_first(Slip::Clash)) {
            let time = self.event.timeline.label(SlotId(pair[1].start));
            self.note(
                at,
                format!("{} has two classes at once, first on {time}", quote(name)),
            );
        }
    }
}
