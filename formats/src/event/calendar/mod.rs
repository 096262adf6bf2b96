//! Reads someone's busy times from an iCalendar file (RFC 5545).

mod components;
mod definition;
mod diary;
mod entries;
mod hours;
mod invitations;
pub(crate) mod private;
mod reach;
mod recurrence;
mod zones;

use std::path::Path;

use convene_heuristics::{SlotId, SlotSet};
use encoding_rs::Encoding;
use jiff::Timestamp;

use crate::Timeline;
use crate::decode::text::Text;
use crate::error::{Error, Result, quote};
use crate::names::fold;
use diary::{Diary, Times};
use invitations::Invitation;
use zones::Zones;

/// The busy slots from one calendar file. Several people may share a file.
#[derive(Default)]
pub(crate) struct Calendar {
    /// The slots that are busy regardless of who owns the calendar.
    busy: SlotSet,
    invitations: Vec<Invitation>,
    /// The addresses and names of the owner, as far as the file shows them.
    owner: Vec<String>,
    /// How many of its entries are during the event.
    pub(crate) entries: usize,
}

/// The state while a calendar is being read.
struct Reader<'a> {
    timeline: &'a Timeline,
    diary: Diary<'a>,
    /// The first remark of each kind.
    remarks: Vec<(&'static str, Error)>,
}

/// The text of a calendar file, with its folded lines joined.
pub(crate) fn decode(
    path: &Path,
    mut bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
) -> Result<Text> {
    if bytes.contains(&0) {
        // Zero bytes suggest UTF-16, which must be converted before its folds can be found.
        bytes = Text::decode(path, bytes, None)?.content.into();
    }
    Text::decode(path, components::unfold(&bytes), code_page)
}

impl Calendar {
    /// Reads `file`, ignoring the entries that convene itself exported for any of `events`.
    pub(crate) fn read(
        file: &Text,
        events: &[&str],
        timeline: &Timeline,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let components = components::read(file)?;
        let last = SlotId::new(timeline.slots().len() - 1);
        let event = [timeline.start(SlotId(0)), timeline.end(last)];
        let event = event.map(|time| time.map_or(Timestamp::MIN, |it| it.timestamp()));
        let zones = Zones::new(&components, timeline.zone(), event);
        let mut reader = Reader {
            timeline,
            diary: Diary::new(zones, event[1]),
            remarks: Vec::new(),
        };
        let (mut calendar, mut busy) = (Self::default(), Vec::new());
        let current = entries::current(&components);
        for part in components.split_inclusive(|it| it.is("VCALENDAR")) {
            let top = part.last().filter(|it| it.is("VCALENDAR"));
            if let Some(remark) = reader.diary.zones.enter(top) {
                reader.remark("calendar", || remark);
            }
            let is_cancelled = top.is_some_and(|it| it.says("METHOD", "CANCEL"));
            let entries = part
                .iter()
                .filter(|it| it.is("VEVENT") && !is_cancelled && current(it));
            for (entry, times) in reader.entries(&entries.collect::<Vec<_>>())? {
                if reader.is_from_event(entry, top, events) {
                    continue;
                }
                calendar.entries += 1;
                let Some(refusal) = invitations::refusal(entry) else {
                    busy.extend(times);
                    continue;
                };
                let line = invitations::remark(refusal, calendar.invitations.len());
                (calendar.invitations).push(Invitation::new(entry, reader.slots(&times), line));
            }
            busy.extend(reader.busy_periods(part)?);
            calendar.busy = calendar.busy.union(&reader.outside_hours(part)?);
        }
        calendar.busy = calendar.busy.union(&reader.slots(&busy));
        if !calendar.invitations.is_empty() {
            calendar.owner = invitations::owner(&components);
        }
        if reader.diary.zones.were_dropped {
            let path = file.path.display();
            notes.push(format!(
                "the event has no `timezone`, so the times of {path} are taken as written"
            ));
        }
        notes.extend(reader.remarks.iter().map(|(_, remark)| remark.to_string()));
        Ok(calendar)
    }

    /// The slots in which a person with this calendar is busy. `identities` holds their name,
    /// followed by any address.
    pub(crate) fn busy(&self, identities: &[&str], notes: &mut Vec<String>) -> SlotSet {
        if self.invitations.is_empty() {
            return self.busy.clone();
        }
        let own = identities.iter().map(|it| fold(it));
        let known: Vec<_> = own.chain(self.owner.iter().cloned()).collect();
        let answers = self
            .invitations
            .iter()
            .map(|it| (it, it.is_declined_by(&known)));
        let has_address = known.iter().any(|it| it.contains('@'));
        if let Some((first, _)) = answers
            .clone()
            .find(|it| it.1.is_none())
            .filter(|_| !has_address)
        {
            let name = quote(identities.first().unwrap_or(&""));
            let cure =
                format!("It counts as busy, since the file does not show which attendee is {name}");
            notes.push(first.line.clone().cure(cure).to_string());
        }
        let held = answers.filter(|it| it.1 != Some(true));
        let runs = held
            .flat_map(|(it, _)| it.slots.runs())
            .chain(self.busy.runs());
        SlotSet::from_runs(runs.cloned())
    }
}

impl Reader<'_> {
    fn slots(&self, times: &Times) -> SlotSet {
        let times = times.iter().filter(|time| !time.is_empty());
        self.timeline
            .touched(times.map(|time| self.timeline.window(time)).collect())
    }

    fn remark(&mut self, kind: &'static str, remark: impl FnOnce() -> Error) {
        if self.remarks.iter().all(|it| it.0 != kind) {
            self.remarks.push((kind, remark()));
        }
    }
}

#[cfg(test)]
mod tests;
