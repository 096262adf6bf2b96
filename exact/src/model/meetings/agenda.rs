//! The slots that a person spends in meetings, one meeting at a time.

use std::ops::Range;

use convene_heuristics::SlotId;
use convene_heuristics::meetings::Person;

use super::choices::{Choices, Start};
use crate::circuit::{Circuit, Lit};

pub(super) struct Agenda<'a> {
    pub(super) choices: &'a Choices<'a>,
    pub(super) person: &'a Person,
    pub(super) meetings: &'a [usize],
    /// For each slot, whether they are in a meeting.
    pub(super) used: Vec<Lit>,
    /// The slots that frozen meetings take.
    pub(super) frozen: Vec<bool>,
    /// The least and the most slots that they use.
    pub(super) length: (usize, usize),
}

impl<'a> Agenda<'a> {
    pub(super) fn new(
        choices: &'a Choices,
        person: &'a Person,
        meetings: &'a [usize],
        circuit: &mut Circuit,
    ) -> Self {
        let slots = choices.problem.slots.len();
        let (mut candidates, mut frozen) = (vec![Vec::new(); slots], vec![false; slots]);
        let (mut least, mut most) = (0, 0);
        for starts in meetings.iter().map(|&meeting| &choices.starts[meeting]) {
            for start in starts {
                for slot in start.slots.clone() {
                    candidates[slot as usize].push(start.lit);
                    frozen[slot as usize] |= start.frozen;
                }
            }
            let lengths = starts
                .iter()
                .filter(|it| !it.frozen)
                .map(|it| it.slots.len());
            least += lengths.clone().min().unwrap_or(0);
            most += lengths.max().unwrap_or(0);
        }
        let past = frozen.iter().filter(|&&frozen| frozen).count();
        let used: Vec<_> = (candidates.into_iter().zip(&frozen))
            .map(|(candidates, &frozen)| {
                if frozen {
                    Lit::TRUE
                } else {
                    circuit.one(candidates)
                }
            })
            .collect();
        let length = (past + least, past + most);
        circuit.imply(used.iter().copied(), length.0..=length.1, choices.dense);
        Self {
            choices,
            person,
            meetings,
            used,
            frozen,
            length,
        }
    }

    /// Every start of every meeting of theirs, with that meeting.
    pub(super) fn starts(&self) -> impl Iterator<Item = (usize, &'a Start)> + use<'a> {
        let starts = &self.choices.starts;
        (self.meetings.iter())
            .flat_map(move |&meeting| starts[meeting].iter().map(move |it| (meeting, it)))
    }

    pub(super) fn day_of(&self, slot: u32) -> Range<u32> {
        let slots = &self.choices.problem.slots;
        slots.of_day(slots[SlotId(slot)].day)
    }

    /// The latest slot that one of their meetings waits for, the earliest that one is due by, and
    /// their length. A count of people is a tree, and proofs are far shorter where it keeps those
    /// with like outlines together.
    pub(super) fn outline(&self) -> (Option<u32>, Option<u32>, usize) {
        let starts = || self.meetings.iter().map(|&it| &self.choices.starts[it]);
        let opens = starts().filter_map(|it| Some(it.first()?.slots.start));
        let closes = starts().filter_map(|it| Some(it.last()?.slots.start));
        (opens.max(), closes.min(), self.length.0)
    }

    /// Whether they are engaged otherwise, and not in a frozen meeting after all.
    pub(super) fn is_busy(&self, slot: u32) -> bool {
        self.person.busy.contains(SlotId(slot)) && !self.frozen[slot as usize]
    }
}

/// Sorts literals by a key.
pub(super) fn by_key<K: Ord>(
    lits: impl IntoIterator<Item = (K, Lit)>,
) -> std::collections::BTreeMap<K, Vec<Lit>> {
    let mut sorted = std::collections::BTreeMap::<K, Vec<Lit>>::new();
    for (key, lit) in lits {
        sorted.entry(key).or_default().push(lit);
    }
    sorted
}
