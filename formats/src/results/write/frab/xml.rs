//! The schedule in XML.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use super::ids::fits_xml;
use super::{Entry, Schedule, duration};
use crate::Link;
use crate::event::programme::is_color;

/// The only length of a pretalx code that the XML schema allows.
const CODE_LENGTH: usize = 6;

/// An element's attributes. Those without a value are left out.
type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

pub(super) fn write(schedule: &Schedule, out: impl Write) -> io::Result<()> {
    let mut xml = Xml(Writer::new_with_indent(out, b' ', 2));
    let declaration = BytesDecl::new("1.0", Some("UTF-8"), None);
    xml.0.write_event(Event::Decl(declaration))?;
    xml.element("schedule", &[], |xml| {
        let version = Some(env!("CARGO_PKG_VERSION"));
        xml.empty(
            "generator",
            &[("name", Some("convene")), ("version", version)],
        )?;
        xml.text("version", &schedule.version)?;
        xml.element("conference", &[], |xml| conference(xml, schedule))?;
        (0..schedule.days.len()).try_for_each(|position| day(xml, schedule, position))
    })?;
    xml.0.get_mut().write_all(b"\n")
}

fn conference(xml: &mut Xml<impl Write>, schedule: &Schedule) -> io::Result<()> {
    let (identity, [first, last]) = (&schedule.conference.identity, schedule.dates());
    xml.text("title", &schedule.report.event)?;
    xml.text("acronym", &schedule.acronym)?;
    xml.text("start", &first.to_string())?;
    xml.text("end", &last.to_string())?;
    xml.text("days", &schedule.days.len().to_string())?;
    xml.text("timeslot_duration", &schedule.slot_length())?;
    xml.optional("base_url", schedule.web_uri(identity.base_url.as_ref()))?;
    xml.optional("logo", schedule.web_uri(identity.logo.as_ref()))?;
    xml.optional("url", schedule.web_uri(identity.url.as_ref()))?;
    xml.optional("time_zone_name", schedule.report.timezone.clone())?;
    if let Some(color) = identity.color.as_deref().filter(|it| is_color(it)) {
        xml.empty("color", &[("primary", Some(color))])?;
    }
    schedule.conference.tracks.iter().try_for_each(|track| {
        let color = track.color.as_deref().filter(|it| is_color(it));
        xml.empty("track", &[("name", Some(&track.name)), ("color", color)])
    })
}

fn day(xml: &mut Xml<impl Write>, schedule: &Schedule, position: usize) -> io::Result<()> {
    let day = &schedule.days[position];
    let (index, date) = ((position + 1).to_string(), day.hours.date.to_string());
    let [start, end] = [day.hours.start, day.hours.end].map(|it| it.to_string());
    let attributes = [
        ("index", &index),
        ("date", &date),
        ("start", &start),
        ("end", &end),
    ];
    let attributes = attributes.map(|(name, value)| (name, Some(value.as_str())));
    xml.element("day", &attributes, |xml| {
        for (position, (room, guid)) in schedule.rooms.iter().enumerate() {
            let guid = guid.to_string();
            let attributes = [("name", Some(&*room.name)), ("guid", Some(&*guid))];
            let mut talks = day.talks.get(&position).into_iter().flatten();
            xml.element("room", &attributes, |xml| {
                talks.try_for_each(|entry| event(xml, schedule, &room.name, entry))
            })?;
        }
        Ok(())
    })
}

