//! `slots`: blocks of time cut into slots, or undated days.

use std::collections::BTreeMap;
use std::ops::Range;

use convene_heuristics::{SlotId, SlotSet};
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};

use super::settings;
use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Node, Record};
use crate::decode::when::{Clock, DateOrder, Day};
use crate::error::{Error, Result, quote};
use crate::event::timeline::on_clock;
use crate::{Timeline, limits, names};

const HOURS_12: u32 = 12 * 60;

/// Cuts blocks of time into slots, and remembers the block of each slot.
struct Cutter<'a> {
    zone: Option<TimeZone>,
    order: Option<DateOrder>,
    day_starts: u32,
    slots: Vec<(Range<Timestamp>, usize)>,
    per_date: BTreeMap<Date, usize>,
    notes: &'a mut Vec<String>,
}

pub(super) fn read(
    node: Node,
    zone: Option<TimeZone>,
    order: Option<DateOrder>,
    day_starts: u32,
    kind: Kind,
    notes: &mut Vec<String>,
) -> Result<Timeline> {
    let blocks = node
        .entries()
        .map(|block| Record::new(block, &keys::SLOTS, kind));
    let blocks = blocks.collect::<Result<Vec<_>>>()?;
    if let Some(block) = blocks
        .iter()
        .find(|block| block.get("days").or(block.get("per_day")).is_some())
    {
        return undated(block, blocks.len());
    }
    let mut cutter = Cutter {
        zone,
        order,
        day_starts,
        slots: Vec::new(),
        per_date: BTreeMap::new(),
        notes,
    };
    for (index, block) in blocks.iter().enumerate() {
        block.at.check(cutter.cut(block, index))?;
    }
    let Cutter {
        zone, mut slots, ..
    } = cutter;
    slots.sort_by_key(|(time, _)| (time.start, time.end));
    let (times, owners): (Vec<_>, Vec<_>) = slots.into_iter().unzip();
    let repeated = times.windows(2).position(|pair| pair[0] == pair[1]);
    let mut timeline = node.at.check(Timeline::dated(zone, times))?;
    let overlap = timeline.first_overlap().filter(|_| kind == Kind::Meetings);
    if let Some(slot) = overlap.or(repeated.map(|before| SlotId::new(before + 1))) {
        let [one, other] = [SlotId(slot.0 - 1), slot].map(|slot| timeline.label(slot));
        let error = Error::new(format!("the slots {one} and {other} overlap"))
            .cure("Change one of their blocks. Only different slots of a groups event may overlap");
        return Err(blocks[owners[slot.index()]].at.blame(error));
    }
    tag(&mut timeline, &blocks, &owners)?;
    let every = |block: usize| {
        blocks[block]
            .read("every", settings::minutes)
            .ok()
            .flatten()
    };
    let every: Vec<_> = (0..blocks.len()).map(every).collect();
    if every.iter().all(Option::is_none) {
        return Ok(timeline);
    }
    let is_pause = |slot: usize, minutes| {
        owners[slot] == owners[slot - 1] && every[owners[slot]] > Some(minutes)
    };
    timeline.divided(SignedDuration::ZERO, is_pause)
}

/// Applies `day_starts`, in minutes, and `changeover` to the event's slots, wherever they come from.
pub(super) fn divide(top: &Record, timeline: Timeline, day_starts: u32) -> Result<Timeline> {
    let Some(node) = top.get("day_starts").or(top.get("changeover")) else {
        return Ok(timeline);
    };
    node.at.check(timeline.need_dates(node.text()?))?;
    let changeover = top.read("changeover", settings::minutes)?.unwrap_or(0);
    let divided = timeline.divided(
        SignedDuration::from_mins(day_starts.into()),
        |_, minutes| minutes <= changeover,
    );
    node.at.check(divided)
}

