//! Moving someone to another group.
//!
//! The model cannot pin a seat. Instead, a pending change of seat is made in the problem's
//! published groups, where it survives because a repair changes only the groups that it must.

use convene_heuristics::groups::Group;
use convene_heuristics::{PersonId, Problem, Schedule, SlotId};
use serde::{Deserialize, Serialize};

use super::{Edit, EditLog};
use crate::planning::Clock;
use crate::planning::renaming::rename;
use crate::results::report::same_name;
use crate::results::wording::list;
use crate::{Booking, Event, Findings, Planning, Report, Spot, labels};

/// Someone's change of group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seat {
    person: String,
    /// The group that they leave, if they had one.
    from: Option<GroupRef>,
    /// The group that they join. It is `None` only when an edit is being undone.
    to: Option<GroupRef>,
    /// The person who swaps seats with them.
    swap: Option<String>,
}

/// A reference to a group by its time and its remaining members, since the groups of a draft have
/// no stable ids.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct GroupRef {
    at: Spot,
    people: Vec<String>,
}

impl GroupRef {
    /// The position of the group at this time that shares the most people with this one, counting
    /// `member` as one of them. A group that has begun is never found.
    fn find(
        &self,
        groups: &[Group],
        event: &Event,
        now: SlotId,
        member: Option<PersonId>,
    ) -> Option<usize> {
        let slot = Clock::new(&event.timeline)
            .slot_of(&self.at)
            .filter(|&it| it >= now)?;
        let people = self.people.iter().filter_map(|it| event.people.find(it));
        let people: Vec<_> = people.chain(member).collect();
        let shared = |group: &Group| group.people.iter().filter(|it| people.contains(it)).count();
        let then = groups
            .iter()
            .enumerate()
            .filter(|(_, it)| it.slot == slot && shared(it) > 0);
        then.max_by_key(|(_, it)| shared(it))
            .map(|(index, _)| index)
    }
}

impl Seat {
    pub(super) fn in_words(&self) -> String {
        let person = &self.person;
        let group = self.to.as_ref().map_or_else(String::new, |to| {
            format!(
                " with {} at {}",
                list(to.people.iter()),
                labels::spot(&to.at)
            )
        });
        match &self.swap {
            Some(other) => format!("Seat {person}{group}, in place of {other}"),
            None => format!("Seat {person}{group}"),
        }
    }

    pub(super) fn follow_renames(&mut self, event: &Event) {
        let group_refs = self.from.iter_mut().chain(&mut self.to);
        let names = group_refs.flat_map(|it| &mut it.people);
        for name in names.chain([&mut self.person]).chain(&mut self.swap) {
            rename(event, "", std::slice::from_mut(name));
        }
    }

    pub(super) fn reversed(&self) -> Self {
        Self {
            from: self.to.clone(),
            to: self.from.clone(),
            ..self.clone()
        }
    }

    /// Applies the change to `groups`. Returns `None` and changes nothing if they are not as the
    /// edit expects, or if a group would be left empty.
    pub(super) fn make(&self, groups: &mut [Group], event: &Event, now: SlotId) -> Option<()> {
        let person = event.people.find(&self.person)?;
        let other = match &self.swap {
            Some(name) => Some(event.people.find(name)?),
            None => None,
        };
        // The two groups, each with the person who leaves it and the person who joins it.
        let ends = [
            (&self.from, Some(person), other),
            (&self.to, other, Some(person)),
        ];
        let mut changed = Vec::new();
        for (group_ref, leaves, comes) in ends {
            let Some(group_ref) = group_ref else { continue };
            let index = group_ref.find(groups, event, now, leaves)?;
            let mut people = groups[index].people.clone();
            if let Some(leaves) = leaves {
                people.remove(people.iter().position(|&it| it == leaves)?);
            }
            if comes.is_some_and(|it| people.contains(&it)) {
                return None;
            }
            people.extend(comes);
            people.sort_unstable();
            changed.push((index, Some(people).filter(|it| !it.is_empty())?));
        }
        for (index, people) in changed {
            groups[index].people = people;
        }
        Some(())
    }
}

impl EditLog {
    /// The changes of seat that are not published yet, with their numbers.
    fn pending_seats(&self) -> impl DoubleEndedIterator<Item = (u32, &Seat)> {
        self.edits.iter().filter_map(|it| match &it.edit {
            Edit::Seat(seat) if it.is_pending => Some((it.number, seat)),
            _ => None,
        })
    }

    pub(in crate::planning) fn has_pending_seats(&self) -> bool {
        self.pending_seats().next().is_some()
    }

