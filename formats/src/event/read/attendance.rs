//! `team`, `choose` and `optional`: who attends a meeting besides those that it names outright.

use std::collections::BTreeMap;
use std::sync::Arc;

use convene_heuristics::PersonId;
use convene_heuristics::meetings::{Meeting, Person, Pick};
use rustc_hash::FxHashSet;

use super::Reader;
use crate::decode::document::{Node, Record, keys};
use crate::error::{Result, quote};
use crate::limits;

/// What a person's row says about teams. It is resolved once all names are known.
pub(super) struct Membership<'a> {
    team: Option<Node<'a>>,
    /// Whether the row has a `max_meetings` and a `min_meetings`.
    has_quotas: [bool; 2],
}

impl<'a> Membership<'a> {
    pub(super) fn of(record: &Record<'a>) -> Self {
        Self {
            team: record.get("team"),
            has_quotas: ["max_meetings", "min_meetings"].map(|key| record.get(key).is_some()),
        }
    }
}

impl Reader<'_> {
    /// Builds the teams from `rows`, whose people are numbered from `first`. A team that has no row
    /// of its own is added to `people`. The quotas in `rules` apply to a team's members, and not to
    /// the team.
    pub(super) fn form_teams(
        &mut self,
        first: usize,
        rows: &[Membership],
        people: &mut Vec<Person>,
    ) -> Result<()> {
        let mut teams = BTreeMap::<PersonId, Vec<PersonId>>::new();
        for (member, node) in (first..)
            .map(PersonId::new)
            .zip(rows)
            .filter_map(|(id, it)| Some((id, it.team?)))
        {
            let team = match self.event.people.find(node.name()?) {
                Some(team) => team,
                None => self.enrol(node)?,
            };
            let row = team.index().checked_sub(first);
            let own = row.and_then(|row| rows.get(row));
            // An export often gives a company's own row that company as its team.
            if team == member {
                continue;
            }
            let its_team = own.and_then(|it| it.team?.as_text());
            let is_a_member = its_team.is_some_and(|it| self.event.people.find(it) != Some(team));
            if is_a_member || row.is_none() && !self.event.teams.contains_key(&team) {
                let error = node.error(format!(
                    "{} is a person, and cannot be a team",
                    quote(&self.event.people[team])
                ));
                return Err(error.cure("Give the team a name of its own"));
            }
            people.resize_with(self.event.people.len() - first, Person::default);
            if let Some(listed) = row.map(|row| &mut people[row]) {
                let [has_most, has_least] = own.map_or([false; 2], |it| it.has_quotas);
                listed.max_meetings.take_if(|_| !has_most);
                listed.min_meetings *= u32::from(has_least);
            }
            teams
                .entry(team)
                .or_insert_with(|| self.event.members(team).to_vec())
                .push(member);
        }
        self.event.teams.extend(
            teams
                .into_iter()
                .map(|(team, members)| (team, members.into())),
        );
        Ok(())
    }

    /// Builds a meeting of the `named` people and teams, with the `choose` and `optional` of
    /// `record`.
    pub(super) fn attendance(&mut self, record: &Record, named: Vec<PersonId>) -> Result<Meeting> {
        let (teams, people): (Vec<_>, _) = named
            .into_iter()
            .partition(|it| self.event.teams.contains_key(it));
        let mut meeting = Meeting::new(people);
        let mut choose = Vec::new();
        for team in teams {
            let mut pick = Pick::new(1, Arc::clone(&self.event.teams[&team]));
            pick.team = Some(team);
            choose.push(self.without_attendees(&meeting.people, pick, None, record)?);
        }
        for (count, from) in record
            .read("choose", |node| self.choices(node))?
            .unwrap_or_default()
        {
            let pick = Pick::new(count, self.individuals(from)?);
            choose.push(self.without_attendees(&meeting.people, pick, Some(from), record)?);
        }
        meeting.size += choose.iter().map(|it| it.count).sum::<u32>();
        meeting.choose = choose.into();
        if let Some(mut optional) = record.read("optional", |node| self.individuals(node))? {
            // Someone who attends, or is a candidate, cannot also be optional.
            let attending: FxHashSet<_> = meeting
                .people
                .iter()
                .copied()
                .chain(meeting.candidates())
                .collect();
            optional.retain(|it| !attending.contains(it));
            meeting.optional = optional.into();
        }
        self.further_attendees += meeting.candidates().count() + meeting.optional.len();
        record
            .at
            .check(limits::ATTENDANCES.check(self.further_attendees))?;
        Ok(meeting)
    }

    /// The distinct people that `node` names, with each team replaced by its members.
    fn individuals(&mut self, node: Node) -> Result<Vec<PersonId>> {
        let named = self.people_in(&[node], false)?;
        Ok(self.members_of(&named))
    }

    /// The distinct people in `named`, with each team replaced by its members.
    pub(super) fn members_of(&self, named: &[PersonId]) -> Vec<PersonId> {
        let members = |it| {
            self.event
                .teams
                .get(it)
                .map_or(std::slice::from_ref(it), |members| members)
        };
        let mut seen = FxHashSet::default();
        named
            .iter()
            .flat_map(members)
            .copied()
            .filter(|&it| seen.insert(it))
            .collect()
    }

    /// Removes from `pick` the candidates who attend anyway. It fails if too few are left.
    fn without_attendees(
        &self,
        attending: &[PersonId],
        mut pick: Pick,
        from: Option<Node>,
        record: &Record,
    ) -> Result<Pick> {
        if pick.from.iter().any(|it| attending.contains(it)) {
            pick.from = pick
                .from
                .iter()
                .copied()
                .filter(|it| !attending.contains(it))
                .collect();
        }
        let cause = match pick.team {
            _ if pick.from.len() >= pick.count as usize => return Ok(pick),
            Some(team) => format!(
                "everyone in the team {} is named here already",
                quote(&self.event.people[team])
            ),
            None => format!(
                "{} cannot be picked from {} who do not attend anyway",
                pick.count,
                pick.from.len()
            ),
        };
        let at = from
            .or(record.get("people"))
            .map_or(record.at, |node| node.at);
        Err(at.blame(crate::Error::new(cause).cure("Name more candidates, or ask for fewer")))
    }

    /// Each `count` of `choose`, with its `from`.
    fn choices<'a>(&self, node: Node<'a>) -> Result<Vec<(u32, Node<'a>)>> {
        let mut choices = Vec::new();
        for entry in node.entries() {
            let Some(text) = entry.as_text() else {
                let record = Record::new(entry, &keys::CHOICE, self.kind)?;
                let count = record.read("count", |it| it.positive(limits::PEOPLE))?;
                choices.push((count.unwrap_or(1), record.need("from")?));
                continue;
            };
            if node.as_text().is_none() && in_words(text).is_none() {
                return Err(entry.expected("a choice such as {count: 2, from: [Ana, Ben, Cy]}"));
            }
            let parts = text
                .split(['|', '}'])
                .map(|it| it.trim_start_matches(['[', ']', '{', ',', ' ']).trim());
            for part in parts.filter(|it| !it.is_empty()) {
                let (count, from) = in_words(part).unwrap_or(("1", part));
                choices.push((
                    entry.part(count).positive(limits::PEOPLE)?,
                    entry.part(from),
                ));
            }
        }
        Ok(choices)
    }
}

/// The count and the names of `2 of Ana; Ben; Cy`, or of `count: 2, from: [Ana, Ben, Cy]`.
fn in_words(text: &str) -> Option<(&str, &str)> {
    let without = |text, word: &str| {
        let (first, rest) = str::split_at_checked(text, word.len())?;
        (first.eq_ignore_ascii_case(word) && rest.starts_with([' ', ':']))
            .then(|| rest.trim_start_matches([' ', ':']))
    };
    let text = without(text, "count").unwrap_or(text);
    let (count, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .filter(|&it| it > 0)?,
    );
    let rest = rest.trim_start_matches([' ', ',', ';']);
    Some((
        count,
        without(rest, "of")
            .or(without(rest, "from"))
            .or(rest.strip_prefix(':'))?,
    ))
}
