//! Counting bounds for groups, from the number of seats and the number of partners that those seats
//! allow.

use super::{Budget, Counting, coverage};
use crate::collections::{Wide, Word};
use crate::groups::{self, Division, Objective, Problem, Sizing};
use crate::{PersonId, SlotId, Term};

pub(super) fn count(problem: &Problem) -> Counting {
    let (mut past, future): (Vec<_>, Vec<_>) =
        (problem.published.iter().cloned()).partition(|group| group.slot < problem.now);
    past.retain(|group| !group.people.is_empty());
    let so_far = groups::check(problem, &past);
    let is_for_good = |it: &&(Term, u64)| !matches!(it.0, Term::Moved | Term::MovedPlace);
    let with_the_past_alone: u64 = so_far.costs.iter().filter(is_for_good).map(|it| it.1).sum();
    let capacity = Capacity::new(problem, &past, None);
    let lost_seats = future.iter().map(|group| {
        let lost = |person: &&PersonId| !capacity.is_open_to(problem, person.index(), group.slot);
        group.people.iter().filter(lost).count() as u64
    });
    let lost_seats: u64 = lost_seats.sum();
    let seats: u64 = capacity.days.iter().map(|day| day.seats).sum();
    let bound = |capacity: &Capacity| {
        let gain = match problem.objective {
            Objective::Attendance => seats,
            Objective::Pairs => {
                let by_days: u64 = capacity.days.iter().map(|day| day.pairs).sum();
                by_days.min(partners(problem, &past, capacity) / 2)
            }
        };
        with_the_past_alone - gain.min(so_far.costs[0].1) + lost_seats * u64::from(problem.moved)
    };
    let mut counting = Counting {
        bound: bound(&capacity),
        ..Counting::default()
    };
    counting.sizing.missed = so_far.score.sizing.missed.saturating_sub(seats);
    if problem.objective == Objective::Pairs && past.is_empty() {
        let missed = so_far.score.ties[0].saturating_sub(seats);
        counting.fairest_seats = Some([missed, least_squares(capacity.seats.clone(), seats)]);
    }
    if let Some(preferred) = problem.preferred_size {
        let divisions = capacity.divisions(problem, preferred);
        let distances = divisions.iter().flatten().map(|it| it.distance(preferred));
        counting.sizing = Sizing {
            moved: if problem.moved > 0 { lost_seats } else { 0 },
            deviation: distances.clone().map(|it| it.0).sum(),
            oversized: distances.map(|it| it.1).sum(),
            ..counting.sizing
        };
        counting.sized_bound = bound(&Capacity::new(problem, &past, Some(&divisions)));
    }
    counting
}

/// The least sum of squares that results from dividing `total` into shares, each at most its limit.
fn least_squares(mut limits: Vec<u64>, mut total: u64) -> u64 {
    limits.sort_unstable();
    let share = |(limit, sharers): (&u64, u64)| {
        let own = (total / sharers).min(*limit);
        total -= own;
        own * own
    };
    limits
        .iter()
        .zip((1..=limits.len() as u64).rev())
        .map(share)
        .sum()
}

/// Upper limits on the seats and pairs in the slots that have not begun.
struct Capacity {
    /// The largest group of each slot, or 0 if it can have none.
    largest: Vec<u64>,
    /// The most groups and seats in each slot.
    slots: Vec<Division>,
    days: Vec<Totals>,
    /// The most seats that each person can take. `company` has the most partners that they can sit
    /// with.
    seats: Vec<u64>,
    company: Vec<u64>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    seats: u64,
    pairs: u64,
}