    /// Applies the pending changes of seat to the problem's published groups.
    pub(in crate::planning) fn impose_seats(&self, event: &mut Event) {
        let Problem::Groups(problem) = &mut event.problem else {
            return;
        };
        let (mut groups, now) = (std::mem::take(&mut problem.published), problem.now);
        for (_, seat) in self.pending_seats() {
            seat.make(&mut groups, event, now);
        }
        if let Problem::Groups(problem) = &mut event.problem {
            problem.published = groups;
        }
    }
}

#[doc(hidden)]
impl Planning {
    /// The edit that seats someone in a group of `draft`, and the schedule that results. They leave
    /// the group that they have in that slot, or another on that day if a rule requires it. One
    /// member of the new group may `swap` seats with them.
    ///
    /// # Errors
    ///
    /// If that breaks a rule.
    pub fn seating(
        &self,
        draft: &Report,
        name: &str,
        group: &str,
        swap: Option<&str>,
    ) -> Result<(Edit, Report), String> {
        if !draft.is_groups() {
            return Err("only a groups event has seats. Use `move` for a meeting".into());
        }
        let known = |name| match self.event.find_person(name) {
            Ok(person) => Ok(self.event.people[person].to_owned()),
            Err(why) => Err(why.to_string()),
        };
        let (person, swap) = (known(name)?, swap.map(known).transpose()?);
        let to = draft.groups.iter().find(|it| same_name(&it.id, group));
        let to = to.ok_or_else(|| format!("there is no group {group}"))?;
        if to.people.contains(&person) {
            return Err(format!("{person} is in that group already"));
        }
        if let Some(other) = swap.as_ref().filter(|it| !to.people.contains(it)) {
            return Err(format!("{other} is not in that group"));
        }
        let group_ref = |group: &Booking| {
            let stay = group
                .people
                .iter()
                .filter(|&it| *it != person && Some(it) != swap.as_ref());
            GroupRef {
                at: group.spot(),
                people: stay.cloned().collect(),
            }
        };
        let is_own = |it: &&Booking| it.day_key() == to.day_key() && it.people.contains(&person);
        let mut origins: Vec<_> = draft
            .groups
            .iter()
            .filter(is_own)
            .map(Some)
            .chain([None])
            .collect();
        // A group in the same slot must be left. Otherwise, try keeping all their groups before
        // leaving one.
        origins.sort_by_key(|from| from.map_or(1, |it| if it.slot == to.slot { 0 } else { 2 }));
        let mut refusal = None;
        for from in origins {
            let seat = Seat {
                person: person.clone(),
                from: from.map(group_ref),
                to: Some(group_ref(to)),
                swap: swap.clone(),
            };
            match self.reseated(draft, &seat) {
                Ok(report) => return Ok((Edit::Seat(seat), report)),
                Err(why) if from.is_some_and(|it| it.slot == to.slot) => return Err(why),
                Err(why) => refusal = Some(why),
            }
        }
        Err(refusal.unwrap_or_default())
    }

    pub(super) fn reseated(&self, draft: &Report, seat: &Seat) -> Result<Report, String> {
        let (Problem::Groups(problem), Schedule::Groups(mut groups)) =
            (self.problem(), self.schedule_of(draft))
        else {
            return Err("only a groups event has seats".into());
        };
        let made = seat.make(&mut groups, &self.event, problem.now);
        made.ok_or("one of the two groups has begun, or would be left empty")?;
        let report = self.report(&Schedule::Groups(groups), &Findings::default());
        report.map_err(|why| why.to_string())
    }

    /// The pending changes of seat that are missing from `report`, except those that a later change
    /// overrides.
    pub(super) fn lost_seats(&self, report: &Report) -> Vec<(u32, String)> {
        let (mut lost, mut later) = (Vec::new(), Vec::<&String>::new());
        for (number, seat) in self.desk.pending_seats().rev() {
            let Some(to) = &seat.to else { continue };
            let is_there = |group: &Booking| {
                group
                    .start
                    .map_or(group.slot == to.at.slot, |it| Some(it) == to.at.start)
                    && group.people.contains(&seat.person)
                    && to
                        .people
                        .iter()
                        .all(|it| later.contains(&it) || group.people.contains(it))
            };
            if !later.contains(&&seat.person) && !report.groups.iter().any(is_there) {
                lost.push((
                    number,
                    "the groups have changed since, and that one is gone".into(),
                ));
            }
            later.extend([&seat.person].into_iter().chain(&seat.swap));
        }
        lost
    }
}
