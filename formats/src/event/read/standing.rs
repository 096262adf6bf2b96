//! `was` and `withdrawn`: people who have changed their name, or are not coming.

use convene_heuristics::meetings::{Meeting, Pick};
use convene_heuristics::{PersonId, Problem, SlotSet};

use super::{Reader, settings};
use crate::decode::document::{Node, Record};
use crate::error::{Result, quote, quote_all};

/// Former names, each with its person. They are added once all current names are known.
pub(super) type FormerNames<'a> = Vec<(PersonId, Node<'a>)>;

/// Removes withdrawn people from a meeting's candidates and guests. Returns whether the meeting can
/// still take place: it has all its people, and someone for each team.
fn remove_withdrawn(meeting: &mut Meeting, is_gone: impl Fn(&PersonId) -> bool) -> bool {
    let left = |people: &[PersonId]| {
        people
            .iter()
            .copied()
            .filter(|it| !is_gone(it))
            .collect::<Vec<_>>()
    };
    meeting.optional = left(&meeting.optional).into();
    for pick in meeting
        .choose
        .iter_mut()
        .filter(|it| it.from.iter().any(&is_gone))
    {
        pick.from = left(&pick.from).into();
    }
    let is_deserted = |pick: &Pick| pick.team.is_some() && pick.from.is_empty();
    !meeting.parties().any(|it| is_gone(&it)) && !meeting.choose.iter().any(is_deserted)
}

impl Reader<'_> {
    /// Adds the person in `record`, with their email address, speaker details, `was` and
    /// `withdrawn`.
    pub(super) fn enrol_listed<'a>(
        &mut self,
        record: &Record<'a>,
        former: &mut FormerNames<'a>,
    ) -> Result<()> {
        let person = self.enrol(record.need("name")?)?;
        if let Some(email) = record.get("email") {
            self.enter_email(person, email);
        }
        self.enter_speaker(person, record)?;
        for node in record.all("was") {
            // Commas do not separate names here, because they are often part of one, as in
            // `Acme, Inc.`
            let names = match node.as_text() {
                Some(_) => node.split(&[';', '\n'])?,
                None => node.entries().collect(),
            };
            former.extend(names.into_iter().map(|name| (person, name)));
        }
        if record.read("withdrawn", settings::flag)? == Some(true) {
            self.event.withdrawn.push(person);
        }
        Ok(())
    }

    /// The person whose whole name `node` is. An *absentee*, such as a cancelled registration that
    /// `only` leaves out, joins the event as withdrawn when they are first named.
    pub(super) fn person_or_absentee(&mut self, node: Node) -> Result<Option<PersonId>> {
        let Some(name) = node.as_text() else {
            return Ok(None);
        };
        let known = self.event.people.find(name);
        if known.is_some() || !self.event.filters_out(name) {
            return Ok(known);
        }
        let person = self.enrol(node)?;
        self.event.withdrawn.push(person);
        self.absentees.push(person);
        Ok(Some(person))
    }

    pub(super) fn note_absentees(&mut self, top: &Record) {
        if let Some(people) = top.get("people").filter(|_| !self.absentees.is_empty()) {
            let names = quote_all(self.absentees.iter().map(|&it| &self.event.people[it]));
            let remark =
                format!("`only` leaves out {names}, whom other rows name. They count as withdrawn");
            self.note(people.at, remark);
        }
    }

    pub(super) fn enter_former_names(&mut self, former: FormerNames) -> Result<()> {
        for (person, node) in former {
            let (people, name) = (&mut self.event.people, node.name()?);
            match people.find(name) {
                None => people.add_former(person, name),
                Some(same) if same == person => {}
                Some(other) => {
                    let (name, other) = (quote(name), quote(&people[other]));
                    let error = node.error(format!("the name {name} still stands for {other}"));
                    return Err(error.cure("Take it out of `was`, or remove that person"));
                }
            }
        }
        Ok(())
    }

    /// Removes withdrawn people, and the members of withdrawn teams, from the schedule's meetings
    /// and groups. They stay in the list of people, so that other rows may still name them.
    pub(super) fn drop_withdrawn(&mut self) {
        let event = &mut self.event;
        if event.withdrawn.is_empty() {
            return;
        }
        let members = event.withdrawn.iter().flat_map(|&it| event.members(it));
        let members: Vec<_> = members.copied().collect();
        event.withdrawn.extend(members);
        event.withdrawn.sort_unstable();
        event.withdrawn.dedup();
        match &mut event.problem {
            Problem::Meetings(problem) => {
                let is_gone = |person: &PersonId| event.withdrawn.binary_search(person).is_ok();
                for person in &event.withdrawn {
                    problem.people[person.index()].min_meetings = 0;
                }
                let drops: Vec<_> = problem
                    .meetings
                    .iter_mut()
                    .map(|it| !remove_withdrawn(it, is_gone))
                    .collect();
                event.retain_meetings(|meeting| !drops[meeting.index()]);
            }
            Problem::Groups(problem) => {
                for person in &event.withdrawn {
                    let person = &mut problem.people[person.index()];
                    person.unavailable = SlotSet::default().complement(problem.slots.len());
                }
                // Anyone who was tied to them by `together` may still attend.
                for party in &mut problem.together {
                    party.retain(|person| event.withdrawn.binary_search(person).is_err());
                }
            }
        }
    }
}
