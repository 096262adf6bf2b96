//! Lengths of time: `2` slots, `40m`, `1h 30min`, `1:30`.

use std::time::Duration;

use convene_heuristics::Span;
use jiff::SignedDuration;

/// A number of slots, or a whole number of minutes with its unit.
pub(crate) fn span(text: &str) -> Option<Span> {
    let text = text.trim().to_ascii_lowercase();
    let count = text.strip_suffix("slots").or(text.strip_suffix("slot"));
    if let Ok(slots) = count.unwrap_or(&text).trim().parse::<f64>() {
        return (slots >= 0.0 && slots.fract() == 0.0).then_some(Span::Slots(slots as u32));
    }
    let length = with_unit(&text)?;
    let is_whole = length.as_secs() % 60 == 0 && length.subsec_nanos() == 0;
    let minutes = u32::try_from(length.as_secs() / 60).ok();
    minutes.filter(|_| is_whole).map(Span::Minutes)
}

/// The length in `Talk (30 min)`. It must have a unit, end the text, and be its only number.
pub(crate) fn span_in_brackets(text: &str) -> Option<Span> {
    let (before, rest) = text.split_once(['(', '['])?;
    let (length, after) = rest.split_once([')', ']'])?;
    let is_alone = !before.contains(char::is_numeric) && after.trim().is_empty();
    span(length).filter(|_| is_alone && length.contains(char::is_alphabetic))
}

/// A length with its unit, or a number of seconds.
pub(crate) fn duration(text: &str) -> Option<Duration> {
    match text.trim().parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => with_unit(&text.trim().to_ascii_lowercase()),
    }
}

fn with_unit(text: &str) -> Option<Duration> {
    let parse = |text: &str| text.parse::<SignedDuration>().ok();
    // `1:30` lacks its seconds, and `1h30` its last unit.
    let length = parse(text)
        .or_else(|| parse(&format!("{text:0>5}:00")))
        .or_else(|| parse(&format!("{text}m")).filter(|_| text.contains('h')))?;
    length.try_into().ok()
}
