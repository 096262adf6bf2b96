//! The schedule as the XML and the JSON that frab and pretalx export, and that schedule apps and
//! video teams read. Both follow the schemas at <https://c3voc.de/wiki/schedule>.

mod ids;
mod json;
mod xml;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::{WriteError, labels};
use crate::addresses::absolute;
use crate::decode::zones;
use crate::fingerprint::fingerprint;
use crate::results::report::{Catalogue, Conference, OpenDay, Room};
use crate::{Booking, Moment, Report, Speaker, Talk};
pub(crate) use ids::acronym;
use ids::{IdAllocator, Ids};

/// The room of talks that have none, since the format requires one.
const NO_ROOM: &str = "No room";

/// The content that the XML and the JSON share, with everything that their schemas require filled
/// in.
struct Schedule<'a> {
    report: &'a Report,
    conference: &'a Conference,
    version: String,
    acronym: String,
    rooms: Vec<(Room, Uuid)>,
    days: Vec<Day<'a>>,
}

struct Day<'a> {
    hours: OpenDay,
    /// The day's talks, by the position of their room in [`Schedule::rooms`].
    talks: BTreeMap<usize, Vec<Entry<'a>>>,
}

struct Entry<'a> {
    booking: &'a Booking,
    talk: &'a Talk,
    ids: Ids,
    title: Cow<'a, str>,
    start: Moment,
    minutes: i64,
    persons: Vec<Person<'a>>,
}

struct Person<'a> {
    name: &'a str,
    guid: Uuid,
    number: u32,
    speaker: Option<&'a Speaker>,
}

impl Report {
    /// Writes the schedule as frab's XML. Apps detect an update by a change of `version`, which
    /// defaults to a digest of the programme.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the slots have no dates.
    pub fn write_frab_xml(&self, version: Option<u32>, out: impl Write) -> Result<(), WriteError> {
        let (catalogue, fallback) = (Catalogue::of(self), Conference::default());
        let schedule = Schedule::new(self, &catalogue, &fallback, version)?;
        Ok(xml::write(&schedule, out)?)
    }

    /// As [`Self::write_frab_xml`], in JSON.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the slots have no dates.
    pub fn write_frab_json(&self, version: Option<u32>, out: impl Write) -> Result<(), WriteError> {
        let (catalogue, fallback) = (Catalogue::of(self), Conference::default());
        let schedule = Schedule::new(self, &catalogue, &fallback, version)?;
        Ok(json::write(&schedule, out)?)
    }
}

