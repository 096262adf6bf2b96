//! A map or a row whose keys have been checked.

use super::keys::{Key, Keys, Kind};
use super::{Node, Spot};
use crate::error::{Error, Result, quote};
use crate::names;

/// The keys that have a value. Only a row can have one twice, in several columns.
pub(crate) struct Record<'a> {
    pub(crate) at: Spot<'a>,
    pub(super) keys: &'static Keys,
    pub(super) fields: Vec<(&'static str, Node<'a>)>,
}

impl<'a> Record<'a> {
    /// Refuses a key that is repeated, unknown, or not for this `kind` of event.
    pub(crate) fn new(node: Node<'a>, keys: &'static Keys, kind: Kind) -> Result<Self> {
        let mut record = Self {
            at: node.at,
            keys,
            fields: Vec::new(),
        };
        match keys.shorthand {
            Some(key) if !node.is_map() && !node.is_empty() => record.fields.push((key, node)),
            _ => record.take_in(node, kind)?,
        }
        record.fields.retain(|(_, value)| !value.is_empty());
        Ok(record)
    }

    /// Adds the keys of `map` that are not there yet, as YAML's `<<` asks.
    fn take_in(&mut self, map: Node<'a>, kind: Kind) -> Result<()> {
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
            .try_for_each(|map| self.take_in(map, kind))
    }

    pub(crate) fn get(&self, key: &str) -> Option<Node<'a>> {
        self.all(key).next()
    }

    pub(crate) fn all(&self, key: &str) -> impl Iterator<Item = Node<'a>> {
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

    /// What `read` makes of the key's value, if it has one.
    pub(crate) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Node<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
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
        let empty = Self {
            at: self.at,
            keys,
            fields: Vec::new(),
        };
        self.get(key)
            .map_or(Ok(empty), |node| Self::new(node, keys, kind))
    }
}

/// The name of the key `found` for what was `written` as a key or a column, if it may be used.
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
