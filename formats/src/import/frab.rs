//! The schedule that frab, pretalx and Pentabarf export, as XML or as JSON.

use jiff::SignedDuration;
use jiff::civil::{Date, Time};

use super::fields::{self, Fields};
use super::source::{Session, Source};
use crate::addresses::absolute;
use crate::decode::document::Node;
use crate::decode::document::xml::TEXT;
use crate::error::{Result, quote};
use crate::event::particulars::is_link;
use crate::event::programme::is_color;
use crate::{Identity, Link, Moment, Speaker, Talk, limits};

/// The length in minutes of a talk that has none, if the schedule gives no slot length either.
const SHORTEST: u32 = 5;

/// The latest time of day before which a talk is taken to be in the night after its listed date.
/// Pentabarf's `day_change` may be as late as 09:00, but a talk at 08:30 is a morning talk.
const DAWN: u32 = 7 * 60;

struct Reader<'a> {
    source: &'a mut Source,
    /// A talk that has only a time of day, and starts before this minute, is on the next date.
    day_change: u32,
    /// Whether a duration such as `1:02:30` means days, hours and minutes, as it does in pretalx.
    counts_days: bool,
}

/// Reads the `schedule` of a `document`.
pub(super) fn read(document: &Fields, source: &mut Source) -> Result<()> {
    let schedule = document.part("schedule");
    let conference = schedule.part("conference");
    describe(&schedule, &conference, source)?;
    let generators = [document, &schedule].map(|it| it.part("generator").line(&["name"]));
    let day_change = conference.line(&["day_change"]).and_then(|it| minutes(&it));
    let mut reader = Reader {
        source,
        day_change: day_change.unwrap_or(0),
        counts_days: generators.contains(&Some("pretalx".to_owned())),
    };
    let in_json = conference.list("days", "day").into_iter();
    let mut days = schedule.all("day").chain(in_json.filter(|it| it.is_map()));
    days.try_for_each(|day| day.at.check(reader.day(&Fields::of(day))))
}

fn describe(schedule: &Fields, conference: &Fields, source: &mut Source) -> Result<()> {
    let base_url = [schedule, conference]
        .iter()
        .find_map(|it| it.line(&["base_url"]));
    let base_url = base_url.filter(|it| is_link(it));
    let link = |key| absolute(&conference.line(&[key])?, base_url.as_deref());
    let color = ["colors", "color"].map(|key| conference.part(key).line(&["primary"]));
    source.identity = Identity {
        acronym: conference.name(&["acronym"]),
        url: link("url").filter(|it| is_link(it)),
        logo: link("logo").filter(|it| is_link(it)),
        color: color.into_iter().flatten().find(|it| is_color(it)),
        base_url,
    };
    source.title = conference.name(&["title"]);
    source.zone_name = conference.line(&["time_zone_name", "timezone", "time_zone"]);
    source.city = conference.name(&["city"]);
    let slot = conference.line(&["timeslot_duration"]);
    source.slot_minutes = slot.and_then(|it| minutes(&it)).filter(|&it| it > 0);
    for room in conference.list("rooms", "room") {
        room.at
            .check(super::pretalx::room(&Fields::of(room), source))?;
    }
    let lists = [conference, schedule].map(|it| it.list("tracks", "track"));
    for node in conference.all("track").chain(lists.into_iter().flatten()) {
        let track = Fields::of(node);
        if let Some(name) = track.name(&["name"]).or_else(|| fields::name(node)) {
            node.at.check(source.track(&name, track.line(&["color"])))?;
        }
    }
    Ok(())
}

