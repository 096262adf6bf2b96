//! Formulates a design with a given symmetry as an exact cover problem.
//!
//! The *items* are of two kinds. Each orbit of people in each base round must be covered exactly
//! once. Each class of pairs may be covered at most once. A group covers the items that it and all
//! its images use.

use super::symmetry::{BaseRound, Symmetry};
use crate::arithmetic::divisors;
use crate::designs::field::Ring;
use crate::designs::{Design, Shape};

/// A set of items.
pub(super) type Items = u128;
/// An item that counts as covered from the start, so any option that contains it is ruled out.
pub(super) const NEVER: Items = 1 << 127;

pub(super) struct Orbits {
    pub shape: Shape,
    symmetry: Symmetry,
    /// The image of each person under each power of the twist, and under each shift.
    twists: Vec<Vec<usize>>,
    shifts: Vec<Vec<usize>>,
    /// The item of each pair.
    classes: Vec<u8>,
    /// The number of pairs or people in each item.
    pub sizes: Vec<usize>,
    /// The classes that have as many pairs as the symmetry has permutations. The smaller ones are
    /// `short_classes`.
    pub full_classes: Items,
    pub short_classes: Items,
    /// How many pairs need not meet.
    pub spare: usize,
    /// For each base round, the item of each person.
    seats: Vec<Vec<u8>>,
}

/// The building blocks of the groups in one base round that a given power of the twist fixes. Such
/// a group is a union of *cells*, which are the orbits of people under that power.
pub(super) struct Cells {
    pub round: usize,
    /// The cells, sorted by their item.
    pub all: Vec<Cell>,
    /// For each two cells, the classes of the pairs between them.
    links: Vec<Items>,
}

pub(super) struct Cell {
    pub people: Vec<usize>,
    /// The item of its orbit in the base round.
    pub seat: Items,
    /// That item, together with the classes of the pairs within the cell.
    pub items: Items,
}

impl Cells {
    pub(super) fn links(&self, cell: usize) -> &[Items] {
        &self.links[cell * self.all.len()..][..self.all.len()]
    }
}

impl Orbits {
    /// Returns `None` if the items do not fit in [`Items`].
    pub(super) fn new(shape: Shape, symmetry: &Symmetry) -> Option<Self> {
        let (people, ring, order) = (shape.people(), Ring::new(symmetry.ring), symmetry.ring);
        let twist = symmetry.twist(&ring, people);
        let twisted = |images: &Vec<usize>| Some(images.iter().map(|&it| twist[it]).collect());
        let shift = |by| {
            let level: Vec<_> = (0..order).map(|x| ring.add(x, by)).collect();
            let finite =
                (0..symmetry.levels).flat_map(|at| level.iter().map(move |x| at * order + x));
            finite.chain(symmetry.levels * order..people).collect()
        };
        let mut orbits = Self {
            shape,
            symmetry: symmetry.clone(),
            twists: std::iter::successors(Some((0..people).collect()), twisted)
                .take(symmetry.twists)
                .collect(),
            shifts: (0..order).map(shift).collect(),
            classes: Vec::new(),
            sizes: Vec::new(),
            full_classes: 0,
            short_classes: 0,
            spare: shape.spare_pairs(symmetry.rounds())?,
            seats: Vec::new(),
        };
        orbits.classify_pairs()?;
        for &round in &symmetry.base_rounds {
            orbits.classify_people(round)?;
        }
        Some(orbits)
    }

    fn next_item(&self) -> Option<u8> {
        Some(self.sizes.len() as u8).filter(|&item| 1 << item != NEVER)
    }

