//! When a place that suits a meeting is free.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Diary, NAMED, Obstacle, Starts};
use crate::lists::Lists;
use crate::meetings::Suitable;
use crate::{LocationId, MeetingId, PlaceId, SlotId, SlotSet, Span};

/// The starts at which a meeting finds a place at one location.
pub(super) struct Vacancy {
    pub(super) location: Option<LocationId>,
    pub(super) starts: SlotSet,
}

/// Finds vacancies, and caches them for meetings with the same needs, duration and setup time.
pub(super) struct Vacancies<'a> {
    diary: &'a Diary<'a>,
    suitable: Suitable<'a>,
    bookings: Lists<usize>,
    known: FxHashMap<(usize, Span, Option<Span>), Rc<[Vacancy]>>,
}

impl<'a> Vacancies<'a> {
    pub(super) fn new(diary: &'a Diary) -> Self {
        let entries = diary.entries.iter().flatten();
        let bookings = entries.filter_map(|it| Some((it.place?.index(), it.meeting.index())));
        Self {
            diary,
            suitable: Suitable::new(diary.problem),
            bookings: Lists::new(diary.problem.places.len(), bookings),
            known: FxHashMap::default(),
        }
    }

    pub(super) fn none_suits(&mut self, meeting: MeetingId) -> Option<Obstacle> {
        let problem = self.diary.problem;
        let pinned = problem.meetings[meeting.index()].places().next();
        (problem.takes_place(meeting) && self.suitable.places(meeting).1.is_empty())
            .then_some(Obstacle::NoSuitablePlace { pinned })
    }

    /// Rules out the starts that have no vacancy, and gives the vacancies.
    pub(super) fn rule_out(&mut self, meeting: MeetingId, starts: &mut Starts) -> Rc<[Vacancy]> {
        let problem = self.diary.problem;
        let wanted = &problem.meetings[meeting.index()];
        if !problem.takes_place(meeting) || starts.left().is_empty() {
            let (location, starts) = (wanted.location, starts.left().clone());
            return Rc::new([Vacancy { location, starts }]);
        }
        let (needs, places) = self.suitable.places(meeting);
        let key = (needs, wanted.duration, wanted.setup);
        let vacancies =
            (self.known.get(&key).cloned()).unwrap_or_else(|| self.find(meeting, &places, starts));
        self.known.insert(key, Rc::clone(&vacancies));
        let vacant = SlotSet::from_runs(vacancies.iter().flat_map(|it| it.starts.runs()).cloned());
        starts.rule_out(&vacant.complement(problem.slots.len()), |slots| {
            Obstacle::PlacesTaken {
                places: places.iter().copied().take(NAMED).collect(),
                count: places.len(),
                slots,
            }
        });
        vacancies
    }

    fn find(&self, meeting: MeetingId, places: &[PlaceId], starts: &Starts) -> Rc<[Vacancy]> {
        let problem = self.diary.problem;
        let mut by_location = BTreeMap::<_, Vec<_>>::new();
        for id in places {
            let place = &problem.places[id.index()];
            let setups = [problem.meetings[meeting.index()].setup, place.setup];
            let booked = self.diary.entries(self.bookings.of(id.index())).map(|it| {
                let ready = setups
                    .iter()
                    .flatten()
                    .map(|&time| problem.slots.after(it.slots.end, time));
                let claimed = problem.claims_from(it.meeting, SlotId(it.slots.start), *id);
                claimed.0..ready.max().unwrap_or(it.slots.end)
            });
            let blocked =
                SlotSet::from_runs(booked.chain(place.unavailable.runs().iter().cloned()));
            let free = starts.reaching(&blocked).complement(problem.slots.len());
            by_location
                .entry(place.location)
                .or_default()
                .extend_from_slice(free.runs());
        }
        let vacancy = |(location, runs)| Vacancy {
            location,
            starts: SlotSet::from_runs(runs),
        };
        by_location.into_iter().map(vacancy).collect()
    }
}