impl Reader<'_> {
    fn day(&mut self, day: &Fields) -> Result<()> {
        let hours = day
            .moment(&["day_start", "start"])
            .zip(day.moment(&["day_end", "end"]));
        let date = day.line(&["date"]).and_then(|it| date(&it));
        let date = date.or(hours.map(|it| it.0.clock.date()));
        if let Some(date) = date {
            self.source
                .days
                .push((date, hours.map(|(start, end)| start..end)));
            limits::DAYS.check(self.source.days.len())?;
        }
        let opens = hours.map(|it| it.0.clock.hour() as u32 * 60 + it.0.clock.minute() as u32);
        let day_of_talks = (date, opens.unwrap_or(self.day_change).min(DAWN));

        let in_json = day
            .get(&["rooms"])
            .and_then(Node::pairs)
            .into_iter()
            .flatten();
        let mut rooms: Vec<(_, Vec<_>)> = Vec::new();
        for (name, talks) in in_json {
            let room = fields::name(name).map(|it| self.source.room(&it));
            rooms.push((room.transpose()?, talks.entries().collect()));
        }
        for room in day.all("room").map(Fields::of) {
            let position = super::pretalx::room(&room, self.source)?;
            rooms.push((position, room.all("event").collect()));
        }
        rooms.push((None, day.all("event").collect()));
        for (room, talks) in rooms {
            for talk in talks {
                talk.at
                    .check(self.talk(&Fields::of(talk), day_of_talks, room))?;
            }
        }
        Ok(())
    }

    fn talk(
        &mut self,
        event: &Fields,
        day: (Option<Date>, u32),
        room: Option<usize>,
    ) -> Result<()> {
        let title = event.name(&["title"]);
        let Some(id) = event.name(&["guid", "id", "code", "slug", "title"]) else {
            let remark = "this talk has neither an id nor a title, and is left out";
            self.source.note(event.node, remark.to_owned());
            return Ok(());
        };
        let title = title.unwrap_or_else(|| id.clone());
        let clock = event.line(&["start"]).and_then(|it| minutes(&it));
        let start = event.moment(&["date", "start"]);
        let start = start.or_else(|| start_by_clock(event, day, clock?));
        if start.is_none() {
            let remark = format!(
                "{} has no start that can be read, and is yet to be placed",
                quote(&title)
            );
            self.source.note(event.node, remark);
        }
        let own_room = event.name(&["room"]).map(|it| self.source.room(&it));
        let track = event
            .name(&["track"])
            .map(|it| self.source.track(&it, None));
        let persons = event.list("persons", "person").into_iter();
        let people = persons.filter_map(speaker).map(|it| self.source.person(it));
        let people = people.collect::<Result<_>>()?;
        let base = self.source.identity.base_url.as_deref();
        let url = event.line(&["url"]).and_then(|it| absolute(&it, base));
        let mut talk = Talk {
            id,
            ..talk(event, base)
        };
        talk.frab_id.take_if(|number| number.to_string() == talk.id);
        let session = Session {
            minutes: self.length(event, start, &title),
            talk,
            title,
            url: url.filter(|it| is_link(it)),
            track: track.transpose()?,
            room: own_room.transpose()?.or(room),
            people,
            start,
            clock: clock.and_then(|it| Time::new((it / 60 % 24) as i8, (it % 60) as i8, 0, 0).ok()),
            day: day.0,
        };
        self.source.add(session, event.node)
    }

    fn length(&mut self, event: &Fields, start: Option<Moment>, title: &str) -> u32 {
        let given = event.line(&["duration"]).and_then(|text| {
            let days = text
                .split_once(':')
                .filter(|(days, rest)| self.counts_days && days.len() == 1 && rest.contains(':'));
            match days {
                Some((days, rest)) => Some(days.parse::<u32>().ok()? * 24 * 60 + minutes(rest)?),
                None => text
                    .parse::<u16>()
                    .map(u32::from)
                    .ok()
                    .or_else(|| minutes(&text)),
            }
        });
        let until_end = || {
            start?
                .minutes_until(event.moment(&["end"])?)
                .try_into()
                .ok()
        };
        let length = given.or_else(until_end).filter(|&it| it > 0);
        length.unwrap_or_else(|| {
            let minutes = self.source.slot_minutes.unwrap_or(SHORTEST);
            let remark = format!(
                "{} has no length, and is given {minutes} minutes",
                quote(title)
            );
            self.source.note(event.node, remark);
            minutes
        })
    }
}

/// The start of a talk that has only a time of day.
fn start_by_clock(event: &Fields, (day, dawn): (Option<Date>, u32), clock: u32) -> Option<Moment> {
    let own = event.line(&["date"]).and_then(|it| date(&it));
    let is_at_night = clock < dawn && own.is_none_or(|own| Some(own) == day);
    let minutes = clock + if is_at_night { 24 * 60 } else { 0 };
    let midnight = own.or(day)?.to_datetime(Time::midnight());
    Some(Moment {
        clock: midnight
            .checked_add(SignedDuration::from_mins(minutes.into()))
            .ok()?,
        offset: None,
    })
}

/// The descriptive fields of a talk, which do not affect scheduling. Relative addresses are
/// resolved against `base`.
fn talk(event: &Fields, base: Option<&str>) -> Talk {
    let whole = |address: String| match absolute(&address, base) {
        Some(whole) if address.starts_with('/') => whole,
        _ => address,
    };
    let links = |list, item| -> Vec<_> {
        let links = event.list(list, item).into_iter().filter_map(|node| {
            let link = Fields::of(node);
            let url = link.line(&["url", "href"]);
            let title = link.line(&["title", TEXT]);
            let url = url
                .or_else(|| title.clone())
                .or_else(|| fields::line(node).filter(|_| !node.is_map()))?;
            Some(Link {
                title: title.filter(|it| *it != url),
                kind: link.line(&["type"]),
                url: whole(url),
            })
        });
        links.collect()
    };
    let recording = event.part("recording");
    Talk {
        subtitle: event.line(&["subtitle"]),
        session_type: event.line(&["type"]),
        language: event.line(&["language"]),
        summary: event.text(&["abstract"]),
        description: event.text(&["description"]),
        links: links("links", "link"),
        attachments: links("attachments", "attachment"),
        logo: event.line(&["logo"]).map(whole),
        feedback_url: event.line(&["feedback_url"]).map(whole),
        do_not_record: event
            .flag(&["do_not_record"])
            .or(recording.flag(&["optout"])),
        recording_license: event
            .line(&["recording_license"])
            .or(recording.line(&["license"])),
        slug: event.line(&["slug"]),
        frab_id: event.number(&["id"]),
        pretalx_id: event.line(&["code"]),
        ..Talk::default()
    }
}

fn speaker(node: Node) -> Option<Speaker> {
    let person = Fields::of(node);
    let name = person.name(&["public_name", "full_public_name", "name", TEXT]);
    Some(Speaker {
        name: name.or_else(|| fields::name(node).filter(|_| !node.is_map()))?,
        public_name: None,
        biography: person.text(&["biography"]),
        avatar: person.line(&["avatar"]),
        guid: person.line(&["guid"]),
        frab_id: person.number(&["id"]),
        pretalx_id: person.line(&["code"]),
    })
}

fn date(text: &str) -> Option<Date> {
    let date: Date = text.get(.."2030-03-12".len())?.parse().ok()?;
    fields::YEARS.contains(&date.year()).then_some(date)
}

/// The minutes of `1:30` or `01:30:00`. The hours may pass 24.
fn minutes(text: &str) -> Option<u32> {
    let mut parts = text.split(':').map(|it| it.trim().parse::<u16>().ok());
    let (hours, minutes) = (parts.next()??, parts.next()??);
    parts
        .all(|it| it.is_some())
        .then(|| u32::from(hours) * 60 + u32::from(minutes))
}
