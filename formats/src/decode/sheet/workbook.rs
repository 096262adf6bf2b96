//! XLSX, XLS and ODS workbooks, through `calamine`.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use calamine::{
    Data, DataRef, Dimensions, ExcelDateTime, Ods, Range, Reader, SheetType, SheetVisible, Xls,
    XlsError, XlsOptions, Xlsx,
};
use jiff::SignedDuration;
use jiff::civil::Date;
use zip::ZipArchive;

use super::{Sheet, formulas, ods, panics, xls, xlsx};
use crate::decode::files::MOST_BYTES;
use crate::error::{Error, Result};
use crate::{limits, names};

type Bytes<'a> = Cursor<&'a [u8]>;

/// The sheets of a workbook, or `None` if the bytes are something else.
pub(super) fn read(bytes: &[u8], wanted: &str) -> Option<Result<Vec<Sheet>>> {
    let read = match bytes {
        [b'P', b'K', 3, 4, ..] => zipped,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => xls,
        _ => return None,
    };
    // `calamine` indexes with numbers from the file, so it can panic on a damaged one.
    let sheets = panics::catch(|| read(bytes, wanted));
    Some(sheets.unwrap_or_else(|| Err(damaged("its structure is broken"))))
}

pub(super) fn damaged(cause: impl Display) -> Error {
    /// The cause is shortened, because a parser's message may quote any amount of the file.
    const LONGEST: usize = 160;
    let cause = cause.to_string().replace(char::is_control, " ");
    let cause = &cause[..cause.floor_char_boundary(LONGEST)];
    Error::new(format!("the workbook cannot be read: {cause}"))
        .cure("Check that it is whole and has no password, and save it again")
}

fn zipped(bytes: &[u8], wanted: &str) -> Result<Vec<Sheet>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // An archive can lie about its sizes, so each part is decompressed once just to measure it.
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        unpacked += match part.size() {
            size if size > MOST_BYTES => MOST_BYTES + 1,
            _ => io::copy(&mut part.take(MOST_BYTES + 1), &mut io::sink()).map_err(damaged)?,
        };
        if unpacked > MOST_BYTES {
            return Err(limits::UNPACKED_MEGABYTES.exceeded());
        }
    }
    if archive.index_for_name("content.xml").is_none() {
        return xlsx(bytes, wanted, xlsx::Survey::new(archive)?);
    }
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut layouts = ods::survey(BufReader::new(content))?;
    let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    each_sheet(&mut book, wanted, |book, (position, name), sheet| {
        let layout = layouts.get_mut(position).map(std::mem::take);
        let layout = layout.unwrap_or_default();
        // The formula errors go in first, because the first text for a cell is the one that is
        // kept.
        for (row, column, text) in layout.faults {
            sheet.push(row, column, text)?;
        }
        copy(&book.worksheet_range(name).map_err(damaged)?, sheet)?;
        sheet.hidden = layout.hidden;
        Ok(layout.merges)
    })
}

fn xlsx(bytes: &[u8], wanted: &str, mut survey: xlsx::Survey) -> Result<Vec<Sheet>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    each_sheet(&mut book, wanted, |book, (position, name), sheet| {
        // Cells are read one by one, because a `Range` would allocate the whole rectangle up to the
        // farthest cell.
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row, column) = cell.pos;
            let is_blank = match cell.value {
                DataRef::Empty => true,
                DataRef::Float(0.0) | DataRef::Int(0) => survey.is_uncalculated,
                _ => false,
            };
            match cell.value {
                _ if is_blank && cell.formula.is_some() => {
                    sheet.push(row, column, formulas::UNCALCULATED)?;
                }
                DataRef::SharedString(text) => sheet.push(row, column, text)?,
                value => sheet.push(row, column, &text(&value.into()))?,
            }
        }
        drop(cells);
        sheet.hidden = survey.hidden(position)?;
        book.merge_cells_by_sheet_name(name).map_err(damaged)
    })
}

fn xls(bytes: &[u8], wanted: &str) -> Result<Vec<Sheet>> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::AREA.most();
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::CellLimitExceeded { .. } => limits::AREA.exceeded(),
            error => damaged(error),
        })?;
    let mut hidden = xls::hidden(bytes).unwrap_or_default();
    each_sheet(&mut book, wanted, |book, (position, name), sheet| {
        copy(&book.worksheet_range(name).map_err(damaged)?, sheet)?;
        sheet.hidden = hidden
            .get_mut(position)
            .map(std::mem::take)
            .unwrap_or_default();
        book.merge_cells_by_sheet_name(name).map_err(damaged)
    })
}

