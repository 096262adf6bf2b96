//! A map or a row whose keys have been checked.

use std::cell::RefCell;

use super::keys::{Key, Keys, Kind};
use super::{Node, Spot};
use crate::decode::sheet::Row;
use crate::error::{Error, Faults, Result, quote};
use crate::names;

/// The keys that have a value. A key can only repeat in a row, where several columns may give it.
pub(crate) struct Record<'a> {
    pub(crate) at: Spot<'a>,
    pub(super) keys: &'static Keys,
    pub(super) fields: Vec<(&'static str, Node<'a>)>,
    /// The headings of its table, if it is a row.
    headings: Option<Row<'a>>,
    /// The errors in a row's cells. A bad cell is treated as empty and reading goes on, so that one
    /// run reports every error.
    faults: RefCell<Faults>,
}

impl<'a> Record<'a> {
    pub(crate) fn empty(at: Spot<'a>, keys: &'static Keys) -> Self {
        Self {
            at,
            keys,
            fields: Vec::new(),
            headings: None,
            faults: RefCell::default(),
        }
    }

    pub(super) fn of_row(
        row: Row<'a>,
        headings: Row<'a>,
        keys: &'static Keys,
        fields: Vec<(&'static str, Node<'a>)>,
    ) -> Self {
        Self {
            fields,
            headings: Some(headings),
            ..Self::empty(Node::from(row.first()).at, keys)
        }
    }

    /// Reads a map, and rejects any key that is repeated, unknown, or not for this `kind` of event.
    pub(crate) fn new(node: Node<'a>, keys: &'static Keys, kind: Kind) -> Result<Self> {
        let mut record = Self::empty(node.at, keys);
        match keys.shorthand {
            Some(key) if !node.is_map() && !node.is_empty() => record.fields.push((key, node)),
            _ => record.add_map(node, kind)?,
        }
        record.fields.retain(|(_, value)| !value.is_empty());
        Ok(record)
    }

    /// Adds the keys of `map` that the record lacks, then follows YAML merge keys (`<<`).
    fn add_map(&mut self, map: Node<'a>, kind: Kind) -> Result<()> {
        let pairs = map
            .pairs()
            .ok_or_else(|| map.expected(&format!("the keys of {}", self.keys.what)))?;
        let mut own = Vec::with_capacity(pairs.len());
        let mut merged = Vec::new();
        for (key, value) in pairs {
            let name = key.parse("a key", Some)?;
            if name == "<<" {
                merged.extend(value.entries());
                continue;
            }
            let found = self.keys.all.iter().find(|known| known.name == name);
            let name = key.at.check(admit(found, name, self.keys, kind, "key"))?;
            if own.contains(&name) {
                return Err(key
                    .error(format!("the key `{name}` is repeated"))
                    .cure("Keep one of them"));
            }
            own.push(name);
            if self.get(name).is_none() {
                self.fields.push((name, value));
            }
        }
        merged
            .into_iter()
            .try_for_each(|map| self.add_map(map, kind))
    }

    /// Takes over the values of `entry`, in place of its own for the same keys. It keeps its own
    /// spelling of its name.
    pub(crate) fn amend(&mut self, entry: &Self) {
        let is_given = |key: &str| !matches!(key, "name" | "id") && entry.get(key).is_some();
        self.fields.retain(|(key, _)| !is_given(key));
        self.fields
            .extend(entry.fields().filter(|(key, _)| is_given(key)));
    }

    pub(crate) fn get(&self, key: &str) -> Option<Node<'a>> {
        self.all(key).next()
    }

    pub(crate) fn all(&self, key: &str) -> impl Iterator<Item = Node<'a>> + Clone {
        let fields = self.fields.iter().filter(move |(name, _)| *name == key);
        fields.map(|&(_, value)| value)
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (&'static str, Node<'a>)> {
        self.fields.iter().copied()
    }

    pub(crate) fn need(&self, key: &str) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| {
            let error = Error::new(format!("{} needs `{key}`", self.keys.what));
            let about = self.keys.all.iter().find(|known| known.name == key);
            let about = about.map_or("", |key| key.about.trim_end_matches('.'));
            let (initial, rest) = about.split_at(about.len().min(1));
            self.at
                .blame(error.cure(format!("Add it: {}{rest}", initial.to_lowercase())))
        })
    }

    /// Applies `read` to the value of `key`, if it has one.
    pub(crate) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Node<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key)
            .map_or(Ok(None), |node| self.tolerate(read(node)))
    }

    /// Unwraps `result`. In a row, an error is saved for [`Self::finish`] and `None` is returned.
    pub(crate) fn tolerate<T>(&self, result: Result<T>) -> Result<Option<T>> {
        match self.headings {
            Some(_) => self.faults.borrow_mut().keep(self.at.check(result)),
            None => result.map(Some),
        }
    }

    /// Fails if any errors were saved, or if `result` is one.
    pub(crate) fn finish(&self, result: Result<()>) -> Result<()> {
        self.tolerate(self.at.check(result))?;
        self.faults.borrow_mut().finish()
    }

    /// The heading of the column that `value` is in, if this record is a row.
    pub(crate) fn heading(&self, value: Node) -> Option<&'a str> {
        let Spot::Cell(_, _, column) = value.at else {
            return None;
        };
        let mut headings = self.headings?.cells();
        headings.rfind(|it| it.column <= column).map(|it| it.text)
    }

    /// Overwrites each number whose key has a value.
    pub(crate) fn update<const N: usize>(&self, numbers: [(&str, &mut u32); N]) -> Result<()> {
        for (key, number) in numbers {
            *number = self.read(key, Node::number)?.unwrap_or(*number);
        }
        Ok(())
    }

    /// The record under a key, which is empty if the key has no value.
    pub(crate) fn part(&self, key: &str, keys: &'static Keys, kind: Kind) -> Result<Self> {
        let empty = Self::empty(self.at, keys);
        self.get(key)
            .map_or(Ok(empty), |node| Self::new(node, keys, kind))
    }
}

/// Checks that a key exists and suits this `kind` of event, and returns its name. `found` is the
/// result of looking up `written`, and `what` is "key" or "column".
pub(super) fn admit(
    found: Option<&Key>,
    written: &str,
    keys: &Keys,
    kind: Kind,
    what: &str,
) -> Result<&'static str> {
    let Some(key) = found else {
        let known: Vec<_> = keys.of(kind).map(|key| key.name).collect();
        let error = Error::new(format!(
            "unknown {what} {} for {}",
            quote(written),
            keys.what
        ));
        if written.contains('\u{a0}') {
            return Err(error.cure("Replace its no-break space with a plain one"));
        }
        let error = error.cure(format!("The {what}s are {}", known.join(", ")));
        return Err(error.suggest(names::nearest(written, known)));
    };
    match key.only {
        Some(only) if only != kind => {
            let error = Error::new(format!("`{}` is only for `kind: {}`", key.name, only.key()));
            Err(error.cure("Remove it, or set the event's `kind`"))
        }
        _ => Ok(key.name),
    }
}
