//! Personal links. Each has a token of 128 random bits, which stands for one person in one event.

use std::collections::HashMap;

use convene_formats::Event;
use convene_heuristics::PersonId;
use serde::{Deserialize, Serialize};

use crate::random_id::random_id;

/// The person's name for each token.
///
/// A token is kept when its person leaves the event. A half-saved file must not end their link, and
/// their calendar subscription still has to receive the cancellations.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Links(HashMap<String, String>);

impl Links {
    /// The name of the file in the store.
    pub(super) const FILE: &str = "links.json";

    pub(super) fn holder(&self, token: &str) -> Option<&str> {
        self.0.get(token).map(String::as_str)
    }

    /// Everyone's token by person, or `None` if someone has none.
    pub(super) fn of_everyone(&self, event: &Event) -> Option<Vec<String>> {
        let tokens = self.by_person(event).into_iter();
        tokens.map(|token| token.map(str::to_owned)).collect()
    }

    /// Makes a token for each person who has none.
    pub(super) fn issue(&mut self, event: &Event) {
        let people = self.by_person(event).into_iter().zip(event.people.iter());
        let lacking = people.filter(|(token, _)| token.is_none());
        let new = |(_, (_, name)): (_, (_, &str))| (random_id(), name.to_owned());
        let issued: Vec<_> = lacking.map(new).collect();
        self.0.extend(issued);
    }

    pub(super) fn revoke(&mut self, event: &Event, person: PersonId) {
        self.retain(|name| event.people.find(name) != Some(person));
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(String::as_str)
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(&str) -> bool) {
        self.0.retain(|_, name| keeps(name));
    }

    /// Moves the tokens of renamed people to their current names.
    pub(super) fn follow_renames(&mut self, event: &Event) {
        for name in self.0.values_mut() {
            if let Some(person) = event.people.successor(name) {
                event.people[person].clone_into(name);
            }
        }
    }

    /// The token to show for each person. A renamed person may have two, and both work. That of the
    /// earlier name is preferred, and then the lesser.
    fn by_person(&self, event: &Event) -> Vec<Option<&str>> {
        let mut tokens = vec![None; event.people.len()];
        for (token, name) in &self.0 {
            if let Some(person) = event.people.find(name) {
                let ranked = (event.people.successor(name).is_none(), token.as_str());
                let own = &mut tokens[person.index()];
                *own = Some(own.map_or(ranked, |other| ranked.min(other)));
            }
        }
        tokens.into_iter().map(|it| Some(it?.1)).collect()
    }
}
