//! The costs that depend on a meeting's spot alone: preferences, overflow and being moved.

use crate::collections::Word;
use crate::meetings::search::layout::{Layout, Spot};

/// What a meeting that lasts until `end` costs at `spot`, whatever else is placed.
#[inline(always)]
pub(crate) fn cost<W: Word>(layout: &Layout<W>, meeting: u32, spot: Spot, end: u32) -> i64 {
    let (need, weights) = (&layout.needs[meeting as usize], &layout.problem.weights);
    let mut cost = 0;
    if let Some(weight) = weights.overflow
        && let Some(seats) = layout
            .classes
            .traits
            .get(spot.class as usize)
            .and_then(|p| p.capacity)
    {
        cost += i64::from(weight) * i64::from(need.size.saturating_sub(seats));
    }
    if need.published && !need.frozen && spot != need.home {
        let stays = spot.slot == need.home.slot;
        cost += i64::from(if stays {
            weights.moved_place
        } else {
            weights.moved
        });
    }
    if need.has_preferences {
        cost += preferences(layout, meeting, spot.slot, end);
    }
    cost
}

fn preferences<W: Word>(layout: &Layout<W>, meeting: u32, start: u32, end: u32) -> i64 {
    let slots = start..end;
    let cost = |&person: &u32| {
        let person = &layout.problem.people[person as usize];
        let time = if person.avoids.overlaps(&slots) {
            person.weights.avoided
        } else if person
            .prefers
            .as_ref()
            .is_some_and(|prefers| !prefers.covers(&slots))
        {
            person.weights.not_preferred
        } else {
            0
        };
        i64::from(time)
            + i64::from(person.weights.day_off) * i64::from(person.days_off.overlaps(&slots))
    };
    layout.attendees.of(meeting).iter().map(cost).sum()
}
