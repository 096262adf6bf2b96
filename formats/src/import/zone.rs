//! The time zone of a conference. A schedule may name none, or one that its own times contradict.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};
use jiff::tz::{self, TimeZone};

use super::source::Source;
use crate::Moment;
use crate::decode::zones;
use crate::error::quote;

/// The most times that are sampled. That is enough to identify a zone, and it bounds the work of
/// trying every zone.
const SAMPLE: usize = 500;

/// An instant, and what the conference's clock showed then.
type Observation = (Timestamp, Time);

/// Finds the zone that agrees with the conference's local times. It tries the zone that the export
/// names, then that of its city, and then every zone.
pub(super) fn find(source: &mut Source) -> Option<TimeZone> {
    let observations = observations(source);
    let agrees = |zone: &TimeZone| {
        let agree = observations
            .iter()
            .filter(|it| zone.to_datetime(it.0).time() == it.1);
        agree.count()
    };
    let is_confirmed = |zone: &TimeZone| 2 * agrees(zone) >= observations.len();
    let named = source.zone_name.as_deref().and_then(zones::known);
    if let Some(named) = named.filter(is_confirmed) {
        return Some(named);
    }
    let of_city = source
        .city
        .as_deref()
        .and_then(|it| zones::labelled(it, 2030));
    let of_times = || {
        let fixed = commonest_offset(&observations)?;
        let all = tz::db()
            .available()
            .filter_map(|it| zones::known(it.as_str()));
        let mut candidates: Vec<_> = all.collect();
        // `max_by_key` takes the last of equals. This order makes it prefer a fixed offset, and
        // then the first zone by name.
        candidates.sort_by(|a, b| b.iana_name().cmp(&a.iana_name()));
        candidates.extend(zones::known(&fixed));
        Some((candidates.into_iter().max_by_key(agrees)?, "its times"))
    };
    let of_city = of_city.filter(is_confirmed).map(|zone| (zone, "its city"));
    let (zone, ground) = of_city.or_else(of_times)?;
    let doubt = match &source.zone_name {
        Some(name) => format!("the time zone {} does not fit the conference", quote(name)),
        None => "the conference names no time zone".to_owned(),
    };
    source.notes.push(format!(
        "{doubt}, so {} was taken from {ground}. For another, import with --timezone",
        zone.iana_name()?
    ));
    Some(zone)
}

fn observations(source: &Source) -> Vec<Observation> {
    let talks = source
        .sessions
        .iter()
        .filter_map(|it| Some((it.start?, it.clock)));
    let days = source.days.iter().flat_map(|it| &it.1);
    let rooms = source.rooms.iter().flat_map(|it| &it.available);
    let people = source.people.iter().flat_map(|it| &it.available.windows);
    let others = days.chain(rooms).chain(people).map(|it| (it.start, None));
    let observation = |(moment, clock): (Moment, Option<Time>)| {
        let instant = moment.offset?.to_timestamp(moment.clock).ok()?;
        Some((instant, clock.unwrap_or(moment.clock.time())))
    };
    let mut all: Vec<_> = talks.filter_map(observation).collect();
    if all.is_empty() {
        all.extend(others.filter_map(observation));
    }
    let step = all.len().div_ceil(SAMPLE).max(1);
    all.into_iter().step_by(step).collect()
}

/// The name of the fixed-offset zone for the most common offset among `observations`, in whole
/// hours.
fn commonest_offset(observations: &[Observation]) -> Option<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    for &(instant, clock) in observations {
        let ahead = clock.duration_since(TimeZone::UTC.to_datetime(instant).time());
        *counts
            .entry((ahead.as_mins() / 60 + 35) % 24 - 11)
            .or_default() += 1;
    }
    // The `Etc/GMT` zones have inverted signs: `Etc/GMT-1` is one hour ahead of UTC.
    Some(match counts.into_iter().max_by_key(|it| it.1)?.0 {
        0 => "UTC".to_owned(),
        hours => format!("Etc/GMT{:+}", -hours),
    })
}

/// What the conference's clock shows at `moment`.
pub(super) fn wall_clock(moment: Moment, zone: Option<&TimeZone>) -> DateTime {
    zone.map_or(moment.clock, |zone| zone.to_datetime(moment.instant(zone)))
}
