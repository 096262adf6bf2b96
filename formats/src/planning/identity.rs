//! Matches meetings that have generated ids with those of an earlier schedule.
//!
//! Meetings of the same people get the ids `A + B`, `A + B #2` and so on, in the order of their
//! rows. Such a *family* is renumbered whenever a row is deleted or the sheet is sorted. To keep
//! ids stable, each member takes the id of the earlier meeting that it most resembles.

use convene_heuristics::{MeetingId, Problem};
use jiff::Timestamp;
use rustc_hash::{FxHashMap, FxHashSet};
use strum::VariantArray;

use super::Clock;
use crate::event::entry::Naming;
use crate::names::fold;
use crate::{Booking, Event, Names, Report};

/// The most earlier meetings that each meeting is compared with under one criterion. It keeps a
/// very large family from taking quadratic time.
const MOST_COMPARED: usize = 256;

/// A meeting of the earlier schedule.
struct EarlierMeeting<'a> {
    id: &'a str,
    entry: Option<&'a str>,
    title: Option<&'a str>,
    /// Its booking, unless it was unplaced or declined.
    booking: Option<&'a Booking>,
    began: bool,
}

#[derive(Default)]
struct Family<'a> {
    current: Vec<MeetingId>,
    earlier: Vec<EarlierMeeting<'a>>,
}

/// The criteria by which two meetings are matched, from the strongest to the weakest.
#[derive(Clone, Copy, VariantArray)]
enum Criterion {
    /// Their entries are the same, and the earlier one was placed.
    EntryOfPlaced,
    Entry,
    /// Their titles are the same, and the earlier time and place suit the current meeting.
    TitleAndSpot,
    Title,
    /// The earlier one has not begun, and its time and place suit the current meeting.
    Spot,
    /// The earlier one has not begun.
    Upcoming,
    /// They have the same id, which reflects the order of their rows.
    Position,
}

/// The ids that the event's meetings need in order to match `earlier`, or `None` if they already
/// have them. `now` is on the event's clock.
pub(crate) fn ids_after(
    earlier: &Report,
    event: &Event,
    now: Option<Timestamp>,
) -> Option<Names<MeetingId>> {
    let clock = Clock::new(&event.timeline);
    let mut changed = FxHashMap::default();
    for family in families(earlier, event, |it| {
        now.is_some_and(|now| clock.began(it, now))
    }) {
        let partners = family.pair_up(event, &clock);
        let mut taken: FxHashSet<_> = family.earlier.iter().map(|it| fold(it.id)).collect();
        let mut numbers = 2..;
        for (&meeting, partner) in family.current.iter().zip(partners) {
            let own = &event.meetings[meeting];
            let mut id = partner.map_or(own, |it| family.earlier[it].id).to_owned();
            while partner.is_none() && (is_given(event, &id) || !taken.insert(fold(&id))) {
                let (stem, occurrence) = parts(own);
                id = format!("{stem} #{}{occurrence}", numbers.next()?);
            }
            changed.extend((fold(&id) != fold(own)).then_some((meeting, id)));
        }
    }
    (!changed.is_empty()).then(|| {
        let mut ids = event.meetings.emptied();
        for (meeting, own) in event.meetings.iter() {
            ids.insert_apart(changed.get(&meeting).map_or(own, String::as_str));
        }
        ids
    })
}

/// Whether `id` belongs to a meeting whose entry states it, as opposed to being generated.
pub(super) fn is_given(event: &Event, id: &str) -> bool {
    let meeting = event.meetings.find(id);
    meeting.is_some_and(|it| event.entry(it).naming == Naming::Given)
}

/// The parts of an id before and after its generated number: `A + B #2/3` gives `A + B` and `/3`.
fn parts(id: &str) -> (&str, &str) {
    fn before_number<'a>(text: &'a str, sign: &str) -> &'a str {
        let is_number = |it: &str| !it.is_empty() && it.bytes().all(|c| c.is_ascii_digit());
        let split = text.rsplit_once(sign).filter(|it| is_number(it.1));
        split.map_or(text, |it| it.0)
    }
    let (course, occurrence) = id.split_at(before_number(id, "/").len());
    (before_number(course, " #"), occurrence)
}

/// The families that have a numbered member, in the event or in the earlier schedule.
fn families<'a>(
    earlier: &'a Report,
    event: &'a Event,
    began: impl Fn(&Booking) -> bool,
) -> Vec<Family<'a>> {
    let key = |id: &str| {
        let (stem, occurrence) = parts(id);
        fold(stem) + occurrence
    };
    let made_up = (event.meetings.iter()).filter(|it| event.entry(it.0).naming != Naming::Given);
    let placed = earlier
        .meetings
        .iter()
        .map(|it| (&*it.id, &it.entry, &it.title, Some(it)));
    let unplaced = (earlier.unplaced.iter()).map(|it| (&*it.id, &it.entry, &it.title, None));
    let declined = (earlier.declined.iter()).map(|it| (&*it.id, &None, &it.title, None));
    let known = placed.chain(unplaced).chain(declined);
    let ids = made_up
        .clone()
        .map(|it| it.1)
        .chain(known.clone().map(|it| it.0));
    let numbered = ids.filter(|id| id.contains(" #"));
    let mut families: FxHashMap<_, _> = numbered.map(|id| (key(id), Family::default())).collect();
    if families.is_empty() {
        return Vec::new();
    }
    for (meeting, id) in made_up {
        if let Some(family) = families.get_mut(&key(id)) {
            family.current.push(meeting);
        }
    }
    for (id, entry, title, booking) in known {
        if let Some(family) = families.get_mut(&key(id)).filter(|_| !is_given(event, id)) {
            family.earlier.push(EarlierMeeting {
                id,
                entry: entry.as_deref(),
                title: title.as_deref(),
                booking,
                began: booking.is_some_and(&began),
            });
        }
    }
    families.into_values().collect()
}

