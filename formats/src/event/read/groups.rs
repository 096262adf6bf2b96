//! `kind: groups`, from an event file or from a grid alone.

use convene_heuristics::groups::{Objective, Person, Place, Problem};

use super::people::Roster;
use super::{Reader, settings};
use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Mapping, Node, Record, Spot};
use crate::decode::files::Files;
use crate::decode::sheet::Sheet;
use crate::error::{Error, Result};
use crate::event::poll::{self, Availability, Poll};
use crate::{Event, Timeline, limits};

/// Reads a grid whose first row of counts makes it an event by itself.
pub(crate) fn grid(sheets: &[Sheet]) -> Result<Event> {
    let mapping = Mapping::default();
    let mut polls = sheets
        .iter()
        .filter_map(|sheet| Poll::read(sheet, None, &mapping).transpose());
    let poll = polls.next().transpose()?;
    if poll.is_none() {
        poll::refuse_unread(&sheets[0], &mapping, false)?;
    }
    let Some((poll, (min, max))) = poll
        .as_ref()
        .and_then(|poll| Some((poll, poll.group_size?)))
    else {
        let name = sheets[0].path.file_name().unwrap_or_default().display();
        return Err(match poll {
            Some(_) => Error::new("this sheet does not say how large the groups are").cure(format!(
                "Add a first row with the numbers of people, days and slots a day and the least \
                 and greatest group size, or write an event file: \
                 {{kind: groups, group_size: {{min: 3, max: 6}}, people: {name}}}"
            )),
            None => Error::new("this is not a grid with names down the side and dates across")
                .cure("To use it as a table, name it in an event file. `convene init` writes one"),
        });
    };
    let mut files = Files::default();
    let mut reader = Reader::new(
        Event::of_meetings(Timeline::default()),
        Kind::Groups,
        &mut files,
    );
    reader.event.notes.extend(poll.sheet.notes());
    let roster = reader.polled(poll, None, None)?;
    let mut problem = Problem::new(reader.event.timeline.slots().clone(), min, max);
    problem.people = reader.members(roster, &Person::default())?.0;
    reader.event.problem = convene_heuristics::Problem::Groups(problem);
    Ok(reader.event)
}

