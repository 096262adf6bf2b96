//! A survey of an ODS file before `calamine` reads it.
//!
//! A few bytes of ODS can repeat a cell a billion times, which `calamine` would expand in memory.
//! It also does not tell which cells are merged.

use std::io::BufRead;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::workbook::damaged;
use crate::error::Result;
use crate::limits;

#[derive(Default)]
struct Survey {
    merges: Vec<Vec<Dimensions>>,
    /// The cells of the sheets before this one.
    earlier_area: u64,
    /// The rows and columns of this sheet, as far as the last that is filled.
    extent: (u64, u64),
    /// Where the present cell ends, and how often it is repeated down and across.
    end: (u64, u64),
    repeats: (u64, u64),
    laid_out: u64,
    bytes: u64,
}

/// Measures `content.xml` against the limits, and gives each sheet's merged cells.
pub(super) fn survey(content: impl BufRead) -> Result<Vec<Vec<Dimensions>>> {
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
            Event::Eof if depth == 0 => return Ok(survey.merges),
            Event::Eof => return Err(damaged("it ends too soon")),
            _ => {}
        }
    }
}

impl Survey {
    /// Moves past the start of an element, and says whether it is a filled cell.
    fn open(&mut self, element: &BytesStart) -> Result<bool> {
        let count = |name| -> Result<u64> {
            let attribute = element.try_get_attribute(name).map_err(damaged)?;
            let count = attribute.map_or(Ok(1), |count| count.value.parse::<u32>());
            Ok(count.map_err(damaged)?.max(1).into())
        };
        match element.name().0 {
            "table:table" => {
                self.earlier_area += self.extent.0 * self.extent.1;
                (self.extent, self.end) = Default::default();
                self.merges.push(Vec::new());
            }
            "table:table-row" => {
                self.repeats.0 = count("table:number-rows-repeated")?;
                self.end = (self.end.0 + self.repeats.0, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let start = (
                    (self.end.0.saturating_sub(self.repeats.0)) as u32,
                    self.end.1 as u32,
                );
                let last_repeats = self.repeats.1.min(self.end.1);
                self.repeats.1 = count("table:number-columns-repeated")?;
                self.end.1 += self.repeats.1;
                // calamine lays out the empty cells before a later one, even if that is empty too.
                self.laid_out += last_repeats;
                limits::AREA.check(self.laid_out)?;
                let below = count("table:number-rows-spanned")? as u32 - 1;
                if let Some(merges) = self.merges.last_mut().filter(|_| below > 0) {
                    merges.push(Dimensions::new(
                        start,
                        (start.0.saturating_add(below), start.1),
                    ));
                }
                let mut keys = element
                    .attributes()
                    .flatten()
                    .map(|attribute| attribute.key.0);
                return Ok(keys.any(|key| key.contains("value") || key == "table:formula"));
            }
            _ => {}
        }
        Ok(false)
    }

    fn fill(&mut self, bytes: u64) -> Result<()> {
        self.extent = (self.end.0, self.extent.1.max(self.end.1));
        let area = self.extent.0.saturating_mul(self.extent.1);
        limits::AREA.check(area.saturating_add(self.earlier_area))?;
        self.bytes += bytes * self.repeats.0 * self.repeats.1;
        limits::UNPACKED_MEGABYTES.check(self.bytes >> 20).map(drop)
    }
}
