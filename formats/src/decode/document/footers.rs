//! The rows that an export puts below its data.

use super::headings;
use crate::decode::sheet::Row;
use crate::names;

/// The first words of lines that describe an export, such as `Exported on 3 March`.
#[rustfmt::skip]
const OPENINGS: &[&str] = &[
    "exported", "export", "generated", "printed", "downloaded", "created", "updated", "last",
    "page", "source", "report", "note", "copyright", "legend", "filters", "stand", "seite",
];

/// The nouns in lines that count an export's rows, such as `42 records`.
#[rustfmt::skip]
const COUNTED: &[&str] = &[
    "row", "record", "result", "entries", "item", "meeting", "request", "participant", "attendee",
    "people", "response",
];

/// Whether `row` holds totals or describes the export. The first word is not enough to decide,
/// since a company may be called `Total`.
pub(crate) fn is_footer(row: Row) -> bool {
    let is_figure = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '#');
    let mut rest = row.cells().skip(1);
    let first = names::fold(row.first().text);
    let mut words = first.split([' ', ':']).filter(|word| !word.is_empty());
    let (opening, next) = (
        words.next().unwrap_or_default(),
        words.next().unwrap_or_default(),
    );
    let has_detail = first.contains(|c: char| c.is_ascii_digit() || c == ':');
    let is_counted = COUNTED.iter().any(|noun| next.starts_with(noun));
    let is_lone = rest.len() == 0;
    if !rest.all(|cell| is_figure(cell.text)) {
        return OPENINGS.contains(&opening) && first.ends_with(':');
    }
    if headings::is_sum(&first) || headings::is_sum(opening) && (has_detail || is_counted) {
        return has_detail || !is_lone;
    }
    let is_about = has_detail || ["by", "on", "from", "with"].contains(&next);
    OPENINGS.contains(&opening) && (is_about || !is_lone && opening.ends_with("ed"))
        || is_figure(opening) && is_counted && is_lone
        || first.starts_with(['©', '*'])
        || is_lone && (first.starts_with("end of ") || opening == "confidential")
}

/// Whether `row` is one cell of several words.
pub(super) fn is_sentence(row: Row) -> bool {
    row.cells().len() == 1 && row.first().text.split_whitespace().count() > 3
}
