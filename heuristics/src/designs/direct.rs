//! Designs that follow from a formula.
//!
//! Most have people `level * q + x`, for each `x` of a field or ring of order `q`, and perhaps one
//! more person "at infinity". Adding an element to every `x` turns one round into another.

use super::field::{Field, Ring};
use super::{Design, Round, Shape};
use crate::arithmetic::divisors;

/// The longest design that a formula gives, cut off at `wanted` rounds. Some formula always gives
/// one round. Asking for more rounds of the same shape gives the same first rounds.
pub(crate) fn construct(shape: Shape, wanted: usize) -> Design {
    Construction::best(shape).rounds(shape, wanted)
}

/// A transversal design: people form consecutive blocks of `shape.groups`, and no two of one block
/// ever meet.
pub(crate) fn transversal(shape: Shape, wanted: usize) -> Design {
    let table = vec![(0..shape.size).collect()];
    inflate(&table, shape.size, shape.groups, wanted)
}

enum Construction {
    OneRound,
    RoundRobin,
    KirkmanOnTwoLevels(Field),
    KirkmanOnThreeLevels(Field),
    Moore(Field),
    /// Each person of a smaller design is replaced by `by` people, who meet each other in further
    /// rounds.
    Product {
        by: usize,
    },
}

impl Construction {
    fn best(shape: Shape) -> Self {
        let people = shape.people();
        let field = |order: usize, modulus| Field::new(order).filter(|_| order % modulus == 1);
        let complete = match shape.size {
            2 => Some(Self::RoundRobin),
            3 => (field(people / 2, 6).map(Self::KirkmanOnTwoLevels))
                .filter(|_| people % 2 == 1)
                .or_else(|| field(people / 3, 6).map(Self::KirkmanOnThreeLevels)),
            4 if people % 3 == 1 => field(people / 3, 4).map(Self::Moore),
            _ => None,
        };
        let products = divisors(shape.groups)
            .skip(1)
            .map(|by| Self::Product { by });
        complete
            .or_else(|| products.max_by_key(|it| it.length(shape)))
            .unwrap_or(Self::OneRound)
    }

    fn length(&self, shape: Shape) -> usize {
        let Self::Product { by } = *self else {
            return match self {
                Self::OneRound => 1,
                _ => shape.most_rounds(),
            };
        };
        let length = |shape| Self::best(shape).length(shape);
        let (outer, hole) = factors(shape, by);
        length(outer) * DifferenceMatrix::new(shape.size, by).columns.len() + hole.map_or(0, length)
    }

    fn rounds(&self, shape: Shape, wanted: usize) -> Design {
        let mut design = match *self {
            Self::OneRound => vec![(0..shape.people()).collect()],
            Self::RoundRobin => round_robin(shape.people(), wanted),
            Self::KirkmanOnTwoLevels(ref field) => kirkman_on_two_levels(field, wanted),
            Self::KirkmanOnThreeLevels(ref field) => kirkman_on_three_levels(field, wanted),
            Self::Moore(ref field) => moore(field, wanted),
            Self::Product { by } => product(shape, by, wanted),
        };
        design.truncate(wanted);
        design
    }
}

/// The circle method.
fn round_robin(people: usize, wanted: usize) -> Design {
    let circle = people - 1;
    let round = |turn: usize| {
        let across = (1..people / 2).flat_map(|step| [turn + step, turn + circle - step]);
        let across = across.map(|person| person % circle);
        [circle, turn].into_iter().chain(across).collect()
    };
    (0..circle.min(wanted)).map(round).collect()
}

/// Triples of 2q + 1 people, for q = 6t + 1, after Ray-Chaudhuri and Wilson.
fn kirkman_on_two_levels(field: &Field, wanted: usize) -> Design {
    let (q, t) = (field.order(), field.order() / 6);
    let at = |level: usize, exponent| level * q + field.power(exponent);
    // The exponent of the mean of 1 and the t-th power.
    let [sum, two] = [field.power(t), 1].map(|it| field.logarithm(field.add(it, 1)));
    let mean = sum + (q - 1) - two;
    let mut base = vec![2 * q, 0, q];
    for i in 0..t {
        for first in [i, i + 2 * t, i + 4 * t] {
            base.extend([at(0, first), at(0, first + t), at(1, first + mean)]);
        }
        base.extend([1, 3, 5].map(|odd| at(1, i + mean + odd * t)));
    }
    turns(field, &base).take(wanted).collect()
}

