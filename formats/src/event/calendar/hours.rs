//! Working hours (RFC 7953): within a `VAVAILABILITY`, time that no `AVAILABLE` covers is busy.

use std::cmp::Reverse;

use convene_heuristics::SlotSet;
use jiff::Timestamp;

use super::Reader;
use super::components::Component;
use crate::error::Result;

impl<'a> Reader<'a> {
    /// The slots outside the working hours in `components`. Hours of a higher priority override the
    /// others.
    pub(super) fn outside_hours(&mut self, components: &'a [Component<'a>]) -> Result<SlotSet> {
        // 1 is the highest priority, and 0 or none the lowest.
        let rank = |it: &Component| {
            let priority = it
                .get("PRIORITY")
                .and_then(|it| it.value.parse::<u8>().ok());
            Reverse(priority.filter(|&it| it > 0).unwrap_or(u8::MAX))
        };
        let mut all: Vec<_> = components
            .iter()
            .filter(|it| it.is("VAVAILABILITY"))
            .collect();
        all.sort_by_key(|it| rank(it));
        let (timeline, mut busy) = (self.timeline, SlotSet::default());
        let count = timeline.slots().len();
        for layer in all.chunk_by(|a, b| rank(a) == rank(b)) {
            let (mut periods, mut free) = (Vec::new(), Vec::new());
            for hours in layer {
                let period = timeline.window(&self.period(hours)?);
                let parts: Vec<_> = hours.parts.iter().collect();
                for (_, times) in self.entries(&parts)? {
                    let windows = times.iter().map(|time| timeline.window(time));
                    free.extend(
                        windows.map(|it| it.start.max(period.start)..it.end.min(period.end)),
                    );
                }
                periods.push(period);
            }
            let closed = timeline
                .touched(periods.clone())
                .intersection(&timeline.covered(free).complement(count));
            busy = busy
                .intersection(&timeline.covered(periods).complement(count))
                .union(&closed);
        }
        Ok(busy)
    }

    /// The period in which these working hours apply. It may be unbounded at either end.
    fn period(&mut self, hours: &Component<'a>) -> Result<std::ops::Range<Timestamp>> {
        let mut at = |name, unbounded| match hours.get(name) {
            Some(it) => self.diary.zones.moment(it, it.value).map(|it| it.instant()),
            None => Ok(unbounded),
        };
        let period = at("DTSTART", Timestamp::MIN)?..at("DTEND", Timestamp::MAX)?;
        match (hours.get("DTSTART"), hours.get("DURATION")) {
            (Some(start), Some(length)) => {
                self.diary
                    .period(start, &format!("{}/{}", start.value, length.value), None)
            }
            _ => Ok(period),
        }
    }
}
