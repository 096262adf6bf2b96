//! The layout with times across the top and a row for each person. Grids, Doodle, Framadate, Rallly
//! and Nextcloud Polls use it, as do forms with a question for each time.

use super::header::Header;
use super::marks::{Mark, Marks};
use super::respondents::{NameColumns, is_row_number};
use super::{Answers, Context, Poll};
use crate::decode::document::{Node, footers};
use crate::decode::sheet::{Cell, Row};
use crate::error::{Result, quote};
use crate::limits;

/// Reads the sheet into `poll`, and returns whether it has this layout.
pub(super) fn read<'a>(
    poll: &mut Poll<'a>,
    context: &Context<'a, '_>,
    marks: &mut Marks<'a>,
) -> Result<bool> {
    let &Context {
        headings,
        has_rules,
        mapping,
        order,
    } = context;
    let is_poll = |header: &Header| {
        !header.is_incidental(headings)
            && (!has_rules || headings.is_some_and(|it| header.is_among(it)))
    };
    let Some(header) = Header::find(poll.sheet.rows()).filter(is_poll) else {
        return Ok(false);
    };
    let (top, bottom) = header.rows().into_inner();
    let mut body = poll
        .sheet
        .rows()
        .filter(|row| row.index() > bottom)
        .peekable();
    let labels = body.next_if(|&row| header.is_labelled_by(row));
    poll.header = [top, labels.map_or(bottom, Row::index)];
    let mut rows: Vec<_> = body
        .by_ref()
        .take_while(|&row| !header.is_footer(row))
        .collect();
    if let Some(row) = body.next() {
        poll.note(
            row.first(),
            "the rows from here on are below the sums, and are not used",
        );
    }
    poll.drop_footer(&mut rows, |row| {
        row.last().column < header.first && footers::is_footer(row)
    });
    let times = header.choices(poll, &rows, mapping, order)?;
    let Some((&first, &last)) = times.first().zip(times.last()) else {
        return Ok(false);
    };
    let heading = poll.choices[0].cell;
    poll.columns.push((
        Cell {
            column: first,
            ..heading
        },
        last,
        Some("times"),
    ));
    let others = header.others(&times, labels);
    let filter = mapping.filter(
        &others
            .iter()
            .copied()
            .chain(poll.sheet.row(top).into_iter().flat_map(Row::cells))
            .collect::<Vec<_>>(),
    )?;
    let columns = Columns {
        header: &header,
        names: NameColumns::choose(poll, &others, &rows, mapping)?,
        others: others.iter().map(|cell| cell.column).collect(),
        times,
    };
    poll.notes
        .extend(mapping.notes(&filter, &rows.iter().copied()));
    for row in rows {
        if marks.faults.keep(filter.keeps(row))? == Some(true) {
            let answers = columns.answers(row, marks);
            poll.answers.extend(marks.faults.keep(answers)?.flatten());
        }
        let within = limits::PEOPLE.check(poll.answers.len());
        within.map_err(|error| row.first().blame(error))?;
    }
    marks.faults.finish()?;
    let is_counts = |row: &Row| row.cells().len() == 5 && row.cells().all(is_row_number);
    let mut above = poll.sheet.rows().take_while(|row| row.index() < top);
    poll.group_size = above
        .find(is_counts)
        .map(|row| confirm(poll, row))
        .transpose()?;
    Ok(true)
}

/// What the columns below a header hold.
struct Columns<'a, 'h> {
    header: &'h Header<'a>,
    names: NameColumns<'a>,
    /// The column of each choice.
    times: Vec<u32>,
    /// The other columns that have a heading, or come before the times.
    others: Vec<u32>,
}

impl<'a> Columns<'a, '_> {
    /// The answers in a row, or `None` if the row holds only a row number.
    fn answers(&self, row: Row<'a>, marks: &mut Marks<'a>) -> Result<Option<Answers<'a>>> {
        let mut answers = self.names.respondent(row)?;
        let spill = self.spill(row);
        for more in 1..=spill {
            answers
                .name
                .extend([", ", row.get(answers.cell.column + more).text]);
        }
        let mut cells = row
            .cells()
            .filter(|cell| cell.column >= self.times[0] + spill);
        if answers.name.is_empty() {
            return match cells.next() {
                Some(_) => Err(answers.cell.error("this row has answers but no name")),
                None if row.cells().all(is_row_number) => Ok(None),
                None => Err(answers.cell.error("this row has no name")),
            };
        }
        for cell in cells {
            let (first, last) = (cell.column - spill, cell.last_column() - spill);
            match self.times.binary_search(&first) {
                Ok(choice) => {
                    let end = self.times.partition_point(|&column| column <= last);
                    answers.take(choice..end, marks.read(cell)?);
                }
                Err(_) if self.others.binary_search(&first).is_ok() => {}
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

    /// The number of columns by which commas in a name have shifted the row. Rallly does not quote
    /// such names.
    fn spill(&self, row: Row) -> u32 {
        let [name] = self.names.0[..] else {
            return 0;
        };
        let extra = row.last().column.saturating_sub(self.header.end());
        let is_name = |text: &str| !text.is_empty() && !text.contains('@');
        let is_spilt = name.column + 1 < self.times[0]
            && (1..=extra).all(|more| is_name(row.get(name.column + more).text))
            && Mark::parse(row.get(self.times[0]).text).is_none();
        if is_spilt { extra } else { 0 }
    }
}

/// Checks the grid against its row of counts, and returns the least and greatest group size from
/// that row.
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