/// Triples of 3q people, for q = 6t + 1, after Ray-Chaudhuri and Wilson.
fn kirkman_on_three_levels(field: &Field, wanted: usize) -> Design {
    let (q, t) = (field.order(), field.order() / 6);
    let triple = |first: usize, levels: [usize; 3]| {
        [0, 1, 2].map(|it| levels[it] * q + field.power(first + 2 * t * it))
    };
    let (within, across): (Vec<_>, Vec<_>) = (0..6 * t).partition(|first| first / t % 2 == 1);
    let mut base = vec![0, q, 2 * q];
    base.extend((0..t).flat_map(|i| (0..3).flat_map(move |level| triple(i, [level; 3]))));
    base.extend(within.into_iter().flat_map(|i| triple(i, [0, 1, 2])));
    let of_one_triple = |first| turns(field, &triple(first, [0, 1, 2])).flatten().collect();
    turns(field, &base)
        .chain(across.into_iter().map(of_one_triple))
        .take(wanted)
        .collect()
}

/// Fours of 3q + 1 people, for q = 4t + 1, after E. H. Moore.
fn moore(field: &Field, wanted: usize) -> Design {
    let (q, t) = (field.order(), field.order() / 4);
    let mut base = vec![3 * q, 0, q, 2 * q];
    for (i, level) in (0..t).flat_map(|i| (0..3).map(move |level| (i, level))) {
        base.extend((0..4).map(|it| (level + it % 2) % 3 * q + field.power(i + it * t)));
    }
    turns(field, &base).take(wanted).collect()
}

/// Develops `base` by adding each element of the field in turn. The point at infinity, if there is
/// one, stays fixed.
fn turns(field: &Field, base: &[usize]) -> impl Iterator<Item = Round> {
    let q = field.order();
    let infinity = Some(base.len() - 1).filter(|_| base.len() % q == 1);
    let shift = move |person: usize, by| match infinity {
        Some(infinity) if person == infinity => person,
        _ => person / q * q + field.add(person % q, by),
    };
    (0..q).map(move |by| base.iter().map(|&person| shift(person, by)).collect())
}

/// The shape of the smaller design in a product. Also the shape of a *hole*, which is the `by`
/// people that replace one person, if they can be divided into groups.
fn factors(shape: Shape, by: usize) -> (Shape, Option<Shape>) {
    let with = |groups| Shape { groups, ..shape };
    let hole = by.is_multiple_of(shape.size).then(|| with(by / shape.size));
    (with(shape.groups / by), hole)
}

fn product(shape: Shape, by: usize, wanted: usize) -> Design {
    let (outer, hole) = factors(shape, by);
    let mut design = inflate(&construct(outer, wanted), shape.size, by, wanted);
    let in_every_hole = |round: &Round| {
        let holes = (0..outer.people()).map(|hole| round.iter().map(move |it| hole * by + it));
        holes.flatten().collect()
    };
    if let Some(hole) = hole {
        let filling = construct(hole, wanted - design.len());
        design.extend(filling.iter().map(in_every_hole));
    }
    design
}

/// Replaces each person with `by` people who never meet each other, and each group with a
/// transversal design on them.
fn inflate(outer: &Design, size: usize, by: usize, wanted: usize) -> Design {
    let matrix = DifferenceMatrix::new(size, by);
    let round = |(round, &column): (&Round, &usize)| {
        let ring = &matrix.ring;
        let shifts: Vec<_> = (matrix.rows.iter().map(|&row| ring.multiply(row, column))).collect();
        let groups = round
            .chunks(size)
            .flat_map(|it| (0..by).map(move |x| (it, x)));
        let members = groups.flat_map(|(group, x)| {
            let members = group.iter().zip(&shifts);
            members.map(move |(person, &shift)| person * by + ring.add(x, shift))
        });
        members.collect()
    };
    (outer.iter())
        .flat_map(|round| matrix.columns.iter().map(move |column| (round, column)))
        .take(wanted)
        .map(round)
        .collect()
}

/// Part of a ring's multiplication table, in which no two rows have the same difference twice.
struct DifferenceMatrix {
    ring: Ring,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl DifferenceMatrix {
    fn new(rows: usize, order: usize) -> Self {
        let ring = Ring::new(order);
        let separated = ring.separated();
        let (rows, columns) = if rows <= separated.len() {
            (separated[..rows].to_vec(), (0..order).collect())
        } else if rows <= order {
            ((0..rows).collect(), separated)
        } else {
            (vec![0; rows], vec![0])
        };
        Self {
            ring,
            rows,
            columns,
        }
    }
}
