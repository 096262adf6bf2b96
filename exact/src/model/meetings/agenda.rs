//! The slots that a person spends in meetings, one meeting at a time.

use std::ops::Range;

use convene_heuristics::SlotId;
use convene_heuristics::meetings::Person;

use super::attendance::Attendance;
use super::choices::{Choices, Start};
use crate::circuit::{Circuit, Lit};

pub(super) struct Agenda<'a> {
    pub(super) choices: &'a Choices<'a>,
    pub(super) person: &'a Person,
    pub(super) attendances: &'a [Attendance],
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
        attendances: &'a [Attendance],
        circuit: &mut Circuit,
    ) -> Self {
        let slots = choices.problem.slots.len();
        let (mut candidates, mut frozen) = (vec![Vec::new(); slots], vec![false; slots]);
        let (mut least, mut most) = (0, 0);
        for Attendance {
            meeting,
            starts,
            lit,
            ..
        } in attendances
        {
            let twins = choices.pools.twins[*meeting].len();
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
            least += twins
                * lengths
                    .clone()
                    .min()
                    .filter(|_| *lit == Lit::TRUE)
                    .unwrap_or(0);
            most += twins * lengths.max().unwrap_or(0);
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
            attendances,
            used,
            frozen,
            length,
        }
    }

    /// Every start of every meeting of theirs, with that meeting.
    pub(super) fn starts(&self) -> impl Iterator<Item = (usize, &'a Start)> + use<'a> {
        (self.attendances.iter()).flat_map(|own| own.starts.iter().map(|it| (own.meeting, it)))
    }

    /// The last slot in which a meeting can start and still count as next to one that lasts until
    /// `end`.
    pub(super) fn next_by(&self, end: u32) -> u32 {
        (self.person.gap).map_or(end, |gap| self.choices.problem.slots.after(end, gap))
    }

    /// For each earlier slot whose meeting would put `slot` in the person's gap: whether that slot
    /// is used. It stops at a busy slot.
    pub(super) fn rests_after(&self, slot: u32) -> impl Iterator<Item = Lit> {
        let earlier = (self.day_of(slot).start..slot).rev();
        let near = earlier.take_while(move |&it| !self.is_busy(it) && slot < self.next_by(it + 1));
        near.map(|it| self.used[it as usize])
    }

    pub(super) fn day_of(&self, slot: u32) -> Range<u32> {
        let slots = &self.choices.problem.slots;
        slots.of_day(slots[SlotId(slot)].day)
    }

    /// A sort key that puts people with similar agendas together: their latest first start, their
    /// earliest last start, and their length. A totalizer over people is a tree, and proofs are far
    /// shorter if similar people share a subtree.
    pub(super) fn outline(&self) -> (Option<u32>, Option<u32>, usize) {
        let starts = || self.attendances.iter().map(|it| &it.starts);
        let opens = starts().filter_map(|it| Some(it.first()?.slots.start));
        let closes = starts().filter_map(|it| Some(it.last()?.slots.start));
        (opens.max(), closes.min(), self.length.0)
    }

    /// Whether the person is busy in `slot`. A frozen meeting there takes precedence.
    pub(super) fn is_busy(&self, slot: u32) -> bool {
        self.person.busy.contains(SlotId(slot)) && !self.frozen[slot as usize]
    }
}

/// Groups literals by a key.
pub(super) fn by_key<K: Ord>(
    lits: impl IntoIterator<Item = (K, Lit)>,
) -> std::collections::BTreeMap<K, Vec<Lit>> {
    let mut sorted = std::collections::BTreeMap::<K, Vec<Lit>>::new();
    for (key, lit) in lits {
        sorted.entry(key).or_default().push(lit);
    }
    sorted
}