impl Reader<'_> {
    pub(super) fn groups_problem(&mut self, top: &Record, roster: Roster) -> Result<Problem> {
        top.need("people")?;
        let (min, max, preferred) = match &roster {
            Roster::Polled(
                Poll {
                    group_size: Some(size),
                    ..
                },
                _,
            ) if top.get("group_size").is_none() => (size.0, size.1, None),
            _ => group_size(top.need("group_size")?)?,
        };
        let mut problem = Problem::new(self.event.timeline.slots().clone(), min, max);
        problem.preferred_size = preferred;
        let objectives = [
            ("pairs", Objective::Pairs),
            ("attendance", Objective::Attendance),
        ];
        problem.objective = top
            .read("objective", |node| node.choice(&objectives))?
            .unwrap_or(problem.objective);
        let weights = top.part("weights", &keys::WEIGHTS, self.kind)?;
        weights.update([
            ("unbalanced", &mut problem.unbalanced),
            ("moved", &mut problem.moved),
            ("moved_place", &mut problem.moved_place),
        ])?;
        let mut usual = Person::default();
        let rules = top.part("rules", &keys::RULES, self.kind)?;
        rules.update([("max_per_day", &mut usual.max_per_day)])?;
        // A poll's times are alternatives and not rounds, so one group a day is expected there.
        let has_rounds = matches!(roster, Roster::Listed(_)) && rules.get("max_per_day").is_none();
        let rows;
        (problem.people, rows) = self.members(roster, &usual)?;
        self.event.usual.member = usual;
        if let Some(slots) = top.get("slots").filter(|_| has_rounds) {
            self.note_single_round(slots.at, &problem);
        }
        problem.places = (self.places(top)?.into_iter())
            .map(|read| {
                let mut place = Place::default();
                (place.capacity, place.unavailable) = (read.capacity, read.unavailable);
                place
            })
            .collect();
        problem.apart = self.sets_of_people(top, "apart", &rows)?;
        let hosts = top.read("hosts", |node| self.people_in(&[node], false))?;
        if let Some(hosted) = rules.get("hosted")
            && settings::flag(hosted)?
        {
            let error = || {
                hosted
                    .error("`hosted` needs `hosts`")
                    .cure("Add them: hosts: [Ana, Ben]")
            };
            problem.hosts = Some(
                hosts
                    .clone()
                    .filter(|it| !it.is_empty())
                    .ok_or_else(error)?,
            );
        }
        problem.apart.extend(hosts);
        problem.together = self.sets_of_people(top, "together", &rows)?;
        problem.spread = self.sets_of_people(top, "spread", &rows)?;
        for set in &mut problem.spread {
            set.sort_unstable();
        }
        // Those keys may have named people whom `only` left out.
        (problem.people).resize_with(self.event.people.len(), Person::default);
        problem.met = self.met(top)?;
        Ok(problem)
    }

    /// The people, and where each was read.
    pub(super) fn members<'a>(
        &mut self,
        roster: Roster<'a>,
        usual: &Person,
    ) -> Result<(Vec<Person>, Vec<Spot<'a>>)> {
        let member = |Availability {
                          unavailable,
                          if_need_be,
                      }| {
            let mut person = usual.clone();
            (person.unavailable, person.if_need_be) = (unavailable, if_need_be);
            person
        };
        let (mut people, mut former) = (Vec::new(), Vec::new());
        match roster {
            Roster::Open => {}
            Roster::Polled(poll, answers) => {
                let rows = poll.names().map(|name| Node::from(name).at);
                people.extend(answers.into_iter().map(member).zip(rows));
            }
            Roster::Listed(lists) => {
                self.each_of_all(lists, limits::GROUP_PEOPLE, |reader, record| {
                    reader.enrol_listed(record, &mut former)?;
                    let (unavailable, busy) = (reader.unavailable(record)?, reader.busy(record)?);
                    let mut person = member(Availability {
                        unavailable: reader.sets.union(record.at, &unavailable, &busy)?,
                        if_need_be: reader.touched(record, "if_need_be")?,
                    });
                    record.update([("max_per_day", &mut person.max_per_day)])?;
                    people.push((person, record.at));
                    Ok(())
                })?
            }
        }
        self.enter_former_names(former)?;
        Ok(people.into_iter().unzip())
    }
}

/// The least, the greatest and the preferred size.
fn group_size(node: Node) -> Result<(u32, u32, Option<u32>)> {
    let size = |node: Node| node.positive(limits::NUMBER);
    let (min, max, preferred) = if let Some(text) = node.as_text() {
        let (min, max) = text
            .split_once("..")
            .or(text.split_once('-'))
            .unwrap_or((text, text));
        let max = size(node.part(max))?;
        (size(node.part(min))?, max, None)
    } else {
        let record = Record::new(node, &keys::GROUP_SIZE, Kind::Groups)?;
        let (min, preferred) = (record.read("min", size)?, record.read("prefer", size)?);
        let (usual_min, max) = match preferred {
            Some(it) if record.get("max").is_none() => ((it - 1).max(2).min(it), it + 1),
            _ => {
                let max = size(record.need("max")?)?;
                (max.min(preferred.unwrap_or(2)).min(2), max)
            }
        };
        (min.unwrap_or(usual_min), max, preferred)
    };
    match preferred {
        Some(it) if it < min || it > max => Err(node.error(format!(
            "the preferred size of a group, {it}, is not from the least, {min}, to the greatest, {max}"
        ))),
        _ if min > max => Err(node.error(format!(
            "the least size of a group, {min}, is above the greatest, {max}"
        ))),
        _ => Ok((min, max, preferred)),
    }
}
