//! Which columns of a poll hold the names, where it has a row for each person.

use super::marks::Mark;
use super::{Answers, Poll, times};
use crate::decode::document::Mapping;
use crate::decode::document::headings::{self, Naming};
use crate::decode::sheet::{Cell, Row, SAMPLE, letters};
use crate::error::{Result, quote, quote_all};
use crate::event::particulars::mail_address;

/// The headings of the columns that make a name. A column without a heading has an empty cell.
pub(super) struct NameColumns<'a>(pub(super) Vec<Cell<'a>>);

/// What most cells of a column hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Words,
    Addresses,
    Numbers,
    Marks,
    Times,
    Nothing,
}

pub(super) fn is_row_number(cell: Cell) -> bool {
    let number = cell.text.trim_end_matches('.').parse::<f64>();
    number.is_ok_and(f64::is_finite)
}

fn content(rows: &[Row], column: u32) -> Content {
    /// How many cells are sampled to decide what a column holds.
    const CONTENT_CELLS: usize = 50;
    let of = |cell: Cell| match cell.text {
        _ if is_row_number(cell) => Content::Numbers,
        text if text.contains('@') && !text.contains(' ') || text == "anonymous" => {
            Content::Addresses
        }
        text if Mark::is_in(text) => Content::Marks,
        text if is_timestamp(text) => Content::Times,
        _ => Content::Words,
    };
    let cells = rows
        .iter()
        .map(|row| row.get(column))
        .filter(|it| !it.text.is_empty());
    let mut kinds: Vec<_> = cells.take(CONTENT_CELLS).map(of).collect();
    kinds.sort_unstable();
    let runs = kinds.chunk_by(PartialEq::eq).rev();
    runs.max_by_key(|run| run.len())
        .map_or(Content::Nothing, |run| run[0])
}

/// Whether `text` is a date, with any time of day: `1/19/2030 7:13:57 PM GMT+1`.
pub(super) fn is_timestamp(text: &str) -> bool {
    let figures = text.bytes().filter(u8::is_ascii_digit).count();
    figures >= 4 && (text.contains(':') || times::find(text).is_some())
}

