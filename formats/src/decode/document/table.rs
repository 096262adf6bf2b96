//! A sheet with keys as its columns, and a record in each row.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::columns::Columns;
use super::field::{Field, Form};
use super::footers::{is_footer, is_sentence};
use super::headings::{exact_key, is_remark, key_of, plain};
use super::keys::{Keys, Kind};
use super::{Filter, Mapping, Node, Record};
use crate::decode::sheet::{Cell, PREAMBLE, Row, SAMPLE, Sheet, letters};
use crate::error::{Error, Faults, Result, quote};
use crate::names::fold;

/// A sheet, and how the event file says that it is to be read.
pub(crate) struct Source<'a> {
    pub(crate) sheet: Sheet,
    pub(crate) mapping: Mapping<'a>,
    /// The values that are combined from several cells, by row. They are stored here so that
    /// records can borrow their text.
    composed: OnceCell<Vec<(u32, Result<Composed>)>>,
}

/// A key, the column that its value starts in, and that value.
type Composed = (&'static str, u32, String);

impl<'a> Source<'a> {
    pub(crate) fn new(sheet: Sheet, mapping: Mapping<'a>) -> Self {
        let composed = OnceCell::new();
        Self {
            sheet,
            mapping,
            composed,
        }
    }

    /// Whether the sheet, read as a table of `keys`, has a column for `key`.
    pub(crate) fn has_column(&self, keys: &Keys, key: &str) -> bool {
        let headings = Table::headings(&self.sheet, keys, &self.mapping);
        headings
            .is_some_and(|(row, _)| Columns::of(row, keys, Kind::Meetings, &self.mapping).has(key))
    }
}

/// A sheet's rows of records.
pub(crate) struct Table<'a> {
    pub(crate) headings: Row<'a>,
    /// The index of the first row of a footer.
    footer: Option<u32>,
    keys: &'static Keys,
    columns: Columns<'a>,
    /// For each column with a heading, its key if each cell is a value by itself.
    plain: BTreeMap<u32, Option<&'static str>>,
    filter: Filter,
}

