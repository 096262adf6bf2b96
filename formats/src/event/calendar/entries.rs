//! Which of a calendar's entries count, and what the organiser is told about them.

use jiff::SignedDuration;
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Component, Property};
use super::diary::{self, Times};
use super::{Reader, reach};
use crate::error::{Error, Result, quote};
use crate::names::fold;

/// The greatest offset of any time zone from UTC.
const FARTHEST_ZONE: SignedDuration = SignedDuration::from_hours(14);

/// Returns a test for whether an entry is current, which means that no entry for the same
/// occurrence has a higher `SEQUENCE`.
pub(super) fn current<'a>(components: &[Component<'a>]) -> impl Fn(&Component<'a>) -> bool {
    let identity = |entry: &Component<'a>| {
        let occurrence = entry.get("RECURRENCE-ID").map(|it| it.value);
        Some((
            entry.get("UID").filter(|it| !it.value.is_empty())?.value,
            occurrence,
        ))
    };
    let sequence = |entry: &Component| {
        entry
            .get("SEQUENCE")
            .and_then(|it| it.value.parse().ok())
            .unwrap_or(0)
    };
    let mut latest = FxHashMap::<_, i64>::default();
    for entry in components.iter().filter(|it| it.is("VEVENT")) {
        if let Some(identity) = identity(entry) {
            let latest = latest.entry(identity).or_insert(i64::MIN);
            *latest = sequence(entry).max(*latest);
        }
    }
    move |entry| {
        identity(entry)
            .and_then(|it| latest.get(&it))
            .is_none_or(|&it| it == sequence(entry))
    }
}

impl<'a> Reader<'a> {
    /// The entries of `all` that take up time during the event, each with its times.
    pub(super) fn entries(
        &mut self,
        all: &[&'a Component<'a>],
    ) -> Result<Vec<(&'a Component<'a>, Times)>> {
        let uid = |entry: &'a Component| entry.get("UID").map(|it| it.value);
        let moves_all = |entry: &Component| {
            entry
                .get("RECURRENCE-ID")
                .is_some_and(|it| it.parameter("RANGE").is_some())
        };
        let moved: FxHashSet<_> = all
            .iter()
            .filter(|it| moves_all(it))
            .map(|it| uid(it))
            .collect();
        let is_near = |it: &&'a Component<'a>| {
            moved.contains(&uid(it)) || reach::may_touch(it, self.timeline)
        };
        let near: Vec<_> = all.iter().copied().filter(is_near).collect();
        let is_series = |it: &&&Component| it.get("RECURRENCE-ID").is_none();
        let series: FxHashSet<_> = near.iter().filter(is_series).map(|it| uid(it)).collect();
        for entry in all.iter().filter(|it| series.contains(&uid(it))) {
            let noted = self.diary.note_change(entry);
            let unknown = self.diary.zones.unknown.take();
            if reach::may_touch(entry, self.timeline) {
                noted?;
                unknown.map_or(Ok(()), |(line, name)| Err(line.blame(unknown_zone(&name))))?;
            }
        }
        let mut entries = Vec::new();
        for entry in near {
            entries.extend(self.during_event(entry)?.map(|times| (entry, times)));
        }
        Ok(entries)
    }

    /// An entry's times, if any of them is in a slot.
    fn during_event(&mut self, entry: &Component<'a>) -> Result<Option<Times>> {
        if let Some((line, flaw)) = entry.flaw {
            return Err(line.blame(Error::new(flaw).cure("Export the calendar again")));
        }
        if entry.get("DTSTART").is_none() {
            if diary::is_opaque(entry) {
                let remark =
                    Error::new("this entry and any like it have no DTSTART, and are not used");
                self.remark("start", || entry.begin.blame(remark));
            }
            return Ok(None);
        }
        (self.diary.zones.doubt, self.diary.is_backwards) = (None, false);
        let times = self.diary.times(entry)?;
        let timeline = self.timeline;
        let is_within = |margin: SignedDuration| {
            times.iter().any(|time| {
                let [start, end] = [time.start.checked_sub(margin), time.end.checked_add(margin)];
                reach::is_in_a_slot(
                    timeline,
                    &(start.unwrap_or(time.start)..end.unwrap_or(time.end)),
                )
            })
        };
        if let Some((line, name)) = self
            .diary
            .zones
            .unknown
            .take()
            .filter(|_| is_within(FARTHEST_ZONE))
        {
            return Err(line.blame(unknown_zone(&name)));
        }
        if let Some((line, doubt)) = self
            .diary
            .zones
            .doubt
            .take()
            .filter(|_| is_within(FARTHEST_ZONE))
        {
            self.remark("zone", || line.blame(Error::new(doubt)));
        }
        let is_during = !self.slots(&times).is_empty();
        let remarks = [
            (
                !is_during
                    && times.iter().all(std::ops::Range::is_empty)
                    && is_within(SignedDuration::from_secs(1)),
                "this entry and any like it have no length, and so take no slot",
            ),
            (
                is_during && self.diary.is_backwards,
                "this entry ends before it starts, and takes the time between the two",
            ),
            (
                is_during && entry.get("EXRULE").is_some(),
                "this entry's EXRULE is not read, so it takes every occurrence of its series",
            ),
        ];
        for (_, remark) in remarks.into_iter().filter(|it| it.0) {
            self.remark(remark, || entry.begin.blame(Error::new(remark)));
        }
        Ok(is_during.then_some(times))
    }

    /// The periods in the `FREEBUSY` lists of `components`, except those of type `FREE`.
    pub(super) fn busy_periods(&mut self, components: &[Component<'a>]) -> Result<Times> {
        let lists = components.iter().flat_map(|it| it.all("FREEBUSY"));
        let is_free = |kind: &str| kind.eq_ignore_ascii_case("FREE");
        let mut periods = Vec::new();
        for list in lists.filter(|it| !it.parameter("FBTYPE").is_some_and(is_free)) {
            for period in diary::dates(list).filter(|it| reach::period_may_touch(it, self.timeline))
            {
                periods.push(self.diary.period(list, period, None)?);
            }
        }
        Ok(periods)
    }

    /// Whether convene exported this entry for one of `events`. The UID shows that convene wrote
    /// it, but is a hash, so the event's name is taken from the description or the calendar's name.
    pub(super) fn is_from_event(
        &mut self,
        entry: &Component,
        calendar: Option<&Component>,
        events: &[&str],
    ) -> bool {
        let hash = entry
            .get("UID")
            .and_then(|it| it.value.strip_suffix("@convene"));
        if !hash.is_some_and(|it| it.len() == 32 && it.bytes().all(|byte| byte.is_ascii_hexdigit()))
        {
            return false;
        }
        let texts = [
            entry.get("DESCRIPTION"),
            calendar.and_then(|it| it.get("X-WR-CALNAME")),
        ];
        let text = texts
            .into_iter()
            .flatten()
            .next()
            .map(Property::text)
            .unwrap_or_default();
        // Google Calendar turns a description that was edited into HTML.
        let is_own = text
            .replace("<br>", "\n")
            .lines()
            .any(|line| events.iter().any(|name| fold(line) == fold(name)));
        if !is_own {
            let remark = format!(
                "this entry is convene's, but does not name the event {}, so it counts as busy",
                events
                    .iter()
                    .map(|it| quote(it))
                    .collect::<Vec<_>>()
                    .join(" or ")
            );
            self.remark("event", || entry.begin.blame(Error::new(remark)));
        }
        is_own
    }
}

fn unknown_zone(name: &str) -> Error {
    Error::new(format!("there is no time zone {}", quote(name)))
        .cure("Export the calendar again, with its zones or in UTC")
}
