//! Checks that the `after` links between meetings have no cycle.

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::Meeting;

use crate::Names;
use crate::error::{Error, quote};

/// Finds a meeting that would have to come after itself, and returns it with an error that shows
/// the cycle.
pub(crate) fn cycle(meetings: &[Meeting], ids: &Names<MeetingId>) -> Option<(MeetingId, Error)> {
    const SHOWN: usize = 8;
    let cycle = find(meetings)?;
    let mut steps: Vec<_> = cycle.iter().take(SHOWN).map(|&m| quote(&ids[m])).collect();
    if cycle.len() > SHOWN {
        steps.push("…".into());
    }
    steps.push(quote(&ids[cycle[0]]));
    let error = Error::new(format!("there is a cycle: {}", steps.join(" is after ")));
    Some((cycle[0], error.cure("Remove one of these links")))
}

/// Finds a cycle by depth-first search. It does not recurse, because a chain can be a million
/// meetings long.
fn find(meetings: &[Meeting]) -> Option<Vec<MeetingId>> {
    let mut on_path = vec![false; meetings.len()];
    let mut followed = vec![0; meetings.len()];
    let mut path = Vec::new();
    for start in (0..meetings.len()).map(MeetingId::new) {
        path.push(start);
        while let Some(meeting) = path.last().map(|meeting| meeting.index()) {
            let next = meetings[meeting].after.get(followed[meeting]);
            on_path[meeting] = next.is_some();
            match next {
                Some(earlier) if on_path[earlier.index()] => {
                    return Some(path.into_iter().skip_while(|m| m != earlier).collect());
                }
                Some(&earlier) => {
                    followed[meeting] += 1;
                    path.push(earlier);
                }
                None => drop(path.pop()),
            }
        }
    }
    None
}
