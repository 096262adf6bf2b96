//! How schedules rank, and the terms that their cost is made of.

use std::cmp::Ordering;

/// The rank of a legal schedule. Lower is better, and fields are compared in this order. Groups
/// events have [more tie-breaks](crate::groups::Problem) than the public fields show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// The summed priority of unplaced meetings. Requests do not count.
    pub unplaced: u64,
    /// How many of the unplaced meetings had been published.
    pub cancelled: u64,
    /// How far the spread of idle periods exceeds the fairness limit.
    pub unfairness: u64,
    /// The seats and sizes of groups, in an event that ranks those above the cost.
    pub sizing: Sizing,
    /// The weighted sum of all terms.
    pub cost: u64,
    /// How unevenly requests are granted: the square of each person's count, summed.
    pub uneven: u64,
    /// The tie-breaks between schedules of equal cost.
    ///
    /// For meetings, they count how often someone changes place between consecutive slots. For
    /// groups, they are the other objective, the seats taken "if need be", and the unevenness of
    /// sit-outs and repeats.
    pub ties: [u64; 3],
    /// Further tie-breaks for groups, which rank just above the last of `ties`.
    pub(crate) mixing: Mixing,
}

/// The part of a score that ranks above the cost, in a groups event that [ranks by
/// it](crate::groups::Problem::ranks_by_sizing). In other events it is all 0.
///
/// Lower is better, field by field. All fields but the first apply only with a preferred size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Sizing {
    /// The seats missed, as for [`Objective::Attendance`](crate::groups::Objective::Attendance).
    pub missed: u64,
    /// How many published seats have changed, or 0 if such changes have no cost.
    pub moved: u64,
    /// The squared distance of each group's size from the preferred one, summed over the groups
    /// that have not begun.
    pub deviation: u64,
    /// How many of those groups are larger than preferred.
    pub oversized: u64,
}

/// Tie-breaks 3 to 5 of a [groups event](crate::groups::Problem).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mixing {
    pub seat_squares: u64,
    pub repeat_squares: u64,
    /// The shortest gap before a repeat, inverted so that lower is better. It is 0 with no repeat.
    gap_rank: u64,
}

impl Mixing {
    #[inline(always)]
    pub(crate) fn new(seat_squares: u64, repeat_squares: u64, shortest_gap: Option<u64>) -> Self {
        Self {
            seat_squares,
            repeat_squares,
            gap_rank: shortest_gap.map_or(0, |gap| u64::MAX - gap),
        }
    }

    /// Whether some pair meets again in a slot that has not begun.
    pub(crate) fn has_repeats(self) -> bool {
        self.gap_rank > 0
    }
}

impl Ord for Score {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |it: &Self| {
            let [first, second, last] = it.ties;
            let completeness = (it.unplaced, it.cancelled, it.unfairness);
            (
                completeness,
                it.sizing,
                it.cost,
                it.uneven,
                first,
                second,
                it.mixing,
                last,
            )
        };
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Score {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Score {
    /// Whether every meeting is placed and fairness holds.
    pub fn is_complete(&self) -> bool {
        self.unplaced == 0 && self.unfairness == 0
    }
}

/// One line of a schedule's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Term {
    /// Runs of free slots between a person's engagements.
    IdlePeriod,
    /// The slots of those runs.
    IdleSlot,
    /// Meetings outside an attendee's preferred time.
    NotPreferred,
    /// Meetings in time that an attendee avoids.
    Avoided,
    /// Meetings on an attendee's day off.
    DayOff,
    /// Heads above a place's capacity.
    Overflow,
    /// Days that a course is short of.
    MinDays,
    /// Meetings with nothing next to them in a person's day.
    Isolated,
    /// Places of a course beyond its first.
    CoursePlaces,
    /// Changes of place between consecutive slots.
    PlaceChange,
    /// Published meetings or seats that moved.
    Moved,
    /// Published meetings or groups that changed only their place.
    MovedPlace,
    /// Pairs who never meet.
    PairsUnmet,
    /// Person-days without a seat.
    DaysMissed,
    /// The value of requests that are not granted.
    Declined,
    /// How far people fall short of their least number of meetings.
    Shortfall,
    /// Overlaps of a meeting at which someone is optional.
    Clash,
    /// The same people being picked again and again.
    UnevenLoad,
    /// A person's days with a meeting, beyond one.
    ExtraDay,
    /// Members of a set, in one group, beyond the set's share.
    Unbalanced,
}

impl Term {
    /// Its name in event files, results and metrics.
    pub fn key(self) -> &'static str {
        match self {
            Self::IdlePeriod => "idle_period",
            Self::IdleSlot => "idle_slot",
            Self::NotPreferred => "not_preferred",
            Self::Avoided => "avoided",
            Self::DayOff => "day_off",
            Self::Overflow => "overflow",
            Self::MinDays => "min_days",
            Self::Isolated => "isolated",
            Self::CoursePlaces => "course_places",
            Self::PlaceChange => "place_change",
            Self::Moved => "moved",
            Self::MovedPlace => "moved_place",
            Self::PairsUnmet => "pairs_unmet",
            Self::DaysMissed => "days_missed",
            Self::Declined => "declined",
            Self::Shortfall => "shortfall",
            Self::Clash => "clash",
            Self::UnevenLoad => "uneven_load",
            Self::ExtraDay => "extra_day",
            Self::Unbalanced => "unbalanced",
        }
    }
}
