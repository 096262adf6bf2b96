//! What a result says of its make-up classes.

use convene_heuristics::{MeetingId, PlaceId, meetings};

use super::Planning;
use crate::results::wording::{Words, agree, list};

impl Planning {
    /// Notes on the make-up classes that have a worse room or time than they might.
    pub(super) fn make_up_notes(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
    ) -> Vec<String> {
        let mut notes = self.smaller_rooms(problem, schedule);
        notes.extend(self.other_times(problem, schedule));
        notes
    }

    /// A note on each make-up class that has no `size`, and is in a smaller room than its usual one.
    fn smaller_rooms(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
    ) -> Vec<String> {
        let seats = |place: PlaceId| problem.places[place.index()].capacity;
        let note = |meeting: MeetingId| {
            let usual = self.event.entry(meeting).make_up?.sized_by?;
            let place = schedule[meeting.index()]
                .filter(|at| at.slot >= problem.now)?
                .place?;
            let (has, had) = (seats(place)?, seats(usual)?);
            let [place, usual] = [place, usual].map(|it| &self.event.places[it]);
            (has < had).then(|| {
                format!(
                    "{} is in {place}, which seats {has}, and its usual {usual} seats {had}. \
                     Give the class a `size` if that is too few",
                    Words(&self.event).meeting(meeting)
                )
            })
        };
        (0..problem.meetings.len())
            .map(MeetingId::new)
            .filter_map(note)
            .collect()
    }

    /// A note that explains the cost of the classes which have lost only their room, and yet are at
    /// another time.
    fn other_times(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
    ) -> Option<String> {
        let cost = |meeting: MeetingId| {
            self.event.entry(meeting).make_up?;
            let taken = problem.taken(meeting, schedule[meeting.index()]?.slot)?;
            let cost = problem.meetings[meeting.index()].minds(&taken, &problem.weights);
            (cost > 0).then_some((meeting, cost))
        };
        let all = (0..problem.meetings.len()).map(MeetingId::new);
        let moved: Vec<_> = all.filter_map(cost).collect();
        let (_, cost) = moved.first()?;
        Some(format!(
            "{} {} not at the usual time, although only the room is closed. Each such class costs \
             {cost}, under `not_preferred`",
            list(moved.iter().map(|it| Words(&self.event).meeting(it.0))),
            agree(moved.len(), "is", "are")
        ))
    }
}
