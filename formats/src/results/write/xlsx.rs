//! The schedule as a workbook that an organiser can print. Text is always written as a string cell,
//! so it is never evaluated as a formula.

use rust_xlsxwriter::{
    Color, DocProperties, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::tables::{self, Cell, Table};
use super::{labels, requests};
use crate::Report;
use crate::error::shortened;

/// Excel's limits on a sheet and on a cell.
const MOST_ROWS: u32 = 1_048_576;
const MOST_CHARACTERS: usize = 32_767;
/// A table is not started within this many rows of the end of a sheet, so that it has room to
/// finish.
const MARGIN: u32 = 60_000;
/// The widest column, in characters. Longer text wraps.
const WIDEST: usize = 48;
/// The widest column of a grid, so that a row of places fits across a page.
const WIDEST_IN_GRID: usize = 24;
/// A table with more columns than this would be too small to read on one page.
const MOST_COLUMNS_ON_A_PAGE: usize = 24;

/// With this many attendances or more, rows are streamed to temporary files. Kept in memory, each
/// attendance takes about 2 kB.
const STREAMED_FROM: usize = 4000;

pub(super) fn workbook(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let attendances = report
        .bookings()
        .iter()
        .map(|it| it.concerned().count().max(1));
    let mut book = Book {
        streams: attendances.sum::<usize>() + report.declined.len() >= STREAMED_FROM,
        workbook: Workbook::new(),
        styles: Styles::new(),
        title: labels::title(report),
    };
    let properties =
        DocProperties::new().set_title(labels::title(report).replace(char::is_control, " "));
    book.workbook.set_properties(&properties);
    book.list(tables::schedule(report))?;
    if report.is_groups() {
        book.stack("Groups", tables::timetables(report), 2 * WIDEST)?;
    }
    book.stack("By place", tables::grids(report), WIDEST_IN_GRID)?;
    book.stack("Agendas", tables::agendas(report), WIDEST)?;
    if !report.is_groups() && report.agenda_of.is_none() {
        book.list(tables::unplaced(&report.unplaced))?;
    }
    for table in requests::all(report) {
        book.list(table)?;
    }
    if !report.changes.is_empty() {
        book.list(tables::changes(report))?;
    }
    if report.agenda_of.is_none() {
        book.summary(report)?;
    }
    book.workbook.save_to_buffer()
}

struct Styles {
    title: Format,
    header: Format,
    text: Format,
    number: Format,
}

impl Styles {
    fn new() -> Self {
        let cell = Format::new()
            .set_align(FormatAlign::Top)
            .set_align(FormatAlign::Left)
            .set_border_bottom(FormatBorder::Thin)
            .set_border_bottom_color(Color::RGB(0x00d5_dae1));
        // With the number format `@`, Excel also treats what is later typed into the cell as text.
        let text = cell.clone().set_text_wrap().set_num_format("@");
        Self {
            title: Format::new().set_bold().set_font_size(13),
            header: text
                .clone()
                .set_bold()
                .set_background_color(Color::RGB(0x00e4_ecf5)),
            text,
            number: cell,
        }
    }
}

struct Book {
    workbook: Workbook,
    styles: Styles,
    title: String,
    streams: bool,
}

impl Book {
    /// A sheet of one table, whose header stays in view and is printed on each page.
    fn list(&mut self, table: Table) -> Result<(), XlsxError> {
        let (name, columns) = (table.title.clone(), table.header.len());
        let mut sheet = Sheet::new(&mut self.workbook, self.streams, &self.styles)?;
        sheet.table(table)?;
        sheet.cells.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        sheet
            .cells
            .autofilter(0, 0, sheet.row - 1, columns as u16 - 1)?;
        sheet.finish(&name, &self.title, WIDEST)
    }

    /// Tables under their titles, one below the other, on as many sheets as they need.
    fn stack<'a>(
        &mut self,
        name: &str,
        tables: impl Iterator<Item = Table<'a>>,
        widest: usize,
    ) -> Result<(), XlsxError> {
        let (mut tables, mut number) = (tables.peekable(), 0);
        while tables.peek().is_some() {
            let mut sheet = Sheet::new(&mut self.workbook, self.streams, &self.styles)?;
            while let Some(table) = tables.next_if(|_| sheet.row < MOST_ROWS - MARGIN) {
                sheet.line(&table.title, &self.styles.title)?;
                sheet.table(table)?;
                sheet.row += 1;
            }
            number += 1;
            let name = match number {
                1 => name.to_owned(),
                _ => format!("{name} {number}"),
            };
            sheet.finish(&name, &self.title, widest)?;
        }
        Ok(())
    }

    fn summary(&mut self, report: &Report) -> Result<(), XlsxError> {
        let mut sheet = Sheet::new(&mut self.workbook, self.streams, &self.styles)?;
        sheet.line(&self.title, &self.styles.title)?;
        let zone = report
            .timezone
            .iter()
            .map(|zone| format!("Times are in {zone}."));
        let lines = [labels::extent(report), labels::standing(report)].into_iter();
        let remarks = report.why.iter().chain(&report.advice).chain(&report.notes);
        for line in lines.chain(remarks.cloned()).chain(zone) {
            sheet.line(&line, &Format::new())?;
        }
        sheet.row += 1;
        sheet.table(tables::costs(&report.costs))?;
        sheet.finish("Summary", &self.title, WIDEST)
    }
}