impl<'a> Table<'a> {
    /// Finds the row that looks most like the headings for `keys`, and returns it with the keys
    /// that it has.
    pub(crate) fn headings(
        sheet: &'a Sheet,
        keys: &Keys,
        mapping: &Mapping,
    ) -> Option<(Row<'a>, BTreeSet<&'static str>)> {
        let likeness = |row: Row<'a>| {
            let texts = row.cells().take(SAMPLE).map(|cell| cell.text);
            let is_mapped = |text: &&str| mapping.mentions(text);
            let mapped = texts.clone().filter(is_mapped).count();
            // A text such as `Location:` labels a detail of the export and is not a heading, unless
            // the row's last cell ends in a colon too.
            let has_labels = row.cells().len() == 1 || !row.last().text.ends_with(':');
            let texts = texts.filter(|text| !(has_labels && text.ends_with(':')));
            // People may be called `Person 1` and `Person 2`, so each key counts once.
            let known: BTreeSet<_> = texts.clone().filter_map(|it| key_of(it, keys)).collect();
            let exact = texts.filter(|it| exact_key(it, keys).is_some()).count();
            // On a tie, a row of several cells beats a lone cell, which is probably a title. Then
            // the earlier row wins.
            let rank = (
                mapped,
                known.len(),
                exact,
                row.cells().len() > 1,
                Reverse(row.index()),
            );
            (rank, row, known)
        };
        let rows = sheet.rows().take(PREAMBLE).map(likeness);
        let ((mapped, ..), row, known) = rows.max_by_key(|it| it.0)?;
        (mapped > 0 || !known.is_empty()).then_some((row, known))
    }

    /// Finds the headings and the footer. Errors that leave the rows readable are reported later,
    /// by [`Self::records`].
    pub(crate) fn new(
        sheet: &'a Sheet,
        keys: &'static Keys,
        kind: Kind,
        mapping: &Mapping,
    ) -> Result<Self> {
        let Some((headings, _)) = Self::headings(sheet, keys, mapping) else {
            let widest = sheet
                .rows()
                .take(PREAMBLE)
                .min_by_key(|row| Reverse(row.cells().len()));
            let cells: Vec<_> = widest.into_iter().flat_map(Row::cells).collect();
            mapping.filter(&cells)?;
            return Err(no_headings(sheet, keys, kind));
        };
        let filter = mapping.filter(&headings.cells().collect::<Vec<_>>())?;
        let mut columns = Columns::of(headings, keys, kind, mapping);
        if let Some(error) = unnamed(&columns, headings, keys) {
            let mut faults = Faults::default();
            if columns.faults.is_empty() {
                return Err(error);
            }
            for fault in std::mem::take(&mut columns.faults) {
                faults.keep::<()>(Err(fault))?;
            }
            faults.finish()?;
        }
        let mut plain: BTreeMap<_, _> = headings.cells().map(|it| (it.column, None)).collect();
        let fields = columns.fields.iter().filter(|it| it.form == Form::Plain);
        plain.extend(fields.map(|it| (it.headings[0].column, Some(it.key))));
        let mut table = Self {
            headings,
            footer: None,
            keys,
            columns,
            plain,
            filter,
        };
        table.footer = table.find_footer();
        Ok(table)
    }

    /// The index of the first of the trailing rows that hold only totals or remarks.
    fn find_footer(&self) -> Option<u32> {
        let below = |row: &Row| row.index() > self.headings.index();
        let last = self.sheet().rows().rev().take_while(below);
        let plain = last.clone().take_while(|&row| is_footer(row)).last();
        // Any sentence also counts as a footer, if an empty row separates it from a row of several
        // cells.
        let mut above = last.skip_while(|&row| is_footer(row) || is_sentence(row));
        let data = above.next().filter(|row| row.cells().len() > 1);
        let after = data.and_then(|data| {
            self.sheet()
                .rows()
                .find(|it| it.index() > data.index())
                .filter(|it| it.index() > data.index() + 1)
        });
        after.or(plain).map(Row::index)
    }

    /// Notes for the organiser on how the table was read. `usage` takes a value of `columns` and
    /// shows how to write it in the event file.
    pub(crate) fn notes(&self, mapping: &Mapping, usage: impl Fn(&str) -> String) -> Vec<String> {
        let unused = self.columns.remark().map(|remark| {
            if mapping.has_columns() {
                return remark.cure("To use one, give it a key in `columns`");
            }
            let usage = match self.columns.mapping() {
                columns if mapping.has_filter() => format!("`columns: {columns}` beside `sheet`"),
                columns => usage(&columns),
            };
            remark.cure(format!(
                "To give one a key, or to drop this note, write {usage}"
            ))
        });
        let top = self.headings.index();
        let is_like_a_record = |row: &Row| {
            let (width, is_label) = (row.cells().len(), row.first().text.ends_with(':'));
            let is_in_a_list =
                width > 1 || row.index() + 2 == top && self.sheet().row(top - 1).is_some();
            width > 2 || width == self.headings.cells().len() && is_in_a_list && !is_label
        };
        let mut above = self.sheet().rows().take_while(|row| row.index() < top);
        let remarks = [
            (
                above.find(is_like_a_record),
                "this row is above the headings, and is not used",
            ),
            (
                self.footer.and_then(|index| self.sheet().row(index)),
                "the rows from here on are sums or a footer, and are not used",
            ),
            (
                self.body().next().is_none().then_some(self.headings),
                "there is no row below the headings",
            ),
        ];
        let remarks = remarks
            .into_iter()
            .filter_map(|(row, remark)| Some(row?.first().error(remark)));
        let mut notes: Vec<_> = unused
            .into_iter()
            .chain(remarks)
            .map(|it| it.to_string())
            .collect();
        notes.extend(mapping.notes(&self.filter, &self.body()));
        notes.extend(self.replacement_notes().iter().map(Error::to_string));
        notes
    }

    /// For each column, a remark on the first row that `one_per` replaces by one with another value.
    /// Such rows may be two of a kind, such as siblings, and not a correction. Wishes are expected
    /// to change, so for them only the columns of `only` count.
    fn replacement_notes(&self) -> Vec<Error> {
        let fields = self
            .fields()
            .iter()
            .filter(|_| !self.keys.is_of_a_request());
        let used = fields.flat_map(|field| &field.headings).map(|it| it.column);
        let columns: BTreeSet<_> = used.chain(self.filter.columns()).collect();
        let later = |row| self.sheet().row(self.filter.replacement(row)?);
        let pairs: Vec<_> = (self.body())
            .filter_map(|row| Some((row, later(row)?)))
            .collect();
        let remark = |column| {
            let mut cells = pairs.iter().map(|(a, b)| (a.get(column), b.get(column)));
            let (old, new) =
                cells.find(|(a, b)| !a.text.is_empty() && fold(a.text) != fold(b.text))?;
            Some(new.error(format!(
                "by `one_per`, this row replaces row {}, whose {} under {} does not count",
                old.row + 1,
                quote(old.text),
                quote(self.headings.get(column).text)
            )))
        };
        columns.into_iter().filter_map(remark).collect()
    }

    pub(crate) fn fields(&self) -> &[Field<'a>] {
        &self.columns.fields
    }

    /// How well the table suits its keys: the number of fields, minus the columns that are in error
    /// or that match a key but go unused.
    pub(crate) fn fit(&self) -> isize {
        let Columns {
            fields,
            unused,
            faults,
        } = &self.columns;
        let lost = unused
            .iter()
            .filter(|it| key_of(it.text, self.keys).is_some());
        fields.len() as isize - (lost.count() + faults.len()) as isize
    }

    fn sheet(&self) -> &'a Sheet {
        self.headings.first().sheet
    }

    /// The rows between the headings and the footer.
    fn body(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let (headings, footer) = (self.headings, self.footer.unwrap_or(u32::MAX));
        let rows = self.sheet().rows();
        let below = rows.filter(move |row| row.index() > headings.index() && row.index() < footer);
        // Joined or paged exports repeat their headings, so such rows are skipped. They are kept if
        // the headings could also be names, such as `Company A`.
        let is_numbered = |cell: Cell| {
            !super::headings::is_over_names(cell.text)
                && super::headings::naming(cell.text).is_some()
        };
        let may_be_names = headings.cells().all(is_numbered);
        let texts = |row: Row<'a>| row.cells().map(|cell| cell.text);
        below.filter(move |&row| may_be_names || !texts(row).eq(texts(headings)))
    }

    /// The rows that the filter keeps, and those for which a formula error prevents the test.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone {
        self.body()
            .filter(|&row| self.filter.keeps(row).unwrap_or(true))
    }

    /// The values of `keys` in the rows that the filter leaves out.
    pub(crate) fn filtered_out(&self, keys: &[&str]) -> Vec<String> {
        let fields = self.fields().iter().filter(|it| keys.contains(&it.key));
        let rows = self.body();
        rows.filter(|&row| matches!(self.filter.keeps(row), Ok(false)))
            .flat_map(|row| fields.clone().filter_map(move |it| it.compose(row).ok()?))
            .map(|(_, _, text)| text)
            .collect()
    }

    /// Yields the errors in the headings, and then a record for each row. `source` must be the one
    /// that this table was made from.
    pub(crate) fn records(&self, source: &'a Source) -> impl Iterator<Item = Result<Record<'a>>> {
        let composed = source.composed.get_or_init(|| self.compose());
        let records = self.rows().map(|row| {
            let own = &composed[composed.partition_point(|it| it.0 < row.index())..];
            self.record(row, &own[..own.partition_point(|it| it.0 == row.index())])
        });
        let records = records.filter(|it| !it.as_ref().is_ok_and(|it| it.fields.is_empty()));
        self.columns.faults.iter().cloned().map(Err).chain(records)
    }

    fn compose(&self) -> Vec<(u32, Result<Composed>)> {
        let fields: Vec<_> = self
            .fields()
            .iter()
            .filter(|it| it.form != Form::Plain)
            .collect();
        let rows = self.rows().take_while(|_| !fields.is_empty());
        let values = rows.flat_map(|row| {
            let values = fields
                .iter()
                .filter_map(move |it| it.compose(row).transpose());
            values.map(move |it| {
                (
                    row.index(),
                    it.map(|(key, cell, text)| (key, cell.column, text)),
                )
            })
        });
        values.collect()
    }

    fn record(&self, row: Row<'a>, composed: &'a [(u32, Result<Composed>)]) -> Result<Record<'a>> {
        self.filter.keeps(row)?;
        let mut fields = Vec::with_capacity(row.cells().len());
        let mut faults = Faults::default();
        for cell in row.cells() {
            let key = match self.plain.range(..=cell.column).next_back() {
                Some((&column, &key)) if column == cell.column => key,
                // One heading may stand over several columns of people.
                Some((_, Some("people"))) => Some("people"),
                None if cell.text.trim_end_matches('.').parse::<u32>().is_ok() => None,
                _ => faults.keep(Err(unheaded(cell)))?,
            };
            if let Some(key) = key {
                fields.extend(faults.keep(cell.sound())?.map(|cell| (key, cell.into())));
            }
        }
        for (_, value) in composed {
            if let Some((key, column, text)) = faults.keep(value.as_ref().map_err(Error::clone))? {
                fields.push((
                    *key,
                    Node::from(Cell {
                        text,
                        ..row.get(*column)
                    }),
                ));
            }
        }
        faults.finish()?;
        Ok(Record::of_row(row, self.headings, self.keys, fields))
    }
}

