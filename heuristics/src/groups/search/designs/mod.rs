//! Algebraic starts for events of equal groups in which everyone is always free.
//!
//! Near the most rounds that can go without a repeated pair, schedules are too rare for a local
//! search to find, but many of them are symmetric. Asking for a symmetry shrinks the search by its
//! order. The symmetries to try follow from the numbers of people, seats and rounds alone.

mod base;
mod symmetry;

use self::base::Base;
use self::symmetry::Symmetry;
use super::layout::Layout;
use crate::groups::Group;
use crate::search::Rng;
use crate::{PersonId, SlotId};

/// With more people, there is so much room that the local search needs no help.
const MOST_PEOPLE: usize = 256;
/// The length of an attempt grows from the first of these to the second, in stints.
const STINTS: (u64, u64) = (4, 100);
/// Each attempt goes to whichever of this many symmetries, drawn at random, has come closest.
const RIVALS: usize = 6;

pub(super) struct Designs {
    people: usize,
    size: usize,
    /// A slot of each day in which everyone is free, for as many days as could go without a repeat.
    slots: Vec<u32>,
    /// Each symmetry, with the least excess that it has come to.
    symmetries: Vec<(Symmetry, i32)>,
    attempts: u64,
}

impl Designs {
    /// The search for a design, if the event has the shape for one.
    pub(super) fn new(layout: &Layout) -> Option<Self> {
        let (problem, people, size) = (layout.problem, layout.people(), layout.max_size);
        let is_plain =
            problem.published.is_empty() && problem.apart.is_empty() && !layout.has_parties;
        if !is_plain || size < 2 || people > MOST_PEOPLE || people % size != 0 {
            return None;
        }
        let mut slots = layout.open_slots.clone();
        slots.retain(|&slot| (0..people as u32).all(|person| layout.is_free(person, slot)));
        slots.dedup_by_key(|slot| layout.day(*slot));
        slots.truncate((people - 1) / (size - 1));
        if slots.len() < 3 {
            return None;
        }
        let symmetries: Vec<_> = Symmetry::all(people, size, slots.len())
            .into_iter()
            .map(|it| (it, 0))
            .collect();
        (!symmetries.is_empty()).then_some(Self {
            people,
            size,
            slots,
            symmetries,
            attempts: 0,
        })
    }

    /// Makes one attempt, and gives rounds in which no pair repeats if it finds them.
    pub(super) fn attempt(
        &mut self,
        rng: &mut Rng,
        go_on: impl FnMut(u64) -> bool,
    ) -> Option<Vec<Group>> {
        let rivals = (0..RIVALS).map(|_| rng.below(self.symmetries.len()));
        let chosen = rivals.min_by_key(|&index| self.symmetries[index].1)?;
        let (symmetry, closest) = &mut self.symmetries[chosen];
        let mut base = Base::random(symmetry, self.people, self.size, rng);
        self.attempts += 1;
        let excess = base.anneal((STINTS.0 + self.attempts / 2).min(STINTS.1), rng, go_on);
        *closest = if *closest == 0 {
            excess
        } else {
            excess.min(*closest)
        };
        let rounds = (excess == 0).then(|| base.develop())?;
        let seated = rounds
            .into_iter()
            .zip(&self.slots)
            .flat_map(|(groups, &slot)| {
                let people = |group: Vec<usize>| group.into_iter().map(PersonId::new).collect();
                groups
                    .into_iter()
                    .map(move |group| Group::new(SlotId(slot), None, people(group)))
            });
        Some(seated.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Slots;
    use crate::groups::{Problem, check};

    #[test]
    fn designs_seat_everyone_with_no_repeated_pair() {
        for (groups, size, rounds) in [(5, 3, 7), (7, 3, 10), (9, 4, 9), (8, 4, 9), (4, 2, 7)] {
            let mut problem = Problem::new(Slots::uniform(rounds, 1).unwrap(), size, size);
            problem
                .people
                .resize_with((groups * size) as usize, Default::default);
            let layout = Layout::new(&problem);
            let (mut designs, mut rng) = (Designs::new(&layout).unwrap(), Rng::new(1, 0));
            let schedule = (0..300)
                .find_map(|_| designs.attempt(&mut rng, |_| true))
                .unwrap();
            let verdict = check(&problem, &schedule);
            assert!(verdict.faults.is_empty());
            assert_eq!(
                verdict.pairs_met,
                u64::from(rounds * groups * size * (size - 1) / 2)
            );
        }
    }
}
