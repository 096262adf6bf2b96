//! Marking the same time in every week, on all the pages of a long event's grid.

use std::collections::BTreeSet;
use std::ops::Range;

use convene_formats::Event;
use convene_heuristics::{SlotId, SlotSet};
use jiff::civil::Weekday;
use maud::{Markup, html};

use crate::serve::Refusal;
use crate::web::http::form::field;
use crate::web::pages::availability::{Grid, now};

/// Each part of a day, with the hours in which its slots start.
const PARTS: [(&str, Range<i8>); 4] = [
    ("All day", 0..24),
    ("Morning", 0..12),
    ("Afternoon", 12..18),
    ("Evening", 18..24),
];

/// A slot that has not begun, with the properties that a weekly pattern matches.
struct Weekly {
    slot: SlotId,
    weekday: Weekday,
    hour: i8,
    /// Such as `14:00-15:30`.
    label: String,
}

fn ahead(event: &Event) -> impl Iterator<Item = Weekly> {
    let timeline = &event.timeline;
    (now(event).0..timeline.slots().len() as u32)
        .map(SlotId)
        .filter_map(|slot| {
            // The weekday is that of the day's first slot, because a slot after midnight may belong
            // to the day before.
            let first_of_day = SlotId(timeline.slots().of_day(timeline.slots()[slot].day).start);
            Some(Weekly {
                slot,
                weekday: timeline.start(first_of_day)?.weekday(),
                hour: timeline.start(slot)?.hour(),
                label: timeline.time_label(slot),
            })
        })
}

/// The form fields for a weekly pattern, if the event has some weekday twice.
pub(super) fn fields(event: &Event) -> Markup {
    let slots: Vec<_> = ahead(event).collect();
    let days = slots
        .chunk_by(|a, b| event.timeline.slots()[a.slot].day == event.timeline.slots()[b.slot].day);
    let weekdays = Weekday::Monday.cycle_forward().take(7);
    let weekdays: Vec<_> = weekdays
        .filter(|&day| slots.iter().any(|it| it.weekday == day))
        .collect();
    let parts = PARTS
        .iter()
        .filter(|(_, hours)| slots.iter().any(|it| hours.contains(&it.hour)));
    let times: BTreeSet<_> = slots.iter().map(|it| &it.label).collect();
    html! {
        @if days.count() > weekdays.len() {
            fieldset.weekly {
                legend { "Every week" }
                select name="weekday" aria-label="Day of every week" {
                    option value="" { "Choose a day" }
                    @for day in weekdays { option { (format!("{day:?}")) } }
                    option { "Every day" }
                }
                select name="part" aria-label="Part of that day" {
                    @for (name, _) in parts { option { (name) } }
                    @for time in times { option { (time) } }
                }
                select name="weekly" aria-label="Whether you can come then" {
                    option value="mark" { "I cannot come" }
                    option value="clear" { "I can come" }
                }
            }
        }
    }
}

/// Adds the weekly pattern in a submitted form to `marks`, or removes it from them.
pub(super) fn apply(form: &[u8], grid: &Grid, marks: SlotSet) -> Result<SlotSet, Refusal> {
    let event = grid.event();
    let field = |name| field(form, name).unwrap_or_default();
    let (weekday, part) = (field("weekday"), field("part"));
    if weekday.is_empty() {
        return Ok(marks);
    }
    let hours = PARTS.iter().find(|it| it.0 == part).map(|it| &it.1);
    let fits = |it: &Weekly| {
        (weekday == "Every day" || format!("{:?}", it.weekday) == weekday)
            && hours.map_or(it.label == part, |hours| hours.contains(&it.hour))
    };
    let slots: SlotSet = ahead(event).filter(fits).map(|it| it.slot).collect();
    if slots.is_empty() {
        return Err(Refusal::invalid(
            "the event has no such time in any week, so nothing was saved",
        ));
    }
    Ok(match &*field("weekly") {
        "clear" => marks.intersection(&slots.complement(event.timeline.slots().len())),
        // Busy slots are skipped, as in the grid, because a mark cannot move a regular class.
        _ => marks.union(&slots.iter().filter(|&it| !grid.busy.contains(it)).collect()),
    })
}
