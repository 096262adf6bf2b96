//! Reads the keys that apply to the event as a whole.

use std::time::Duration;

use convene_heuristics::Span;
use convene_heuristics::meetings::Weights;
use encoding_rs::Encoding;
use jiff::tz::{self, TimeZone};

use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Node, Record};
use crate::decode::when::{self, DateOrder};
use crate::decode::zones;
use crate::error::{Result, quote};
use crate::event::poll::Mark;
use crate::{Event, Mail, Publish, limits, names};

/// The version of the format that this release reads.
const VERSION: u32 = 1;

/// Looks ahead at `version` and `kind`, which decide what the other keys may be.
pub(super) fn kind(top: Node) -> Result<Kind> {
    let pairs = top.pairs().unwrap_or_default();
    let get = |name| {
        let pair = pairs.iter().find(|(key, _)| key.as_text() == Some(name));
        pair.map(|&(_, value)| value)
            .filter(|value| !value.is_empty())
    };
    if let Some(version) = get("version")
        && version.number()? != VERSION
    {
        let error = version.error(format!(
            "this release reads only version {VERSION} of the event file"
        ));
        return Err(error.cure("Upgrade convene, or correct `version`"));
    }
    let kinds = [Kind::Meetings, Kind::Groups].map(|kind| (kind.key(), kind));
    get("kind").map_or(Ok(Kind::Meetings), |kind| kind.choice(&kinds))
}

/// Reads `name`, `public`, `publish`, `mail`, `notice` and `search`.
pub(super) fn read(top: &Record, kind: Kind, event: &mut Event) -> Result<()> {
    event.name = top.read("name", Node::name)?.unwrap_or_default().into();
    event.public = top.read("public", flag)?.unwrap_or(false);
    let modes = [
        ("repairs", Publish::Repairs),
        ("auto", Publish::Auto),
        ("manual", Publish::Manual),
    ];
    event.publish = top
        .read("publish", |node| node.choice(&modes))?
        .unwrap_or_default();

    let modes = [("off", Mail::Off), ("changes", Mail::Changes)];
    event.mail = top
        .read("mail", |node| node.choice(&modes))?
        .unwrap_or_default();

    event.notice = top
        .read("notice", minutes)?
        .map(|it| Duration::from_mins(it.into()));

    let search = top.part("search", &keys::SEARCH, kind)?;
    let duration = |node: Node| {
        const YEAR: u64 = 366 * 24 * 60 * 60;
        let read = |text| when::duration(text).filter(|length| length.as_secs() <= YEAR);
        node.parse("a time such as 500ms, 10s or 2m, of at most a year", read)
    };
    event.search.time = search.read("time", duration)?;
    event.search.patience = search.read("patience", duration)?;
    let bound = search.read("bound", |node| {
        node.choice(&[("auto", false), ("milp", true)])
    })?;
    event.search.milp = bound.unwrap_or_default();
    Ok(())
}

/// A number of minutes, with or without a unit.
pub(super) fn minutes(node: Node) -> Result<u32> {
    let read = |text: &str| match when::span(text)? {
        Span::Slots(_) if text.contains(char::is_alphabetic) => None,
        Span::Slots(minutes) | Span::Minutes(minutes) => Some(minutes),
    };
    let minutes = node.parse("minutes, such as 15m or 2h", read)?;
    node.at.check(limits::NUMBER.check(minutes))
}

pub(super) fn flag(node: Node) -> Result<bool> {
    node.parse("yes or no", |text| match Mark::parse(text)? {
        Mark::Yes => Some(true),
        Mark::No => Some(false),
        Mark::IfNeedBe | Mark::Unanswered => None,
    })
}

pub(super) fn zone(node: Node) -> Result<TimeZone> {
    let name = node.text()?;
    zones::known(name).ok_or_else(|| {
        let known: Vec<_> = tz::db().available().map(|name| name.to_string()).collect();
        let known = || known.iter().map(String::as_str);
        let city = format!("/{}", name.replace(' ', "_").to_lowercase());
        let nearest = known().find(|zone| zone.to_lowercase().ends_with(&city));
        node.error(format!("there is no time zone {}", quote(name)))
            .cure("Use a name from the system's zone database (tzdata), such as Europe/Madrid")
            .suggest(nearest.or_else(|| names::nearest(name, known())))
    })
}

/// Reads `date_order`. `ymd` gives `None`, because it does not resolve a date such as `3/4/2030`.
pub(super) fn date_order(node: Node) -> Result<Option<DateOrder>> {
    let (day, month) = (Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst));
    let text = node.as_text().unwrap_or_default().to_ascii_lowercase();
    match text.replace(['-', '_', ' '], "").as_str() {
        "dayfirst" => Ok(day),
        "monthfirst" => Ok(month),
        _ => node.choice(&[("dmy", day), ("mdy", month), ("ymd", None)]),
    }
}

pub(super) fn encoding(node: Node) -> Result<&'static Encoding> {
    let named = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    node.parse("an encoding such as windows-1250", named)
}

/// The weights that are not personal.
pub(super) fn weights(record: &Record) -> Result<Weights> {
    let mut weights = Weights::default();
    weights.overflow = record.read("overflow", Node::number)?;
    record.update([
        ("min_days", &mut weights.min_days),
        ("course_places", &mut weights.course_places),
        ("declined", &mut weights.declined),
        ("not_preferred", &mut weights.not_preferred),
        ("avoided", &mut weights.avoided),
        ("moved", &mut weights.moved),
        ("moved_place", &mut weights.moved_place),
    ])?;
    Ok(weights)
}
