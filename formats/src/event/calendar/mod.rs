//! When someone is busy, by their iCalendar file (RFC 5545).

mod components;
mod definition;
mod diary;
mod recurrence;
mod zones;

use convene_heuristics::{SlotId, SlotSet};
use jiff::Timestamp;

use crate::Timeline;
use crate::decode::text::Text;
use crate::error::Result;
pub(crate) use components::unfold;
use diary::Diary;
use zones::Zones;

/// The slots that the calendar's opaque events overlap.
pub(crate) fn busy(file: &Text, timeline: &Timeline, notes: &mut Vec<String>) -> Result<SlotSet> {
    let components = components::read(file)?;
    let last = SlotId::new(timeline.slots().len() - 1);
    let end = timeline.end(last);
    let year = end.as_ref().map_or(0, |end| end.datetime().year());
    let mut diary = Diary::new(
        Zones::new(&components, timeline.zone(), year),
        end.map_or(Timestamp::MIN, |end| end.timestamp()),
    );
    let events = || components.iter().filter(|component| component.is("VEVENT"));
    events().try_for_each(|event| diary.note_change(event))?;
    events().try_for_each(|event| diary.add(event))?;
    for list in components
        .iter()
        .flat_map(|component| component.all("FREEBUSY"))
    {
        if !list
            .parameter("FBTYPE")
            .is_some_and(|kind| kind.eq_ignore_ascii_case("FREE"))
        {
            for period in list.value.split(',') {
                diary.add_period(list, period, None)?;
            }
        }
    }
    if diary.zones.were_dropped {
        let path = file.path.display();
        notes.push(format!(
            "the event has no `timezone`, so the times of {path} are taken as written"
        ));
    }
    Ok(timeline.touched(
        diary
            .busy
            .iter()
            .filter(|time| !time.is_empty())
            .map(|time| timeline.window(time))
            .collect(),
    ))
}

#[cfg(test)]
mod tests;