impl<'a> Schedule<'a> {
    /// `fallback` stands in for the conference if the report has none.
    fn new(
        report: &'a Report,
        catalogue: &'a Catalogue,
        fallback: &'a Conference,
        version: Option<u32>,
    ) -> Result<Self, WriteError> {
        let conference = report.conference.as_ref().unwrap_or(fallback);
        let zone = report.timezone.as_deref().and_then(zones::known);
        let zone = zone.unwrap_or_else(TimeZone::system);
        let acronym = conference.identity.acronym.as_deref();
        let mut allocator = IdAllocator::new(report, catalogue, acronym);

        let mut rooms = conference.rooms.clone();
        let names = rooms.iter().map(|it| it.name.clone());
        let mut positions: FxHashMap<_, _> = names.zip(0..).collect();
        let mut days = BTreeMap::new();
        for hours in &conference.days {
            let [start, end] = [hours.start, hours.end].map(|it| with_offset(it, &zone));
            Day::covering(&mut days, hours.date, start, end);
        }
        for booking in report.bookings().iter().filter(|it| !it.missed) {
            let times = booking.start.zip(catalogue.end(booking));
            let ((start, end), date) = times.zip(booking.day_date()).ok_or(WriteError::Timeless)?;
            let [start, end] = [start, end].map(|it| with_offset(it, &zone));
            let name = booking.place.as_ref().or(booking.location.as_ref());
            let name = name.map_or(NO_ROOM, |it| it);
            let room = *positions.entry(name.to_owned()).or_insert_with(|| {
                rooms.push(Room {
                    name: name.to_owned(),
                    ..Room::default()
                });
                rooms.len() - 1
            });
            let persons = catalogue.speakers(booking);
            let persons: Vec<_> = persons
                .map(|(name, it)| allocator.person(name, it))
                .collect();
            let names = || persons.iter().map(|it| it.name).collect::<Vec<_>>();
            let title = labels::subject(report, booking);
            let title = title.unwrap_or_else(|| names().join(", ").into());
            let entry = Entry {
                booking,
                talk: catalogue.talk(booking),
                ids: allocator.talk(booking, catalogue.talk(booking), &title),
                title,
                start,
                minutes: start.minutes_until(end).max(0),
                persons,
            };
            let day = Day::covering(&mut days, date, start, end);
            day.talks.entry(room).or_default().push(entry);
        }
        if days.is_empty() {
            return Err(WriteError::Timeless);
        }
        let with_guid = |room: Room| {
            let guid = allocator.guid("room", &room.name, room.guid.as_deref());
            (room, guid)
        };
        Ok(Self {
            report,
            conference,
            version: version.map_or_else(|| digest(report), |it| it.to_string()),
            acronym: ids::acronym(acronym.unwrap_or(&report.event)),
            rooms: rooms.into_iter().map(with_guid).collect(),
            days: days.into_values().collect(),
        })
    }

    /// The dates of the first and the last day.
    fn dates(&self) -> [Date; 2] {
        [0, self.days.len() - 1].map(|day| self.days[day].hours.date)
    }

    fn slot_length(&self) -> String {
        duration(self.conference.slot_minutes.map_or(5, i64::from))
    }

    /// An address as an absolute URI, resolved against the conference's `base_url` if need be.
    fn uri(&self, address: Option<&String>) -> Option<String> {
        absolute(address?, self.conference.identity.base_url.as_deref())
    }

    /// As [`Self::uri`], but only for HTTP and HTTPS.
    fn web_uri(&self, address: Option<&String>) -> Option<String> {
        let is_on_the_web = |it: &String| it.starts_with("https://") || it.starts_with("http://");
        self.uri(address).filter(is_on_the_web)
    }
}

impl Day<'_> {
    /// The day of `date` in `days`, after adding it or extending its hours to cover `start` to
    /// `end`.
    fn covering(
        days: &mut BTreeMap<Date, Self>,
        date: Date,
        start: Moment,
        end: Moment,
    ) -> &mut Self {
        let day = days.entry(date).or_insert(Self {
            hours: OpenDay { date, start, end },
            talks: BTreeMap::new(),
        });
        if start.minutes_until(day.hours.start) > 0 {
            day.hours.start = start;
        }
        if day.hours.end.minutes_until(end) > 0 {
            day.hours.end = end;
        }
        day
    }
}

impl Entry<'_> {
    fn summary(&self) -> &str {
        let text = self.talk.summary.as_ref().or(self.booking.details.as_ref());
        text.map_or("", |it| it)
    }

    fn clock(&self) -> String {
        self.start.clock.strftime("%H:%M").to_string()
    }
}

/// Gives a moment the offset of `zone` if it has none, since the format requires one.
fn with_offset(moment: Moment, zone: &TimeZone) -> Moment {
    let offset = moment.offset;
    let offset = offset.unwrap_or_else(|| zone.to_offset(moment.instant(zone)));
    Moment {
        offset: Some(offset),
        ..moment
    }
}

fn duration(minutes: i64) -> String {
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

fn digest(report: &Report) -> String {
    let programme = (&report.conference, &report.talks, &report.speakers);
    let text = serde_json::to_vec(&(&report.event, report.bookings(), programme));
    format!("{:08x}", fingerprint(text.unwrap_or_default()) >> 96)
}
