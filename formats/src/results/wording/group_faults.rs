//! The broken rules of a groups schedule.

use convene_heuristics::groups::{Fault, Problem, Schedule};

use super::{Words, count};

every_variant_is_worded!(Fault, 15);

impl Words<'_> {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn group_fault(
        self,
        problem: &Problem,
        schedule: &Schedule,
        fault: &Fault,
    ) -> String {
        let when = |group: usize| self.at(schedule[group].slot);
        let name = |group: usize| match &schedule[group].people[..] {
            [] => format!("an empty group {}", when(group)),
            people => format!("the group of {} {}", self.people(people), when(group)),
        };
        match *fault {
            Fault::OutOfRange { .. } => {
                "a group has a slot, place or person that the event lacks".to_owned()
            }
            Fault::ListedTwice { group, person } => {
                format!("{} lists {} twice", name(group), self.person(person))
            }
            Fault::WrongSize { group, size } => format!(
                "{} has {}, and must have from {} to {}",
                name(group),
                count(size, "member"),
                problem.min_size,
                problem.max_size
            ),
            Fault::PersonNotFree { group, person } => {
                format!("{} is not free for {}", self.person(person), name(group))
            }
            Fault::NoPlace { group } => format!("{} has no place", name(group)),
            Fault::NoHost { group } => format!("{} has no host", name(group)),
            Fault::PlaceUnavailable { group, place } => {
                format!("{} is not available for {}", self.place(place), name(group))
            }
            Fault::OverCapacity {
                group,
                place,
                size,
                capacity,
            } => format!(
                "{} needs {size} seats, and {} has {capacity}",
                name(group),
                self.place(place)
            ),
            Fault::NotApart { group, people } => format!(
                "{} must be kept apart, but are in one group {}",
                self.people(&people),
                when(group)
            ),
            Fault::NotTogether {
                group,
                present,
                absent,
            } => format!(
                "{} attends only with {}, who is not in their group {}",
                self.person(present),
                self.person(absent),
                when(group)
            ),
            Fault::PersonClash { person, groups } => format!(
                "{} is in two groups at once: {}, and {}",
                self.person(person),
                name(groups[0]),
                name(groups[1])
            ),
            Fault::PlaceClash { place, groups } => format!(
                "{} holds two groups at once: {}, and {}",
                self.place(place),
                name(groups[0]),
                name(groups[1])
            ),
            Fault::TooManyInADay {
                person,
                day,
                count: groups,
                limit,
            } => format!(
                "{} is in {} on {}, and the most is {limit}",
                self.person(person),
                count(groups, "group"),
                self.day(day)
            ),
            Fault::PastChanged { slot } => format!(
                "the groups {} have begun, and can no longer change",
                self.at(slot)
            ),
            Fault::WrongContinuation { group } => {
                format!("{} continues no published group", name(group))
            }
            _ => unreachable!("every fault is worded"),
        }
    }
}
