//! What a conference's programme says of its talks, speakers, rooms and tracks.

use std::ops::Range;

use convene_heuristics::{PersonId, PlaceId, SlotSet};
use jiff::Timestamp;
use jiff::civil::Date;
use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Event;

/// The programme's part of an event. Its talks are among each meeting's particulars.
#[derive(Clone, Debug, Default)]
pub(crate) struct Programme {
    /// Whether the event has the key `conference`.
    pub(crate) is_declared: bool,
    pub(crate) identity: Identity,
    /// When the doors are open on each date, in the terms of [`crate::Timeline::start`].
    pub(crate) days: Vec<(Date, Range<Timestamp>)>,
    pub(crate) tracks: Vec<Track>,
    /// The position of each of `tracks`, by its folded name.
    pub(crate) track_names: FxHashMap<String, usize>,
    /// The pseudo-people who attend all talks of a track so that those cannot overlap. The list is
    /// sorted.
    pub(crate) lanes: Vec<PersonId>,
    pub(crate) speakers: FxHashMap<PersonId, Speaker>,
    pub(crate) room_guids: FxHashMap<PlaceId, String>,
}

impl Event {
    /// Whether `name` is that of a pseudo-person who stands for a track.
    pub(crate) fn is_lane(&self, name: &str) -> bool {
        let lanes = &self.programme.lanes;
        !lanes.is_empty()
            && (self.people.find(name)).is_some_and(|it| lanes.binary_search(&it).is_ok())
    }

    /// Whether its results describe a conference.
    pub(crate) fn has_programme(&self) -> bool {
        let mut talks = self.of_meetings.values().filter_map(|it| it.talk.as_ref());
        self.public
            || self.programme.is_declared
            || !self.programme.tracks.is_empty()
            || talks.any(|talk| talk.track.is_some() || talk.summary.is_some())
    }
}

/// What a conference is known by.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Identity {
    /// Its short name, which sets its talks' guids apart from those of other conferences.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acronym: Option<String>,
    /// Its website.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// The address that relative links start from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_url: Option<String>,
    /// The address of its logo.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logo: Option<String>,
    /// Its colour, as `#rrggbb`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<String>,
}

/// A track, and the rules for those of its talks that have none of their own.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Track {
    pub(crate) name: String,
    pub(crate) color: Option<String>,
    pub(crate) places: Vec<PlaceId>,
    pub(crate) within: Option<SlotSet>,
    /// Whether its talks may overlap freely.
    pub(crate) parallel: bool,
}

/// What the programme says of a meeting, besides its title, people, time and place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Talk {
    /// The meeting's id.
    pub id: String,
    /// Its length, which may be less than that of its slots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minutes: Option<u32>,
    /// The line below its title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subtitle: Option<String>,
    /// The name of its track.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub track: Option<String>,
    /// What kind of session it is, such as a workshop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub session_type: Option<String>,
    /// The language that it is held in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    /// Its abstract.
    #[serde(rename = "abstract", skip_serializing_if = "Option::is_none")]
    pub summary: Option<String>,
    /// The longer text after the abstract.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// Pages about it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// Its slides and other files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Link>,
    /// The address of its picture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logo: Option<String>,
    /// Where listeners can rate it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feedback_url: Option<String>,
    /// Whether it must not be recorded, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub do_not_record: Option<bool>,
    /// The licence of its recording.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recording_license: Option<String>,
    /// What video teams name its files by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slug: Option<String>,
    /// Its number in the schedule format.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frab_id: Option<u32>,
    /// Its code in pretalx.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pretalx_id: Option<String>,
}

impl Talk {
    /// The approximate size of the talk in memory, in bytes.
    pub(crate) fn size(&self) -> usize {
        let texts = [
            &self.subtitle,
            &self.track,
            &self.session_type,
            &self.language,
            &self.summary,
            &self.description,
            &self.logo,
            &self.feedback_url,
            &self.recording_license,
            &self.slug,
            &self.pretalx_id,
        ];
        let links = self.links.iter().chain(&self.attachments);
        let links = links.flat_map(|it| [Some(&it.url), it.title.as_ref(), it.kind.as_ref()]);
        let all = texts.into_iter().map(Option::as_ref).chain(links);
        size_of::<Self>() + all.flatten().map(String::len).sum::<usize>()
    }
}

/// A link or an attachment of a talk.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Link {
    /// Its address, as it was given.
    pub url: String,
    /// What it is called.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// What it is, such as `slides`.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
}

impl Link {
    /// Reads an address alone, or `Title <address> type`.
    pub(crate) fn parse(text: &str) -> Self {
        let given = |it: &str| Some(it.trim().to_owned()).filter(|it| !it.is_empty());
        let parts = text.rsplit_once('<');
        let parts = parts.and_then(|(title, rest)| Some((title, rest.split_once('>')?)));
        let (title, (url, kind)) = parts.unwrap_or(("", (text, "")));
        Self {
            url: url.trim().to_owned(),
            title: given(title),
            kind: given(kind),
        }
    }

    /// The line that [`Self::parse`] reads.
    pub(crate) fn line(&self) -> String {
        let url = self.url.replace('<', "%3C").replace('>', "%3E");
        match (self.title.as_deref(), self.kind.as_deref()) {
            (None, None) => url,
            (title, kind) => {
                let kind = kind.unwrap_or_default().replace('<', "");
                let line = format!("{} <{url}> {kind}", title.unwrap_or_default());
                line.trim().to_owned()
            }
        }
    }
}

/// What the programme says of a person.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Speaker {
    /// Their name in the event, which is theirs alone.
    pub name: String,
    /// What the public sees in its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub public_name: Option<String>,
    /// Who they are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub biography: Option<String>,
    /// The address of their picture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub avatar: Option<String>,
    /// Their UUID in the schedule format.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guid: Option<String>,
    /// Their number in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frab_id: Option<u32>,
    /// Their code in pretalx.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pretalx_id: Option<String>,
}

/// Whether `text` is a colour of the form `#rrggbb`.
pub(crate) fn is_color(text: &str) -> bool {
    let digits = text.strip_prefix('#');
    digits.is_some_and(|it| it.len() == 6 && it.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

#[cfg(test)]
mod tests {
    use super::Link;

    #[test]
    fn a_link_comes_back_from_its_line() {
        for (title, kind) in [
            (None, None),
            (Some("a <b> c"), None),
            (None, Some("slides")),
        ] {
            let link = Link {
                url: "https://example.org/a;b,c".to_owned(),
                title: title.map(str::to_owned),
                kind: kind.map(str::to_owned),
            };
            assert_eq!(Link::parse(&link.line()), link);
        }
    }
}
