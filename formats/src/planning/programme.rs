//! Fills in the conference programme of a report.

use std::collections::BTreeMap;

use convene_heuristics::{Problem, SlotId};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use super::Planning;
use crate::results::report::{Catalogue, Conference, OpenDay, Room, Track};
use crate::{Booking, Event, Moment, Report, Talk};

impl Planning {
    /// Adds the conference, talks and speakers to `report`. Talks and speakers are sorted, so that
    /// reordering the rows of a sheet does not change the result.
    pub(super) fn describe_programme(&self, report: &mut Report) {
        let event = &self.event;
        if !event.has_programme() {
            return;
        }
        let earlier = self.earlier.as_ref().map(|it| Catalogue::of(&it.report));
        let talk = |booking: &Booking| match event.meetings.find(&booking.id) {
            Some(meeting) => Some(Talk {
                id: booking.id.clone(),
                ..Talk::clone(event.meeting_particulars(meeting).talk.as_ref()?)
            }),
            // The talk has been held and then deleted from the event, so its details come from the
            // earlier schedule.
            None => Some(earlier.as_ref()?.talk(booking).clone()).filter(|it| !it.id.is_empty()),
        };
        report.talks = report.meetings.iter().filter_map(talk).collect();
        report.talks.sort_unstable_by(|a, b| a.id.cmp(&b.id));

        let speaking: FxHashSet<_> = report.meetings.iter().flat_map(|it| &it.people).collect();
        let speakers = event.programme.speakers.values();
        let speakers = speakers.filter(|it| speaking.contains(&it.name));
        report.speakers = speakers.cloned().collect();
        report.speakers.sort_unstable_by(|a, b| a.name.cmp(&b.name));

        // A past talk still lists its lane among its people, even if its track has since changed.
        let earlier = self.earlier.iter().flat_map(|it| &it.report.conference);
        let past = earlier.flat_map(|it| it.lanes.iter().cloned());
        let mut lanes = self.people(&event.programme.lanes);
        lanes.extend(past);
        lanes.retain(|it| speaking.contains(it));
        lanes.sort_unstable();
        lanes.dedup();
        report.conference = Some(conference(event, lanes));
    }
}

fn conference(event: &Event, lanes: Vec<String>) -> Conference {
    let programme = &event.programme;
    let room = |(place, name): (_, &str)| {
        let particulars = event.place_particulars(place);
        Room {
            name: name.to_owned(),
            guid: programme.room_guids.get(&place).cloned(),
            capacity: match &event.problem {
                Problem::Meetings(problem) => problem.places[place.index()].capacity,
                Problem::Groups(_) => None,
            },
            details: particulars.details.as_deref().map(str::to_owned),
            url: particulars.url.as_deref().map(str::to_owned),
        }
    };
    let tracks = programme.tracks.iter().map(|track| Track {
        name: track.name.clone(),
        color: track.color.clone(),
    });
    Conference {
        identity: programme.identity.clone(),
        slot_minutes: usual_slot(event),
        days: days(event),
        rooms: event.places.iter().map(room).collect(),
        tracks: tracks.collect(),
        lanes,
    }
}

/// The commonest length of a dated slot.
fn usual_slot(event: &Event) -> Option<u32> {
    let slots = event.timeline.slots();
    let mut counts = BTreeMap::<_, u32>::new();
    for slot in slots.ids().filter(|_| event.timeline.is_dated()) {
        *counts
            .entry(slots[slot].end - slots[slot].start)
            .or_default() += 1;
    }
    Some(counts.into_iter().max_by_key(|it| it.1)?.0)
}

/// The days that `conference` lists, and those with slots.
fn days(event: &Event) -> Vec<OpenDay> {
    let timeline = &event.timeline;
    let of_slots = (0..).zip(timeline.dates()).filter_map(|(day, &date)| {
        let slots = timeline.slots().of_day(day);
        let start = timeline.start(SlotId(slots.start))?;
        let end = timeline.end(SlotId(slots.end - 1))?;
        Some((date, start.timestamp()..end.timestamp()))
    });
    let mut days: BTreeMap<_, _> = of_slots.collect();
    days.extend(event.programme.days.iter().cloned());
    let moment = |time: Timestamp| Moment {
        clock: timeline.zone().unwrap_or(&TimeZone::UTC).to_datetime(time),
        offset: timeline.zone().map(|zone| zone.to_offset(time)),
    };
    let day = |(date, hours): (_, std::ops::Range<_>)| OpenDay {
        date,
        start: moment(hours.start),
        end: moment(hours.end),
    };
    days.into_iter().map(day).collect()
}
