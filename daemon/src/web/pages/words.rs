//! Formatting of numbers, times and lists for the pages.

pub(super) use convene_formats::labels::some_of;
use convene_formats::{Event, Timeline, labels};
use convene_heuristics::SlotId;
use jiff::Timestamp;
use jiff::tz::TimeZone;

/// A number with thousands separators, such as `128,027`.
pub(super) fn number(value: impl TryInto<u64>) -> String {
    labels::number(value.try_into().unwrap_or_default())
}

/// A number with its noun, such as `1 person` or `2 people`.
pub(super) fn count(value: impl TryInto<u64>, one: &str, many: &str) -> String {
    let value = number(value);
    format!("{value} {}", if value == "1" { one } else { many })
}

/// A list such as `a, b and c`.
pub(super) fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// A message as a sentence, with a full stop. It is capitalised only if it begins with one of the
/// daemon's own words, because it may begin with a name such as `eBay`.
pub(super) fn sentence(message: &str) -> String {
    const OWN: &str = "a all an every give it its no nothing one only people's publish something that the there \
                       they this through version without you your";
    let stop = if message.ends_with(['.', '?']) {
        ""
    } else {
        "."
    };
    let first = message.split(' ').next().unwrap_or_default();
    if OWN.split_whitespace().any(|word| word == first) {
        capitalised(message) + stop
    } else {
        format!("{message}{stop}")
    }
}

/// When something happened, on the event's clock: `12 Mar 2030, 09:41`.
pub(super) fn moment(at: Timestamp, event: Option<&Event>) -> String {
    on_clock(at, event, "%-d %b %Y, %H:%M")
}

pub(super) fn on_clock(at: Timestamp, event: Option<&Event>, format: &str) -> String {
    let zone = event.map_or_else(TimeZone::system, |event| event.timeline.zone_or_local());
    zone.to_datetime(at).strftime(format).to_string()
}

/// When an event is: `Tue 12 Mar 2030`, from one such day to another, or `5 days`.
pub(super) fn dates(timeline: &Timeline) -> String {
    let slots = timeline.slots();
    let [first, last] = [0, slots.len() - 1].map(|slot| timeline.day_label(SlotId::new(slot)));
    match slots.days() {
        1 if timeline.is_dated() => first,
        _ if timeline.is_dated() => format!("{first} – {last}"),
        1 => count(slots.len(), "slot", "slots"),
        days => count(days, "day", "days"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_spelling_at_the_start_of_a_sentence() {
        assert_eq!(
            ["eBay is not free", "it is pinned"].map(sentence),
            ["eBay is not free.", "It is pinned."]
        );
    }

    #[test]
    fn thousands_are_set_apart() {
        let numbers = [0, 999, 1000, 128_027, 1_000_000].map(number);
        assert_eq!(numbers, ["0", "999", "1,000", "128,027", "1,000,000"]);
    }
}
