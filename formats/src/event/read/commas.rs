//! Cells whose commas may divide several names, or be part of one. Only an event that does not
//! list its people has this doubt.

use super::Reader;
use super::warnings::Warning;
use crate::decode::document::{Node, Record, headings};
use crate::error::{Result, quote};
use crate::names;

/// What may follow a comma in the name of a company or a person.
#[rustfmt::skip]
const SUFFIXES: &[&str] = &[
    "inc", "incorporated", "ltd", "limited", "llc", "llp", "lp", "plc", "co", "corp", "gmbh", "ag",
    "sa", "sl", "slu", "sau", "sas", "sarl", "srl", "spa", "bv", "nv", "ab", "as", "oy", "lda",
    "ltda", "sro", "jr", "sr", "ii", "iii", "phd", "md",
];

/// Splits a name that could also be a list of names. The result is empty if it could not.
pub(super) fn listed(name: &str) -> Vec<&str> {
    let is_suffix = |part: &&str| SUFFIXES.contains(&&*names::fold(part).replace(['.', ' '], ""));
    let parts = name
        .split([',', '\n'])
        .flat_map(|it| it.split(" and "))
        .map(str::trim);
    let parts: Vec<_> = parts
        .filter(|part| !part.is_empty() && !is_suffix(part))
        .collect();
    if parts.len() > 1 { parts } else { Vec::new() }
}

impl Reader<'_> {
    /// The cells of a row with several columns of people that are taken as one new name, and may be
    /// a list.
    pub(super) fn possible_lists<'a>(&self, record: &Record<'a>) -> Vec<Node<'a>> {
        let cells = record.all("people");
        let has_columns = self.event.admits_anyone && cells.clone().count() > 1;
        let is_doubtful = |text: &str| {
            text.contains(',')
                && !text.contains(';')
                && !listed(text).is_empty()
                && self.event.people.find(text).is_none()
        };
        cells
            .filter(|it| has_columns && it.as_text().is_some_and(is_doubtful))
            .collect()
    }

    /// Rejects a `doubtful` name if one of its parts is also a person's name. Otherwise the first
    /// doubtful name gets a note. The `cure` says what to do if it is several names.
    pub(super) fn settle_lists(&mut self, doubtful: &[Node], cure: &str) -> Result<()> {
        for &node in doubtful {
            let name = node.text()?;
            let is_known = |part: &&str| self.event.people.find(part).is_some();
            if listed(name).iter().any(is_known) {
                let error = node.error(format!("{} may be one name, or a list", quote(name)));
                return Err(error.cure(format!(
                    "List everyone under `people`. Or, if it is several, {cure}"
                )));
            }
        }
        if let Some(node) = doubtful.first() {
            let name = quote(node.text()?);
            let remark =
                format!("{name} and any like it are taken as one name. If it is several, {cure}");
            self.note(node.at, remark);
        }
        Ok(())
    }

    /// Warns of a row's only cell of people that is divided at commas although its heading is in the
    /// singular, as `Reis, Ana` is under `Lecturer`.
    pub(super) fn note_divided_name(&mut self, record: &Record, node: Node) {
        let is_divided = |text: &&str| text.contains(',') && !text.contains([';', '\n']);
        let is_singular = |it: &str| !headings::is_plural(it) && headings::plain(it) != "people";
        if self.event.admits_anyone
            && let Some(text) = node.as_text().filter(is_divided)
            && record.heading(node).is_some_and(is_singular)
            && self.event.people.find(text).is_none()
            && self.is_first(Warning::DividedName)
        {
            let remark = format!(
                "{} and any like it are taken as several people. If it is one name, list everyone \
                 under `people`",
                quote(text)
            );
            self.note(node.at, remark);
        }
    }
}
