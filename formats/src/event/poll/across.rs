//! Times across the top and a row for each person: a grid, Doodle, Framadate and Rallly.

use super::header::{Header, is_row_number};
use super::marks::Mark;
use super::{Answers, Order, Poll};
use crate::decode::document::Node;
use crate::decode::sheet::{Cell, Row};
use crate::error::{Result, quote};
use crate::limits;

/// Fills in `poll`, and says whether the sheet has this layout. `headings` is the row that would
/// head it as a table.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    headings: Option<Row>,
    order: Order,
    unanswered: &mut Option<Cell<'a>>,
) -> Result<bool> {
    let header = Header::find(poll.sheet.rows());
    let Some(header) = header.filter(|header| !header.is_incidental(headings)) else {
        return Ok(false);
    };
    let (top, bottom) = header.rows().into_inner();
    let times = header.choices(poll, order)?;
    let mut body = poll.sheet.rows().filter(|row| row.index() > bottom);
    let rows: Vec<_> = body
        .by_ref()
        .take_while(|&row| !header.is_footer(row))
        .collect();
    if let Some(row) = body.next() {
        poll.note(
            row.first(),
            "the rows from here on are below the sums, and are not used",
        );
    }
    let name = header.name_column(&rows);
    let is_mark = |cell: Cell| !cell.text.is_empty() && Mark::parse(cell.text).is_some();
    if rows.len() > 1 && rows.iter().all(|row| is_mark(row.get(name))) {
        let error = rows[0]
            .get(name)
            .error("this column has marks where names should be");
        return Err(error.cure("Put the names to the left of the times"));
    }
    let columns = Columns {
        header: &header,
        name,
        times,
    };
    for row in rows {
        poll.answers.extend(columns.answers(row, unanswered)?);
        let within = limits::PEOPLE.check(poll.answers.len());
        within.map_err(|error| row.first().blame(error))?;
    }
    let is_counts = |row: &Row| row.cells().len() == 5 && row.cells().all(is_row_number);
    let mut above = poll.sheet.rows().take_while(|row| row.index() < top);
    poll.group_size = above
        .find(is_counts)
        .map(|row| confirm(poll, row))
        .transpose()?;
    Ok(true)
}

/// What the columns below a header hold.
struct Columns<'a> {
    header: &'a Header<'a>,
    name: u32,
    /// The column of each choice.
    times: Vec<u32>,
}

impl Columns<'_> {
    /// A row's answers, unless it has only its number.
    fn answers<'a>(
        &self,
        row: Row<'a>,
        unanswered: &mut Option<Cell<'a>>,
    ) -> Result<Option<Answers<'a>>> {
        let spill = self.spill(row);
        let rest = (1..=spill).map(|more| row.get(self.name + more).text);
        let mut answers = Answers::new(row.get(self.name), rest);
        let mut marks = row
            .cells()
            .filter(|cell| cell.column >= self.header.first + spill);
        if answers.name.is_empty() {
            return match marks.next() {
                Some(_) => Err(answers.cell.error("this row has answers but no name")),
                None if row.cells().all(is_row_number) => Ok(None),
                None => Err(answers.cell.error("this row has no name")),
            };
        }
        let remarks = self.header.last + 1..=self.header.end();
        for cell in marks {
            match self.times.binary_search(&(cell.column - spill)) {
                Ok(choice) => answers.take(choice, cell, unanswered)?,
                Err(_) if remarks.contains(&(cell.column - spill)) => {}
                Err(_) => {
                    let cause = format!("{} is in a column that has no time", quote(cell.text));
                    return Err(cell
                        .error(cause)
                        .cure("Give the column a time, or clear the cell"));
                }
            }
        }
        Ok(Some(answers))
    }

    /// How far a row is moved along by commas in its name, which Rallly does not quote.
    fn spill(&self, row: Row) -> u32 {
        let extra = row.last().column.saturating_sub(self.header.end());
        let is_name = |text: &str| !text.is_empty() && !text.contains('@');
        let is_spilt = self.name + 1 < self.header.first
            && (1..=extra).all(|more| is_name(row.get(self.name + more).text))
            && Mark::parse(row.get(self.header.first).text).is_none();
        if is_spilt { extra } else { 0 }
    }
}

/// Holds the grid to its row of counts, and gives the sizes of a group from it.
fn confirm(poll: &Poll, row: Row) -> Result<(u32, u32)> {
    let cells: Vec<Node> = row.cells().map(Node::from).collect();
    let days = poll.choices.chunk_by(|a, b| a.day == b.day);
    let found = [
        (poll.answers.len(), "people"),
        (days.clone().count(), "days"),
        (days.map(<[_]>::len).max().unwrap_or(0), "slots a day"),
    ];
    for (cell, (found, what)) in cells.iter().zip(found) {
        let stated = cell.number()?;
        if stated as usize != found {
            let error = cell.error(format!(
                "this says {stated} {what}, but the grid has {found}"
            ));
            return Err(error.cure("Correct the count, or check that the grid is whole"));
        }
    }
    match (
        cells[3].positive(limits::NUMBER)?,
        cells[4].positive(limits::NUMBER)?,
    ) {
        (min, max) if min <= max => Ok((min, max)),
        _ => Err(cells[3].error("the least size of a group is above the greatest")),
    }
}
