//! How far a group is from having its share of each set in `spread`.

use super::layout::Layout;

pub(crate) struct Balance<'a> {
    layout: &'a Layout<'a>,
    /// Scratch space for counting the members of each set. It is all zeros between calls.
    counts: Vec<u32>,
}

impl<'a> Balance<'a> {
    pub(crate) fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            layout,
            counts: vec![0; layout.problem.spread.len()],
        }
    }

    /// Counts the members beyond their set's share, as if `joins` had replaced `leaves`. Either may
    /// be `None`.
    pub(crate) fn excess(
        &mut self,
        members: &[u32],
        leaves: Option<u32>,
        joins: Option<u32>,
    ) -> i64 {
        let (layout, problem) = (self.layout, self.layout.problem);
        let stay = members.iter().copied().filter(|&it| Some(it) != leaves);
        let sets = stay
            .chain(joins)
            .flat_map(|person| layout.spread.of(person));
        let size = members.len() + usize::from(joins.is_some()) - usize::from(leaves.is_some());
        let mut excess = 0;
        for &set in sets.clone() {
            let count = &mut self.counts[set as usize];
            let has_its_share =
                *count as usize * layout.people() >= problem.spread[set as usize].len() * size;
            excess += i64::from(has_its_share);
            *count += 1;
        }
        sets.for_each(|&set| self.counts[set as usize] = 0);
        excess
    }

    /// Counts the sets of `person` that already have their share among `members`, in a group that
    /// will have `size` members.
    pub(crate) fn crowding(&self, members: &[u32], person: u32, size: usize) -> i64 {
        let layout = self.layout;
        let has_its_share = |set: &&u32| {
            let count = members
                .iter()
                .filter(|&&it| layout.spread.of(it).contains(set))
                .count();
            count * layout.people() >= layout.problem.spread[**set as usize].len() * size
        };
        let sets = layout
            .spread
            .of(person)
            .iter()
            .filter(|_| layout.has_spread);
        sets.filter(has_its_share).count() as i64
    }

    /// By how much the excess would rise if `joins` took the seat of `leaves`.
    pub(crate) fn rise(&mut self, members: &[u32], leaves: Option<u32>, joins: Option<u32>) -> i64 {
        self.excess(members, leaves, joins) - self.excess(members, None, None)
    }
}