/// Reads the chosen sheets. `fill` gets a sheet's position and name, copies its cells, and returns
/// its merged ranges.
fn each_sheet<'a, Book: Reader<Bytes<'a>>>(
    book: &mut Book,
    wanted: &str,
    mut fill: impl FnMut(&mut Book, (usize, &str), &mut Sheet) -> Result<Vec<Dimensions>>,
) -> Result<Vec<Sheet>> {
    let mut chosen: Vec<_> = book.sheets_metadata().iter().cloned().enumerate().collect();
    let is_one_of_many = chosen.len() > 1;
    let is_wanted = |name: &str| names::fold(name) == names::fold(wanted);
    if chosen.iter().any(|(_, sheet)| is_wanted(&sheet.name)) {
        chosen.retain(|(_, sheet)| is_wanted(&sheet.name));
    } else {
        chosen.retain(|(_, sheet)| sheet.visible == SheetVisible::Visible);
    }
    chosen.retain(|(_, sheet)| sheet.typ == SheetType::WorkSheet);
    let (mut cells, mut bytes) = (0, 0);
    let read = |(position, calamine::Sheet { name, .. })| {
        let mut sheet = Sheet::default();
        let merges = fill(book, (position, &name), &mut sheet)?;
        sheet.merge(&merges)?;
        sheet.name = name.replace(char::is_control, " ");
        sheet.is_one_of_many = is_one_of_many;
        cells += sheet.entries.len();
        bytes += sheet.text.len();
        limits::CELLS.check(cells)?;
        limits::UNPACKED_MEGABYTES.check(bytes >> 20)?;
        Ok(sheet)
    };
    chosen.into_iter().map(read).collect()
}

fn copy(range: &Range<Data>, sheet: &mut Sheet) -> Result<()> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().try_for_each(|(row, column, value)| {
        sheet.push(top + row as u32, left + column as u32, &text(value))
    })
}

fn text(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) => text.into(),
        Data::DateTime(time) => date_or_time(time).into(),
        Data::DateTimeIso(text) => text.trim_end_matches("T00:00:00").into(),
        Data::DurationIso(text) => match text.parse::<SignedDuration>() {
            Ok(length) => clock(length.as_secs_f64()).into(),
            Err(_) => text.into(),
        },
        Data::Error(error) if formulas::fault(&error.to_string()).is_none() => {
            formulas::FAILED.into()
        }
        other => other.to_string().into(),
    }
}

fn date_or_time(time: &ExcelDateTime) -> String {
    const DAY: f64 = 86_400.0;
    /// The day after the last that Excel can show.
    const END: f64 = 2_958_466.0;
    let days = time.as_f64();
    if !(0.0..END).contains(&days) {
        return days.to_string();
    }
    if time.is_duration() || days <= 1.0 {
        return clock(days * DAY);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let whole = (f64::from(hour) * 60.0 + f64::from(minute)) * 60.0 + f64::from(second);
    let date = Date::new(year as i16, month as i8, day as i8);
    match (date, clock(whole + f64::from(milli) / 1000.0).as_str()) {
        (Ok(date), "00:00") => date.to_string(),
        (Ok(date), "24:00") => date.tomorrow().unwrap_or(date).to_string(),
        (Ok(date), clock) => format!("{date} {clock}"),
        (Err(_), _) => days.to_string(),
    }
}

/// Formats a time of day. It rounds to the nearest second, because a spreadsheet stores 09:20 as a
/// fraction of a day that falls just short.
fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (hour, minute, 0) => format!("{hour:02}:{minute:02}"),
        (hour, minute, second) => format!("{hour:02}:{minute:02}:{second:02}"),
    }
}

#[cfg(test)]
mod tests {
    use calamine::ExcelDateTimeType;

    use super::*;

    #[test]
    fn a_time_just_short_of_midnight_is_the_next_date() {
        for days in [47_554.999_999_999_99, 47_554.999_998, 47_555.0] {
            let cell = ExcelDateTime::new(days, ExcelDateTimeType::DateTime, false);
            assert_eq!(date_or_time(&cell), "2030-03-13", "{days}");
        }
    }
}