impl Totals {
    /// The most seats and pairs for `people` in at most `groups` groups, with sizes from `least` to
    /// `most`.
    fn of(people: u64, groups: u64, least: u64, most: u64) -> Self {
        if most < least {
            return Self::default();
        }
        // The number of pairs is greatest when all groups but one have the least or the greatest
        // size.
        let with = |groups: u64| {
            let seats = people.min(groups * most);
            let (spare, step) = (seats - groups * least, (most - least).max(1));
            let (full, rest) = (spare / step, spare % step);
            let pairs =
                full * pairs_in(most) + (groups - full) * pairs_in(least) + pairs_in(least + rest)
                    - pairs_in(least);
            Self { seats, pairs }
        };
        let groups = groups.min(people / least);
        let [full, more] = [people / most, people / most + 1].map(|count| with(count.min(groups)));
        Self {
            seats: with(groups).seats,
            pairs: full.pairs.max(more.pairs),
        }
    }
}

fn pairs_in(size: u64) -> u64 {
    size * size.saturating_sub(1) / 2
}

/// The largest group that a place may hold.
fn seats_of(problem: &Problem, place: &groups::Place) -> u32 {
    place.capacity.unwrap_or(u32::MAX).min(problem.max_size)
}

fn largest_group(problem: &Problem) -> u64 {
    let seats = problem.places.iter().map(|place| seats_of(problem, place));
    seats.max().unwrap_or(problem.max_size).into()
}

/// For each slot, how many people are free, and how many groups there are places and hosts for.
fn people_and_groups(problem: &Problem) -> Vec<(u64, u64)> {
    let (slots, people) = (problem.slots.len(), problem.people.len());
    let places = problem
        .places
        .iter()
        .filter(|it| seats_of(problem, it) >= problem.min_size);
    let count = if problem.places.is_empty() {
        people
    } else {
        places.clone().count()
    };
    let closed = coverage(slots, places.map(|it| &it.unavailable));
    let away = coverage(slots, problem.people.iter().map(|it| &it.unavailable));
    let hosts = problem.hosts.as_ref().map(|hosts| {
        let absences = hosts
            .iter()
            .map(|it| &problem.people[it.index()].unavailable);
        (hosts.len(), coverage(slots, absences))
    });
    let of_slot = |slot: usize| {
        let hosted = hosts
            .as_ref()
            .map_or(usize::MAX, |(all, away)| all - away[slot]);
        (
            (people - away[slot]) as u64,
            (count - closed[slot]).min(hosted) as u64,
        )
    };
    (0..slots).map(of_slot).collect()
}

impl Capacity {
    /// Computes the limits. With `divisions`, it assumes that each day's groups have exactly those
    /// sizes.
    fn new(
        problem: &Problem,
        past: &groups::Schedule,
        divisions: Option<&[Vec<Division>]>,
    ) -> Self {
        let (slots, least) = (&problem.slots, u64::from(problem.min_size.max(1)));

        let most = largest_group(problem);
        let available = people_and_groups(problem);
        let (mut largest, mut limits) =
            (vec![0; slots.len()], vec![Division::default(); slots.len()]);
        let mut totals = vec![Totals::default(); slots.len()];
        for (slot, &(free, groups)) in available.iter().enumerate().skip(problem.now.index()) {
            totals[slot] = Totals::of(free, groups, least, most);
            limits[slot] = Division {
                people: totals[slot].seats,
                groups: groups.min(free / least),
            };
            let sized = divisions.map(|it| &it[slots[SlotId::new(slot)].day as usize]);
            let sized = sized.and_then(|it| it.iter().map(|it| it.largest()).max());
            largest[slot] = most.min(totals[slot].seats).min(sized.unwrap_or(most));
        }

        let mut company = vec![0; problem.people.len()];
        let mut own_seats = company.clone();
        let mut days = Vec::new();
        for day in 0..slots.days() {
            let mut taken = vec![0; problem.people.len()];
            for group in past.iter().filter(|group| slots[group.slot].day == day) {
                group.people.iter().for_each(|it| taken[it.index()] += 1);
            }
            let range = slots.of_day(day);
            let own = range.start as usize..range.end as usize;
            let mut by_size: Vec<_> = (largest[own.clone()].iter().copied().zip(0_u32..))
                .filter(|it| it.0 > 0)
                .collect();
            by_size.sort_unstable_by(|a, b| b.cmp(a));
            let mut wanted = 0;
            for (index, person) in problem.people.iter().enumerate() {
                let away: Wide = person.unavailable.mask(&range);
                let free = by_size.iter().filter(|it| !away.has(it.1));
                for (size, _) in free.take(person.max_per_day.saturating_sub(taken[index]) as usize)
                {
                    company[index] += size - 1;
                    own_seats[index] += 1;
                    wanted += 1;
                }
            }
            let most = by_size.first().map_or(0, |it| it.0);
            let Totals { seats, pairs } = Totals::of(wanted, wanted, least, most);
            let sized =
                divisions.map(|it| it[day as usize].iter().map(|it| it.sum(pairs_in)).sum());
            days.push(Totals {
                seats: seats.min(totals[own.clone()].iter().map(|it| it.seats).sum()),
                pairs: sized.unwrap_or(pairs.min(totals[own].iter().map(|it| it.pairs).sum())),
            });
        }
        Self {
            largest,
            slots: limits,
            days,
            seats: own_seats,
            company,
        }
    }

