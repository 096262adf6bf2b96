//! The search for a difference family: the blocks that one symmetry develops into a design.
//!
//! An attempt takes blocks at random until those that are still possible are few enough to list,
//! and then looks for an exact cover among them.

use super::blocks::{Block, Lister};
use super::cover::Cover;
use super::orbits::{Cells, Items, NEVER, Orbits};
use super::symmetry::Symmetry;
use crate::designs::{Design, Shape};
use crate::random::Rng;

/// The most blocks that are listed, and the steps that listing may take.
const LIST: (usize, isize) = (3_000, 100_000);
/// The steps of one search for a cover.
const COVER: isize = 600_000;

pub(super) struct Family {
    orbits: Orbits,
    /// For each base round, its orbits of people and the cells of its ordinary blocks.
    rounds: Vec<(Items, Cells)>,
    /// The *short* blocks, which some power of the twist fixes. The list may be cut off, as
    /// `has_every_short` says.
    short: Vec<Block>,
    has_every_short: bool,
    /// How many ordinary blocks an attempt takes at random. It is `None` for the first attempt,
    /// which takes no block at random and tries to be exhaustive.
    guesses: Option<usize>,
    /// Whether it has been shown that there is no design with this symmetry.
    pub is_exhausted: bool,
    pub steps: u64,
}

impl Family {
    pub(super) fn new(shape: Shape, symmetry: &Symmetry, rng: &mut Rng) -> Option<Self> {
        let mut family = Self {
            orbits: Orbits::new(shape, symmetry)?,
            rounds: Vec::new(),
            short: Vec::new(),
            has_every_short: true,
            guesses: None,
            is_exhausted: false,
            steps: 0,
        };
        let seats: Vec<_> = family.orbits.seats().collect();
        for round in 0..seats.len() {
            for stabiliser in family.orbits.stabilisers(round).skip(1) {
                let cells = family.orbits.cells(round, stabiliser);
                let mut lister = lister(shape, NEVER, LIST.0, Some(rng));
                family.has_every_short &= lister.list(&cells, Items::MAX);
                family.steps +=
                    (LIST.1 - lister.steps_left) as u64 + cells.all.len().pow(2) as u64 * 8;
                family.short.append(&mut lister.blocks);
            }
        }
        let reached = family.short.iter().fold(0, |all, it| all | it.items);
        let lost = family
            .orbits
            .pairs_in(family.orbits.short_classes & !reached);
        family.is_exhausted = lost > family.orbits.spare;
        if !family.is_exhausted {
            let cells = |(seats, round)| (seats, family.orbits.cells(round, 1));
            family.rounds = seats.into_iter().zip(0..).map(cells).collect();
            family.steps += (4 * shape.people().pow(2) * family.rounds.len()) as u64;
        }
        Some(family)
    }

    pub(super) fn attempt(&mut self, rng: &mut Rng) -> Option<Design> {
        let (mut blocks, mut short) = (Vec::new(), self.short.clone());
        let mut covered = NEVER;
        if let Some(guesses) = self.guesses {
            while let Some(needed) = self.needs_short_block(covered) {
                self.steps += 2 * short.len() as u64 + 100;
                let helps = |block: &&Block| block.items & needed != 0;
                let chosen = rng.below(short.iter().filter(helps).count());
                let block = *short.iter().filter(helps).nth(chosen)?;
                covered |= block.items;
                short.retain(|it| it.items & covered == 0);
                blocks.push(block);
            }
            for _ in 0..guesses {
                let block = self.any_block(covered, rng)?;
                covered |= block.items;
                blocks.push(block);
            }
        }
        let mut lister = lister(self.orbits.shape, covered, LIST.0, None);
        let is_listed = (self.rounds.iter()).all(|(seats, cells)| lister.list(cells, *seats));
        self.steps += (LIST.1 - lister.steps_left) as u64 + 4 * lister.blocks.len() as u64 + 200;
        let mut cover = Cover {
            orbits: &self.orbits,
            seats: self.rounds.iter().fold(0, |all, round| all | round.0),
            steps_left: COVER,
        };
        if is_listed {
            let mut options = lister.blocks;
            options.extend(short.iter().filter(|it| it.items & covered == 0));
            rng.shuffle(&mut options);
            let rest = cover.solve(&options, covered);
            self.steps += (COVER - cover.steps_left) as u64 / 2;
            if let Some(rest) = rest {
                let blocks = blocks.iter().chain(&rest);
                let groups: Vec<_> = blocks.map(|it| (it.round.into(), it.people())).collect();
                return Some(self.orbits.develop(&groups));
            }
        }
        match self.guesses {
            None if is_listed && cover.steps_left > 0 && self.has_every_short => {
                self.is_exhausted = true;
            }
            None => self.guesses = Some(0),
            Some(guesses) if !is_listed => self.guesses = Some(guesses + 1),
            Some(_) => {}
        }
        None
    }

    /// If ordinary blocks alone cannot complete the design, returns items of which a short block
    /// must cover one.
    fn needs_short_block(&self, covered: Items) -> Option<Items> {
        let classes = self.orbits.short_classes & !covered;
        let of_round = |(seats, cells): &(Items, Cells)| {
            let ordinary = cells.all.iter().fold(0, |all, cell| all | cell.seat);
            Some(seats & !ordinary & !covered).filter(|&it| it != 0)
        };
        let left_over = |&(seats, _): &(Items, Cells)| {
            let count = (seats & !covered).count_ones() as usize;
            (!count.is_multiple_of(self.orbits.shape.size)).then_some(seats)
        };
        (self.rounds.iter().find_map(of_round))
            .or_else(|| (self.orbits.pairs_in(classes) > self.orbits.spare).then_some(classes))
            .or_else(|| self.rounds.iter().find_map(left_over))
    }

    /// A random ordinary block for the first orbit of people that is not yet covered.
    fn any_block(&mut self, covered: Items, rng: &mut Rng) -> Option<Block> {
        let (seats, cells) = self.rounds.iter().find(|it| it.0 & !covered != 0)?;
        let open = seats & !covered;
        let mut lister = lister(self.orbits.shape, covered, 1, Some(rng));
        lister.list(cells, open & open.wrapping_neg());
        self.steps += (LIST.1 - lister.steps_left) as u64 * 2 + 200;
        lister.blocks.pop()
    }
}

fn lister(shape: Shape, covered: Items, most: usize, rng: Option<&mut Rng>) -> Lister<'_> {
    Lister {
        size: shape.size,
        covered,
        most,
        steps_left: LIST.1,
        rng,
        blocks: Vec::new(),
    }
}
