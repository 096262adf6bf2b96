//! Finds what `calamine` does not report about an XLSX file: hidden rows and columns, and whether
//! its formulas were calculated.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Hidden;
use super::workbook::damaged;
use crate::error::Result;

pub(super) struct Survey<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The part of the archive that holds each sheet, in the workbook's order.
    parts: Vec<String>,
    /// Whether the workbook asks to be recalculated on opening. Programs that set this store 0 as
    /// the value of each formula.
    pub(super) is_uncalculated: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn new(archive: ZipArchive<Cursor<&'a [u8]>>) -> Result<Self> {
        let mut survey = Self {
            archive,
            parts: Vec::new(),
            is_uncalculated: false,
        };
        let mut targets = rustc_hash::FxHashMap::default();
        survey.scan("xl/_rels/workbook.xml.rels", |element| {
            targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
        })?;
        let (mut parts, mut is_uncalculated) = (Vec::new(), false);
        survey.scan("xl/workbook.xml", |element| {
            match element.local_name().as_ref() {
                "calcPr" => is_uncalculated = is_set(element, "fullCalcOnLoad"),
                "sheet" => {
                    let target = attribute(element, "id").and_then(|id| targets.remove(&id));
                    let target = target.unwrap_or_default();
                    let within = target.trim_start_matches('/').trim_start_matches("xl/");
                    parts.push(format!("xl/{within}"));
                }
                _ => {}
            }
        })?;
        (survey.parts, survey.is_uncalculated) = (parts, is_uncalculated);
        Ok(survey)
    }

    /// What is hidden in the sheet at this position.
    pub(super) fn hidden(&mut self, sheet: usize) -> Result<Hidden> {
        let (mut hidden, mut row) = (Hidden::default(), 0_u32);
        let part = self.parts.get(sheet).cloned().unwrap_or_default();
        self.scan(&part, |element| {
            let number = |name| attribute(element, name)?.parse::<u32>().ok();
            match element.local_name().as_ref() {
                "row" => {
                    row = number("r").unwrap_or(row.saturating_add(1));
                    if is_set(element, "hidden") {
                        hidden.rows.push(row.saturating_sub(1)..row);
                    }
                }
                "col" if is_set(element, "hidden") => {
                    let ends = number("min").zip(number("max"));
                    (hidden.columns).extend(ends.map(|(min, max)| min.saturating_sub(1)..max));
                }
                _ => {}
            }
        })?;
        Ok(hidden)
    }

    /// Calls `visit` on each XML element in `part`, if the archive has that part.
    fn scan(&mut self, part: &str, mut visit: impl FnMut(&BytesStart)) -> Result<()> {
        let Ok(content) = self.archive.by_name(part) else {
            return Ok(());
        };
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => visit(&element),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut all = element.attributes();
    let mut all = all.with_checks(false).map_while(std::result::Result::ok);
    let found = all.find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}
