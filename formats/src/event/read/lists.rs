//! The keys whose value is a list, or the name of a sheet that holds it.

use std::path::Path;

use super::Reader;
use super::workbooks::Wanted;
use crate::decode::document::keys::{self, Keys, Kind};
use crate::decode::document::{Mapping, Node, Record, Source, Table, emit};
use crate::decode::when::DateOrder;
use crate::decode::{files, sheet};
use crate::error::{Faults, Result};
use crate::event::poll::Poll;
use crate::event::reading::Reading;
use crate::limits::Limit;

/// People, places, meetings or classes, wherever they are written.
pub(super) struct List<'a> {
    /// Its entries, or the name of its sheet.
    pub(super) node: Node<'a>,
    /// The key of the event file that holds the list. It is empty for a list from a request.
    pub(super) key: &'static str,
    pub(super) keys: &'static Keys,
    pub(super) source: Option<Source<'a>>,
}

impl<'a> List<'a> {
    /// A list that is written out in place.
    pub(super) fn inline(node: Node<'a>, keys: &'static Keys) -> Self {
        Self {
            node,
            key: "",
            keys,
            source: None,
        }
    }

    /// Its answers, if it is an availability grid or a poll and not a table.
    pub(super) fn poll(&self, order: Option<DateOrder>) -> Result<Option<Poll<'_>>> {
        let source = self.source.as_ref();
        source.map_or(Ok(None), |it| Poll::read(&it.sheet, order, &it.mapping))
    }
}

impl Reader<'_> {
    /// Opens the list under `key`: its entries, the name of a sheet, or `{sheet, columns, only}`.
    pub(super) fn list<'a>(
        &mut self,
        node: Node<'a>,
        key: &'static str,
        keys: &'static Keys,
    ) -> Result<List<'a>> {
        if node.as_text().is_none() && !is_source(node) {
            return Ok(List {
                key,
                ..List::inline(node, keys)
            });
        }
        let (node, mapping) = file_and_mapping(node, keys, self.kind)?;
        let expected = "a list in [brackets], or the name of a CSV, XLSX, XLS or ODS file";
        let (file, named) = node.parse(expected, sheet_name)?;
        let wanted = Wanted {
            node,
            key,
            keys,
            mapping: &mapping,
        };
        let mut sheet = self.sheet(file, named, &wanted)?;
        if self.event.programme.is_declared {
            sheet.unguard();
        }
        let source = Some(Source::new(sheet, mapping));
        Ok(List {
            node,
            key,
            keys,
            source,
        })
    }

    /// Checks the list's length against `limit`, and calls `read` on each record. In a sheet,
    /// reading goes on after an error, and all errors are returned at the end.
    pub(super) fn each<'a>(
        &mut self,
        list: &'a List<'a>,
        limit: Limit,
        mut read: impl FnMut(&mut Self, &Record<'a>) -> Result<()>,
    ) -> Result<()> {
        let Some(source) = &list.source else {
            list.node
                .at
                .check(limit.check(list.node.entries().count()))?;
            return list.node.entries().try_for_each(|entry| {
                let record = Record::new(entry, list.keys, self.kind)?;
                record.at.check(read(self, &record))
            });
        };
        let table = Table::new(&source.sheet, list.keys, self.kind, &source.mapping)?;
        let mut reading = reading(&table, list.key);
        let within = limit.check(table.rows().count());
        within.map_err(|error| error.in_file(&source.sheet.path))?;
        let file = emit::text(list.node.text()?);
        let usage =
            |columns: &str| format!("`{}: {{sheet: {file}, columns: {columns}}}`", list.key);
        self.event.notes.extend(table.notes(&source.mapping, usage));
        let mut faults = Faults::default();
        for record in table.records(source) {
            reading.entries += 1;
            faults.keep(record.and_then(|record| record.finish(read(self, &record))))?;
        }
        self.event.readings.push(reading);
        faults.finish()
    }
}

/// Splits `{sheet, columns, only}` into the value of `sheet` and the mapping of its columns to
/// `keys`. Any other value is returned as it is, with an empty mapping.
pub(super) fn file_and_mapping<'a>(
    node: Node<'a>,
    keys: &Keys,
    kind: Kind,
) -> Result<(Node<'a>, Mapping<'a>)> {
    if !is_source(node) {
        return Ok((node, Mapping::default()));
    }
    let source = Record::new(node, &keys::SOURCE, kind)?;
    Ok((source.need("sheet")?, Mapping::read(&source, keys, kind)?))
}

/// Whether a value has the form `{sheet, columns, only}`.
fn is_source(node: Node) -> bool {
    let is_its_key = |(key, _): &(Node, Node)| key.as_text().is_some_and(|it| keys::SOURCE.has(it));
    node.is_map() && node.pairs().iter().flatten().any(is_its_key)
}

/// Splits `file.xlsx#Sheet` into the file and the optional sheet name. Returns `None` if the file
/// is not a spreadsheet.
pub(super) fn sheet_name(text: &str) -> Option<(&str, Option<&str>)> {
    let is_sheet = |name: &str| sheet::is_sheet(&files::extension(Path::new(name)));
    match text.rsplit_once('#') {
        Some((file, named)) if is_sheet(file) => Some((file, Some(named))),
        _ => is_sheet(text).then_some((text, None)),
    }
}

fn reading(table: &Table, key: &'static str) -> Reading {
    let mut reading = Reading::of_sheet(table.headings.first().sheet, key, "table");
    reading.header = Some([table.headings.index() + 1; 2]);
    let fields = table.fields().iter().rev();
    let used = fields.flat_map(|field| field.headings.iter().map(|it| (it.column, field.key)));
    let used: rustc_hash::FxHashMap<_, _> = used.collect();
    for cell in table.headings.cells() {
        reading.add_columns(cell, cell.column, used.get(&cell.column).copied());
    }
    reading
}
