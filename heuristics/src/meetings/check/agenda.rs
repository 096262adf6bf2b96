//! The limits on a person's meetings: in all, in a day and in a row.

use std::ops::Range;

use super::Fault;
use super::layout::{Held, Layout, days};
use crate::meetings::Problem;
use crate::{PersonId, SlotId};

pub(super) fn check(problem: &Problem, layout: &Layout, faults: &mut Vec<Fault>) {
    for (index, agenda) in layout.people.iter() {
        let (person, own) = (PersonId::new(index), &problem.people[index]);
        if let Some(limit) = own.max_meetings {
            let count = layout.counted(index).count() as u32;
            if count > limit && layout.counted(index).any(|held| !held.frozen) {
                faults.push(Fault::TooManyMeetings {
                    person,
                    count,
                    limit,
                });
            }
        }
        if let Some(limit) = own.max_per_day {
            for day in days(agenda) {
                let count = day.len() as u32;
                if count > limit && day.iter().any(|held| !held.frozen) {
                    faults.push(Fault::TooManyInADay {
                        person,
                        day: day[0].day,
                        count,
                        limit,
                    });
                }
            }
        }
        if let Some(limit) = own.max_in_a_row {
            for Row { slots, frozen } in rows(problem, agenda) {
                if slots.len() > limit as usize && !frozen {
                    faults.push(Fault::TooManyInARow {
                        person,
                        slots,
                        limit,
                    });
                }
            }
        }
    }
}

/// Consecutive slots that a person spends in meetings, with no break between them.
struct Row {
    slots: Range<u32>,
    /// Whether all of its meetings are frozen.
    frozen: bool,
}

fn rows(problem: &Problem, agenda: &[Held]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for held in agenda {
        let joins = |end| {
            held.start < end || held.start == end && problem.slots.follows_on(SlotId(held.start))
        };
        match rows.last_mut() {
            Some(row) if joins(row.slots.end) => {
                row.slots.end = row.slots.end.max(held.end);
                row.frozen &= held.frozen;
            }
            _ => rows.push(Row {
                slots: held.slots(),
                frozen: held.frozen,
            }),
        }
    }
    rows
}