fn event(
    xml: &mut Xml<impl Write>,
    schedule: &Schedule,
    room: &str,
    entry: &Entry,
) -> io::Result<()> {
    let Entry { talk, ids, .. } = entry;
    let (guid, number) = (ids.guid.to_string(), ids.number.to_string());
    let code = ids.code.as_deref().filter(|it| it.len() == CODE_LENGTH);
    let attributes = [
        ("guid", Some(&*guid)),
        ("id", Some(&*number)),
        ("code", code),
    ];
    xml.element("event", &attributes, |xml| {
        xml.text("date", &entry.start.to_string())?;
        xml.text("start", &entry.clock())?;
        xml.text("duration", &duration(entry.minutes))?;
        xml.text("room", room)?;
        xml.optional("slug", Some(ids.slug.clone()).filter(|it| fits_xml(it)))?;
        xml.optional("url", schedule.web_uri(entry.booking.url.as_ref()))?;
        xml.text("title", &entry.title)?;
        for (name, text) in [
            ("subtitle", talk.subtitle.as_deref()),
            ("track", talk.track.as_deref()),
            ("type", talk.session_type.as_deref()),
            ("language", talk.language.as_deref()),
            ("abstract", Some(entry.summary())),
            ("description", talk.description.as_deref()),
        ] {
            xml.text(name, text.unwrap_or_default())?;
        }
        xml.optional("logo", schedule.web_uri(talk.logo.as_ref()))?;
        xml.optional("feedback_url", schedule.web_uri(talk.feedback_url.as_ref()))?;
        if talk.do_not_record.is_some() || talk.recording_license.is_some() {
            xml.element("recording", &[], |xml| {
                xml.text(
                    "license",
                    talk.recording_license.as_deref().unwrap_or_default(),
                )?;
                xml.text("optout", &talk.do_not_record.unwrap_or(false).to_string())
            })?;
        }
        xml.element("persons", &[], |xml| {
            entry.persons.iter().try_for_each(|person| {
                let (guid, number) = (person.guid.to_string(), person.number.to_string());
                let attributes = [("id", Some(&*number)), ("guid", Some(&*guid))];
                xml.element("person", &attributes, |xml| xml.content(person.name))
            })
        })?;
        links(xml, ["links", "link"], &talk.links)?;
        links(xml, ["attachments", "attachment"], &talk.attachments)
    })
}

fn links(xml: &mut Xml<impl Write>, [list, item]: [&str; 2], all: &[Link]) -> io::Result<()> {
    xml.element(list, &[], |xml| {
        all.iter().try_for_each(|link| {
            let attributes = [("href", Some(&*link.url)), ("type", link.kind.as_deref())];
            let title = link.title.as_ref().unwrap_or(&link.url);
            xml.element(item, &attributes, |xml| xml.content(title))
        })
    })
}

/// An XML writer that escapes all text, and replaces characters that XML cannot hold.
struct Xml<W: Write>(Writer<W>);

impl<W: Write> Xml<W> {
    fn element(
        &mut self,
        name: &str,
        attributes: Attributes,
        inside: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.0.write_event(Event::Start(tag(name, attributes)))?;
        inside(self)?;
        self.0.write_event(Event::End(BytesEnd::new(name)))
    }

    fn empty(&mut self, name: &str, attributes: Attributes) -> io::Result<()> {
        self.0.write_event(Event::Empty(tag(name, attributes)))
    }

    fn content(&mut self, text: &str) -> io::Result<()> {
        self.0
            .write_event(Event::Text(BytesText::new(&legal(text))))
    }

    fn text(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.element(name, &[], |xml| xml.content(text))
    }

    fn optional(&mut self, name: &str, text: Option<String>) -> io::Result<()> {
        text.map_or(Ok(()), |text| self.text(name, &text))
    }
}

fn tag<'a>(name: &'a str, attributes: Attributes) -> BytesStart<'a> {
    let mut tag = BytesStart::new(name);
    for &(name, value) in attributes {
        if let Some(value) = value {
            tag.push_attribute((name, &*legal(value)));
        }
    }
    tag
}

/// `text` with a space for each character that XML 1.0 cannot hold, even escaped.
fn legal(text: &str) -> String {
    let is_illegal = |c: char| c < ' ' && !"\t\n\r".contains(c) || "\u{fffe}\u{ffff}".contains(c);
    text.replace(is_illegal, " ")
}
