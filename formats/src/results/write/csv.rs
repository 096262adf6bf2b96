//! The schedule as CSV that a spreadsheet program opens without an import dialogue.

use std::io::{self, Write};

use csv::{Terminator, Writer, WriterBuilder};

use super::tables::{self, Cell};
use crate::Report;
use crate::decode::sheet::guard::guard;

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

/// Writes rows of text as CSV for a spreadsheet program. Text that looks like a formula is escaped,
/// so that the program does not evaluate it.
///
/// # Errors
///
/// If `out` fails.
pub fn write_csv<const N: usize>(
    rows: impl IntoIterator<Item = [String; N]>,
    out: impl Write,
) -> io::Result<()> {
    write_rows(rows, out)
}

/// As [`write_csv`], for rows whose width is not known beforehand.
pub(crate) fn write_rows(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    out: impl Write,
) -> io::Result<()> {
    let mut csv = begin(out)?;
    for row in rows {
        csv.write_record(
            row.into_iter()
                .map(|text| guard(text.as_ref()).into_owned()),
        )?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::sheet::guard::{FORMULA, unguard};

    #[test]
    fn a_formula_is_guarded_and_comes_back_whole() {
        assert_eq!(guard("=1+1"), "'=1+1");
        for name in ["=1+1", "@Home", "'=x", "'t Hooft", "Ana", ""] {
            assert!(!guard(name).starts_with(FORMULA));
            assert_eq!(unguard(&guard(name)), name);
        }
    }

    #[test]
    fn no_formula_appears_when_the_file_is_opened_with_another_separator() {
        for name in [
            "a;=4+4", "a; +1", "a;\"=1\"", "a\t@b", "a\n-1", "a;'=1", ";;=1;=2",
        ] {
            assert_eq!(unguard(&guard(name)), name);
            let mut file = Vec::new();
            write_csv([["id".to_owned(), name.to_owned()]], &mut file).unwrap();
            for separator in *b",;\t" {
                let mut builder = csv::ReaderBuilder::new();
                builder
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(separator);
                for row in builder.from_reader(&*file).into_records() {
                    let row = row.unwrap();
                    assert!(
                        !row.iter().any(|it| it.trim().starts_with(FORMULA)),
                        "{row:?}"
                    );
                }
            }
        }
    }
}
