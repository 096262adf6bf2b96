//! Finds the hidden rows and columns of an XLS file ([MS-XLS]), which `calamine` does not report.
//!
//! [MS-XLS]: https://learn.microsoft.com/openspecs/office_file_formats/ms-xls/

use std::io::{Cursor, Read};

use super::Hidden;

const BOUND_SHEET: u16 = 0x0085;
const COL_INFO: u16 = 0x007d;
const ROW: u16 = 0x0208;

/// What is hidden in each sheet, in the workbook's order.
pub(super) fn hidden(bytes: &[u8]) -> Option<Vec<Hidden>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"]
        .into_iter()
        .find(|it| file.is_stream(it))?;
    let mut stream = Vec::new();
    let mut bounded = file.open_stream(name).ok()?.take(bytes.len() as u64);
    bounded.read_to_end(&mut stream).ok()?;

    let (mut sheets, mut starts) = (Vec::new(), rustc_hash::FxHashMap::default());
    let (mut at, mut sheet) = (0, None);
    while let Some(&[a, b, c, d]) = stream.get(at..at + 4) {
        let end = at + 4 + usize::from(u16::from_le_bytes([c, d]));
        let Some(body) = stream.get(at + 4..end) else {
            break;
        };
        let word = |at: usize| {
            Some(u32::from(u16::from_le_bytes([
                *body.get(at)?,
                *body.get(at + 1)?,
            ])))
        };
        sheet = starts.get(&(at as u32)).copied().or(sheet);
        match (u16::from_le_bytes([a, b]), sheet) {
            (BOUND_SHEET, None) => {
                starts.insert(word(0)? | word(2)? << 16, sheets.len());
                sheets.push(Hidden::default());
            }
            (ROW, Some(sheet)) if word(12)? & 0x20 != 0 => {
                sheets[sheet].rows.push(word(0)?..word(0)? + 1);
            }
            (COL_INFO, Some(sheet)) if word(8)? & 1 != 0 => {
                sheets[sheet].columns.push(word(0)?..word(2)? + 1);
            }
            _ => {}
        }
        at = end;
    }
    Some(sheets)
}
