//! The grid on which someone's time is marked, and the form that it sends.

use std::ops::Range;

use convene_formats::{Booking, Event};
use convene_heuristics::{PersonId, Problem, SlotId, SlotSet};
use maud::{Markup, html};
use serde_json::Value;

use super::paging::Stretches;
use super::visit::Query;
use super::words::capitalised;
use crate::serve::{Author, Draft, Marks, Refusal};
use crate::web::http::form::{field, fields};

/// The most slots in one grid.
const SLOTS: u32 = 400;

/// The first slot that has not begun.
pub(super) fn now(event: &Event) -> SlotId {
    match &event.problem {
        Problem::Meetings(problem) => problem.now,
        Problem::Groups(problem) => problem.now,
    }
}

/// When someone is unavailable, their marks included, and when they are busy.
pub(super) fn absences(event: &Event, person: PersonId) -> (SlotSet, SlotSet) {
    match &event.problem {
        Problem::Meetings(problem) => {
            let person = &problem.people[person.index()];
            (person.unavailable.clone(), person.busy.clone())
        }
        Problem::Groups(problem) => {
            let person = &problem.people[person.index()];
            (person.unavailable.clone(), SlotSet::default())
        }
    }
}

/// A time set, as the API takes it.
pub(super) fn time_set(slots: &SlotSet) -> Value {
    runs(slots).into()
}

fn runs(slots: &SlotSet) -> Vec<String> {
    let entry = |run: &Range<u32>| format!("{}..{}", run.start + 1, run.end);
    slots.runs().iter().map(entry).collect()
}

/// One person's time over some days.
pub(super) struct Grid<'a> {
    draft: &'a Draft,
    stretches: Stretches<'a>,
    /// The slots that are shown as marked.
    pub(super) marked: SlotSet,
    /// The stored marks. The form sends them back, so that only the boxes that were changed are
    /// saved.
    stored: SlotSet,
    /// The slots that are unavailable or busy for a reason other than these marks. The grid cannot
    /// free them.
    taken: SlotSet,
    /// The slots in which the person is busy, such as with a regular class.
    pub(super) busy: SlotSet,
}

impl<'a> Grid<'a> {
    pub(super) fn new(draft: &'a Draft, marks: &Marks, person: PersonId, query: &Query) -> Self {
        let event = draft.event();
        let marked = marks.of(event, person, Author::Hand);
        let (unavailable, busy) = absences(event, person);
        let unmarked = marked.complement(event.timeline.slots().len());
        Self {
            draft,
            stretches: Stretches::new(&event.timeline, SLOTS, query.across, now(event)),
            taken: unavailable.union(&busy).intersection(&unmarked),
            busy,
            stored: marked.clone(),
            marked,
        }
    }

