//! A groups problem laid out for the search: everything that never changes, shared by all workers.

use std::cmp::Ordering;

use crate::collections::IndexLists;
use crate::groups::Problem;
use crate::{PersonId, SlotId};

pub(crate) struct Layout<'a> {
    pub problem: &'a Problem,
    /// The slots that have not begun.
    pub open_slots: Vec<u32>,
    /// For each person and slot, one bit that says whether they are away.
    away: Vec<u64>,
    /// A *party* is a set of people who attend only together. It is identified by its first member:
    /// this lists the members by that id, and `party_of` has each person's.
    parties: IndexLists,
    party_of: Vec<u32>,
    /// The `apart` sets that each person is in.
    pub apart: IndexLists,
    /// The `spread` sets that each person is in. `met` is the same for earlier groups.
    pub spread: IndexLists,
    met: IndexLists,
    pub times_met: Vec<i64>,
    pub rounds_met: usize,
    /// The people of whom every group needs one.
    pub hosts: Vec<u32>,
    is_host: Vec<bool>,
    /// The published groups that each person is in.
    pub published_groups: IndexLists,
    /// For each slot, the slots that overlap it, including itself.
    pub overlapping: IndexLists,
    /// The greatest size that a group could have.
    pub max_size: usize,
    pub min_size: usize,
    pub has_parties: bool,
    pub has_need_be: bool,
    pub has_spread: bool,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let (people, slots) = (problem.people.len(), &problem.slots);
        let mut away = vec![0; (people * slots.len()).div_ceil(64)];
        for (index, person) in problem.people.iter().enumerate() {
            for slot in person
                .unavailable
                .iter()
                .take_while(|slot| slot.index() < slots.len())
            {
                let bit = index * slots.len() + slot.index();
                away[bit / 64] |= 1 << (bit % 64);
            }
        }
        let party_of = first_of_party(problem);
        let overlaps = slots.ids().flat_map(|slot| {
            let near = slots.of_day(slots[slot].day.saturating_sub(1)).start
                ..slots
                    .of_day((slots[slot].day + 1).min(slots.days() - 1))
                    .end;
            near.filter(move |&other| slots[slot].overlaps(&slots[SlotId(other)]))
                .map(move |other| (slot.0, other))
        });
        let times_met = problem.times_met();
        let hosts: Vec<u32> = problem.hosts.iter().flatten().map(|it| it.0).collect();
        let mut is_host = vec![false; people];
        for &host in &hosts {
            is_host[host as usize] = true;
        }
        Self {
            problem,
            spread: memberships(people, problem.spread.iter().map(Vec::as_slice)),
            has_spread: problem.unbalanced > 0 && !problem.spread.is_empty(),
            met: memberships(people, problem.met.iter().map(Vec::as_slice)),
            rounds_met: times_met.chunk_by(PartialEq::eq).count(),
            times_met,
            hosts,
            is_host,
            open_slots: (problem.now.0..slots.len() as u32).collect(),
            away,
            parties: IndexLists::new(people, party_of.iter().copied().zip(0..)),
            has_parties: party_of
                .iter()
                .zip(0..)
                .any(|(&first, person)| first != person),
            party_of,
            apart: memberships(people, problem.apart.iter().map(Vec::as_slice)),
            published_groups: memberships(
                people,
                problem.published.iter().map(|group| &group.people[..]),
            ),
            overlapping: IndexLists::new(slots.len(), overlaps),
            max_size: (problem.max_size as usize).min(people),
            min_size: (problem.min_size as usize).max(1),
            has_need_be: problem
                .people
                .iter()
                .any(|person| !person.if_need_be.is_empty()),
        }
    }

    #[inline(always)]
    pub(crate) fn people(&self) -> usize {
        self.party_of.len()
    }

    #[inline(always)]
    pub(crate) fn is_free(&self, person: u32, slot: u32) -> bool {
        let bit = person as usize * self.problem.slots.len() + slot as usize;
        self.away[bit / 64] >> (bit % 64) & 1 == 0
    }

    #[inline(always)]
    pub(crate) fn day(&self, slot: u32) -> u32 {
        self.problem.slots[SlotId(slot)].day
    }

    #[inline(always)]
    pub(crate) fn is_host(&self, person: u32) -> bool {
        self.is_host[person as usize]
    }

    /// When two people last met before the event.
    pub(crate) fn last_met(&self, [one, other]: [u32; 2]) -> Option<i64> {
        let (mut ones, mut others) = (self.met.of(one), self.met.of(other));
        loop {
            let ((a, before_a), (b, before_b)) = (ones.split_last()?, others.split_last()?);
            match a.cmp(b) {
                Ordering::Equal => return Some(self.times_met[*a as usize]),
                Ordering::Greater => ones = before_a,
                Ordering::Less => others = before_b,
            }
        }
    }

    /// The person, and all who attend only with them.
    #[inline(always)]
    pub(crate) fn party(&self, person: u32) -> &[u32] {
        self.parties.of(self.party_of[person as usize])
    }
}

/// For each person, the numbers of the `sets` that they are in.
fn memberships<'a>(
    people: usize,
    sets: impl Iterator<Item = &'a [PersonId]> + Clone,
) -> IndexLists {
    IndexLists::new(
        people,
        sets.zip(0..)
            .flat_map(|(set, index)| set.iter().map(move |p| (p.0, index))),
    )
}

/// Merges `together` sets that share someone into parties, by union-find. Returns the first member
/// of each person's party.
fn first_of_party(problem: &Problem) -> Vec<u32> {
    fn root(parent: &mut [u32], mut person: u32) -> u32 {
        while parent[person as usize] != person {
            parent[person as usize] = parent[parent[person as usize] as usize];
            person = parent[person as usize];
        }
        person
    }
    let everyone = 0..problem.people.len() as u32;
    let mut parent: Vec<u32> = everyone.clone().collect();
    for pair in problem.together.iter().flat_map(|set| set.windows(2)) {
        let (a, b) = (root(&mut parent, pair[0].0), root(&mut parent, pair[1].0));
        parent[a.max(b) as usize] = a.min(b);
    }
    everyone.map(|person| root(&mut parent, person)).collect()
}
