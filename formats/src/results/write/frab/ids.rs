//! The guids, numbers and slugs that the schedule format requires.
//!
//! An id that the event gives is used if it is valid and not yet taken. Any other is derived from a
//! name, so that it stays the same in every version.

use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

use super::Person;
use crate::names::fold;
use crate::results::report::Catalogue;
use crate::results::write::labels::searchable;
use crate::{Booking, Report, Speaker, Talk, limits};

/// Derived numbers start here, far above those that conference systems assign. They stay below
/// 2^31, because apps store them as signed 32-bit integers.
const FIRST_DERIVED_NUMBER: u32 = 1_000_000_000;

/// The longest part of a slug that is taken from a title. Video teams use slugs as file names, so
/// they must be short.
const SLUG_BYTES: usize = 60;

/// The identifiers of one talk.
pub(super) struct Ids {
    pub(super) guid: Uuid,
    pub(super) number: u32,
    pub(super) code: Option<String>,
    pub(super) slug: String,
}

/// Assigns the ids of one schedule, and keeps them unique.
pub(super) struct IdAllocator<'a> {
    namespace: Uuid,
    acronym: String,
    /// For each number that the event gives, the id of the talk that gets it. If several talks
    /// claim a number, the one with the least id wins.
    owners: FxHashMap<u32, &'a str>,
    numbers: FxHashSet<u32>,
    /// The guids, codes and slugs that are taken. Their forms differ, so one set serves for all
    /// three.
    taken: FxHashSet<String>,
}

impl<'a> IdAllocator<'a> {
    pub(super) fn new(report: &'a Report, catalogue: &Catalogue, own: Option<&str>) -> Self {
        let mut owners = FxHashMap::default();
        for booking in report.bookings() {
            if let Some(number) = given_number(booking, catalogue.talk(booking)) {
                let owner = owners.entry(number).or_insert(&*booking.id);
                *owner = (*owner).min(&*booking.id);
            }
        }
        // The namespace comes from the acronym alone, so that renaming the event changes no guid.
        let namespace = format!("convene:{}", fold(own.unwrap_or_default()));
        Self {
            namespace: Uuid::new_v5(&Uuid::NAMESPACE_URL, namespace.as_bytes()),
            acronym: acronym(own.unwrap_or(&report.event)).replace('-', "_"),
            numbers: owners.keys().copied().collect(),
            owners,
            taken: FxHashSet::default(),
        }
    }

    /// The `given` guid if it is valid, or else one derived from `kind` and `name`.
    pub(super) fn guid(&self, kind: &str, name: &str, given: Option<&str>) -> Uuid {
        let given = given.and_then(|it| it.parse::<uuid::fmt::Hyphenated>().ok());
        let name = format!("{kind}:{}", fold(name));
        given.map_or_else(
            || Uuid::new_v5(&self.namespace, name.as_bytes()),
            Uuid::from,
        )
    }

    pub(super) fn talk(&mut self, booking: &Booking, talk: &Talk, title: &str) -> Ids {
        let mut guid = self.guid("talk", booking.key(), Some(booking.key()));
        // Derived guids can collide, because the ids of a benchmark file may differ only in case.
        while !self.taken.insert(guid.to_string()) {
            guid = Uuid::new_v5(&guid, booking.id.as_bytes());
        }
        let is_own = |number: &u32| self.owners.get(number) == Some(&&*booking.id);
        let given = given_number(booking, talk).filter(is_own);
        let number = given.unwrap_or_else(|| {
            let mut number = derived_number(guid);
            while !self.numbers.insert(number) {
                number += 1;
            }
            number
        });
        let code = talk.pretalx_id.clone();
        let code = code.filter(|it| is_code(it) && self.taken.insert(it.clone()));
        let given = talk.slug.as_deref().map(str::to_lowercase);
        let slug = given.filter(|it| is_slug(it) && self.taken.insert(it.clone()));
        let slug = slug.unwrap_or_else(|| {
            let slug = format!("{}-{number}-{}", self.acronym, slug_of(title));
            let mut slug = slug.trim_end_matches('-').to_owned();
            while !fits_xml(&slug) || !self.taken.insert(slug.clone()) {
                slug.push_str("-talk");
            }
            slug
        });
        Ids {
            guid,
            number,
            code,
            slug,
        }
    }

    pub(super) fn person<'b>(&self, name: &'b str, speaker: Option<&'b Speaker>) -> Person<'b> {
        let guid = self.guid("person", name, speaker.and_then(|it| it.guid.as_deref()));
        let public = speaker.and_then(|it| it.public_name.as_deref());
        Person {
            name: public.unwrap_or(name),
            guid,
            number: speaker
                .and_then(|it| it.frab_id)
                .unwrap_or(derived_number(guid)),
            speaker,
        }
    }
}

fn given_number(booking: &Booking, talk: &Talk) -> Option<u32> {
    let is_valid = |&number: &u32| number > 0 && limits::FRAB_ID.check(number).is_ok();
    talk.frab_id.or(booking.id.parse().ok()).filter(is_valid)
}

fn derived_number(guid: Uuid) -> u32 {
    FIRST_DERIVED_NUMBER + (guid.as_u128() % u128::from(FIRST_DERIVED_NUMBER)) as u32
}

/// Whether the JSON schema accepts `text` as a pretalx code.
pub(super) fn is_code(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit();
    !text.is_empty() && text.bytes().all(is_allowed)
}

/// Whether the JSON schema accepts `text` as a slug.
fn is_slug(text: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
    text.len() > 1
        && text.ends_with(is_plain)
        && text.chars().all(|c| is_plain(c) || "-_".contains(c))
}

/// Whether the stricter XML schema also accepts a slug.
pub(super) fn fits_xml(slug: &str) -> bool {
    let parts = slug.split_once('-');
    parts.is_some_and(|(first, rest)| first.len() >= 4 && rest.len() >= 4)
}

/// The words of `text` in plain letters and digits, with hyphens between them.
fn slug_of(text: &str) -> String {
    let plain = searchable(text);
    let words = plain.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|it| !it.is_empty()).collect();
    let mut slug = words.join("-");
    slug.truncate(SLUG_BYTES);
    slug
}

/// Turns a name into an acronym that the XML schema accepts: four or more lower-case letters,
/// digits, `-` or `_`.
pub(crate) fn acronym(name: &str) -> String {
    let lower = name.to_lowercase();
    let acronym = if is_slug(&lower) {
        lower
    } else {
        slug_of(name)
    };
    format!("{acronym:_<4}")
}