    /// For each day, the group sizes nearest to `preferred` that fill all its seats. A day gets one
    /// division for each slot if every slot must be full, and otherwise one for the whole day.
    fn divisions(&self, problem: &Problem, preferred: u32) -> Vec<Vec<Division>> {
        let nearest = |it: &Division| Division::nearest(problem, preferred, it.people, it.groups);
        let of_day = |(day, most): (u32, &Totals)| {
            let range = problem.slots.of_day(day);
            let slots = &self.slots[range.start as usize..range.end as usize];
            if slots.iter().map(|it| it.people).sum::<u64>() == most.seats {
                return slots.iter().map(nearest).collect();
            }
            let groups = slots.iter().map(|it| it.groups).sum();
            vec![nearest(&Division {
                people: most.seats,
                groups,
            })]
        };
        (0..).zip(&self.days).map(of_day).collect()
    }

    fn is_open_to(&self, problem: &Problem, person: usize, slot: SlotId) -> bool {
        self.largest[slot.index()] > 0 && !problem.people[person].unavailable.contains(slot)
    }
}

/// An upper bound on new partners, summed over all people. A person's are limited by the size of
/// their groups, and by how many people are ever free with them, have not met them and are not kept
/// apart from them.
fn partners(problem: &Problem, past: &groups::Schedule, capacity: &Capacity) -> u64 {
    let people = problem.people.len();
    let words = people.div_ceil(64);
    let sets = (problem.met.iter().chain(&problem.apart)).chain(past.iter().map(|it| &it.people));
    let members: usize = sets.clone().map(Vec::len).sum();
    // The compiler vectorises the loops over words, so count one step for eight of them.
    let steps = (people * problem.slots.len() + members) * (1 + words / 8);
    if !Budget::new(people * words).afford(steps) {
        return capacity.company.iter().sum();
    }
    let mut strangers = vec![vec![0_u64; words]; people];
    let row = |members: &[usize]| {
        let mut row = vec![0_u64; words];
        for member in members {
            row[member / 64] |= 1 << (member % 64);
        }
        row
    };
    for slot in problem.slots.ids() {
        let free: Vec<_> = (0..people)
            .filter(|&it| capacity.is_open_to(problem, it, slot))
            .collect();
        let bits = row(&free);
        for person in free {
            strangers[person]
                .iter_mut()
                .zip(&bits)
                .for_each(|(own, bits)| *own |= bits);
        }
    }
    for set in sets {
        let members: Vec<_> = set.iter().map(|it| it.index()).collect();
        let bits = row(&members);
        for person in members {
            strangers[person]
                .iter_mut()
                .zip(&bits)
                .for_each(|(own, bits)| *own &= !bits);
        }
    }
    let count = |(person, mut row): (usize, Vec<u64>)| {
        row[person / 64] &= !(1 << (person % 64));
        capacity.company[person].min(row.iter().map(|word| u64::from(word.count_ones())).sum())
    };
    strangers.into_iter().enumerate().map(count).sum()
}
