//! The broken rules of a meetings schedule.

use convene_heuristics::meetings::{Fault, Problem, Schedule};
use convene_heuristics::{MeetingId, SlotSet};

use super::{Words, count, span};

every_variant_is_worded!(Fault, 28);

impl Words<'_> {
    #[deny(clippy::wildcard_enum_match_arm)]
    #[expect(clippy::too_many_lines, reason = "one sentence for each rule")]
    pub(crate) fn meeting_fault(
        self,
        problem: &Problem,
        schedule: &Schedule,
        fault: &Fault,
    ) -> String {
        let name = |meeting| self.meeting(meeting);
        let wanted = |meeting: MeetingId| &problem.meetings[meeting.index()];
        let held = |meeting: MeetingId| match schedule[meeting.index()] {
            Some(at) => format!("{} ({})", name(meeting), self.slot(at.slot)),
            None => name(meeting),
        };
        match *fault {
            Fault::WrongLength { expected, found } => {
                format!("the schedule has {found} meetings, and the event {expected}")
            }
            Fault::OutOfRange { meeting } => {
                format!("{} has a slot or place that the event lacks", name(meeting))
            }
            Fault::PastChanged { meeting, published } => format!(
                "{} began {}, and can no longer change",
                name(meeting),
                self.at(published.slot)
            ),
            Fault::InThePast { meeting, .. } => format!("{} is in the past", held(meeting)),
            Fault::DoesNotFit { meeting, .. } => format!(
                "{} lasts {}, and would run into a break or past the end of the day",
                held(meeting),
                span(wanted(meeting).duration)
            ),
            Fault::NotWithin { meeting, .. } => {
                let window = wanted(meeting).within.clone().unwrap_or_default();
                let (slots, clear) = (self.slots(&window), self.clear_of_plenaries(&window));
                format!("{} must be within {slots}{clear}", held(meeting))
            }
            Fault::OffPinnedSlot { meeting, pin } => {
                format!("{} is pinned to {}", held(meeting), self.slot(pin))
            }
            Fault::OffPinnedPlace { meeting, .. } => {
                format!(
                    "{} is pinned to {}",
                    held(meeting),
                    self.named_places(wanted(meeting))
                )
            }
            Fault::PersonNotFree {
                meeting,
                person,
                slot,
            } => format!(
                "{} is not free {}, but has {}",
                self.person(person),
                self.at(slot),
                name(meeting)
            ),
            Fault::NoPlace { meeting } => format!("{} has no place", held(meeting)),
            Fault::PlaceUnavailable {
                meeting,
                place,
                slot,
            } => format!(
                "{} is not available {}, but holds {}",
                self.place(place),
                self.at(slot),
                name(meeting)
            ),
            Fault::WrongPlaceType { meeting, place } => format!(
                "{} needs a place of type {}, which {} is not",
                held(meeting),
                self.named_types(wanted(meeting)),
                self.place(place)
            ),
            Fault::WrongLocation { meeting, place } => format!(
                "{} must be at {}, where {} is not",
                held(meeting),
                (wanted(meeting).location).map_or("", |it| &self.0.locations[it]),
                self.place(place)
            ),
            Fault::OverCapacity {
                meeting,
                place,
                size,
                capacity,
            } => format!(
                "{} needs {}, and {} has {capacity}",
                held(meeting),
                count(size, "seat"),
                self.place(place)
            ),
            Fault::AwayFromBooth {
                meeting,
                place,
                owner,
            } => format!(
                "{} is in {}, but {} has a booth and meets only at booths",
                held(meeting),
                self.place(place),
                self.person(owner)
            ),
            Fault::InAnothersBooth {
                meeting,
                place,
                owner,
            } => format!(
                "{} is in {}, the booth of {}, who does not attend",
                held(meeting),
                self.place(place),
                self.person(owner)
            ),
            Fault::PersonClash {
                person,
                meetings,
                slot,
            } => format!(
                "{} is in two meetings at once {}: {}",
                self.person(person),
                self.at(slot),
                self.meetings(&meetings)
            ),
            Fault::PlaceClash {
                place,
                meetings,
                slot,
            } => format!(
                "{} holds two meetings at once {}: {}",
                self.place(place),
                self.at(slot),
                self.meetings(&meetings)
            ),
            Fault::OutOfOrder { meeting, after } => {
                format!("{} must come after {}", held(meeting), held(after))
            }
            Fault::NoTimeToTravel {
                person,
                from,
                to,
                takes,
            } => format!(
                "{} needs {} to travel from {} to {}",
                self.person(person),
                span(takes),
                held(from),
                held(to)
            ),
            Fault::TooManyInARow {
                person,
                ref slots,
                limit,
            } => format!(
                "{} is in meetings {}: {} slots in a row, and the most is {limit}",
                self.person(person),
                self.during(&SlotSet::from_runs([slots.clone()])),
                slots.len()
            ),
            Fault::TooManyInADay {
                person,
                day,
                count: meetings,
                limit,
            } => format!(
                "{} has {} on {}, and the most is {limit}",
                self.person(person),
                count(meetings, "meeting"),
                self.day(day)
            ),
            Fault::TooManyMeetings {
                person,
                count: meetings,
                limit,
            } => format!(
                "{} has {}, and the most is {limit}",
                self.person(person),
                count(meetings, "meeting")
            ),
            Fault::WrongPicks {
                meeting,
                pick,
                count,
            } => format!(
                "{} needs {}, and has {count}",
                held(meeting),
                self.pick(&wanted(meeting).choose[pick])
            ),
            Fault::NeedlessPlace { meeting, place } => format!(
                "{} takes no place, but is in {}",
                held(meeting),
                self.place(place)
            ),
            Fault::PlaceReserved { meeting, place } => format!(
                "{} is in {}, which is reserved for meetings that name it or its type",
                held(meeting),
                self.place(place)
            ),
            Fault::NoGap {
                person,
                from,
                to,
                gap,
            } => format!(
                "{} needs a gap of {} between {} and {}",
                self.person(person),
                span(gap),
                held(from),
                held(to)
            ),
            Fault::NoTimeToSetUp {
                place,
                from,
                to,
                takes,
            } => format!(
                "{} needs {} to be set up between {} and {}",
                self.place(place),
                span(takes),
                held(from),
                held(to)
            ),
            _ => unreachable!("every fault is worded"),
        }
    }
}
