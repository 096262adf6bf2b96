//! Reads `busy` and `calendar`: the time in which someone has other engagements.

use convene_heuristics::SlotSet;

use super::Reader;
use crate::decode::document::{Node, Record};
use crate::error::Result;
use crate::event::calendar::{self, Calendar};
use crate::event::reading::Reading;

impl Reader<'_> {
    /// The slots that `busy` and `calendar` take.
    pub(super) fn busy(&mut self, record: &Record) -> Result<SlotSet> {
        let mut busy = self.touched(record, "busy")?;
        let identities = ["name", "email"].map(|key| record.get(key)?.as_text());
        let identities: Vec<_> = identities.into_iter().flatten().collect();
        for node in record.all("calendar").flat_map(Node::entries) {
            let name = node.text()?;
            if !self.calendars.contains_key(name) {
                let calendar = node.at.check(self.calendar(name))?;
                self.calendars.insert(name.to_owned(), calendar);
            }
            let taken = self.calendars[name].busy(&identities, &mut self.event.notes);
            busy = self.sets.union(node.at, &busy, &taken)?;
        }
        Ok(busy)
    }

    fn calendar(&mut self, name: &str) -> Result<Calendar> {
        let event = &mut self.event;
        event.timeline.need_dates(name)?;
        let (path, bytes) = self.files.read(name)?;
        let file = calendar::decode(&path, bytes, self.files.code_page)?;
        let calendar = Calendar::read(&file, &[&event.name], &event.timeline, &mut event.notes)?;
        event.readings.push(Reading {
            file: path.display().to_string(),
            key: "calendar",
            layout: "calendar",
            entries: calendar.entries,
            ..Reading::default()
        });
        Ok(calendar)
    }
}
