//! The daemon's side of `convene agent`.

use convene_formats::{Booking, labels};
use convene_heuristics::{SlotId, SlotSet};

use super::Attendee;
use crate::agent::protocol::{Statement, View};
use crate::serve::{Author, Digest, Refusal};
use crate::web::http::response::{Answer, json};
use crate::web::pages::availability::{now, time_set};

impl Attendee {
    pub(super) fn show_to_agent(&self) -> Answer {
        self.visit
            .unless_cached(&self.stamp(), || Ok(json(&self.view()?)))
    }

    pub(super) fn receive_from_agent(mut self, body: &[u8]) -> Answer {
        let invalid = |why| Refusal::invalid(format_args!("the body is not as expected: {why}"));
        let (statement, view): (Statement, _) =
            (serde_json::from_slice(body).map_err(invalid)?, self.view()?);
        if statement.timeline != view.timeline {
            return Err(Refusal::conflict(
                "the event's times have changed, so nothing was saved",
            ));
        }
        let last = view.slots.len() as u32;
        if statement
            .unavailable
            .iter()
            .any(|it| !(1..=last).contains(it))
        {
            return Err(Refusal::invalid(format_args!(
                "the slots are numbered from 1 to {last}"
            )));
        }
        if let Some(refusal) = self.throttle(Author::Agent) {
            return Ok(refusal);
        }
        let (draft, person) = self.require_listed()?;
        // Marks on slots that have begun are kept, so that the passing of time does not count as a
        // change.
        let stored = self.snapshot.marks.of(draft.event(), person, Author::Agent);
        let past = stored.iter().filter(|it| it.0 + 1 < view.first_open);
        let ahead = statement
            .unavailable
            .range(view.first_open..)
            .map(|it| SlotId(it - 1));
        self.mark(Author::Agent, &past.chain(ahead).collect())?;
        self.snapshot = self.handle.snapshot();
        self.show_to_agent()
    }

    pub(super) fn mark(&self, author: Author, slots: &SlotSet) -> Result<(), Refusal> {
        let failed = "your times could not be saved. Try again, or tell the organiser";
        let saved = self
            .handle
            .planner
            .mark(&self.name, author, time_set(slots));
        saved.map_err(|refusal| Refusal::new(refusal.status, failed))
    }

    fn view(&self) -> Result<View, Refusal> {
        let (draft, person) = self.require_listed()?;
        let (event, agenda) = (draft.event(), self.agenda());
        let Some(timeline) = draft
            .report
            .timeline
            .clone()
            .filter(|_| event.timeline.is_dated())
        else {
            return Err(Refusal::conflict(
                "the event's slots have no dates, so no calendar bears on them",
            ));
        };
        let viewer = agenda.agenda_of.as_deref();
        let meetings = agenda
            .bookings()
            .iter()
            .filter(|it| !labels::is_optional(it, viewer));
        let times = |it: &Booking| Some([it.start?, it.end?]);
        let classes = event.classes_of(person);
        let (marked, now) = (
            self.snapshot.marks.of(event, person, Author::Agent),
            now(event),
        );
        Ok(View {
            event: event.name.clone(),
            key: Digest::of([self.snapshot.calendar_id(&self.handle.id)]).as_str()[..32].into(),
            name: self.name.clone(),
            email: event.email(person).map(str::to_owned),
            timezone: draft.report.timezone.clone(),
            timeline,
            slots: event.slot_times(),
            first_open: now.0 + 1,
            engagements: meetings.chain(&classes).filter_map(times).collect(),
            unavailable: marked
                .iter()
                .filter(|&it| it >= now)
                .map(|it| it.0 + 1)
                .collect(),
            repairing: self.is_repairing(),
        })
    }
}
