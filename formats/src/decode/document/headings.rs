//! What the headings of columns mean, as people word them.

use super::keys::{self, Keys};
use crate::names;

/// What a column of people's names may be headed, besides `name` or `people`.
#[rustfmt::skip]
const PEOPLE: &[&str] = &[
    "person", "participant", "attendee", "company", "organisation", "organization", "full_name",
    "teacher", "lecturer", "student", "group", "host", "guest", "buyer", "seller", "with", "who",
    "nom", "nombre", "nome", "naam", "namn", "navn",
];

/// Columns that organisers keep for themselves. Any other unknown one might be a misspelt rule.
#[rustfmt::skip]
const REMARKS: &[&str] = &[
    "note", "comment", "remark", "description", "email", "e_mail", "phone", "contact", "website",
    "country", "department", "no", "nr", "row", "unnamed",
];

/// What a row or a column of sums is called, in the languages of Doodle.
#[rustfmt::skip]
const SUMS: &[&str] = &[
    "count", "total", "totals", "sum", "nombre", "antall", "antal", "anzahl", "aantal", "summe",
    "recuento", "cantidad", "número", "conteggio", "totale", "contagem", "liczba", "määrä",
    "počet",
];

/// Whether `text` heads a row or a column of sums.
pub(crate) fn is_sum_heading(text: &str) -> bool {
    SUMS.contains(&names::fold(text).trim_end_matches(':'))
}

/// Whether `text` heads a column of people's names. `Person 1` is one of the names.
pub(crate) fn is_name_heading(text: &str) -> bool {
    let heading = plain(text);
    let heading = heading.strip_suffix('s').unwrap_or(&heading);
    ["name", "people"]
        .iter()
        .chain(PEOPLE)
        .any(|known| *known == heading)
}

/// A heading in the form of a key: `Max per day` is `max_per_day`.
pub(super) fn plain(heading: &str) -> String {
    let heading = names::fold(&heading[..heading.floor_char_boundary(100)]);
    let words = heading
        .split(|c: char| !c.is_alphanumeric() && c != '#')
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

/// A heading without its plural or its number: `Companies`, `Person 2`, `Company A`.
fn stem(heading: &str) -> &str {
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let stem = stem
        .rsplit_once('_')
        .filter(|(_, last)| last.len() == 1)
        .map_or(stem, |(stem, _)| stem);
    stem.strip_suffix('s').unwrap_or(stem)
}

/// The one of `keys` that `heading` stands for.
pub(super) fn key_of(heading: &str, keys: &Keys) -> Option<&'static str> {
    let written = plain(heading).replace('_', "");
    let find = |keys: &Keys, name: &str| {
        let mut all = keys.all.iter().map(|key| key.name);
        all.find(|key| key.replace('_', "") == name)
    };
    let is_person = std::ptr::eq(keys, &raw const keys::PERSON);
    let weight = || {
        find(
            &keys::PERSONAL_WEIGHTS,
            written.trim_start_matches("weights"),
        )
    };
    let alias = || match stem(&plain(heading)) {
        _ if heading.starts_with('#') => None,
        "room" | "table" | "booth" => find(keys, "place").or(find(keys, "name")),
        "place" if !is_person => find(keys, "name"),
        "day" => find(keys, "weekday"),
        "time" | "start" => find(keys, "at"),
        "seat" => find(keys, "capacity"),
        stem if stem == "people" || stem == "name" || PEOPLE.contains(&stem) => {
            let is_numbered = stem != "name" || written.len() > "name".len();
            find(keys, "people")
                .filter(|_| is_numbered)
                .or(is_person.then_some("name"))
        }
        _ => None,
    };
    find(keys, &written)
        .or_else(|| weight().filter(|_| is_person))
        .or_else(alias)
}

/// Whether `heading` is over a column that organisers keep for themselves.
pub(crate) fn is_remark_heading(heading: &str) -> bool {
    heading.starts_with('#') || REMARKS.contains(&stem(&plain(heading)))
}
