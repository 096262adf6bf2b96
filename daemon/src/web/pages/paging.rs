//! Pagination of lists and of days.

use std::ops::Range;

use convene_formats::Timeline;
use convene_heuristics::SlotId;
use maud::{Markup, html};

use super::visit::Query;
use super::words::number;

/// How many rows a page has.
pub(super) const ROWS: usize = 50;

/// One page of a list.
pub(super) struct Part {
    index: usize,
    total: usize,
}

impl Part {
    /// The page nearest to the one asked for, because a list can shrink while it is shown.
    pub(super) fn of(total: usize, asked: Option<usize>) -> Self {
        let index = asked.unwrap_or(1).clamp(1, total.div_ceil(ROWS).max(1)) - 1;
        Self { index, total }
    }

    pub(super) fn range(&self) -> Range<usize> {
        self.index * ROWS..self.total.min((self.index + 1) * ROWS)
    }

    /// Links to the rows before and after.
    pub(super) fn pager(&self, query: &Query, things: &str) -> Markup {
        self.links(things, |part| query.with(|it| it.page = Some(part)))
    }

    /// Links to the previous and the next page. `to` gives the URL for a page's number.
    pub(super) fn links(&self, things: &str, to: impl Fn(usize) -> String) -> Markup {
        let Range { start, end } = self.range();
        html! {
            @if self.total > ROWS {
                nav.pager aria-label={ "More " (things) } {
                    span { (number(start + 1)) "–" (number(end)) " of " (number(self.total)) " " (things) }
                    a.button rel="prev" href=[(start > 0).then(|| to(self.index))] { "Previous" }
                    a.button rel="next" href=[(end < self.total).then(|| to(self.index + 2))] { "Next" }
                }
            }
        }
    }
}

/// An event's days, in stretches that each fit a page, and the stretch that is shown.
pub(super) struct Stretches<'a> {
    timeline: &'a Timeline,
    /// The slots of each stretch.
    all: Vec<Range<u32>>,
    shown: usize,
}

impl<'a> Stretches<'a> {
    /// Splits the timeline into stretches of whole days with at most `most` slots, unless a single
    /// day has more. It shows the stretch that is `asked` for, or else the one that contains
    /// `first`.
    pub(super) fn new(
        timeline: &'a Timeline,
        most: u32,
        asked: Option<usize>,
        first: SlotId,
    ) -> Self {
        let slots = timeline.slots();
        let mut all: Vec<Range<u32>> = Vec::new();
        for day in (0..slots.days()).map(|day| slots.of_day(day)) {
            match all.last_mut() {
                Some(last) if day.end - last.start <= most => last.end = day.end,
                _ => all.push(day),
            }
        }
        let holding = all.partition_point(|stretch| stretch.end <= first.0);
        let shown = asked.map_or(holding, |asked| asked.saturating_sub(1));
        Self {
            timeline,
            shown: shown.min(all.len() - 1),
            all,
        }
    }

    pub(super) fn slots(&self) -> Range<u32> {
        self.all[self.shown].clone()
    }

    /// The slots of each day that is shown.
    pub(super) fn days(&self) -> impl Iterator<Item = Range<u32>> {
        let (slots, shown) = (self.timeline.slots(), self.slots());
        let days = slots[SlotId(shown.start)].day..=slots[SlotId(shown.end - 1)].day;
        days.map(|day| slots.of_day(day))
    }

    /// A field that picks the stretch, if there are several.
    pub(super) fn picker(&self) -> Markup {
        html! {
            @if self.all.len() > 1 {
                select name="across" aria-label="Days shown" {
                    @for (index, stretch) in self.all.iter().enumerate() {
                        @let [first, last] = [stretch.start, stretch.end - 1].map(|slot| self.timeline.day_label(SlotId(slot)));
                        option value=(index + 1) selected[index == self.shown] {
                            (first) @if first != last { " – " (last) }
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_out_of_range_is_the_nearest_one() {
        assert_eq!(Part::of(0, Some(3)).range(), 0..0);
        assert_eq!(Part::of(120, Some(0)).range(), 0..50);
        assert_eq!(Part::of(120, Some(usize::MAX)).range(), 100..120);
        assert_eq!(Part::of(100, Some(3)).range(), 50..100);
    }
}
