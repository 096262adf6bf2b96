//! What a round of the search may give up: rules, meetings or neither.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Every meeting is to be placed, and rules may be broken on the way there.
    PlaceAll,
    /// No rule is broken. The penalty for leaving a meeting out starts low and grows while it stays
    /// out, which wears down whatever blocks it.
    Exchange,
    /// No rule is broken, and the penalties for leaving out follow the score exactly.
    Choose,
    /// The same meetings stay placed, and rules may be broken on the way to a lower cost.
    Polish,
}

impl Phase {
    #[inline(always)]
    pub(super) fn stays_legal(self) -> bool {
        matches!(self, Self::Exchange | Self::Choose)
    }

    /// The share of moves, in percent, that try to place a meeting while any is left out.
    #[inline(always)]
    pub(super) fn share_of_placing(self) -> usize {
        match self {
            Self::PlaceAll | Self::Exchange => 30,
            Self::Choose => 15,
            Self::Polish => 0,
        }
    }
}
