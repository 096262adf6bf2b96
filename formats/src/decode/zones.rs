//! Time zones as exports name them: `Europe/Madrid`, `GMT+1`, `CET`, and Outlook's labels.

use jiff::tz::{self, Offset, TimeZone};

/// Common abbreviations. Each maps to a full zone and not to an offset, because people write `EST`
/// in summer too.
#[rustfmt::skip]
const ABBREVIATIONS: &[(&[&str], &str)] = &[
    (&["CET", "CEST", "MEZ", "MESZ"], "Europe/Berlin"),
    (&["EET", "EEST"], "Europe/Helsinki"),
    (&["BST"], "Europe/London"),
    (&["EST", "EDT", "ET"], "America/New_York"),
    (&["CST", "CDT"], "America/Chicago"),
    (&["MST", "MDT"], "America/Denver"),
    (&["PST", "PDT", "PT"], "America/Los_Angeles"),
    (&["JST"], "Asia/Tokyo"),
    (&["AEST", "AEDT"], "Australia/Sydney"),
];

/// The beginnings of those Outlook labels that name no city in the zone database.
const REGIONS: &[(&str, &str)] = &[
    ("Eastern Time", "America/New_York"),
    ("Central Time", "America/Chicago"),
    ("Mountain Time", "America/Denver"),
    ("Pacific Time", "America/Los_Angeles"),
    ("Atlantic Time", "America/Halifax"),
    ("Newfoundland", "America/St_Johns"),
    ("Alaska", "America/Anchorage"),
    ("Arizona", "America/Phoenix"),
    ("Hawaii", "Pacific/Honolulu"),
    ("Saskatchewan", "America/Regina"),
    ("Indiana", "America/Indiana/Indianapolis"),
    ("Brasilia", "America/Sao_Paulo"),
    ("Beijing", "Asia/Shanghai"),
    ("Coordinated Universal Time", "UTC"),
    ("Brüssel", "Europe/Brussels"),
    ("Bruxelles", "Europe/Brussels"),
    ("Bruselas", "Europe/Brussels"),
];

/// The zone of this name in the database, in any letter case.
pub(crate) fn known(name: &str) -> Option<TimeZone> {
    TimeZone::get(name).ok().filter(|zone| !zone.is_unknown())
}

/// The offset of `UTC`, `GMT+1`, `UTC-05:00` or `GMT+0530`.
pub(crate) fn offset(text: &str) -> Option<Offset> {
    let rest = text
        .strip_prefix("UTC")
        .or(text.strip_prefix("GMT"))?
        .trim();
    if rest.is_empty() {
        return Some(Offset::UTC);
    }
    let digits = rest.strip_prefix(['+', '-', '−'])?;
    let (hours, minutes) = match digits.split_once([':', '.']) {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let seconds =
        (i32::from(hours.parse::<u8>().ok()?) * 60 + i32::from(minutes.parse::<u8>().ok()?)) * 60;
    Offset::from_seconds(if rest.starts_with('+') {
        seconds
    } else {
        -seconds
    })
    .ok()
}

/// Splits off a time zone at the end of `text`, with or without brackets. Returns the text before
/// it and the zone.
pub(crate) fn trailing(text: &str) -> Option<(&str, TimeZone)> {
    let named = |word: &str| {
        let abbreviated = ABBREVIATIONS.iter().find(|it| it.0.contains(&word));
        let is_a_path = word.contains('/') && word.starts_with(char::is_uppercase);
        (offset(word).map(TimeZone::fixed))
            .or_else(|| known(abbreviated.map(|it| it.1).or(is_a_path.then_some(word))?))
    };
    let last_word = |text| {
        let (before, word) = str::rsplit_once(text, ' ').unwrap_or(("", text));
        Some((before.trim_end(), named(word)?))
    };
    // JavaScript writes `GMT+0100 (Central European Standard Time)`.
    match text
        .strip_suffix([')', '）'])
        .and_then(|text| text.rsplit_once(['(', '（']))
    {
        Some((before, inside)) => (named(inside).map(|zone| (before.trim_end(), zone)))
            .or_else(|| last_word(before.trim_end())),
        None => last_word(text),
    }
}

/// The offset that a label such as `(UTC+01:00) Amsterdam, Berlin` begins with, and the rest.
pub(crate) fn label_offset(label: &str) -> Option<(Offset, &str)> {
    let (inside, places) = label.strip_prefix('(')?.split_once(')')?;
    Some((offset(inside)?, places.trim()))
}

/// Resolves an Outlook label to the zone of one of its cities that has the label's standard offset
/// in `year`.
pub(crate) fn labelled(label: &str, year: i16) -> Option<TimeZone> {
    let (offset, places) = label_offset(label).map_or((None, label), |it| (Some(it.0), it.1));
    if let Some((_, name)) = REGIONS.iter().find(|it| places.starts_with(it.0)) {
        return known(name);
    }
    let has_offset = |zone: &TimeZone| {
        let seasons = [1, 7].map(|month| jiff::civil::Date::new(year, month, 1).ok());
        let instants = seasons
            .into_iter()
            .flatten()
            .filter_map(|date| zone.to_timestamp(date.into()).ok());
        offset.is_none() || instants.map(|it| zone.to_offset(it)).min() == offset
    };
    // No real label lists more than eight cities.
    places
        .split([',', '/', ';', ':'])
        .take(8)
        .find_map(|place| {
            let city = format!("/{}", place.trim().replace(' ', "_"));
            let names = tz::db()
                .available()
                .filter(|name| name.as_str().ends_with(&city));
            names
                .filter_map(|name| known(name.as_str()))
                .find(has_offset)
        })
}
