//! The value of a key in a row, which an export may have spread over several columns.

use super::headings;
use crate::decode::sheet::{Cell, Row};
use crate::decode::when::When;
use crate::error::{Result, quote};

/// A key, and the headings of the columns that give it.
pub(crate) struct Field<'a> {
    pub(crate) key: &'static str,
    pub(crate) headings: Vec<Cell<'a>>,
    pub(super) form: Form,
}

/// How the cells of a field are combined into its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// The value is a single cell, unchanged.
    Plain,
    /// The cells are parts of a name, such as a given and a family name.
    Name,
    /// Each cell has some of the entries of a list.
    List,
    /// A number without a unit means minutes.
    Minutes,
    /// The last cell has a time of day, and one before it may have the date.
    Start,
    /// The value is the time from a start to an end. A start that is a range includes its own end.
    Length,
    /// The two cells are the first and the last date of a range. An empty one leaves that end open.
    Dates,
}

impl Field<'_> {
    /// Combines this field's cells in `row`. Returns the key, the cell that errors should point at,
    /// and the text, or `None` if the row has no value.
    pub(super) fn compose<'a>(
        &self,
        row: Row<'a>,
    ) -> Result<Option<(&'static str, Cell<'a>, String)>> {
        let cells = self.headings.iter().map(|it| row.get(it.column).sound());
        let cells = cells.collect::<Result<Vec<_>>>()?;
        let mut filled = cells.iter().filter(|cell| !cell.text.is_empty());
        let texts = filled.clone().map(|cell| cell.text);
        let (Some(&first), Some(&last)) = (filled.next(), cells.last()) else {
            return Ok(None);
        };
        let clock = |cell: Cell| When::parse(cell.text)?.clock;
        let text = match self.form {
            Form::Name => headings::join_name(texts),
            Form::List => texts.collect::<Vec<_>>().join("; "),
            Form::Dates if cells[0].text == last.text => first.text.to_owned(),
            // A comma within a date would divide the range into two entries.
            Form::Dates => format!("{} .. {}", cells[0].text, last.text).replace(',', " "),
            Form::Minutes if first.text.parse::<f64>().is_ok() => format!("{}m", first.text),
            Form::Plain | Form::Minutes => first.text.to_owned(),
            Form::Start if last.text.is_empty() => {
                return Ok(Some(("within", first, first.text.into())));
            }
            Form::Start => {
                let is_time = When::parse(last.text).is_some_and(|when| when.day.is_none());
                let text = if is_time {
                    texts.collect::<Vec<_>>().join(" ")
                } else {
                    last.text.into()
                };
                return Ok(Some((self.key, last, text)));
            }
            Form::Length => {
                let Some(start) = clock(cells[0]) else {
                    return Ok(None);
                };
                let end = match start.end {
                    Some(end) => end,
                    None if cells.len() == 1 || last.text.is_empty() => return Ok(None),
                    None => clock(last)
                        .and_then(|end| start.until(end))
                        .ok_or_else(|| {
                            last.error(format!(
                                "{} is not a time after the start",
                                quote(last.text)
                            ))
                        })?,
                };
                return Ok(Some((self.key, last, format!("{}m", end - start.start))));
            }
        };
        Ok(Some((self.key, first, text)))
    }
}
