//! A problem or a schedule of either kind.

use crate::{Slots, groups, meetings};

/// What there is to schedule.
#[derive(Clone, Debug, Hash)]
pub enum Problem {
    /// Given meetings, each in need of a time and a place.
    Meetings(meetings::Problem),
    /// People to be dealt into groups, round after round.
    Groups(groups::Problem),
}

/// The set of rules that one release of this crate supports. Each set includes the earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RuleSet {
    /// The rules of version 0.1.
    First,
    /// Adds requests, quotas, picked and optional attendees, gaps, setup times, pauses, lists of
    /// places, days of more than 128 slots, and groups that are hosted, spread or of a preferred
    /// size.
    Second,
}

impl RuleSet {
    /// The rules of this release.
    pub const LATEST: Self = Self::Second;
}

impl Problem {
    /// The earliest rule set that has every rule that this problem uses.
    pub fn rule_set(&self) -> RuleSet {
        let is_later = match self {
            Self::Meetings(problem) => has_later_slots(&problem.slots) || has_later_rules(problem),
            Self::Groups(problem) => {
                has_later_slots(&problem.slots)
                    || problem.hosts.is_some()
                    || problem.ranks_by_sizing()
            }
        };
        if is_later {
            RuleSet::Second
        } else {
            RuleSet::First
        }
    }
}

fn has_later_slots(slots: &Slots) -> bool {
    (0..slots.days()).any(|day| slots.of_day(day).len() > u128::BITS as usize)
        || slots.ids().any(|slot| slots[slot].after_pause)
}

fn has_later_rules(problem: &meetings::Problem) -> bool {
    let has_booths = problem.people.iter().any(|it| it.booth.is_some());
    let person = |it: &meetings::Person| {
        it.max_meetings.is_some()
            || it.min_meetings > 0
            || it.gap.is_some()
            || it.weights.extra_day > 0
    };
    let place =
        |it: &meetings::Place| it.reserved || it.setup.is_some() || !it.other_types.is_empty();
    let meeting = |it: &meetings::Meeting| {
        let lists = it.choose.len()
            + it.published_picks.len()
            + it.optional.len()
            + it.other_places.len()
            + it.other_place_types.len()
            + it.avoids.len();
        let overrides_booths = has_booths && (it.place.is_some() || it.place_type.is_some());
        lists > 0
            || overrides_booths
            || it.is_request()
            || it.prefers.is_some()
            || it.setup.is_some()
            || !it.needs_place
    };
    problem.people.iter().any(person)
        || problem.places.iter().any(place)
        || problem.meetings.iter().any(meeting)
}

/// An answer to a [`Problem`] of the same kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// When and where each meeting is.
    Meetings(meetings::Schedule),
    /// Who sits with whom, and when.
    Groups(groups::Schedule),
}
