//! The phases of the search, which differ in whether a round may break rules or leave meetings out.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// Every meeting is to be placed, and rules may be broken on the way there. No request is
    /// granted.
    PlaceAll,
    /// No rule is broken. The penalty for leaving a meeting out starts low and grows while it stays
    /// out, until it outweighs the meetings that block it.
    Exchange,
    /// No rule is broken, and the penalties for leaving out follow the score exactly.
    Choose,
    /// The favoured requests are to be granted, and rules may be broken on the way there.
    Grant,
    /// Like `Choose`, but hot enough to give up a request for one that is worth less.
    Reconsider,
    /// The same meetings stay placed, and rules may be broken on the way to a lower cost.
    Polish,
}

impl Phase {
    #[inline(always)]
    pub(super) fn stays_legal(self) -> bool {
        !matches!(self, Self::PlaceAll | Self::Grant | Self::Polish)
    }

    /// Whether the penalty for leaving a meeting out grows while it stays out.
    pub(super) fn raises_penalties(self) -> bool {
        matches!(self, Self::PlaceAll | Self::Exchange)
    }

    /// The share of moves, in percent, that try to place a meeting while any is left out.
    #[inline(always)]
    pub(super) fn share_of_placing(self) -> usize {
        match self {
            Self::PlaceAll | Self::Exchange => 30,
            Self::Choose | Self::Reconsider => 15,
            Self::Grant | Self::Polish => 0,
        }
    }

    /// The share of moves, per mille, that grant or decline a request. Each takes as long as dozens
    /// of screened chains.
    pub(super) fn share_of_requests(self, is_large: bool) -> usize {
        match self {
            Self::PlaceAll => 0,
            Self::Exchange | Self::Choose => 200,
            Self::Grant => 50,
            Self::Reconsider => 500,
            Self::Polish if is_large => 1,
            Self::Polish => 10,
        }
    }
}
