//! The rules that involve several groups: clashes and the limit per day.

use super::{Fault, Numbered};
use crate::groups::Problem;
use crate::intervals::with_previous;
use crate::lists::Lists;
use crate::{PersonId, PlaceId};

/// Checks those rules. `seats` lists each person's groups in order of time, as indices into
/// `groups`.
pub(super) fn check(
    problem: &Problem,
    groups: &[Numbered],
    seats: &Lists<usize>,
    faults: &mut Vec<Fault>,
) {
    let day = |at: usize| problem.slots[groups[at].1.slot].day;
    for (index, agenda) in seats.iter() {
        let (person, limit) = (PersonId::new(index), problem.people[index].max_per_day);
        let clashes = clashes(problem, groups, agenda);
        faults.extend(clashes.map(|groups| Fault::PersonClash { person, groups }));
        for own in agenda.chunk_by(|&a, &b| day(a) == day(b)) {
            let count = own.len() as u32;
            if count > limit && own.iter().any(|&at| groups[at].1.slot >= problem.now) {
                faults.push(Fault::TooManyInADay {
                    person,
                    day: day(own[0]),
                    count,
                    limit,
                });
            }
        }
    }
    let bookings =
        (groups.iter().enumerate()).filter_map(|(at, (_, group))| Some((group.place?.index(), at)));
    let bookings =
        Lists::new(problem.places.len(), bookings).sorted_by_key(|&at| (groups[at].1.slot, at));
    for (index, agenda) in bookings.iter() {
        let place = PlaceId::new(index);
        let clashes = clashes(problem, groups, agenda);
        faults.extend(clashes.map(|groups| Fault::PlaceClash { place, groups }));
    }
}

/// Finds each group that has not begun and overlaps an earlier one. It is paired with the earlier
/// group that ends last.
fn clashes(
    problem: &Problem,
    groups: &[Numbered],
    agenda: &[usize],
) -> impl Iterator<Item = [usize; 2]> {
    let time = |(_, group): Numbered| problem.slots[group.slot];
    with_previous(agenda.iter().map(|&at| groups[at]), move |it| time(it).end)
        .filter(move |&(earlier, later)| {
            time(earlier).end > time(later).start && later.1.slot >= problem.now
        })
        .map(|(earlier, later)| [earlier.0, later.0])
}
