//! Reads CSV and similar files, and detects their separator.

use super::Sheet;
use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::limits;

/// The possible separators, starting with the least likely to appear inside a cell. The earlier one
/// wins a tie.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// How many rows are looked at to find the separator.
const SAMPLE: usize = 60;

pub(super) fn read(file: &Text) -> Result<Vec<Sheet>> {
    // Excel takes a first line of `sep=;` as an instruction, and does not show it.
    let (first, rest) = file.content.split_once('\n').unwrap_or_default();
    let (separator, content) = match first.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            (*separator, rest)
        }
        _ => (likeliest_separator(&file.content), file.content.as_str()),
    };
    let content = normalise(content, separator).map_err(|(at, error)| file.blame(at, error))?;
    let mut sheet = Sheet {
        decoding: file.note(),
        ..Sheet::default()
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(content.as_slice());
    let mut record = csv::StringRecord::new();
    let mut row = 0;
    while reader
        .read_record(&mut record)
        .map_err(|error| Error::new(error.to_string()))?
    {
        for (column, text) in (0..).zip(&record) {
            // Exports write `="007"` so that a spreadsheet keeps the text as it is.
            let literal = text.strip_prefix("=\"").and_then(|it| it.strip_suffix('"'));
            sheet.push(
                row,
                column,
                literal.filter(|it| !it.contains('"')).unwrap_or(text),
            )?;
        }
        row += 1;
    }
    Ok(vec![sheet])
}

/// The separator that splits the most rows, and splits them most consistently.
fn likeliest_separator(content: &str) -> u8 {
    let rows = separators_by_row(&content.as_bytes()[..content.len().min(1 << 20)]);
    let score = |&separator: &u8| {
        let width = |row: &Vec<u8>| {
            1 + row
                .iter()
                .map(|&it| usize::from(it == separator))
                .sum::<usize>()
        };
        let mut widths: Vec<_> = rows.iter().map(width).collect();
        widths.retain(|&width| width > 1);
        widths.sort_unstable();
        let commonest = widths
            .chunk_by(PartialEq::eq)
            .map(|same| (same.len(), same[0]))
            .max();
        commonest.map(|(rows, width)| (rows + widths.len(), width))
    };
    let best = SEPARATORS.into_iter().rev().max_by_key(score);
    best.filter(|best| score(best).is_some()).unwrap_or(b',')
}

/// Lists the possible separators outside quotes in each of the first non-empty rows. A quoted cell
/// may start after any of them. Otherwise the lines of a long cell would count as rows in favour of
/// a separator in its text.
fn separators_by_row(content: &[u8]) -> Vec<Vec<u8>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    let (mut is_quoted, mut may_open, mut is_empty) = (false, true, true);
    for &byte in content {
        match byte {
            b'"' if is_quoted || may_open => (is_quoted, may_open) = (!is_quoted, true),
            _ if is_quoted => {}
            b'\n' => {
                rows.extend((!is_empty).then(|| std::mem::take(&mut row)));
                if rows.len() == SAMPLE {
                    return rows;
                }
                may_open = true;
            }
            _ => {
                may_open = SEPARATORS.contains(&byte);
                row.extend(may_open.then_some(byte));
            }
        }
        is_empty = byte == b'\n' && !is_quoted;
    }
    rows.push(row);
    rows
}

/// Prepares `content` for the `csv` crate, which is too lenient in three ways. It skips empty
/// lines, which would shift the row numbers in messages, so they get a space. It treats a quotation
/// mark after a space as text, so leading spaces are removed. It accepts an unclosed quotation,
/// which is an error here. A row with too many columns is an error too.
fn normalise(content: &str, separator: u8) -> Result<Vec<u8>, (&str, Error)> {
    let mut mended = Vec::with_capacity(content.len());
    let (mut opened, mut columns) = (None, 1);
    let (mut at_start, mut just_closed) = (true, false);
    for (at, byte) in content.bytes().enumerate() {
        let closes = byte == b'"' && opened.is_some();
        match (opened, byte) {
            (Some(_), b'"') => opened = None,
            (None, b'"') if at_start || just_closed => opened = Some(at),
            (None, b' ') if at_start && separator != b' ' => continue,
            (None, b'\n') if mended.last().is_none_or(|&last| last == b'\n') => mended.push(b' '),
            _ => {}
        }
        mended.push(byte);
        at_start = opened.is_none() && (byte == separator || byte == b'\n');
        just_closed = closes;
        if at_start {
            columns = if byte == b'\n' { 1 } else { columns + 1 };
            limits::COLUMNS
                .check(columns)
                .map_err(|error| (&content[at..], error))?;
        }
    }
    opened.map_or(Ok(mended), |at| {
        let error = Error::new("this quotation mark is never closed");
        Err((
            &content[at..],
            error.cure("Close it, or check that the file is whole"),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lines_of_a_quoted_cell_do_not_decide_the_separator() {
        let lines = "one; two\n".repeat(5);
        let sheet = format!("id,abstract\n1,\"He said \"\"so\"\"\n{lines}\"\n");
        assert_eq!(likeliest_separator(&sheet), b',');
        let swapped = sheet.replace(',', "|").replace(';', ",");
        assert_eq!(likeliest_separator(&swapped), b'|');
    }
}