impl Family<'_> {
    /// For each current member, the position of the earlier member that it is matched with.
    fn pair_up(&self, event: &Event, clock: &Clock) -> Vec<Option<usize>> {
        let by_id: FxHashMap<_, _> = self.earlier.iter().map(|it| fold(it.id)).zip(0..).collect();
        let mut partners = vec![None; self.current.len()];
        let mut is_taken = vec![false; self.earlier.len()];
        for &criterion in Criterion::VARIANTS {
            // Among equally good matches, a meeting prefers the one whose id it already has.
            for (&meeting, partner) in self.current.iter().zip(&mut partners) {
                if partner.is_none()
                    && let Some(&own) = by_id.get(&fold(&event.meetings[meeting]))
                    && !is_taken[own]
                    && criterion.key_of_earlier(&self.earlier[own])
                        == Some(criterion.key(event, meeting))
                    && criterion.admits(event, clock, meeting, &self.earlier[own])
                {
                    (*partner, is_taken[own]) = (Some(own), true);
                }
            }
            if matches!(criterion, Criterion::Position) {
                break;
            }
            let mut free: FxHashMap<_, Vec<usize>> = FxHashMap::default();
            for (index, known) in self.earlier.iter().enumerate().rev() {
                if let Some(key) = criterion.key_of_earlier(known).filter(|_| !is_taken[index]) {
                    free.entry(key).or_default().push(index);
                }
            }
            for (&meeting, partner) in self.current.iter().zip(&mut partners) {
                let suits =
                    |&it: &usize| criterion.admits(event, clock, meeting, &self.earlier[it]);
                if partner.is_none()
                    && let Some(alike) = free.get_mut(&criterion.key(event, meeting))
                    && let Some(back) = alike.iter().rev().take(MOST_COMPARED).position(suits)
                {
                    let found = alike.remove(alike.len() - 1 - back);
                    (*partner, is_taken[found]) = (Some(found), true);
                }
            }
        }
        partners
    }
}

impl Criterion {
    /// The key of a current meeting under this criterion. Only meetings with equal keys can match.
    fn key(self, event: &Event, meeting: MeetingId) -> String {
        match self {
            Self::EntryOfPlaced | Self::Entry => event.entry_digest(meeting),
            Self::TitleAndSpot | Self::Title => fold(event.title(meeting).unwrap_or_default()),
            Self::Spot | Self::Upcoming | Self::Position => String::new(),
        }
    }

    /// The key of an earlier meeting, or `None` if it cannot match under this criterion.
    fn key_of_earlier(self, known: &EarlierMeeting) -> Option<String> {
        match self {
            Self::EntryOfPlaced => known.booking.and(known.entry).map(str::to_owned),
            Self::Entry => known.entry.map(str::to_owned),
            Self::TitleAndSpot => Some(fold(known.booking?.title.as_deref().unwrap_or_default())),
            Self::Title => known.title.map(fold),
            Self::Spot | Self::Upcoming => (!known.began).then(String::new),
            Self::Position => Some(String::new()),
        }
    }

    fn admits(
        self,
        event: &Event,
        clock: &Clock,
        meeting: MeetingId,
        known: &EarlierMeeting,
    ) -> bool {
        !matches!(self, Self::TitleAndSpot | Self::Spot)
            || known
                .booking
                .is_some_and(|it| suits(event, clock, meeting, it))
    }
}

/// Whether a booking has the length, time and place that the meeting's entry asks for.
fn suits(event: &Event, clock: &Clock, meeting: MeetingId, booking: &Booking) -> bool {
    let (Problem::Meetings(problem), Some(slot)) = (&event.problem, clock.slot(booking)) else {
        return false;
    };
    let (wanted, Some(taken)) = (
        &problem.meetings[meeting.index()],
        problem.taken(meeting, slot),
    ) else {
        return false;
    };
    let place = booking.place.as_ref().and_then(|it| event.places.find(it));
    let has_type = |wanted| {
        place.is_some_and(|it| problem.places[it.index()].types().any(|own| own == wanted))
    };
    taken.len() == clock.length(slot, booking)
        && wanted.slot.is_none_or(|pin| pin == slot)
        && wanted.within.as_ref().is_none_or(|it| it.covers(&taken))
        && (wanted.place.is_none() || wanted.places().any(|pin| Some(pin) == place))
        && (wanted.place_type.is_none() || wanted.place_types().any(has_type))
}