fn undated(block: &Record, blocks: usize) -> Result<Timeline> {
    let dated = [
        "date", "dates", "weekdays", "from", "to", "minutes", "every", "tags",
    ];
    if blocks > 1 || dated.iter().any(|key| block.get(key).is_some()) {
        let error = Error::new("`days` and `per_day` do not mix with other keys or blocks");
        return Err(block
            .at
            .blame(error.cure("Use them alone, or give every block a date")));
    }
    let days = block
        .read("days", |days| days.positive(limits::DAYS))?
        .unwrap_or(1);
    let per_day = block.need("per_day")?.positive(limits::SLOTS_A_DAY)?;
    Timeline::undated(days.into(), per_day.into())
}

fn tag(timeline: &mut Timeline, blocks: &[Record], owners: &[usize]) -> Result<()> {
    let mut own = vec![Vec::new(); blocks.len()];
    for (slot, &block) in owners.iter().enumerate() {
        own[block].push(SlotId::new(slot));
    }
    let mut tags: BTreeMap<String, (&str, Vec<Range<u32>>)> = BTreeMap::new();
    let mut stretches = 0;
    for (block, slots) in blocks.iter().zip(own) {
        let slots = SlotSet::from_iter(slots);
        for node in block
            .get("tags")
            .map(Node::items)
            .transpose()?
            .unwrap_or_default()
        {
            let name = node.name()?;
            if name.parse::<u64>().is_ok() {
                return Err(node.error(format!(
                    "the tag {} would be read as a slot's number",
                    quote(name)
                )));
            }
            stretches += slots.runs().len();
            node.at.check(limits::STRETCHES.check(stretches))?;
            let (_, runs) = tags.entry(names::fold(name)).or_insert((name, Vec::new()));
            runs.extend_from_slice(slots.runs());
        }
    }
    for (name, runs) in tags.into_values() {
        timeline.tag(name, SlotSet::from_runs(runs));
    }
    Ok(())
}

impl Cutter<'_> {
    fn cut(&mut self, block: &Record, index: usize) -> Result<()> {
        let clock = hours(block, self.day_starts)?;
        let length = block.read("minutes", |minutes| minutes.positive(limits::NUMBER))?;
        let every = block.read("every", |node| match (settings::minutes(node)?, length) {
            (every, Some(length)) if every >= length => Ok(every),
            _ => Err(node
                .error("`every` must be at least the block's `minutes`")
                .cure("For 20 minutes plus 5, write `minutes: 20, every: 25`")),
        })?;
        let (before, mut spare) = (self.slots.len(), 0);
        for date in self.dates(block)? {
            let start = on_clock(self.zone.as_ref(), clock.start_on(date));
            let end = clock
                .end_on(date)
                .map_or(start, |end| on_clock(self.zone.as_ref(), end));
            // Slots are of equal real length, also on the night that the clocks change.
            let whole = end.duration_since(start).as_mins().max(0);
            let length = length.map_or(whole.max(1), i64::from);
            let every = every.map_or(length, i64::from);
            let at = |slot: i64| start + SignedDuration::from_mins(slot * every);
            let count = (whole + every - length) / every;
            for slot in 0..count {
                let date = self
                    .zone
                    .as_ref()
                    .unwrap_or(&TimeZone::UTC)
                    .to_datetime(at(slot))
                    .date();
                let count = self.per_date.entry(date).or_default();
                *count += 1;
                limits::SLOTS_A_DAY.check(*count)?;
                limits::DAYS.check(self.per_date.len())?;
                self.slots.push((
                    at(slot)..at(slot) + SignedDuration::from_mins(length),
                    index,
                ));
            }
            spare = spare.max(whole - count * every);
        }
        if self.slots.len() == before {
            return Err(
                Error::new("this block has no slot").cure("Check its dates, weekdays and minutes")
            );
        }
        if spare > 0 {
            let remark = format!("the last {spare} minutes of this block are too few for a slot");
            self.notes
                .push(block.at.blame(Error::new(remark)).to_string());
        }
        Ok(())
    }

    fn dates(&self, block: &Record) -> Result<Vec<Date>> {
        let given = match (block.get("date"), block.get("dates")) {
            (Some(_), Some(both)) => {
                return Err(both.error("a block has `date` or `dates`, not both"));
            }
            (None, Some(dates)) => dates,
            _ => block.need("date")?,
        };
        let weekdays = block.read("weekdays", weekdays)?;
        let is_chosen = |&date: &Date| {
            weekdays
                .as_ref()
                .is_none_or(|days| days.iter().any(|day| day.matches(date)))
        };
        dates(given, self.order, &[], is_chosen)
    }
}