    fn classify_pairs(&mut self) -> Option<()> {
        let people = self.shape.people();
        let mut classes = vec![u8::MAX; people * people];
        for (a, b) in (0..people).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if classes[a * people + b] == u8::MAX {
                let (item, mut size) = (self.next_item()?, 0);
                for (twist, shift) in self.permutations(1, true) {
                    let (a, b) = (shift[twist[a]], shift[twist[b]]);
                    size += usize::from(classes[a * people + b] == u8::MAX);
                    (classes[a * people + b], classes[b * people + a]) = (item, item);
                }
                self.sizes.push(size);
                if size == self.symmetry.order() {
                    self.full_classes |= 1 << item;
                } else {
                    self.short_classes |= 1 << item;
                }
            }
        }
        self.classes = classes;
        Some(())
    }

    fn classify_people(&mut self, round: BaseRound) -> Option<()> {
        let mut seats = vec![u8::MAX; self.shape.people()];
        for person in 0..seats.len() {
            if seats[person] == u8::MAX {
                let (item, mut size) = (self.next_item()?, 0);
                for (twist, shift) in self.permutations(round.period, round.is_standing) {
                    let seat = &mut seats[shift[twist[person]]];
                    size += usize::from(std::mem::replace(seat, item) == u8::MAX);
                }
                self.sizes.push(size);
            }
        }
        self.seats.push(seats);
        Some(())
    }

    /// Every `period`-th power of the twist, combined with every shift if `with_shifts`, and
    /// otherwise with none.
    fn permutations(
        &self,
        period: usize,
        with_shifts: bool,
    ) -> impl Iterator<Item = (&[usize], &[usize])> {
        let shifts = &self.shifts[..if with_shifts { self.shifts.len() } else { 1 }];
        (self.twists.iter().step_by(period))
            .flat_map(move |twist| shifts.iter().map(move |shift| (&twist[..], &shift[..])))
    }

    /// The orbits of people in each base round.
    pub(super) fn seats(&self) -> impl Iterator<Item = Items> {
        (self.seats.iter()).map(|seats| seats.iter().fold(0, |all, seat| all | 1 << seat))
    }

    /// The number of pairs in some classes.
    pub(super) fn pairs_in(&self, classes: Items) -> usize {
        let mut pairs = (classes & self.full_classes).count_ones() as usize * self.symmetry.order();
        let mut short = classes & self.short_classes;
        while short != 0 {
            pairs += self.sizes[short.trailing_zeros() as usize];
            short &= short - 1;
        }
        pairs
    }

    /// The possible orders of a group's stabiliser among the twists, in a base round, starting with
    /// 1.
    pub(super) fn stabilisers(&self, round: usize) -> impl Iterator<Item = usize> + use<> {
        divisors(self.symmetry.twists / self.symmetry.base_rounds[round].period)
    }

    /// The cells for those groups of a base round that exactly `stabiliser` twists fix.
    pub(super) fn cells(&self, round: usize, stabiliser: usize) -> Cells {
        let twists = || self.twists.iter().step_by(self.twists.len() / stabiliser);
        let keeping = self.symmetry.keeping(self.symmetry.base_rounds[round]);
        let mut cells = Vec::new();
        for (person, &seat) in self.seats[round].iter().enumerate() {
            let mut people: Vec<_> = twists().map(|twist| twist[person]).collect();
            people.sort_unstable();
            people.dedup();
            // The images of the cell must make up its orbit without overlapping.
            let tiles = people.len() * keeping == self.sizes[seat as usize] * stabiliser;
            if people[0] == person && people.len() <= self.shape.size && tiles {
                let pairs = (people.iter()).flat_map(|&a| people.iter().map(move |&b| (a, b)));
                let own = self.covered(pairs.filter(|(a, b)| a < b), stabiliser);
                let (seat, items) = (1 << seat, 1 << seat | own);
                cells.extend((own != NEVER).then_some(Cell {
                    people,
                    seat,
                    items,
                }));
            }
        }
        cells.sort_by_key(|cell| cell.seat);
        let link = |one: &Cell, other: &Cell| {
            if one.seat == other.seat || one.people.len() + other.people.len() > self.shape.size {
                return NEVER;
            }
            let pairs =
                (one.people.iter()).flat_map(|&a| other.people.iter().map(move |&b| (a, b)));
            self.covered(pairs, stabiliser)
        };
        let links = (cells.iter()).flat_map(|one| cells.iter().map(move |other| link(one, other)));
        Cells {
            round,
            links: links.collect(),
            all: cells,
        }
    }

    /// The classes of some pairs of a group, or [`NEVER`] if its images would repeat a pair.
    fn covered(
        &self,
        pairs: impl Iterator<Item = (usize, usize)> + Clone,
        stabiliser: usize,
    ) -> Items {
        let classes = pairs.map(|(a, b)| self.classes[a * self.shape.people() + b]);
        let (mut items, mut covered, mut count) = (0, 0, 0);
        for class in classes {
            covered += self.sizes[class as usize] * usize::from(items & 1 << class == 0);
            (items, count) = (items | 1 << class, count + 1);
        }
        if count * self.symmetry.order() == covered * stabiliser {
            items
        } else {
            NEVER
        }
    }

    /// Develops the groups of the base rounds into all the rounds of the design.
    pub(super) fn develop(&self, groups: &[(usize, Vec<usize>)]) -> Design {
        let mut design = Design::new();
        for (index, &round) in self.symmetry.base_rounds.iter().enumerate() {
            let (mut base, mut is_seated) = (Vec::new(), vec![false; self.shape.people()]);
            for (_, group) in groups.iter().filter(|it| it.0 == index) {
                for (twist, shift) in self.permutations(round.period, round.is_standing) {
                    let image = group.iter().map(|&it| shift[twist[it]]);
                    base.extend(image.filter(|&it| !std::mem::replace(&mut is_seated[it], true)));
                }
            }
            let images = self.permutations(1, !round.is_standing);
            let count = self.symmetry.order() / self.symmetry.keeping(round);
            design.extend(
                (images.take(count))
                    .map(|(twist, shift)| base.iter().map(|&it| shift[twist[it]]).collect()),
            );
        }
        design
    }
}
