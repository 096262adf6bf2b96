//! People who are added to a loaded event.

use convene_heuristics::{Problem, groups, meetings};
use serde_json::Value;

use super::people::Roster;
use super::{List, Reader};
use crate::Event;
use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Node, Spot, Tree};
use crate::decode::files::Files;
use crate::error::Result;

/// The defaults for a person, from the event's `rules` and `weights`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usual {
    pub(super) attendee: meetings::Person,
    pub(super) member: groups::Person,
}

impl Event {
    /// Adds a list of people, as if they stood at the end of `people`. They may not refer to files.
    /// After an error the event is unchanged.
    pub(crate) fn add_people(&mut self, people: &Value) -> Result<()> {
        let tree = Tree::from_json(people);
        let list = List::inline(Node::of_tree(Spot::Request, &tree), &keys::PERSON);
        if list.node.entries().next().is_none() {
            return Ok(());
        }
        let kind = match self.problem {
            Problem::Meetings(_) => Kind::Meetings,
            Problem::Groups(_) => Kind::Groups,
        };
        let mut files = Files::none();
        let mut reader = Reader::new(self.clone(), kind, &mut files);
        let roster = Roster::Listed(std::slice::from_ref(&list));
        let (attendees, members) = match kind {
            Kind::Meetings => (reader.attendees(roster, &self.usual.attendee)?, Vec::new()),
            Kind::Groups => (None, reader.members(roster, &self.usual.member)?.0),
        };
        match &mut reader.event.problem {
            Problem::Meetings(problem) => {
                problem.people.extend(attendees.unwrap_or_default());
                // Someone who joins a team can be picked for the meetings that it has already.
                for meeting in &mut problem.meetings {
                    for pick in &mut meeting.choose {
                        let members = pick
                            .team
                            .and_then(|team| reader.event.teams.get(&team))
                            .into_iter()
                            .flat_map(|it| &**it);
                        let new = members.filter(|it| it.index() >= self.people.len());
                        if new.clone().next().is_some() {
                            pick.from = pick.from.iter().chain(new).copied().collect();
                        }
                    }
                }
            }
            Problem::Groups(problem) => problem.people.extend(members),
        }
        reader.drop_withdrawn();
        *self = reader.event;
        Ok(())
    }
}
