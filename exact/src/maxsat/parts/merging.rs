//! Joins parts in pairs, starting with those that share the most meetings.

use std::collections::HashMap;

use super::Part;
use super::relaxation::{Index, concerned};

/// In one meeting, each part is linked to at most this many others. A larger meeting says little
/// about which people belong together.
const CROWD: usize = 64;

/// Joins each part to its closest neighbour that is still unmatched. The bounds of the two add up.
pub(super) fn merge(index: &Index, parts: Vec<Part>) -> Vec<Part> {
    let mut part_of = vec![usize::MAX; index.problem.people.len()];
    for (number, part) in parts.iter().enumerate() {
        for person in &part.people {
            part_of[person.index()] = number;
        }
    }
    let (mut shared, mut sizes) = (HashMap::<_, u32>::new(), vec![0_u32; parts.len()]);
    for meeting in &index.problem.meetings {
        let mut own: Vec<_> = concerned(meeting).map(|it| part_of[it.index()]).collect();
        own.retain(|&it| it != usize::MAX);
        own.sort_unstable();
        own.dedup();
        for (position, &second) in own.iter().enumerate() {
            sizes[second] += 1;
            for &first in own[..position].iter().rev().take(CROWD) {
                *shared.entry([first, second]).or_default() += 1;
            }
        }
    }
    // The Jaccard index of the two parts' meetings.
    let closeness = |(&[a, b], &both): (&[usize; 2], &u32)| {
        (
            f64::from(both) / f64::from(sizes[a] + sizes[b] - both),
            [a, b],
        )
    };
    let mut links: Vec<_> = shared.iter().map(closeness).collect();
    links.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let mut left: Vec<_> = parts.into_iter().map(Some).collect();
    let mut merged = Vec::new();
    for (_, pair) in links {
        if let Ok([one @ Some(_), other @ Some(_)]) = left.get_disjoint_mut(pair) {
            merged.extend(
                one.take()
                    .zip(other.take())
                    .map(|(one, other)| one.join(other)),
            );
        }
    }
    merged.extend(left.into_iter().flatten());
    merged
}