    pub(super) fn event(&self) -> &'a Event {
        self.draft.event()
    }

    /// Whether the event has time left to mark.
    pub(super) fn is_open(&self) -> bool {
        let event = self.draft.event();
        now(event).index() < event.timeline.slots().len()
    }

    /// A form that leads to the other days, if they do not all fit.
    pub(super) fn picker(&self, query: &Query) -> Markup {
        html! {
            form.filter {
                @if !query.name.is_empty() { input type="hidden" name="name" value=(query.name); }
                (self.stretches.picker())
            }
        }
    }

    /// A digest of the timeline. It shows whether a form's slot numbers still mean the same slots.
    fn fingerprint(&self) -> &str {
        self.draft.report.timeline.as_deref().unwrap_or_default()
    }

    /// The form's fields, with a dot on each slot that `agenda` takes.
    pub(super) fn fields(&self, agenda: &[Booking]) -> Markup {
        let event = self.draft.event();
        let (timeline, now) = (&event.timeline, now(event));
        let booked = SlotSet::from_runs(agenda.iter().filter_map(|it| slots_of(it, event)));
        let shown = self.stretches.slots();
        html! {
            input type="hidden" name="timeline" value=(self.fingerprint());
            input type="hidden" name="shown" value={ (shown.start + 1) ".." (shown.end) };
            input type="hidden" name="stored" value=(runs(&self.stored.intersection(&SlotSet::from_runs([shown.clone()]))).join(" "));
            .paint {
                @for day in self.stretches.days().filter(|day| day.end > now.0) {
                    @let name = timeline.day_label(SlotId(day.start));
                    .day role="group" aria-label=(name) {
                        button.plain type="button" title="Mark or clear the whole day" {
                            (name) @if day.clone().all(|slot| event.is_closed(SlotId(slot))) { span.tag { "Closed" } }
                        }
                        .slots {
                            @for slot in day.map(SlotId) {
                                label.booked[booked.contains(slot)] {
                                    input type="checkbox" name="slot" value=(slot.0 + 1)
                                        checked[self.marked.contains(slot)]
                                        disabled[slot < now || self.taken.contains(slot) || (event.is_closed(slot) && !self.marked.contains(slot))];
                                    span { (capitalised(&timeline.time_label(slot))) }
                                }
                            }
                        }
                    }
                }
            }
            ul.legend {
                li.key-free { "Can come" }
                li.key-marked { "Cannot come" }
                @if self.taken.overlaps(&shown) || now.0 > shown.start { li.key-away { "Taken or past" } }
                @if booked.overlaps(&shown) { li.key-dot { "Scheduled" } }
            }
        }
    }

    /// The marks after a submitted form. Only the boxes that were changed in it count, so marks
    /// made elsewhere in the meantime are kept.
    pub(super) fn read(&self, form: &[u8]) -> Result<SlotSet, Refusal> {
        let event = self.draft.event();
        if field(form, "timeline").as_deref() != Some(self.fingerprint()) {
            return Err(Refusal::conflict(
                "the event's times have changed, so nothing was saved: reload the page and mark them again",
            ));
        }
        let slots = |name| self.slots_in(form, name);
        let count = event.timeline.slots().len();
        let ahead = SlotSet::from_runs(std::iter::once(now(event).0..count as u32));
        let offered = slots("shown")?.intersection(&ahead);
        let ticked = slots("slot")?.intersection(&offered);
        let before = match field(form, "stored") {
            Some(_) => slots("stored")?,
            None => self.stored.clone(),
        };
        let without = |set: &SlotSet, less: &SlotSet| set.intersection(&less.complement(count));
        let cleared = without(&before.intersection(&offered), &ticked);
        Ok(without(&self.stored, &cleared).union(&without(&ticked, &before)))
    }

    /// How many of the newly ticked slots in a submitted form have already begun.
    pub(super) fn too_late(&self, form: &[u8]) -> Result<usize, Refusal> {
        let (ticked, now) = (self.slots_in(form, "slot")?, now(self.event()));
        Ok(ticked
            .iter()
            .filter(|&it| it < now && !self.stored.contains(it))
            .count())
    }

    fn slots_in(&self, form: &[u8], name: &'static str) -> Result<SlotSet, Refusal> {
        let values: Vec<_> = fields(form, name).collect();
        let set: Value = values.iter().flat_map(|it| it.split_whitespace()).collect();
        self.event()
            .timeline
            .marked_slots(&set)
            .map_err(Refusal::invalid)
    }
}

/// The slots that a booking takes, or `None` if the event's slots have changed since it was made.
pub(super) fn slots_of(booking: &Booking, event: &Event) -> Option<Range<u32>> {
    let slots = booking.slot.checked_sub(1)?..booking.last_slot.unwrap_or(booking.slot);
    let start = event.timeline.start(SlotId(slots.start));
    let is_then = start.map(|it| it.datetime()) == booking.start.map(|it| it.clock);
    (is_then && slots.end as usize <= event.timeline.slots().len()).then_some(slots)
}
