//! The keys whose value is a list, or the name of a sheet that holds it.

use std::path::Path;

use super::Reader;
use crate::decode::document::keys::Keys;
use crate::decode::document::{Node, Record, Table};
use crate::decode::files;
use crate::decode::sheet::{self, Sheet};
use crate::decode::when::DateOrder;
use crate::error::{Result, quote};
use crate::event::poll::Poll;
use crate::limits::Limit;

/// People, places, meetings or classes, wherever they are written.
pub(super) struct List<'a> {
    pub(super) node: Node<'a>,
    keys: &'static Keys,
    sheet: Option<Sheet>,
}

impl<'a> List<'a> {
    /// A list that is written out in place.
    pub(super) fn inline(node: Node<'a>, keys: &'static Keys) -> Self {
        Self {
            node,
            keys,
            sheet: None,
        }
    }

    /// Its answers, if it is an availability grid or a poll and not a table.
    pub(super) fn poll(&self, order: Option<DateOrder>) -> Result<Option<Poll<'_>>> {
        self.sheet
            .as_ref()
            .map_or(Ok(None), |sheet| Poll::read(sheet, order))
    }
}

impl Reader<'_> {
    /// Opens the list under `key`. Of a workbook, it is in the sheet that is named after a `#`,
    /// or like the key, or else in the first that looks right.
    pub(super) fn list<'a>(
        &mut self,
        node: Node<'a>,
        key: &str,
        keys: &'static Keys,
    ) -> Result<List<'a>> {
        let Some(text) = node.as_text() else {
            return Ok(List::inline(node, keys));
        };
        let is_sheet = |name: &str| sheet::is_sheet(&files::extension(Path::new(name)));
        let (name, wanted) = match text.rsplit_once('#') {
            Some((name, wanted)) if is_sheet(name) => (name, Some(wanted)),
            _ if is_sheet(text) => (text, None),
            _ => {
                return Err(node.expected(
                    "a list in [brackets], or the name of a CSV, XLSX, XLS or ODS file",
                ));
            }
        };
        let (path, bytes) = node.at.check(self.files.read(name))?;
        let mut sheets = sheet::read(&path, bytes, wanted.unwrap_or(key), self.files.code_page)?;
        if let Some(wanted) = wanted.filter(|wanted| !sheets[0].is_called(wanted)) {
            let known = sheets.iter().map(|sheet| sheet.name.as_str());
            let error = node.error(format!("{} has no sheet {}", quote(name), quote(wanted)));
            return Err(error.suggest(crate::names::nearest(wanted, known)));
        }
        let fits = |sheet: &Sheet| {
            let is_poll = || key == "people" && !matches!(Poll::read(sheet, None), Ok(None));
            Table::new(sheet, keys, self.kind).is_ok() || is_poll()
        };
        let chosen = (sheets.len() > 1).then(|| sheets.iter().position(fits));
        let sheet = sheets.swap_remove(chosen.flatten().unwrap_or(0));
        if chosen.is_some() {
            let own = quote(&sheet.name);
            self.note(
                node.at,
                format!("only the sheet {own} is read. To read another, write `{name}#Its name`"),
            );
        }
        self.event.notes.extend(sheet.note.clone());
        Ok(List {
            node,
            keys,
            sheet: Some(sheet),
        })
    }

    /// Has `read` take each record of a list that is within its `limit`.
    pub(super) fn each<'a>(
        &mut self,
        list: &'a List<'a>,
        limit: Limit,
        mut read: impl FnMut(&mut Self, &Record<'a>) -> Result<()>,
    ) -> Result<()> {
        let Some(sheet) = &list.sheet else {
            list.node
                .at
                .check(limit.check(list.node.entries().count()))?;
            return list.node.entries().try_for_each(|entry| {
                let record = Record::new(entry, list.keys, self.kind)?;
                record.at.check(read(self, &record))
            });
        };
        let mut table = Table::new(sheet, list.keys, self.kind)?;
        limit
            .check(table.len())
            .map_err(|error| error.in_file(&sheet.path))?;
        self.event.notes.append(&mut table.notes);
        table.records().try_for_each(|record| {
            let record = record?;
            record.at.check(read(self, &record))
        })
    }
}
