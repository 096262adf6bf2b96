//! Turns a report back into a schedule of the current event.

use convene_heuristics::groups::{self, Group};
use convene_heuristics::meetings::{self, Placement};
use convene_heuristics::{MeetingId, PlaceId, Problem, Schedule, SlotId};
use rustc_hash::FxHashMap;

use super::{Clock, Planning, renaming};
use crate::names::Named;
use crate::numbers::count;
use crate::results::wording::{agree, list};
use crate::{Booking, Event, Names, Report};

/// How strictly a report is matched with the event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// The report is a result of an earlier state of the event. Meetings and people that are gone
    /// are skipped, and bookings that have begun are not checked.
    Lenient,
    /// The report claims to be a schedule of the current event, so every mismatch is a fault.
    Strict,
}

pub(super) struct Matched {
    pub(super) schedule: Schedule,
    /// The parts of the report that could not be matched.
    pub(super) faults: Vec<String>,
    pub(super) notes: Vec<String>,
}

impl Planning {
    pub(super) fn matched(&self, report: &Report, strictness: Strictness) -> Matched {
        let renamed = renaming::renamed(report, &self.event);
        let report = renamed.as_ref().unwrap_or(report);
        let clock = Clock::new(&self.event.timeline);
        let past = self.earlier.iter().flat_map(|earlier| &earlier.past);
        let mut matcher = Matcher {
            event: &self.event,
            is_strict: strictness == Strictness::Strict,
            same_numbers: report.timeline.is_some() && report.timeline == clock.fingerprint(),
            clock,
            past: past.map(|booking| (&*booking.id, booking)).collect(),
            faults: Vec::new(),
            renumbered: 0,
            other_people: Vec::new(),
        };
        let schedule = match self.problem() {
            Problem::Meetings(it) => Schedule::Meetings(matcher.meetings(it, &report.meetings)),
            Problem::Groups(it) => Schedule::Groups(matcher.groups(it, &report.groups)),
        };
        Matched {
            schedule,
            notes: matcher.notes(),
            faults: matcher.faults,
        }
    }
}

struct Matcher<'a> {
    event: &'a Event,
    clock: Clock<'a>,
    is_strict: bool,
    /// Whether the report was made for exactly the slots that the event has.
    same_numbers: bool,
    past: FxHashMap<&'a str, &'a Booking>,
    faults: Vec<String>,
    /// How many bookings have a slot number that disagrees with their time.
    renumbered: usize,
    /// The meetings for which the report names other attendees than the event does.
    other_people: Vec<MeetingId>,
}

