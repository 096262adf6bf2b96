//! Scans an ODS file before `calamine` reads it.
//!
//! A few bytes of ODS can repeat a cell a billion times, which `calamine` would expand in memory.
//! The scan also finds what `calamine` does not report: merged cells, hidden cells, and formulas
//! without a value.

use std::io::BufRead;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::workbook::damaged;
use super::{Hidden, formulas};
use crate::error::Result;
use crate::limits;

/// What the scan finds out about one sheet.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) merges: Vec<Dimensions>,
    pub(super) hidden: Hidden,
    /// The row, column and text of each formula that has no result.
    pub(super) faults: Vec<(u32, u32, &'static str)>,
}

#[derive(Default)]
struct Survey {
    sheets: Vec<Layout>,
    /// How many columns of this sheet have been declared.
    columns: u64,
    /// The total number of cells in the earlier sheets.
    earlier_area: u64,
    /// The number of rows and columns of this sheet, up to the last filled ones.
    extent: (u64, u64),
    /// The row and column just past the current cell. `repeats` is how often that cell is repeated
    /// down and across.
    end: (u64, u64),
    repeats: (u64, u64),
    /// The position of the current cell, while it has a formula and no result has been seen.
    valueless: Option<(u32, u32)>,
    laid_out: u64,
    bytes: u64,
}

/// Measures `content.xml` against the limits, and gives each sheet's layout.
pub(super) fn survey(content: impl BufRead) -> Result<Vec<Layout>> {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut survey, mut buffer, mut depth) = (Survey::default(), Vec::new(), 0_u64);
    let mut in_cell = None;
    loop {
        buffer.clear();
        let before = reader.buffer_position();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => {
                depth += 1;
                // A child element counts as a result, because an empty string is stored as just an
                // empty paragraph.
                survey.valueless = None;
                if in_cell.is_none() && survey.open(&element)? {
                    in_cell = Some((depth, before));
                }
            }
            Event::End(_) => {
                if let Some((_, start)) = in_cell.take_if(|(level, _)| *level == depth) {
                    survey.fill(reader.buffer_position() - start)?;
                }
                depth = depth.saturating_sub(1);
            }
            Event::Eof if depth == 0 => return Ok(survey.sheets),
            Event::Eof => return Err(damaged("it ends too soon")),
            _ => {}
        }
    }
}

impl Survey {
    /// Handles a start tag, and returns whether it opens a filled cell.
    fn open(&mut self, element: &BytesStart) -> Result<bool> {
        let count = |name| -> Result<u64> {
            let attribute = element.try_get_attribute(name).map_err(damaged)?;
            let count = attribute.map_or(Ok(1), |count| count.value.parse::<u32>());
            Ok(count.map_err(damaged)?.max(1).into())
        };
        let says = |name: &str, values: &[&str]| {
            let attribute = element.try_get_attribute(name).ok().flatten();
            attribute.is_some_and(|it| values.contains(&&*it.value))
        };
        let is_hidden = || says("table:visibility", &["collapse", "filter"]);
        if element.name().0 == "table:table" {
            self.earlier_area += self.extent.0 * self.extent.1;
            (self.extent, self.end, self.columns) = Default::default();
            self.sheets.push(Layout::default());
        }
        let Some(sheet) = self.sheets.last_mut() else {
            return Ok(false);
        };
        match element.name().0 {
            "table:table-column" => {
                let first = self.columns as u32;
                self.columns += count("table:number-columns-repeated")?;
                (sheet.hidden.columns).extend(is_hidden().then_some(first..self.columns as u32));
            }
            "table:table-row" => {
                let first = self.end.0 as u32;
                self.repeats.0 = count("table:number-rows-repeated")?;
                self.end = (self.end.0 + self.repeats.0, 0);
                (sheet.hidden.rows).extend(is_hidden().then_some(first..self.end.0 as u32));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let start = (
                    (self.end.0.saturating_sub(self.repeats.0)) as u32,
                    self.end.1 as u32,
                );
                let last_repeats = self.repeats.1.min(self.end.1);
                self.repeats.1 = count("table:number-columns-repeated")?;
                self.end.1 += self.repeats.1;
                // `calamine` expands repeated empty cells whenever another cell follows, even an
                // empty one.
                self.laid_out += last_repeats;
                limits::AREA.check(self.laid_out)?;
                let below = count("table:number-rows-spanned")? as u32 - 1;
                let beside = count("table:number-columns-spanned")? as u32 - 1;
                if below > 0 || beside > 0 {
                    let end = (
                        start.0.saturating_add(below),
                        start.1.saturating_add(beside),
                    );
                    sheet.merges.push(Dimensions::new(start, end));
                }
                let keys = || element.attributes().flatten().map(|it| it.key.0);
                let has_value = keys().any(|key| key.contains("value"));
                let has_formula = keys().any(|key| key == "table:formula");
                if says("calcext:value-type", &["error"]) {
                    sheet.faults.push((start.0, start.1, formulas::FAILED));
                }
                self.valueless = (has_formula && !has_value).then_some(start);
                return Ok(has_value || has_formula);
            }
            _ => {}
        }
        Ok(false)
    }

    fn fill(&mut self, bytes: u64) -> Result<()> {
        if let Some(((row, column), sheet)) = self.valueless.take().zip(self.sheets.last_mut()) {
            sheet.faults.push((row, column, formulas::UNCALCULATED));
        }
        self.extent = (self.end.0, self.extent.1.max(self.end.1));
        let area = self.extent.0.saturating_mul(self.extent.1);
        limits::AREA.check(area.saturating_add(self.earlier_area))?;
        self.bytes += bytes * self.repeats.0 * self.repeats.1;
        limits::UNPACKED_MEGABYTES.check(self.bytes >> 20).map(drop)
    }
}
