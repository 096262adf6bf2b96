//! *Twins* are consecutive meetings that nothing tells apart, such as the lectures of a course.
//!
//! The first of a run holds the starts of all, and takes as many starts as there are twins. This
//! removes the symmetry between them.

use std::ops::Range;

use convene_heuristics::meetings::{Meeting, Problem};

/// For each meeting, the run of twins that it is in. Most meetings are alone in theirs.
pub(super) fn runs(problem: &Problem) -> Vec<Range<usize>> {
    let meetings = &problem.meetings;
    let mut is_awaited = vec![false; meetings.len()];
    let mut is_optional = vec![false; problem.people.len()];
    for meeting in meetings {
        for earlier in &meeting.after {
            is_awaited[earlier.index()] = true;
        }
        for person in &meeting.optional {
            is_optional[person.index()] = true;
        }
    }
    // Twins need an attendee, so that no two share a start. They must also have no rule that refers
    // to one of them in particular.
    let is_plain = |it: &Meeting| {
        !it.people.is_empty()
            && it.people.iter().all(|person| !is_optional[person.index()])
            && it.choose.is_empty()
            && it.optional.is_empty()
            && it.after.is_empty()
            && it.published.is_none()
            && it.published_picks.is_empty()
            && !it.is_request()
    };
    let are_twins = |&a: &usize, &b: &usize| {
        meetings[a] == meetings[b] && is_plain(&meetings[a]) && !is_awaited[a] && !is_awaited[b]
    };
    let all: Vec<_> = (0..meetings.len()).collect();
    let runs = all
        .chunk_by(are_twins)
        .map(|run| run[0]..run[0] + run.len());
    runs.flat_map(|run| std::iter::repeat_n(run.clone(), run.len()))
        .collect()
}