/// A sheet that is being filled from the top.
struct Sheet<'a> {
    cells: &'a mut Worksheet,
    styles: &'a Styles,
    row: u32,
    /// The longest text in each column of its tables.
    widths: Vec<usize>,
}

impl<'a> Sheet<'a> {
    fn new(
        workbook: &'a mut Workbook,
        streams: bool,
        styles: &'a Styles,
    ) -> Result<Self, XlsxError> {
        // If no temporary file can be created, the sheet is kept in memory.
        if !streams || workbook.add_worksheet_with_constant_memory().is_err() {
            workbook.add_worksheet();
        }
        let last = workbook.worksheets().len() - 1;
        Ok(Self {
            cells: workbook.worksheet_from_index(last)?,
            styles,
            row: 0,
            widths: Vec::new(),
        })
    }

    fn line(&mut self, text: &str, style: &Format) -> Result<(), XlsxError> {
        self.cells
            .write_string_with_format(self.row, 0, clipped(text), style)?;
        self.row += 1;
        Ok(())
    }

    fn table(&mut self, table: Table) -> Result<(), XlsxError> {
        let header = table.header.iter().map(|&name| Cell::Text(name.into()));
        self.cells(&header.collect::<Vec<_>>(), &self.styles.header)?;
        for row in table.rows {
            self.cells(&row, &self.styles.text)?;
        }
        Ok(())
    }

    fn cells(&mut self, cells: &[Cell], style: &Format) -> Result<(), XlsxError> {
        self.widths.resize(self.widths.len().max(cells.len()), 0);
        let (row, sheet) = (self.row, &mut self.cells);
        for ((cell, column), width) in cells.iter().zip(0..).zip(&mut self.widths) {
            match cell {
                // Blank cells of a wide table are skipped, because their borders would take most of
                // its memory.
                Cell::Text(text) if text.is_empty() && cells.len() > MOST_COLUMNS_ON_A_PAGE => {}
                Cell::Text(text) => {
                    *width = text.chars().count().max(*width);
                    sheet.write_string_with_format(row, column, clipped(text), style)?;
                }
                Cell::Number(number) => {
                    let style = &self.styles.number;
                    sheet.write_number_with_format(row, column, *number as f64, style)?;
                }
            }
        }
        self.row += 1;
        Ok(())
    }

    fn finish(self, name: &str, title: &str, widest: usize) -> Result<(), XlsxError> {
        /// Room for the filter's button.
        const PADDING: usize = 4;
        for (width, column) in self.widths.iter().zip(0..) {
            let width = (width + PADDING).min(widest);
            self.cells.set_column_width(column, width as f64)?;
        }
        // In a page header `&` starts a code, and the whole is at most 255 characters.
        let title: String = title
            .chars()
            .filter(|c| !c.is_control())
            .take(100)
            .collect();
        self.cells
            .set_name(name)?
            .set_landscape()
            .set_screen_gridlines(false);
        self.cells
            .set_header(format!("&L{}&R&A", title.replace('&', "&&")));
        self.cells.set_footer("&C&P / &N");
        if self.widths.len() <= MOST_COLUMNS_ON_A_PAGE {
            self.cells.set_print_fit_to_pages(1, 0);
        } else {
            self.cells.set_repeat_columns(0, 1)?;
        }
        Ok(())
    }
}

fn clipped(text: &str) -> String {
    shortened(text, MOST_CHARACTERS - 1)
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};

    use super::*;
    use crate::Booking;

    #[test]
    fn a_streamed_workbook_has_every_row_and_keeps_text_as_text() {
        let booking = |number| Booking {
            id: format!("=<m{number}> & co"),
            slot: 1,
            people: vec![format!("P{number}")],
            ..Booking::default()
        };
        let report = Report {
            meetings: (0..STREAMED_FROM).map(booking).collect(),
            ..Report::default()
        };
        let mut book = Xlsx::new(std::io::Cursor::new(workbook(&report).unwrap())).unwrap();
        let schedule = book.worksheet_range("Schedule").unwrap();
        let ids = schedule.rows().skip(1).map(|row| row[0].to_string());
        assert!(ids.eq(report.meetings.iter().map(|it| it.id.clone())));
        let agendas = book.worksheet_range("Agendas").unwrap();
        assert_eq!(agendas.height(), 4 * STREAMED_FROM - 1);
    }
}