impl Matcher<'_> {
    fn meetings(&mut self, problem: &meetings::Problem, given: &[Booking]) -> meetings::Schedule {
        let ids = (0..problem.meetings.len()).map(MeetingId::new);
        let frozen = |id| problem.frozen(id).filter(|_| !self.is_strict);
        let mut schedule: Vec<_> = ids.map(frozen).collect();
        let candidates = meetings::Candidates::new(problem);
        schedule.resize(candidates.schedule_len(), None);
        for booking in given {
            let names = &self.event.meetings;
            let Some(id) = names.find(&booking.id) else {
                if self.is_strict && !self.repeats_the_past(booking) {
                    self.unknown("meeting", &booking.id, names);
                }
                continue;
            };
            let frozen = problem.frozen(id);
            if frozen.is_some() && (!self.is_strict || self.repeats_the_past(booking)) {
                schedule[id.index()] = frozen;
            } else if schedule[id.index()].is_some() {
                self.faults.push(format!("{} is listed twice", booking.id));
            } else if let Some(slot) = self.slot(booking) {
                let place = self.place(booking);
                schedule[id.index()] = Some(Placement { slot, place });
                if !problem.meetings[id.index()].choose.is_empty() {
                    let people: Vec<_> = booking
                        .people
                        .iter()
                        .filter_map(|it| self.event.people.find(it))
                        .collect();
                    candidates.pick(&mut schedule, id, &people);
                    let named = problem.meetings[id.index()]
                        .candidates()
                        .filter(|it| people.contains(it));
                    let picked = candidates.picked(&schedule, id);
                    if self.is_strict && named.clone().any(|it| !picked.contains(&it)) {
                        self.faults.push(format!(
                            "{} has more people picked than it asks for",
                            booking.id
                        ));
                    }
                }
                if self.is_strict && !self.event.has_people(id, &booking.people) {
                    self.other_people.push(id);
                }
            }
        }
        schedule
    }

    fn groups(&mut self, problem: &groups::Problem, given: &[Booking]) -> groups::Schedule {
        let names = &self.event.people;
        let mut schedule = Vec::new();
        if !self.is_strict {
            let past = problem.published.iter().filter(|it| it.slot < problem.now);
            schedule.extend(past.cloned());
        }
        for booking in given {
            let (is_past, slot) = (self.repeats_the_past(booking), self.clock.slot(booking));
            let has_begun = slot.map_or(is_past, |slot| slot < problem.now);
            if has_begun && (!self.is_strict || slot.is_none()) {
                continue;
            }
            let mut people = Vec::new();
            for name in &booking.people {
                match names.find(name) {
                    Some(person) => people.push(person),
                    None if is_past || !self.is_strict => {}
                    None => self.unknown("person", name, names),
                }
            }
            if let Some(slot) = self.slot(booking).filter(|_| !people.is_empty()) {
                let place = if is_past {
                    (booking.place.as_ref()).and_then(|place| self.event.places.find(place))
                } else {
                    self.place(booking)
                };
                schedule.push(Group::new(slot, place, people));
            }
        }
        problem.match_to_published(&mut schedule);
        schedule
    }

    fn repeats_the_past(&self, booking: &Booking) -> bool {
        let past = self.past.get(&*booking.id);
        past.is_some_and(|past| past.same_time(booking) && past.same_place(booking))
    }

    fn slot(&mut self, booking: &Booking) -> Option<SlotId> {
        let (slot, numbered) = (self.clock.slot(booking), self.clock.numbered(booking));
        let subject = || match &booking.people[..] {
            [] => booking.id.clone(),
            people => format!("{} ({})", booking.id, list(people.iter())),
        };
        match (booking.start, slot) {
            // The slot number and the time disagree, and there is no telling which of them was
            // edited.
            (Some(start), _)
                if self.is_strict && self.same_numbers && booking.slot != 0 && slot != numbered =>
            {
                self.faults.push(format!(
                    "{} has slot {}, which does not start at {start}: change both, or delete one",
                    subject(),
                    booking.slot
                ));
                return numbered.or(slot);
            }
            (_, Some(_)) => self.renumbered += usize::from(booking.slot != 0 && slot != numbered),
            (Some(start), None) if self.event.timeline.is_dated() => {
                let fault = format!("{} starts at {start}, when no slot does", subject());
                self.faults.push(fault);
            }
            (_, None) => self.faults.push(format!(
                "{} is in slot {}, and the event has slots 1 to {}",
                subject(),
                booking.slot,
                self.event.timeline.slots().len()
            )),
        }
        slot
    }

    fn place(&mut self, booking: &Booking) -> Option<PlaceId> {
        let (name, names) = (booking.place.as_ref()?, &self.event.places);
        let place = names.find(name);
        if place.is_none() && (self.is_strict || !names.is_empty()) {
            self.unknown("place", name, names);
        }
        place
    }

    fn unknown(&mut self, noun: &str, name: &str, names: &Names<impl Named>) {
        /// Finding a suggestion scans every name, so only the first few faults get one.
        const MOST_SUGGESTIONS: usize = 20;
        let wanted = self.is_strict && self.faults.len() < MOST_SUGGESTIONS;
        let nearest = wanted.then(|| names.nearest(name)).flatten();
        let hint = nearest.map_or(String::new(), |it| format!(" (did you mean {it}?)"));
        (self.faults).push(format!("the event has no {noun} {name}{hint}"));
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.renumbered > 0 {
            notes.push(format!(
                "the event numbers its slots otherwise than {} {}, so times decide",
                count(self.renumbered, "row"),
                agree(self.renumbered, "does", "do")
            ));
        }
        if !self.other_people.is_empty() {
            let ids = list(self.other_people.iter().map(|&id| &self.event.meetings[id]));
            notes.push(format!(
                "the event names other people for {ids}, and those are the ones checked"
            ));
        }
        notes
    }
}
