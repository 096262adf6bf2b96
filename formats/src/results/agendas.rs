//! An index of a schedule by person, so that many agendas can be made without scanning the whole
//! schedule for each.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::report::same_name;
use crate::Report;
use crate::names::fold;

/// A schedule with an index by person.
#[derive(Debug)]
pub struct Agendas {
    report: Arc<Report>,
    /// For each folded name, the positions of the bookings that concern it.
    by_name: FxHashMap<String, Vec<usize>>,
}

impl Agendas {
    /// Indexes `report`.
    pub fn new(report: Arc<Report>) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (position, booking) in report.bookings().iter().enumerate() {
            for name in booking.concerned() {
                let own = by_name.entry(fold(name)).or_default();
                if own.last() != Some(&position) {
                    own.push(position);
                }
            }
        }
        Self { report, by_name }
    }

    /// Whether anything is booked under this name.
    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(&fold(name))
    }

    /// As [`Report::agenda`], but without the person's changes and declined requests.
    pub fn of(&self, name: &str) -> Report {
        let all = &*self.report;
        let positions = self.by_name.get(&fold(name)).into_iter().flatten();
        let is_a_lane = |it: &str| all.is_lane(it) && !same_name(it, name);
        let own = positions.map(|&at| all.bookings()[at].without(is_a_lane).into_owned());
        let own = own.collect();
        let mut part = Report {
            version: all.version,
            event: all.event.clone(),
            timezone: all.timezone.clone(),
            totals: all.totals,
            ..Report::default()
        };
        if all.is_groups() {
            part.groups = own;
        } else {
            part.meetings = own;
        }
        part.agenda(name)
    }
}
