//! The schedule as CSV that a spreadsheet program opens as it is.

use std::borrow::Cow;
use std::io::{self, Write};

use csv::{Terminator, Writer, WriterBuilder};

use super::tables::{self, Cell};
use crate::Report;

/// What a spreadsheet program takes for the start of a formula, even between quotes.
const FORMULA: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = begin(out)?;
    let table = tables::schedule(report);
    csv.write_record(table.header.iter().map(|name| guard(name).into_owned()))?;
    for row in table.rows {
        for cell in &row {
            match cell {
                Cell::Text(text) => csv.write_field(&*guard(text))?,
                Cell::Number(number) => csv.write_field(number.to_string())?,
            }
        }
        csv.write_record(None::<&str>)?;
    }
    csv.flush()
}

/// Writes rows of text as CSV that a spreadsheet program opens as it is, and runs none of.
///
/// # Errors
///
/// If `out` fails.
pub fn write_csv<const N: usize>(
    rows: impl IntoIterator<Item = [String; N]>,
    out: impl Write,
) -> io::Result<()> {
    let mut csv = begin(out)?;
    for row in rows {
        csv.write_record(row.iter().map(|text| guard(text).into_owned()))?;
    }
    csv.flush()
}

fn begin<W: Write>(mut out: W) -> io::Result<Writer<W>> {
    // Without a byte-order mark, Excel reads the file in the system's code page.
    out.write_all("\u{feff}".as_bytes())?;
    Ok(WriterBuilder::new()
        .terminator(Terminator::CRLF)
        .from_writer(out))
}

/// Puts an apostrophe before text that would otherwise run as a formula.
fn guard(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches('\'').starts_with(FORMULA) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The text that was guarded.
pub(crate) fn unguard(cell: &str) -> &str {
    let guarded = |text: &&str| text.trim_start_matches('\'').starts_with(FORMULA);
    cell.strip_prefix('\'').filter(guarded).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_is_guarded_and_comes_back_whole() {
        assert_eq!(guard("=1+1"), "'=1+1");
        for name in ["=1+1", "@Home", "'=x", "'t Hooft", "Ana", ""] {
            assert!(!guard(name).starts_with(FORMULA));
            assert_eq!(unguard(&guard(name)), name);
        }
    }
}
