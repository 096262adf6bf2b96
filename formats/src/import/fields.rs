//! The fields of a record, whether it is an element of XML, an object of JSON or a row of a sheet.

use crate::decode::document::headings::plain;
use crate::decode::document::xml::TEXT;
use crate::decode::document::{Node, Spot};
use crate::decode::sheet::guard::unguard;
use crate::decode::sheet::{Row, is_error_value};
use crate::{Moment, limits};

/// The years that an event may be in, less one at each end as a margin for time zones and nights.
pub(super) const YEARS: std::ops::Range<i16> = 1901..2999;

/// A record's values by normalised key, so that `@id`, `id` and `ID` are the same field.
#[derive(Clone)]
pub(super) struct Fields<'a> {
    pub(super) node: Node<'a>,
    pairs: Vec<(String, Node<'a>)>,
}

impl<'a> Fields<'a> {
    /// The fields of a map. Any other node has none.
    pub(super) fn of(node: Node<'a>) -> Self {
        let pairs = node.is_map().then(|| node.pairs()).flatten();
        let pairs = pairs.into_iter().flatten();
        let pairs = pairs.filter_map(|(key, value)| Some((plain(key.as_text()?), value)));
        Self {
            node,
            pairs: pairs.collect(),
        }
    }

    pub(super) fn of_row(headings: Row<'a>, row: Row<'a>) -> Self {
        let pairs = row
            .cells()
            .map(|it| (plain(headings.get(it.column).text), it.into()));
        Self {
            node: row.first().into(),
            pairs: pairs.collect(),
        }
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.pairs.iter().map(|it| it.0.as_str())
    }

    /// Each value of `key`.
    pub(super) fn all(&self, key: &str) -> impl Iterator<Item = Node<'a>> {
        let own = self.pairs.iter().filter(move |it| it.0 == key);
        own.map(|it| it.1)
    }

    /// The value of the first of `keys` that has one.
    pub(super) fn get(&self, keys: &[&str]) -> Option<Node<'a>> {
        let mut values = keys.iter().flat_map(|key| self.all(key));
        values.find(|it| !it.is_empty())
    }

    /// The record under `key`, which may be empty.
    pub(super) fn part(&self, key: &str) -> Self {
        Self::of(self.get(&[key]).unwrap_or(self.node.part("")))
    }

    /// The entries of the list under `key`. In XML they are its elements called `item`.
    pub(super) fn list(&self, key: &str, item: &str) -> Vec<Node<'a>> {
        let entries = |list: Node<'a>| -> Vec<_> {
            if list.is_map() {
                Self::of(list).all(item).collect()
            } else {
                list.entries().collect()
            }
        };
        self.all(key).flat_map(entries).collect()
    }

    pub(super) fn text(&self, keys: &[&str]) -> Option<String> {
        text(self.get(keys)?)
    }

    pub(super) fn line(&self, keys: &[&str]) -> Option<String> {
        line(self.get(keys)?)
    }

    pub(super) fn name(&self, keys: &[&str]) -> Option<String> {
        name(self.get(keys)?)
    }

    /// A positive whole number that is small enough for schedule apps to store.
    pub(super) fn number(&self, keys: &[&str]) -> Option<u32> {
        self.get(keys)?.positive(limits::FRAB_ID).ok()
    }

    pub(super) fn flag(&self, keys: &[&str]) -> Option<bool> {
        match &*self.line(keys)?.to_lowercase() {
            "true" | "yes" | "1" => Some(true),
            "false" | "no" | "0" => Some(false),
            _ => None,
        }
    }

    /// A date with a time of day, in ISO 8601.
    pub(super) fn moment(&self, keys: &[&str]) -> Option<Moment> {
        moment(&self.line(keys)?)
    }
}

pub(super) fn moment(text: &str) -> Option<Moment> {
    let mut moment: Moment = text.parse().ok().filter(|_| text.contains(':'))?;
    if text.ends_with(['Z', 'z']) {
        moment.offset = Some(jiff::tz::Offset::UTC);
    }
    YEARS.contains(&moment.clock.year()).then_some(moment)
}

/// The text of a value. For an XML element, that includes its children's text. For a text in
/// several languages, it is the English version, or else the first.
pub(super) fn text(node: Node) -> Option<String> {
    let pairs = node.is_map().then(|| node.pairs()).flatten();
    let Some(pairs) = pairs else {
        let text = node.as_text()?.replace("\r\n", "\n");
        let text = text.replace(|c: char| c.is_control() && !"\n\t".contains(c), " ");
        let is_a_cell = matches!(node.at, Spot::Cell(..));
        let text = if is_a_cell {
            unguard(&text)
        } else {
            text.as_str().into()
        };
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        return Some(text.to_owned()).filter(|it| !it.is_empty() && !is_error_value(it));
    };
    let under = |wanted| pairs.iter().find(|it| it.0.as_text() == Some(wanted));
    if under(TEXT).is_none() {
        let preferred = ["name", "en"].into_iter().filter_map(under);
        return preferred.chain(&pairs).find_map(|it| text(it.1));
    }
    let is_attribute = |key: Node| key.as_text().is_some_and(|it| it.starts_with('@'));
    let parts = pairs.iter().filter(|it| !is_attribute(it.0));
    let parts: Vec<_> = parts.filter_map(|it| text(it.1)).collect();
    Some(parts.join(" ")).filter(|it| !it.is_empty())
}

/// The [`text`] of a value, joined into one line.
pub(super) fn line(node: Node) -> Option<String> {
    let text = text(node)?;
    let parts = text.split(['\n', '\t']).map(str::trim);
    Some(
        parts
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" "),
    )
}

/// The [`line()`] of a value, truncated so that a suffix can be added within the limit on names.
pub(super) fn name(node: Node) -> Option<String> {
    const SPARE: usize = 50;
    let line = line(node)?;
    let name = &line[..line.floor_char_boundary(limits::NAME_BYTES.most() - SPARE)];
    Some(name.trim_end().to_owned())
}
