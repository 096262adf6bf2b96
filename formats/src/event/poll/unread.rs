//! Detects a sheet that was meant as a poll, but whose times cannot be read.
//!
//! If it were read as a table, its answers would be ignored and everyone would always be free.

use super::marks::Mark;
use super::{choices, listed, times, unanswered};
use crate::decode::document::headings::{self, key_of};
use crate::decode::document::{Mapping, Table, emit, keys};
use crate::decode::sheet::{Cell, SAMPLE, Sheet};
use crate::error::Result;

/// Rejects a `people` sheet that was not read as a poll but looks like one. It does if cells list
/// times, or if marks stand under headings that resemble times. If the event has no slots, any
/// unknown heading is enough.
pub(crate) fn refuse_unread(sheet: &Sheet, mapping: &Mapping, has_slots: bool) -> Result<()> {
    let found = Table::headings(sheet, &keys::PERSON, mapping).map(|(row, _)| row);
    let first_wide_row = || {
        sheet
            .rows()
            .find(|row| row.cells().len() > 1 || row.first().column > 0)
    };
    let Some(top) = found
        .or_else(first_wide_row)
        .filter(|_| !(has_slots && mapping.has_columns()))
    else {
        return Ok(());
    };
    let rows = sheet
        .rows()
        .filter(|row| row.index() > top.index())
        .take(SAMPLE);
    let is_unknown = |cell: &Cell| {
        let is_mentioned = mapping.mentions(cell.text);
        cell.column > 0
            && !is_mentioned
            && !headings::is_remark(cell.text)
            && key_of(cell.text, &keys::PERSON).is_none()
    };
    let unknown: Vec<_> = top.cells().take(SAMPLE).filter(is_unknown).collect();
    let asks_for_times =
        |cell: &Cell| times::find(cell.text).is_some() || times::is_asking(cell.text);
    if rows.clone().next().is_none() && unknown.iter().any(asks_for_times) {
        return Err(unanswered(sheet));
    }
    let lists_times = |cell: &&Cell| {
        let mut answers = rows.clone().map(|row| row.get(cell.column).text);
        // A misspelt key is left to the table reader, which gives a better error.
        headings::near_miss(cell.text, &keys::PERSON).is_none()
            && answers.any(|answer| listed::lists_times(cell.text, answer))
    };
    if let Some(cell) = unknown.iter().find(lists_times).filter(|_| has_slots) {
        let error =
            cell.error("this column lists times, and it is unclear if people can come then");
        return Err(error.cure(format!(
            "Say which, with `columns: {{{}: unavailable}}`, or with `available` or `null`",
            emit::text(cell.text)
        )));
    }
    let has_marks = |cell: &&Cell| {
        let texts = rows
            .clone()
            .map(|row| row.get(cell.column).text)
            .filter(|it| !it.is_empty());
        let marks = texts.clone().filter(|it| Mark::is_in(it)).count();
        marks > 0 && 2 * marks >= texts.count()
    };
    let mut marked = unknown.iter().filter(has_marks);
    let timelike = marked
        .clone()
        .find(|cell| is_like_a_time(cell.text) || found.is_none());
    let cure = match (
        timelike.or_else(|| marked.next().filter(|_| !has_slots)),
        has_slots,
    ) {
        (Some(&cell), true) => Some((cell, "If the sheet is no poll, give it `columns`")),
        (Some(&cell), false) => return Err(choices::unreadable(cell.sound()?)),
        (None, true) => None,
        (None, false) => (unknown
            .iter()
            .find(|it| is_like_a_time(it.text) || times::is_asking(it.text))
            .or(unknown.first()))
        .map(|&cell| (cell, "If the sheet is no poll, give the event `slots`")),
    };
    cure.map_or(Ok(()), |(cell, cure)| {
        Err(choices::unreadable(cell).also(cure))
    })
}

/// Whether a heading has two numbers or a weekday in it, or counts slots or days.
fn is_like_a_time(heading: &str) -> bool {
    let numbers = heading
        .split(|c: char| !c.is_ascii_digit())
        .filter(|it| !it.is_empty());
    let plain = headings::plain(heading);
    let is_weekday = |word: &str| word.len() > 5 && times::find(word).is_some();
    let is_counted = ["slot", "day", "time", "option"]
        .iter()
        .any(|it| plain.starts_with(it));
    match numbers.count() {
        0 => plain.split('_').any(is_weekday),
        1 => {
            is_counted
                || plain.split('_').any(is_weekday)
                || plain.starts_with(|c: char| c.is_ascii_digit())
        }
        _ => true,
    }
}
