//! The costs of how meetings are shared out: declined requests, shortfalls, and how often each
//! person is picked.

use super::layout::Layout;
use super::{Bearer, Charge};
use crate::meetings::Problem;
use crate::{MeetingId, PersonId, Term};

pub(super) fn charge(problem: &Problem, layout: &Layout, pay: &mut impl FnMut(Charge)) {
    for (index, (meeting, held)) in problem.meetings.iter().zip(&layout.meetings).enumerate() {
        if let (Some(value), None) = (meeting.value, held) {
            let bearer = Bearer::Meeting(MeetingId::new(index));
            pay(bearer.owes(Term::Declined, 0..0, value, problem.weights.declined));
        }
    }
    let mut picks = vec![0_u64; problem.people.len()];
    for person in layout.picked.iter().flat_map(|(_, picked)| picked) {
        picks[person.index()] += 1;
    }
    for (index, (own, picks)) in problem.people.iter().zip(picks).enumerate() {
        let bearer = Bearer::Person(PersonId::new(index));
        let short =
            u64::from(own.min_meetings).saturating_sub(layout.counted(index).count() as u64);
        pay(bearer.owes(
            Term::Shortfall,
            0..0,
            (1..=short).sum::<u64>(),
            own.weights.shortfall,
        ));
        pay(bearer.owes(
            Term::UnevenLoad,
            0..0,
            (0..picks).sum::<u64>(),
            own.weights.uneven_load,
        ));
    }
}

/// See [`Score::uneven`](crate::Score::uneven). A team counts as a person too.
pub(super) fn unevenness(problem: &Problem, layout: &Layout) -> u64 {
    if !problem.has_requests() {
        return 0;
    }
    let granted = |person| {
        let own = layout.counted(person);
        own.filter(|held| problem.meetings[held.meeting.index()].is_request())
            .count() as u64
    };
    (0..problem.people.len())
        .map(|person| granted(person).pow(2))
        .sum()
}
