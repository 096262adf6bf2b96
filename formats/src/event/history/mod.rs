//! Earlier groups, from a result or from a sheet in which an organiser has kept them.
//!
//! A sheet's layout is detected from where the names of the event's people appear in it.

mod columns;
mod layouts;
#[cfg(test)]
mod tests;

use convene_heuristics::PersonId;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::Names;
use crate::decode::document::{Node, Spot, json};
use crate::decode::text::Text;
use crate::error::{Error, Result, quote, quote_all};
use crate::limits;

/// How many unknown names are checked for being misspellings of known ones.
const MOST_SPELL_CHECKED: usize = 20;

/// The groups so far, oldest first, without those who are not in the event.
pub(crate) struct History<'a> {
    people: &'a Names<PersonId>,
    pub(crate) groups: Vec<Vec<PersonId>>,
    /// The names that were skipped since the last note, because they are not in the event.
    unknown: Vec<String>,
    /// All skipped names, so that someone who has left is not noted again for every file.
    seen_unknown: FxHashSet<String>,
    first_unknown: Option<Error>,
    pairs_in_files: u64,
}

/// The fields of a result that a history needs.
#[derive(Deserialize)]
#[serde(expecting = "a result")]
struct Earlier {
    groups: Option<Vec<Group>>,
    meetings: Option<Vec<Group>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a group with its `people`")]
struct Group {
    people: Vec<String>,
}

impl<'a> History<'a> {
    pub(crate) fn new(people: &'a Names<PersonId>) -> Self {
        Self {
            people,
            groups: Vec::new(),
            unknown: Vec::new(),
            seen_unknown: FxHashSet::default(),
            first_unknown: None,
            pairs_in_files: 0,
        }
    }

    /// Splits a value into names, unless the whole value is a known name.
    pub(crate) fn names<'n>(&self, node: Node<'n>) -> Result<Vec<Node<'n>>> {
        match node.as_text() {
            Some(text) if self.people.find(text).is_some() => Ok(vec![node]),
            Some(text) if !text.contains([';', '\n', ',']) => {
                let parts = node.split(&['+', '&', '/'])?;
                let are_names = parts.iter().any(|&it| self.knows(it));
                Ok(if are_names { parts } else { vec![node] })
            }
            _ => node.items(),
        }
    }

    fn knows(&self, name: Node) -> bool {
        name.as_text()
            .is_some_and(|it| self.people.find(it).is_some())
    }

    pub(crate) fn add<'n>(&mut self, names: impl IntoIterator<Item = Node<'n>>) -> Result<()> {
        let mut group = Vec::new();
        for node in names {
            let name = node.name()?;
            match self.people.find(name) {
                Some(person) => group.push(person),
                None => self.skip_unknown(name, node.at),
            }
        }
        let mut seen = FxHashSet::default();
        group.retain(|&person| seen.insert(person));
        // A group of one is kept, because it still shows where one round ends and the next begins.
        self.groups.extend((!group.is_empty()).then_some(group));
        Ok(())
    }

    fn skip_unknown(&mut self, name: &str, at: Spot) {
        if !self.seen_unknown.contains(name) {
            self.seen_unknown.insert(name.to_owned());
            self.unknown.push(name.to_owned());
            (self.first_unknown).get_or_insert_with(|| at.blame(Error::new("")));
        }
    }

    /// Adds a group from a file. Its pairs count against a limit, because a file can hold far more
    /// than anyone would type.
    fn add_from_file(&mut self, names: Vec<Node>) -> Result<()> {
        let size = names.len() as u64;
        self.pairs_in_files += size * size.saturating_sub(1) / 2;
        if let Some(first) = names.first() {
            first
                .at
                .check(limits::EARLIER_PAIRS.check(self.pairs_in_files))?;
        }
        self.add(names)
    }

    /// Adds the groups or the meetings of a result in JSON, which the event file names at `node`.
    pub(crate) fn add_result(&mut self, text: &Text, node: Node) -> Result<()> {
        let refuse = |cause: &str| {
            let error = Error::new(format!("this is not a result in JSON: {cause}"));
            (error.cure("Give the file that `convene solve --out` wrote")).in_file(&text.path)
        };
        let earlier: Earlier = serde_json::from_str(&text.content).map_err(|error| {
            let (cause, offset) = json::explain(&text.content, &error);
            refuse(&cause).at_offset(&text.content, offset)
        })?;
        let all =
            (earlier.groups.or(earlier.meetings)).ok_or_else(|| refuse("it has no `groups`"))?;
        for group in &all {
            self.add_from_file(group.people.iter().map(|name| node.part(name)).collect())?;
        }
        if let Some(location) = &mut self.first_unknown {
            *location = Error::new("").in_file(&text.path);
        }
        Ok(())
    }

    /// The note on the names that were skipped since the last one. It points at the first of them,
    /// so it must be taken before and after each file.
    pub(crate) fn take_note(&mut self) -> Option<String> {
        let unknown = std::mem::take(&mut self.unknown);
        let names = quote_all(unknown.iter().map(String::as_str));
        let cause = match unknown.len() {
            1 => format!("{names} is not in the event, and is passed over in `met`"),
            _ => format!("{names} are not in the event, and are passed over in `met`"),
        };
        let mut checked = unknown.iter().take(MOST_SPELL_CHECKED);
        let typo = checked.find_map(|name| Some((name, self.people.nearest(name)?)));
        let note = self.first_unknown.take()?.with_cause(cause);
        let note = match typo {
            Some((name, near)) => note.cure(format!(
                "If {} is {}, correct it, or give them that name in `was`",
                quote(name),
                quote(near)
            )),
            None => note,
        };
        Some(note.to_string())
    }
}
