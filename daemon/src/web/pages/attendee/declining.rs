//! Declining one meeting, which cancels it as the desk would.

use convene_formats::Booking;
use convene_formats::desk::Edit;
use maud::{Markup, html};

use super::Attendee;
use super::agenda::{Agenda, Item};
use crate::serve::{Author, Entry, Proposal, Refusal, Seen};
use crate::web::http::response::{Answer, see_other};

/// An attendee cannot decline, and so cancel, a meeting of more people than this.
const MOST_PEOPLE: usize = 12;

impl Attendee {
    /// Whether this attendee may decline a meeting, which requires that it cannot be held without
    /// them. A picked attendee can be replaced, and an optional one need not come.
    fn may_decline(&self, booking: &Booking) -> bool {
        let Some((draft, person)) = self.listed().filter(|it| !it.0.report.is_groups()) else {
            return false;
        };
        let is_them = |name: &String| draft.event().people.find(name) == Some(person);
        booking.people.len() <= MOST_PEOPLE && booking.parties().any(is_them)
    }

    /// The edits by which this attendee has declined meetings, each with the meeting's id.
    fn declined(&self) -> impl Iterator<Item = (&Entry, &str)> {
        let is_them = |name: &String| {
            self.listed()
                .is_some_and(|(it, person)| it.event().people.find(name) == Some(person))
        };
        let own = self
            .snapshot
            .edits
            .all()
            .iter()
            .filter(move |it| it.by.as_ref().is_some_and(is_them));
        own.filter_map(|entry| match &entry.edit {
            Edit::Cancel(meeting) => Some((entry, &*meeting.id)),
            _ => None,
        })
    }

    /// Whether they have declined a meeting that is still published.
    pub(super) fn has_declined(&self, booking: &Booking) -> bool {
        let lapses = self.snapshot.draft.as_ref().map(|it| it.lapses());
        let holds = |entry: &Entry| lapses.is_none_or(|it| !it.contains_key(&entry.number));
        self.declined()
            .any(|(entry, id)| id == booking.id && holds(entry))
    }

    pub(super) fn decline_form(&self, agenda: &Agenda, item: &Item) -> Markup {
        let is_open =
            !item.is_class && !agenda.has_begun(item) && !self.has_declined(&item.booking);
        html! {
            @if is_open && self.may_decline(&item.booking) {
                details.decline {
                    summary { "Decline" }
                    form method="post" action=(self.visit.query.with(|_| {})) {
                        p { "This cancels it for everyone in it, and only the organiser can undo that. To have it at another time, mark this one below." }
                        input type="hidden" name="do" value="decline";
                        input type="hidden" name="id" value=(item.booking.id);
                        button { "Cancel this meeting" }
                    }
                }
            }
        }
    }

    pub(super) fn decline(&self, id: &str) -> Answer {
        let (agenda, (draft, _)) = (self.agenda(), self.require_listed()?);
        let back = |number: u32| {
            see_other(
                &self
                    .visit
                    .query
                    .after("declined", &number.to_string(), "declined"),
            )
        };
        let published = agenda.meetings.iter().find(|it| it.id == id);
        // The form was sent twice.
        if let Some((entry, _)) = self.declined().filter(|it| it.1 == id).last()
            && published.is_none_or(|it| self.has_declined(it))
        {
            return Ok(back(entry.number));
        }
        // The draft is checked too, because an edit of the files may have given this id to someone
        // else's meeting.
        let drafted = draft.report.meetings.iter().find(|it| it.id == id);
        if !published.is_some_and(|it| self.may_decline(it))
            || drafted.is_some_and(|it| !self.may_decline(it))
        {
            return Err(Refusal::missing("you have no such meeting to decline"));
        }
        if let Some(refusal) = self.throttle(Author::Hand) {
            return Ok(refusal);
        }
        let proposal = Proposal::Decline {
            id: id.into(),
            by: self.name.clone(),
        };
        let failed = "this meeting has begun, or cannot be declined just now. Tell the organiser";
        let number = self.handle.planner.apply(proposal, Seen::default());
        Ok(back(
            number
                .map_err(|it| Refusal::new(it.status, failed))?
                .unwrap_or_default(),
        ))
    }

    /// A notice with the outcome of the decline that the attendee has just sent.
    pub(super) fn after_declining(&self, agenda: &Agenda) -> Markup {
        let declined = self
            .declined()
            .find(|it| Some(it.0.number) == self.visit.query.declined);
        html! {
            @if let Some((_, id)) = declined {
                p.notice.change {
                    "You have declined the meeting. "
                    @if agenda.report.meetings.iter().all(|it| it.id != id) {
                        "It is cancelled."
                    } @else if self.is_repairing() {
                        "It is being cancelled…"
                    } @else {
                        "Its cancellation waits for the organiser."
                    }
                }
            }
        }
    }
}
