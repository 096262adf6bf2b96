//! `people`, as a list, a table or a poll, and the keys that name them.

use convene_heuristics::PersonId;
use convene_heuristics::meetings::Person;
use jiff::tz::TimeZone;

use super::attendance::Membership;
use super::{List, Reader};
use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Node, Record, Spot};
use crate::decode::when::DateOrder;
use crate::error::{Error, Faults, Result, quote};
use crate::event::poll::{self, Availability, Poll};
use crate::{Timeline, limits, names};

/// Where an event's people come from.
pub(super) enum Roster<'a> {
    /// The event does not list its people, so anyone whom a meeting names is added.
    Open,
    Listed(&'a [List<'a>]),
    Polled(&'a Poll<'a>, Vec<Availability>),
}

/// The answers in `people`, if that is a grid or a poll. It must then be their only source.
pub(super) fn poll<'a>(people: &'a [List], order: Option<DateOrder>) -> Result<Option<Poll<'a>>> {
    for list in people {
        let Some(poll) = list.poll(order)? else {
            continue;
        };
        if people.len() > 1 {
            let error =
                (list.node).error("this is a poll, which cannot be joined with other people");
            return Err(error.cure("Add the others to it, or read it as a table with `columns`"));
        }
        return Ok(Some(poll));
    }
    Ok(None)
}

impl Reader<'_> {
    /// Sets the event's slots, from its `own` or from the poll, and returns where its people come
    /// from.
    pub(super) fn roster<'a>(
        &mut self,
        top: &Record,
        own: Option<Timeline>,
        zone: Option<TimeZone>,
        people: &'a [List<'a>],
        poll: Option<&'a Poll<'a>>,
    ) -> Result<Roster<'a>> {
        if let Some(poll) = poll {
            return self.polled(poll, own, zone);
        }
        for source in people.iter().filter_map(|list| list.source.as_ref()) {
            poll::refuse_unread(&source.sheet, &source.mapping, own.is_some())?;
        }
        top.need("slots")?;
        self.event.timeline = own.unwrap_or_default();
        Ok(match people {
            [] => Roster::Open,
            _ => Roster::Listed(people),
        })
    }

    pub(super) fn polled<'a>(
        &mut self,
        poll: &'a Poll<'a>,
        own: Option<Timeline>,
        zone: Option<TimeZone>,
    ) -> Result<Roster<'a>> {
        self.event.notes.extend_from_slice(&poll.notes);
        let (timeline, answers, reading) = poll.over(own, zone, &mut self.event.notes)?;
        self.event.readings.push(reading);
        if let Some(slot) = timeline
            .first_overlap()
            .filter(|_| self.kind == Kind::Meetings)
        {
            let error = Error::new(format!(
                "{} overlaps the time before it",
                timeline.label(slot)
            ));
            return Err(poll.blame(error.cure("Give the event `slots` of its own")));
        }
        self.event.timeline = timeline;
        for (name, address) in poll.names().zip(poll.addresses()) {
            let person = self.enrol(name.into())?;
            (self.event.emails).extend(address.map(|address| (person, address.into())));
        }
        Ok(Roster::Polled(poll, answers))
    }

    /// Reads the people of a meetings event, starting each from `usual`. Returns `None` if the
    /// event does not list them.
    pub(super) fn attendees(
        &mut self,
        roster: Roster,
        usual: &Person,
    ) -> Result<Option<Vec<Person>>> {
        let (mut people, mut former, mut memberships) = (Vec::new(), Vec::new(), Vec::new());
        let first = self.event.people.len();
        match roster {
            Roster::Open => return Ok(None),
            Roster::Listed(lists) => {
                self.each_of_all(lists, limits::PEOPLE, |reader, record| {
                    reader.enrol_listed(record, &mut former)?;
                    people.push(reader.attendee(record, usual.clone())?);
                    memberships.push(Membership::of(record));
                    Ok(())
                })?;
            }
            Roster::Polled(_, answers) => people.extend(answers.into_iter().map(|answer| {
                let mut person = usual.clone();
                person.unavailable = answer.unavailable;
                person.avoids = answer.if_need_be;
                person
            })),
        }
        self.form_teams(first, &memberships, &mut people)?;
        self.enter_former_names(former)?;
        Ok(Some(people))
    }

    fn attendee(&mut self, record: &Record, mut person: Person) -> Result<Person> {
        let (unavailable, closed) = (self.unavailable(record)?, self.touched(record, "closed")?);
        person.unavailable = self.sets.union(record.at, &unavailable, &closed)?;
        self.closures.people.push(closed);
        self.note_closures_without_slots(record);
        person.gap = record
            .read("gap", |node| self.pause(node))?
            .unwrap_or(person.gap);
        person.busy = self.busy(record)?;
        person.prefers = self.covered(record, "prefers")?;
        person.avoids = self.touched(record, "avoids")?;
        person.days_off = self.touched(record, "days_off")?;
        person.booth = record.read("place", |node| node.one_of(&self.event.places, "place"))?;
        // A sheet may give each weight a column.
        limits_and_weights(&mut person, record, record)?;
        let weights = record.part("weights", &keys::PERSONAL_WEIGHTS, self.kind)?;
        limits_and_weights(&mut person, record, &weights)?;
        Ok(person)
    }

    /// Adds a person, and fails if the name is taken.
    pub(super) fn enrol(&mut self, name: Node) -> Result<PersonId> {
        let limit = match self.kind {
            Kind::Meetings => limits::PEOPLE,
            Kind::Groups => limits::GROUP_PEOPLE,
        };
        name.at.check(limit.check(self.event.people.len() + 1))?;
        let text = name.name()?;
        self.event
            .people
            .insert(text)
            .ok_or_else(|| repeated(name, text))
    }

    /// The people that `nodes` name, of whom none may be named twice. One text may hold several
    /// names. `are_columns` means that each node is from a column for one person.
    pub(super) fn people_in(&mut self, nodes: &[Node], are_columns: bool) -> Result<Vec<PersonId>> {
        let is_open = self.event.admits_anyone;
        let (mut named, mut faults) = (Vec::new(), Faults::default());
        for &node in nodes {
            if let Some(person) = self.person_or_absentee(node)? {
                named.push((person, node));
                continue;
            }
            // If each person has a column, a comma is part of a new name, as in `Acme, Inc.`
            let mut items =
                if are_columns && is_open && node.as_text().is_some_and(|text| !text.contains(';'))
                {
                    vec![node]
                } else {
                    node.items()?
                };
            if !is_open
                && items.len() == 1
                && node.as_text().is_some_and(|text| text.contains(" + "))
            {
                items = node.split(&['+'])?;
            }
            for item in items {
                item.name()?;
                let person = match self.person_or_absentee(item)? {
                    Some(person) => Some(person),
                    None if is_open => Some(self.enrol(item)?),
                    None => faults.keep(item.one_of(&self.event.people, "person"))?,
                };
                named.extend(person.map(|person| (person, item)));
            }
        }
        faults.finish()?;
        let people = named.iter().map(|&(person, _)| person).collect();
        named.sort_by_key(|&(person, _)| person);
        match named.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[_, (person, node)]) => {
                let error = node.error(format!(
                    "{} is named twice here",
                    quote(&self.event.people[person])
                ));
                Err(error.cure("Name each person once"))
            }
            _ => Ok(people),
        }
    }
}