/// Expands a list of dates and ranges, and keeps the dates for which `is_chosen` is true. A range
/// that lacks one end reaches as far as the sorted dates of the `term`, if there are any.
pub(super) fn dates(
    given: Node,
    order: Option<DateOrder>,
    term: &[Date],
    is_chosen: impl Fn(&Date) -> bool,
) -> Result<Vec<Date>> {
    let mut dates = Vec::new();
    for entry in super::time_sets::entries(given)? {
        let text = entry.parse("a date such as 2030-03-12", Some)?;
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let read = |text| date(entry.part(text), order);
        let (first, last) = match (first.trim(), last.trim(), term.first().zip(term.last())) {
            ("", last, Some((&start, _))) => read(last).map(|last| (start.min(last), last))?,
            (first, "", Some((_, &end))) => read(first).map(|first| (first, end.max(first)))?,
            (first, last, _) => (read(first)?, read(last)?),
        };
        if first > last {
            return Err(entry.error(format!("{} ends before it starts", quote(text))));
        }
        for date in first
            .series(1.day())
            .take_while(|&date| date <= last)
            .filter(&is_chosen)
        {
            dates.push(date);
            entry.at.check(limits::DAYS.check(dates.len()))?;
        }
    }
    Ok(dates)
}

pub(super) fn date(node: Node, order: Option<DateOrder>) -> Result<Date> {
    const DATE: &str = "a date such as 2030-03-12, from the year 1900 to 2999";
    let day = node.parse(DATE, Day::parse)?;
    let day = node
        .at
        .check(day.settle(|| order.or_else(|| node.at.date_order())))?;
    day.date().ok_or_else(|| node.expected(DATE))
}

/// The block's time of day, from its keys `from` and `to`.
fn hours(block: &Record, day_starts: u32) -> Result<Clock> {
    let time = |node| time_of_day(node).map(|clock| clock.start);
    let (mut clock, to) = (time_of_day(block.need("from")?)?, block.need("to")?);
    let end = match time(to)? {
        end if end > clock.start => end,
        // The block runs overnight if it ends by `day_starts` or lasts at most 12 hours. Anything
        // longer is probably a mistake.
        end if end <= day_starts || end + HOURS_12 <= clock.start => end + 2 * HOURS_12,
        _ => {
            return Err(to
                .error("`to` is not after `from`")
                .cure("Write times on the 24-hour clock"));
        }
    };
    clock.end = Some(end);
    Ok(clock)
}

pub(super) fn time_of_day(node: Node) -> Result<Clock> {
    let single = |text| Clock::parse(text).filter(|clock| clock.end.is_none());
    node.parse("a time of day such as 09:00", single)
}

/// A list of weekdays, and of ranges such as `Mon..Fri`.
pub(super) fn weekdays(node: Node) -> Result<Vec<Day>> {
    let read = |text: &str| {
        let range = text
            .split_once("..")
            .or_else(|| text.split_once(['-', '–']));
        let (first, last) = range
            .filter(|_| Day::parse(text).is_none())
            .unwrap_or((text, text));
        Day::parse(first)?.through(Day::parse(last)?)
    };
    let mut days = Vec::new();
    for item in node.items()? {
        let day = item.parse("a weekday such as Mon", read)?;
        if !days.contains(&day) {
            days.push(day);
        }
    }
    if days.is_empty() {
        Err(node.expected("at least one weekday"))
    } else {
        Ok(days)
    }
}
