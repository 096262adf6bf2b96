//! The groups problem as plain data. Each field's comment is the definition of its rule.

use crate::{PersonId, PlaceId, SlotId, SlotSet, Slots};

/// A groups event in dense indices. Every id in it must be in range.
///
/// Its cost is its [`Objective`], plus `unbalanced`, `moved` and `moved_place`. A repeat is a
/// pair's meeting after their first, counting `met`. Ties go, in this order, to:
///
/// 1. the other objective;
/// 2. the fewest seats taken "if need be";
/// 3. the least sum over people of their seats squared;
/// 4. the least sum over pairs of their repeats squared;
/// 5. the most slots between a repeat that is still to come and that pair's meeting before it;
/// 6. the least sum over people of their repeats in this event, squared.
#[derive(Clone, Debug, Hash)]
#[non_exhaustive]
pub struct Problem {
    /// The slots. They may overlap; a person or a place is in one group at a time.
    pub slots: Slots,
    /// Everyone.
    pub people: Vec<Person>,
    /// The places. With none, groups need none and any number may share a slot.
    pub places: Vec<Place>,
    /// What the cost counts.
    pub objective: Objective,
    /// The least size of a group, at least 1.
    pub min_size: u32,
    /// The greatest size of a group.
    pub max_size: u32,
    /// The size that groups should have: see [`Sizing`](super::Sizing).
    pub preferred_size: Option<u32>,
    /// If given, every group must have at least one of these people.
    pub hosts: Option<Vec<PersonId>>,
    /// Sets of people of whom no two are ever in one group.
    pub apart: Vec<Vec<PersonId>>,
    /// Sets of people of whom a group holds all or none.
    pub together: Vec<Vec<PersonId>>,
    /// Sets of people to be divided evenly over the groups. None lists anyone twice.
    pub spread: Vec<Vec<PersonId>>,
    /// The cost of each member of a `spread` set beyond that set's share of a group. The share is
    /// the set's fraction of all people times the group's size, rounded up.
    pub unbalanced: u32,
    /// Groups from before the event, oldest first, whose pairs count as having met.
    ///
    /// They are divided into rounds: a group that shares a person with the current round begins the
    /// next. Rounds count as being as many slots apart as the first day has slots.
    pub met: Vec<Vec<PersonId>>,
    /// The groups that attendees were last told of, less any slots, people and places that the
    /// event no longer has.
    pub published: Vec<Group>,
    /// The cost of each member of a published group who is not in the group that continues it.
    pub moved: u32,
    /// The cost of each group that continues a published one in another place.
    pub moved_place: u32,
    /// The first slot that has not begun. The groups before it are exactly the published ones, and
    /// break no rule among themselves. Their pairs and seats count like any others.
    pub now: SlotId,
}

impl Problem {
    /// An event with no people yet, in which pairs should meet.
    pub fn new(slots: Slots, min_size: u32, max_size: u32) -> Self {
        Self {
            slots,
            people: Vec::new(),
            places: Vec::new(),
            objective: Objective::Pairs,
            min_size,
            max_size,
            preferred_size: None,
            hosts: None,
            apart: Vec::new(),
            together: Vec::new(),
            spread: Vec::new(),
            unbalanced: 10,
            met: Vec::new(),
            published: Vec::new(),
            moved: 5,
            moved_place: 1,
            now: SlotId(0),
        }
    }

    /// Whether schedules rank by their [`Sizing`](super::Sizing) before their cost, so that nobody
    /// sits out for the sake of a preferred size or of balance.
    #[inline]
    pub fn ranks_by_sizing(&self) -> bool {
        self.preferred_size.is_some() || !self.spread.is_empty()
    }

    /// A notional slot for each group of `met`. All are negative, so they come before the event.
    pub(crate) fn times_met(&self) -> Vec<i64> {
        let (mut round, mut last_seen_in) = (1, vec![0; self.people.len()]);
        let mut round_of = |group: &Vec<PersonId>| {
            round += i64::from(group.iter().any(|it| last_seen_in[it.index()] == round));
            for person in group {
                last_seen_in[person.index()] = round;
            }
            round
        };
        let rounds: Vec<i64> = self.met.iter().map(&mut round_of).collect();
        let step = (0..self.slots.days())
            .next()
            .map_or(1, |day| self.slots.of_day(day).len());
        let time = |own: i64| (own - round - 1) * step.max(1) as i64;
        rounds.into_iter().map(time).collect()
    }

    /// Sets which published group each of `groups` continues, greedily by the seats that they
    /// share. This is for schedules that come from a file, where groups have no identity.
    pub fn match_to_published(&self, groups: &mut [Group]) {
        let mut seats = rustc_hash::FxHashMap::default();
        for (earlier, group) in self.published.iter().enumerate() {
            seats.extend(
                group
                    .people
                    .iter()
                    .map(|&person| ((group.slot, person), earlier)),
            );
        }
        let mut matches = Vec::new();
        for (index, group) in groups.iter_mut().enumerate() {
            group.continues = None;
            let seat = |&person| seats.get(&(group.slot, person)).copied();
            let mut shared: Vec<usize> = group.people.iter().filter_map(seat).collect();
            shared.sort_unstable();
            matches.extend(shared.chunk_by(PartialEq::eq).map(|same| {
                let stays = self.published[same[0]].place == group.place;
                (same.len(), stays, same[0], index)
            }));
        }
        matches.sort_unstable();
        let mut taken = vec![false; self.published.len()];
        for &(.., earlier, index) in matches.iter().rev() {
            if !taken[earlier] && groups[index].continues.is_none() {
                taken[earlier] = true;
                groups[index].continues = Some(earlier as u32);
            }
        }
    }

    /// How many members of `set`, one of [`Self::spread`], a group of `size` may have at no cost.
    #[doc(hidden)]
    pub fn share(&self, set: &[PersonId], size: usize) -> usize {
        (set.len() * size).div_ceil(self.people.len())
    }
}

/// What the cost of a groups event counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The pairs of people who never meet, in this event or in [`Problem::met`].
    Pairs,
    /// The seats missed. Each day, a person could attend `max_per_day` groups or one per slot,
    /// whichever is fewer, and misses those that they do not attend.
    Attendance,
}

/// Someone to be seated.
#[derive(Clone, Debug, Hash)]
#[non_exhaustive]
pub struct Person {
    /// Slots that they cannot attend.
    pub unavailable: SlotSet,
    /// Slots that they can attend but would rather not.
    pub if_need_be: SlotSet,
    /// The most groups that they attend in a day.
    pub max_per_day: u32,
}

impl Default for Person {
    fn default() -> Self {
        Self {
            unavailable: SlotSet::default(),
            if_need_be: SlotSet::default(),
            max_per_day: 1,
        }
    }
}

/// A table or room for one group at a time.
#[derive(Clone, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The largest group that it seats, or `None` for any.
    pub capacity: Option<u32>,
    /// Slots in which it cannot be used.
    pub unavailable: SlotSet,
}

/// People who sit together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Group {
    /// When.
    pub slot: SlotId,
    /// Where, if the event has places.
    pub place: Option<PlaceId>,
    /// Who.
    pub people: Vec<PersonId>,
    /// The index in [`Problem::published`] of the group that this one continues. That group must be
    /// in the same slot, and no other group may continue it.
    pub continues: Option<u32>,
}

impl Group {
    /// A group that continues no published one.
    pub fn new(slot: SlotId, place: Option<PlaceId>, people: Vec<PersonId>) -> Self {
        Self {
            slot,
            place,
            people,
            continues: None,
        }
    }
}

/// The groups of an event. None is empty.
pub type Schedule = Vec<Group>;
