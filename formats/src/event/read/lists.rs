//! The keys whose value is a list, which may be written out, kept in sheets, or both.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Reader;
use super::workbooks::Wanted;
use crate::decode::document::keys::{self, Keys, Kind};
use crate::decode::document::{Mapping, Node, Record, Source, Table, emit};
use crate::decode::when::DateOrder;
use crate::decode::{files, sheet};
use crate::error::{Faults, Result};
use crate::event::poll::Poll;
use crate::event::reading::Reading;
use crate::limits::{self, Limit};
use crate::names::fold;

/// The people, places, meetings or classes of one sheet, or those that are written out in place.
pub(super) struct List<'a> {
    /// Its entries, or the name of its sheet.
    pub(super) node: Node<'a>,
    /// The key of the event file that holds the list. It is empty for a list from a request.
    pub(super) key: &'static str,
    pub(super) keys: &'static Keys,
    pub(super) source: Option<Source<'a>>,
    /// The key's whole value. Beside a sheet, its entries may add to the sheet's rows.
    whole: Node<'a>,
}

impl<'a> List<'a> {
    /// A list that is written out in place.
    pub(super) fn inline(node: Node<'a>, keys: &'static Keys) -> Self {
        Self {
            node,
            key: "",
            keys,
            source: None,
            whole: node,
        }
    }

    /// The entries that are written out in place. A list from a request cannot name sheets.
    fn entries(&self) -> impl Iterator<Item = Node<'a>> + Clone {
        let may_name_sheets = !self.key.is_empty();
        (self.whole.entries()).filter(move |&entry| !(may_name_sheets && names_sheet(entry)))
    }

    /// The key by which an entry refers to a row.
    fn identifier(&self) -> &'static str {
        if self.keys.has("name") { "name" } else { "id" }
    }

    /// The folded name or id of a record.
    fn identity(&self, record: &Record) -> Option<String> {
        record.get(self.identifier())?.as_text().map(fold)
    }

    /// Its answers, if it is an availability grid or a poll and not a table.
    pub(super) fn poll(&self, order: Option<DateOrder>) -> Result<Option<Poll<'_>>> {
        let source = self.source.as_ref();
        source.map_or(Ok(None), |it| Poll::read(&it.sheet, order, &it.mapping))
    }
}

impl Reader<'_> {
    /// Opens the lists under `key`: one for each sheet that it names, and then one for the entries
    /// that it writes out. There are none if the key has no value.
    pub(super) fn lists<'a>(
        &mut self,
        top: &Record<'a>,
        key: &'static str,
        keys: &'static Keys,
    ) -> Result<Vec<List<'a>>> {
        let Some(node) = top.get(key) else {
            return Ok(Vec::new());
        };
        // A text that stands alone is meant as a file, even if its name is not that of a sheet.
        if node.as_text().is_some() {
            return Ok(vec![self.open_sheet(node, node, key, keys)?]);
        }
        let sheets: Vec<_> = node.entries().filter(|&it| names_sheet(it)).collect();
        node.at.check(limits::SHEETS.check(sheets.len()))?;
        let is_all_sheets = !sheets.is_empty() && sheets.len() == node.entries().count();
        let inline = (!is_all_sheets).then(|| List {
            key,
            ..List::inline(node, keys)
        });
        let sheets = sheets
            .into_iter()
            .map(|it| self.open_sheet(it, node, key, keys));
        sheets.chain(inline.map(Ok)).collect()
    }

    fn open_sheet<'a>(
        &mut self,
        node: Node<'a>,
        whole: Node<'a>,
        key: &'static str,
        keys: &'static Keys,
    ) -> Result<List<'a>> {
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
            whole,
        })
    }

    /// Calls [`Self::each`] on all of `lists`.
    pub(super) fn each_of_all<'a>(
        &mut self,
        lists: &'a [List<'a>],
        limit: Limit,
        mut read: impl FnMut(&mut Self, &Record<'a>) -> Result<()>,
    ) -> Result<()> {
        (lists.iter()).try_for_each(|list| self.each(list, limit, &mut read))
    }

    /// Calls `read` on each record, if the list and the earlier sheets of its key are within
    /// `limit`. In a sheet, reading goes on after an error, and all errors are returned at the end.
    pub(super) fn each<'a>(
        &mut self,
        list: &'a List<'a>,
        limit: Limit,
        mut read: impl FnMut(&mut Self, &Record<'a>) -> Result<()>,
    ) -> Result<()> {
        let earlier = self.event.readings.iter().filter(|it| it.key == list.key);
        let earlier: usize = earlier.map(|it| it.entries).sum();
        let Some(source) = &list.source else {
            let within = limit.check(earlier + list.entries().count());
            list.node.at.check(within)?;
            return list.entries().try_for_each(|entry| {
                let record = Record::new(entry, list.keys, self.kind)?;
                if !self.amended.is_empty()
                    && let Some(name) = list.identity(&record)
                    && let Some(is_kept) = self.amended.remove(&(list.key, name))
                {
                    if !is_kept {
                        let remark = "this entry adds to a row that `only` leaves out, so it is left out too";
                        self.note(record.at, remark.to_owned());
                    }
                    return Ok(());
                }
                record.at.check(read(self, &record))
            });
        };
        let table = Table::new(&source.sheet, list.keys, self.kind, &source.mapping)?;
        let mut reading = reading(&table, list.key);
        let within = limit.check(earlier + table.rows().count());
        within.map_err(|error| error.in_file(&source.sheet.path))?;
        let file = emit::text(list.node.text()?);
        let usage =
            |columns: &str| format!("`{}: {{sheet: {file}, columns: {columns}}}`", list.key);
        self.event.notes.extend(table.notes(&source.mapping, usage));
        if list.key == "people" {
            let names = table.filtered_out(&["name", "team"]);
            Arc::make_mut(&mut self.event.filtered_out).extend(names.iter().map(|it| fold(it)));
        }
        let amendments = self.amendments(list, &table)?;
        let mut faults = Faults::default();
        for record in table.records(source) {
            reading.entries += 1;
            faults.keep(record.and_then(|mut record| {
                if !amendments.is_empty()
                    && let Some(name) = list.identity(&record)
                    && let Some(entry) = amendments.get(&name)
                {
                    record.amend(entry);
                    self.amended.insert((list.key, name), true);
                }
                record.finish(read(self, &record))
            }))?;
        }
        self.event.readings.push(reading);
        faults.finish()
    }

    /// The entries beside a sheet that have a name or an id, and so may add to one of its rows. An
    /// entry for a row that is filtered out is left out with it.
    fn amendments<'a>(
        &mut self,
        list: &List<'a>,
        table: &Table,
    ) -> Result<FxHashMap<String, Record<'a>>> {
        let mut entries = FxHashMap::default();
        for entry in list.entries() {
            let record = Record::new(entry, list.keys, self.kind)?;
            if let Some(name) = list.identity(&record) {
                entries.entry(name).or_insert(record);
            }
        }
        if !entries.is_empty() {
            let names = table.filtered_out(&[list.identifier()]);
            let names = names.iter().map(|it| fold(it));
            for name in names.filter(|it| entries.contains_key(it)) {
                self.amended.entry((list.key, name)).or_insert(false);
            }
        }
        Ok(entries)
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

fn names_sheet(entry: Node) -> bool {
    entry.as_text().and_then(sheet_name).is_some() || is_source(entry)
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
    let used: FxHashMap<_, _> = used.collect();
    for cell in table.headings.cells() {
        reading.add_columns(cell, cell.column, used.get(&cell.column).copied());
    }
    reading
}