/// Overrides the limits and weights of `person` with those that `rules` and `weights` give.
pub(super) fn limits_and_weights(
    person: &mut Person,
    rules: &Record,
    weights: &Record,
) -> Result<()> {
    person.max_in_a_row = rules
        .read("max_in_a_row", Node::number)?
        .or(person.max_in_a_row);
    person.max_per_day = rules
        .read("max_per_day", Node::number)?
        .or(person.max_per_day);
    person.max_meetings = rules
        .read("max_meetings", Node::number)?
        .or(person.max_meetings);
    person.min_meetings = rules
        .read("min_meetings", |node| node.count(limits::MINIMUM))?
        .unwrap_or(person.min_meetings);
    let own = &mut person.weights;
    weights.update([
        ("idle_period", &mut own.idle_period),
        ("idle_slot", &mut own.idle_slot),
        ("not_preferred", &mut own.not_preferred),
        ("avoided", &mut own.avoided),
        ("day_off", &mut own.day_off),
        ("isolated", &mut own.isolated),
        ("place_change", &mut own.place_change),
        ("extra_day", &mut own.extra_day),
        ("clash", &mut own.clash),
        ("uneven_load", &mut own.uneven_load),
        ("shortfall", &mut own.shortfall),
    ])
}

/// The error for a name that is taken.
pub(super) fn repeated(node: Node, name: &str) -> Error {
    let error = node.error(format!("the name {} is repeated", quote(name)));
    let earlier = || {
        let Spot::Cell(sheet, row, column) = node.at else {
            return None;
        };
        let (above, name) = (
            sheet.rows().take_while(|it| it.index() < row),
            names::fold(name),
        );
        above
            .map(|it| it.get(column))
            .find(|it| names::fold(it.text) == name)
    };
    let rows = earlier().map(|cell| format!("Row {} has it too. ", cell.row + 1));
    error.cure(rows.unwrap_or_default() + "Remove one, or add to it what tells the two apart")
}
