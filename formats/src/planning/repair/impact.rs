//! Measures how much a result disrupts the people who have the earlier schedule.

use std::collections::HashSet;

use convene_heuristics::{PersonId, Problem, meetings};
use rustc_hash::FxHashSet;

use super::meetings::{Damage, Role};
use crate::names::fold;
use crate::planning::{Clock, Earlier};
use crate::results::report::pair_up;
use crate::{Booking, ChangeKind, Planning, Report, Spot};

/// What a result does to the published meetings that have not begun or, in a groups event, to the
/// seats. Each is identified by a key that is stable from one planning to the next.
///
/// These figures serve to detect a damaged file. So changes that follow from people's own marks,
/// from a single withdrawal or from a cancellation at the desk are not counted as cancelled or
/// moved.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Impact {
    /// All published meetings or seats that have not begun.
    pub to_come: HashSet<String>,
    /// Those that the result cancels.
    pub cancelled: Vec<String>,
    /// Those that the result moves to another time, or whose local time changes with the time zone.
    pub moved: Vec<String>,
    /// How many of the cancelled meetings could still have been held as published.
    pub bystanders: usize,
}

impl Planning {
    /// What `report`, a result of this planning, does to the earlier schedule.
    pub fn impact(&self, report: &Report) -> Impact {
        let Some(earlier) = &self.earlier else {
            return Impact::default();
        };
        let past: FxHashSet<_> = earlier.past.iter().map(|it| &*it.id).collect();
        let mut pairs = pair_up(earlier.report.bookings(), report.bookings());
        pairs.retain(|(from, _)| from.is_some_and(|it| !past.contains(&*it.id)));
        let upcoming: Vec<_> = pairs
            .into_iter()
            .filter_map(|it| Some((it.0?, it.1)))
            .collect();
        // If the zone changed and the slots' instants did not, it was merely corrected along with
        // their local times.
        let is_rezoned = earlier.report.timezone != report.timezone
            && earlier.report.timeline != report.timeline;
        let assessment = Assessment {
            planning: self,
            excused: self.lone_withdrawal(&upcoming),
            upcoming,
            is_rezoned,
        };
        match self.problem() {
            Problem::Meetings(problem) => assessment.meetings(problem, earlier),
            Problem::Groups(_) => assessment.seats(report),
        }
    }

    /// Those who have withdrawn since the earlier schedule, if they are just one person, or one team
    /// with its members.
    fn lone_withdrawal(&self, upcoming: &[(&Booking, Option<&Booking>)]) -> FxHashSet<PersonId> {
        let event = &self.event;
        let names = upcoming
            .iter()
            .flat_map(|it| it.0.people.iter().chain(&it.0.teams));
        let withdrawn: FxHashSet<_> = names.filter_map(|it| event.find_withdrawn(it)).collect();
        let is_one_team = event.teams.iter().any(|(team, members)| {
            event.has_withdrawn(*team)
                && (withdrawn.iter()).all(|it| it == team || members.contains(it))
        });
        if withdrawn.len() == 1 || is_one_team {
            withdrawn
        } else {
            FxHashSet::default()
        }
    }
}

struct Assessment<'a> {
    planning: &'a Planning,
    /// Each earlier booking that has not begun, with its counterpart in the new result.
    upcoming: Vec<(&'a Booking, Option<&'a Booking>)>,
    /// The only person or team who has withdrawn, whose meetings are not counted.
    excused: FxHashSet<PersonId>,
    is_rezoned: bool,
}

impl Assessment<'_> {
    fn is_excused(&self, name: &str) -> bool {
        let person = self.planning.event.find_withdrawn(name);
        person.is_some_and(|it| self.excused.contains(&it))
    }

    fn shows_another_time(&self, from: &Booking, to: &Booking) -> bool {
        self.is_rezoned && from.start.map(|it| it.clock) != to.start.map(|it| it.clock)
    }

    fn meetings(&self, problem: &meetings::Problem, earlier: &Earlier) -> Impact {
        let event = &self.planning.event;
        let Damage { roles, .. } = Damage::assess(event, problem, &earlier.report, &[]);
        let only_marks = roles.contains(&Role::Marked)
            && !roles
                .iter()
                .any(|it| matches!(it, Role::Displaced | Role::New));
        let mut impact = Impact::default();
        for &(from, to) in &self.upcoming {
            let key = fold(from.key());
            let role = event.meetings.find(&from.id).map(|it| roles[it.index()]);
            let is_kept = role == Some(Role::Kept);
            // After a change of zone, a mark may cover a meeting that it was not meant to cover.
            let follows_marks = role == Some(Role::Marked) || (is_kept && only_marks);
            let is_exempt = (follows_marks && !self.is_rezoned)
                || from
                    .people
                    .iter()
                    .chain(&from.teams)
                    .any(|name| self.is_excused(name))
                || self.planning.desk.has_cancelled(&from.id);
            impact.bystanders += usize::from(is_kept && to.is_none());
            match to {
                _ if is_exempt => {}
                None => impact.cancelled.push(key.clone()),
                Some(to) if !from.same_time(to) || self.shows_another_time(from, to) => {
                    impact.moved.push(key.clone());
                }
                Some(_) => {}
            }
            impact.to_come.insert(key);
        }
        impact
    }

    fn seats(&self, report: &Report) -> Impact {
        let event = &self.planning.event;
        let key = |spot: &Spot, name: &str| {
            let time = spot
                .start
                .map_or_else(|| spot.slot.to_string(), |it| it.to_string());
            format!("{time} {}", fold(name))
        };
        let clock = Clock::new(&event.timeline);
        let mut impact = Impact::default();
        // One person leaving a group can cause changes to any group on that day.
        let mut disrupted_days = FxHashSet::default();
        for &(from, to) in &self.upcoming {
            let spot = from.spot();
            let seats = from.people.iter().map(|name| key(&spot, name));
            if to.is_some_and(|to| self.shows_another_time(from, to)) {
                impact.moved.extend(seats.clone());
            }
            impact.to_come.extend(seats);
            if let Some(slot) = clock.slot(from) {
                let marked = |name: &str| event.marked.get(&event.people.find(name)?);
                let leaves = |name: &String| {
                    self.is_excused(name) || marked(name).is_some_and(|it| it.contains(slot))
                };
                let day = event.timeline.slots()[slot].day;
                disrupted_days.extend(from.people.iter().any(leaves).then_some(day));
            }
        }
        for change in &report.changes {
            let (Some(from), ChangeKind::Cancelled | ChangeKind::Moved) =
                (&change.from, change.change)
            else {
                continue;
            };
            let day = clock
                .slot_of(from)
                .map(|slot| event.timeline.slots()[slot].day);
            let is_disrupted = day.is_some_and(|day| disrupted_days.contains(&day));
            let is_exempt = |name: &str| {
                let has_gone =
                    event.people.find(name).is_none() || event.find_withdrawn(name).is_some();
                self.is_excused(name) || (is_disrupted && !has_gone)
            };
            let seats = change.people.iter().filter(|name| !is_exempt(name));
            let list = if change.to.is_some() {
                &mut impact.moved
            } else {
                &mut impact.cancelled
            };
            list.extend(seats.map(|name| key(from, name)));
        }
        impact.moved.sort_unstable();
        impact.moved.dedup();
        impact
    }
}