impl<'a> NameColumns<'a> {
    /// Chooses the name columns among `others`, the headings of the columns without answers. It
    /// also records in `poll` what each of those columns holds.
    pub(super) fn choose(
        poll: &mut Poll<'a>,
        others: &[Cell<'a>],
        rows: &[Row<'a>],
        mapping: &Mapping,
    ) -> Result<Self> {
        let others = &others[..others.len().min(SAMPLE)];
        let contents: Vec<_> = others.iter().map(|it| content(rows, it.column)).collect();
        let mut mapped: Vec<_> = (others.iter().enumerate())
            .filter_map(|(at, it)| {
                Some((
                    mapping.find(it.text).filter(|it| it.1 == Some("name"))?.0,
                    at,
                ))
            })
            .collect();
        mapped.sort_unstable();
        let chosen: Vec<_> = if mapped.is_empty() {
            likeliest(others, &contents, mapping)
        } else {
            mapped.into_iter().map(|(_, at)| at).collect()
        };
        let Some(&first) = chosen.first() else {
            return Err(poll.choices[0]
                .cell
                .error("no column beside these times holds names")
                .cure(CURE));
        };
        let is_headed = headings::naming(others[first].text).is_some() || mapping.has_columns();
        let top = rows
            .first()
            .map_or(others[first], |row| row.get(others[first].column));
        match contents[first] {
            Content::Marks if rows.len() > 1 => {
                return Err(top
                    .error("this column has marks where names should be")
                    .cure(CURE));
            }
            Content::Times if !is_headed => {
                return Err(top
                    .error("this column has times where names should be")
                    .cure(CURE));
            }
            // Microsoft Forms writes this where it has not recorded who answered.
            Content::Addresses if top.text == "anonymous" => {
                let error = top.error("these answers are anonymous, and no column holds names");
                return Err(error.cure("Add a column headed `Name`"));
            }
            _ => {}
        }
        let mut unused = Vec::new();
        for (at, (&heading, &content)) in others.iter().zip(&contents).enumerate() {
            let is_name = chosen.contains(&at);
            if is_name || !heading.text.is_empty() || content != Content::Nothing {
                poll.columns
                    .push((heading, heading.column, is_name.then_some("name")));
            }
            // Row numbers, addresses and timestamps are in every export, so they get no note.
            let is_usual = !matches!(content, Content::Words | Content::Marks)
                && heading.column < others[first].column + 3
                || content == Content::Nothing;
            let is_mentioned = mapping.has_columns() || mapping.mentions(heading.text);
            unused.extend((!is_name && !is_usual && !is_mentioned).then_some(heading));
        }
        if let Some(&cell) = unused.first() {
            let shown = |cell: &Cell| {
                if cell.text.is_empty() {
                    letters(cell.column)
                } else {
                    cell.text.to_owned()
                }
            };
            let names: Vec<_> = unused.iter().map(shown).collect();
            let (all, own) = (
                quote_all(names.iter().map(String::as_str)),
                quote(&shown(&others[first])),
            );
            let unused = if names.len() == 1 {
                format!("the column {all} is")
            } else {
                format!("the columns {all} are")
            };
            poll.note(
                cell,
                &format!("{unused} not used. The names are taken from the column {own}"),
            );
        }
        Ok(Self(chosen.into_iter().map(|at| others[at]).collect()))
    }

    /// The respondent in `row`, with no answers yet. The name is empty if the row has none.
    pub(super) fn respondent(&self, row: Row<'a>) -> Result<Answers<'a>> {
        let cells = self.0.iter().map(|it| row.get(it.column).sound());
        let cells = cells.collect::<Result<Vec<_>>>()?;
        let mut answers = Answers::new(
            cells[0],
            headings::join_name(cells.iter().map(|it| it.text)),
        );
        answers.address = row.cells().find_map(|it| mail_address(it.text));
        Ok(answers)
    }
}

const CURE: &str = "Put the names to the left of the times, under `Name`";

/// The positions of the headings that most likely belong to the name columns.
fn likeliest(headings: &[Cell], contents: &[Content], mapping: &Mapping) -> Vec<usize> {
    let texts: Vec<_> = headings.iter().map(|it| it.text).collect();
    let is_free = |at: usize| mapping.find(texts[at]).is_none();
    let is_wordy =
        |at: usize| is_free(at) && matches!(contents[at], Content::Words | Content::Marks);
    let pairs = headings::name_pairs(&texts)
        .into_iter()
        .filter(|it| is_wordy(it.0));
    let pair = pairs
        .map(|(given, family, _)| [given].into_iter().chain(family).collect::<Vec<_>>())
        .next();
    let is_in_pair = |at| pair.as_ref().is_some_and(|it| it.contains(&at));
    let headed = |naming| {
        let mut all = 0..texts.len();
        all.find(|&at| {
            is_wordy(at) && !is_in_pair(at) && headings::naming(texts[at]) == Some(naming)
        })
    };
    // The content decides as a last resort, because `Name` may stand over row numbers with the
    // names beside them.
    let by_content = || {
        let rank = |&at: &usize| {
            let is_other = headings::is_remark(texts[at]) && contents[at] == Content::Words;
            (
                is_other,
                contents[at],
                headings::naming(texts[at]).is_none() && contents[at] != Content::Words,
            )
        };
        (0..texts.len()).filter(|&at| is_free(at)).min_by_key(rank)
    };
    let one = |at: Option<usize>| at.map(|at| vec![at]);
    (one(headed(Naming::Name)).or(pair.clone()))
        .or_else(|| {
            one(headed(Naming::Role)
                .or(headed(Naming::Body))
                .or_else(by_content))
        })
        .unwrap_or_default()
}
