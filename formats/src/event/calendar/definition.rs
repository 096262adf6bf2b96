//! A zone that a calendar defines itself, in a `VTIMEZONE`.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::components::Component;
use super::recurrence::part;

/// Builds the zone from the rules that apply in `year`, by writing them as a POSIX `TZ` string.
pub(super) fn defined(zone: &Component, year: i16) -> Option<TimeZone> {
    // Among the observances that have started, this prefers the latest that still applies in
    // `year`.
    let current = |kind| {
        let parts = zone.parts.iter().filter(|part| part.is(kind));
        let rank = |part: &&Component| {
            let start = start(part).filter(|start| start.year() <= year);
            (start.is_some() && applies_in(part, year), start)
        };
        parts.max_by_key(rank)
    };
    let standard = current("STANDARD").or(current("DAYLIGHT"))?;
    let mut text = format!("STD{}", offset(standard)?);
    if let Some(daylight) = current("DAYLIGHT")
        && offset(daylight) != offset(standard)
        && applies_in(daylight, year)
        && applies_in(standard, year)
    {
        let changes = [onset(daylight, year)?, onset(standard, year)?];
        text = format!("{text}DST{},{}", offset(daylight)?, changes.join(","));
    }
    TimeZone::posix(&text).ok()
}

fn start(observance: &Component) -> Option<DateTime> {
    observance.get("DTSTART")?.value.parse().ok()
}

/// The observance's offset in POSIX form, which is positive west of Greenwich.
fn offset(observance: &Component) -> Option<String> {
    let offset = observance.get("TZOFFSETTO")?.value;
    let sign = if offset.starts_with('-') { "" } else { "-" };
    Some(format!("{sign}{}:{}", offset.get(1..3)?, offset.get(3..5)?))
}

fn applies_in(observance: &Component, year: i16) -> bool {
    rule(observance, year).is_some() || date(observance, year).is_some()
}

/// The observance's recurrence rule, unless that ended before `year`.
fn rule<'a>(observance: &Component<'a>, year: i16) -> Option<&'a str> {
    let rule = observance.get("RRULE")?.value;
    let last = part(rule, "UNTIL").and_then(|until| until.get(..4)?.parse::<i16>().ok());
    last.is_none_or(|last| year <= last).then_some(rule)
}

/// The observance's `RDATE` or `DTSTART` that falls in `year`.
fn date(observance: &Component, year: i16) -> Option<DateTime> {
    let lists = observance.all("RDATE").flat_map(|it| it.value.split(','));
    let dates = lists.filter_map(|date| date.parse().ok());
    (dates.chain(start(observance))).find(|date: &DateTime| date.year() == year)
}

/// When the observance starts, in the POSIX form `Mmonth.week.weekday/time`.
fn onset(observance: &Component, year: i16) -> Option<String> {
    let week_of = |day: i8| (day - 1) / 7 + 1;
    let Some(rule) = rule(observance, year) else {
        let at = date(observance, year)?;
        let (week, weekday) = (week_of(at.day()), at.weekday().to_sunday_zero_offset());
        return Some(format!("M{}.{week}.{weekday}/{}", at.month(), at.time()));
    };
    let day = part(rule, "BYDAY")?;
    let (week, weekday) = day.split_at_checked(day.len().checked_sub(2)?)?;
    let weekday = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"]
        .iter()
        .position(|name| name.eq_ignore_ascii_case(weekday))?;
    let by_position = || part(rule, "BYSETPOS")?.parse().ok();
    let by_days = || {
        let days = part(rule, "BYMONTHDAY")?.split(',');
        match days.filter_map(|day| day.parse().ok()).min()? {
            -7 | 25 => Some(-1),
            day @ (1 | 8 | 15 | 22) => Some(week_of(day)),
            _ => None,
        }
    };
    let week = match week.parse().ok().or_else(by_position).or_else(by_days)? {
        -1 => 5,
        week => week,
    };
    let (month, time) = (part(rule, "BYMONTH")?, start(observance)?.time());
    Some(format!("M{month}.{week}.{weekday}/{time}"))
}