/// The error for a table that lacks the column which identifies each row, such as `name` or
/// `people`.
fn unnamed(columns: &Columns, headings: Row, keys: &Keys) -> Option<Error> {
    let key = keys.shorthand.or(keys.naming())?;
    let people = columns
        .fields
        .iter()
        .filter(|it| it.key == "people")
        .count();
    let name = columns
        .unused
        .iter()
        .find(|cell| plain(cell.text) == "name");
    if let Some(cell) = name.filter(|_| key == "people" && people < 2 && !columns.has("title")) {
        let error = cell.error("this column may hold people or titles");
        return Some(
            error.cure("Head it `People` or `Title`, or give it one of those keys in `columns`"),
        );
    }
    let unknown = columns.unused.iter().find(|cell| !is_remark(cell.text));
    let may_do_without = ["title", "from", "to"].iter().any(|key| columns.has(key))
        || unknown.is_none() && columns.faults.is_empty();
    if columns.has(key) || key == "people" && may_do_without {
        return None;
    }
    let cell = unknown.copied().unwrap_or(headings.first());
    let example = format!("columns: {{{}: {key}}}", super::emit::text(cell.text));
    let error = cell.error(format!(
        "{} needs `{key}`, and no column is headed so",
        keys.what
    ));
    Some(error.cure(format!(
        "Rename one, or give its heading that key: {{sheet: …, {example}}}"
    )))
}

fn unheaded(cell: Cell) -> Error {
    let (text, column) = (quote(cell.text), letters(cell.column));
    let error = cell.error(format!(
        "{text} is in column {column}, which has no heading"
    ));
    error.cure("Give it one, or quote text that holds the separator")
}

fn no_headings(sheet: &Sheet, keys: &Keys, kind: Kind) -> Error {
    let known: Vec<_> = keys.of(kind).map(|key| key.name).collect();
    let error = Error::new(format!("no row has the headings for {}", keys.what)).cure(format!(
        "Add a first row with some of these, or give the sheet's own headings these keys in \
         `columns`: {}",
        known.join(", ")
    ));
    match sheet.rows().next() {
        Some(row) => row.first().blame(error),
        None => error,
    }
}
