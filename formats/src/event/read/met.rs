//! `met`: earlier groups, written out or in files.

use std::path::Path;

use convene_heuristics::PersonId;

use super::Reader;
use super::lists::{file_and_mapping, sheet_name};
use super::workbooks::open;
use crate::decode::document::{Node, Record, keys};
use crate::decode::files::extension;
use crate::decode::text::Text;
use crate::error::{Error, Result, quote};
use crate::event::history::History;

impl Reader<'_> {
    pub(super) fn met(&mut self, top: &Record) -> Result<Vec<Vec<PersonId>>> {
        let mut history = History::new(&self.event.people);
        for entry in top.get("met").into_iter().flat_map(Node::entries) {
            let (node, mapping) = file_and_mapping(entry, &keys::MET, self.kind)?;
            let text = node.as_text().unwrap_or_default();
            let is_result = extension(Path::new(text)) == "json";
            if is_result || sheet_name(text).is_some() {
                self.event.notes.extend(history.take_note());
            }
            if is_result {
                let (path, bytes) = node.at.check(self.files.read(text))?;
                history.add_result(&Text::decode(&path, bytes, None)?, node)?;
                self.event.notes.extend(history.take_note());
            } else if let Some((file, named)) = sheet_name(text) {
                // A workbook that convene wrote repeats its groups in several sheets, so only
                // `Schedule` is read if it exists.
                for sheet in open(self.files, node, file, named, "Schedule")? {
                    self.event.notes.extend(sheet.notes());
                    let reading = history.add_sheet(&sheet, &mapping)?;
                    let remark = || Error::new("this sheet names nobody who is in the event");
                    let note = reading
                        .is_none()
                        .then(|| sheet.blame(0, 0, remark()).to_string());
                    self.event.notes.extend(note);
                    self.event.notes.extend(history.take_note());
                    self.event.readings.extend(reading);
                }
            } else {
                match history.names(entry)?[..] {
                    [_] if entry.as_text().is_some() => {
                        let cause = format!(
                            "`met` is a list of lists or of files, but {} stands alone",
                            quote(text)
                        );
                        let cure = "Write it like met: [[Ana, Ben]], or name a result or a sheet";
                        return Err(entry.error(cause).cure(cure));
                    }
                    ref names => history.add(names.iter().copied())?,
                }
            }
        }
        self.event.notes.extend(history.take_note());
        Ok(history.groups)
    }
}
