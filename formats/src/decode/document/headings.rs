//! Recognises the many ways in which people word column headings.

use super::keys::{self, Keys};
use crate::names;

/// The word for a name, in the languages of the polls.
#[rustfmt::skip]
const NAME: &[&str] = &[
    "name", "names", "nom", "nombre", "nome", "naam", "namn", "navn", "nimi", "név", "jméno",
    "meno", "ime", "imię", "имя", "фио", "isim", "i\u{307}sim", "izena", "tên", "anv", "名前", "氏名",
    "姓名", "이름", "όνομα", "نام",
];

/// The words that a form may put around one of [`NAME`], as in `What is your full name?`
#[rustfmt::skip]
const AROUND_NAME: &[&str] = &[
    "your", "full", "display", "what", "is", "s", "please", "enter", "the", "votre", "ton",
    "complet", "ihr", "dein", "vollständiger", "su", "tu", "completo", "il", "tuo", "seu", "je",
    "uw", "volledige", "and", "et", "und", "y", "e", "i", "en", "vor", "first", "last",
];

#[rustfmt::skip]
const GIVEN: &[&str] = &[
    "first_name", "firstname", "given_name", "forename", "first", "prénom", "prenom", "vorname",
    "voornaam", "förnamn", "fornavn", "etunimi",
];

#[rustfmt::skip]
const FAMILY: &[&str] = &[
    "last_name", "lastname", "family_name", "surname", "last", "nom_de_famille", "nachname",
    "familienname", "achternaam", "apellido", "apellidos", "cognome", "cognoms", "sobrenome",
    "apelido", "nazwisko", "efternamn", "etternavn", "efternavn", "sukunimi", "фамилия",
];

/// Headings that refer to people by their role.
#[rustfmt::skip]
const ROLES: &[&str] = &[
    "people", "person", "participant", "attendee", "teacher", "lecturer", "student", "host",
    "guest", "buyer", "seller", "with", "who", "speaker", "presenter", "moderator", "respondent",
    "teilnehmer", "participante", "partecipante", "deelnemer",
];

/// Headings for organisations. Such a column either names an attendee or only describes one.
const BODIES: &[&str] = &["company", "organisation", "organization", "group"];

/// Other headings for keys. Each stands for the first of its keys that the list accepts.
#[rustfmt::skip]
const ALIASES: &[(&[&str], &[&str])] = &[
    (&["room", "table", "booth", "place"], &["place", "name"]),
    (&["day"], &["weekday"]),
    (&["time", "start", "start_time", "begin", "time_slot"], &["at", "slot"]),
    (&["seat"], &["capacity"]),
    (&["talk", "session", "subject", "topic", "talk_title", "session_title", "proposal_title"], &["title"]),
    (&["length", "minute", "duration_min", "duration_minute", "length_min"], &["duration"]),
    (&["requested_by", "requester", "requestor", "asked_by", "sender"], &["from"]),
    (&["requested", "requested_with", "asked_for", "wants_to_meet", "recipient", "wish", "wishe", "choice", "preference"], &["to"]),
    (&["score", "point", "weight"], &["value"]),
    (&["ranking"], &["rank"]),
    (&["email_addres", "e_mail_addres", "your_email", "your_email_addres", "mail", "e_mail_adresse", "courriel", "correo"], &["email"]),
];

/// Headings of columns that organisers keep for their own use. They are never taken for misspelt
/// keys.
#[rustfmt::skip]
const REMARKS: &[&str] = &[
    "note", "comment", "remark", "description", "email", "e_mail", "phone", "contact", "website",
    "country", "county", "department", "no", "nr", "row", "unnamed", "site", "side", "term",
    "form", "bank", "bus", "plan",
];

/// What a row or a column of sums is called, in the languages of Doodle.
#[rustfmt::skip]
const SUMS: &[&str] = &[
    "count", "total", "totals", "sum", "nombre", "antall", "antal", "anzahl", "aantal", "summe",
    "recuento", "cantidad", "número", "conteggio", "totale", "contagem", "liczba", "määrä",
    "počet", "grand total", "subtotal", "gesamt", "totaal",
];

#[rustfmt::skip]
const STARTS: &[&str] = &[
    "from", "start", "start_time", "begin", "von", "beginn", "de", "du", "début", "desde",
    "inicio", "da", "dalle", "van", "från", "fra", "od",
];

#[rustfmt::skip]
const ENDS: &[&str] = &[
    "to", "end", "end_time", "until", "finish", "bis", "ende", "à", "au", "fin", "hasta", "alle",
    "fine", "tot", "till", "til", "até",
];

#[rustfmt::skip]
const DATES: &[&str] = &[
    "date", "day", "start_date", "weekday", "datum", "tag", "jour", "fecha", "día", "dia", "data",
    "giorno", "dag",
];

/// The way in which a heading refers to people, from the most certain to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Naming {
    Name,
    Role,
    Body,
}

/// Whether `text` heads a row or a column of sums.
pub(crate) fn is_sum(text: &str) -> bool {
    SUMS.contains(&names::fold(text).trim_end_matches(':'))
}

pub(crate) fn is_start(text: &str) -> bool {
    STARTS.contains(&singular(&plain(text)).as_str())
}

pub(crate) fn is_end(text: &str) -> bool {
    let text = plain(text);
    ENDS.contains(&text.as_str()) || text == "ends"
}

pub(crate) fn is_date(text: &str) -> bool {
    DATES.contains(&plain(text).as_str())
}

/// One end of a range of dates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edge {
    First,
    Last,
}

/// The words of a heading, with compounds such as `Enddatum` split in two.
fn words_of_dates(heading: &str) -> Vec<String> {
    let heading = plain(heading)
        .replace("datum", "_date")
        .replace("date", "_date");
    let words = heading.split('_').filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

fn edge_of_word(word: &str) -> Option<Edge> {
    if is_end(word) || word == "last" {
        Some(Edge::Last)
    } else {
        (is_start(word) || ["first", "anfangs"].contains(&word)).then_some(Edge::First)
    }
}

/// The end of a range that `heading` speaks of. A word for the end decides, because `de` in
/// `Date de fin` also means "from".
pub(super) fn edge(heading: &str) -> Option<Edge> {
    let words = words_of_dates(heading);
    let edges = words.iter().filter_map(|word| edge_of_word(word));
    edges.max_by_key(|&edge| edge == Edge::Last)
}

/// Whether `heading` names the first or the last date and nothing else, as `End date` does but
/// `Last modified date` does not.
pub(super) fn is_edge_date(heading: &str) -> bool {
    let words = words_of_dates(heading);
    let (dates, others): (Vec<_>, Vec<_>) = words.iter().partition(|word| is_date(word));
    !dates.is_empty() && !others.is_empty() && others.iter().all(|it| edge_of_word(it).is_some())
}

/// Whether `heading` belongs to a column that organisers keep for their own use.
pub(crate) fn is_remark(heading: &str) -> bool {
    heading.starts_with('#')
        || is_marking(heading)
        || REMARKS.contains(&stem(&plain(heading)).as_str())
}

/// Whether `heading` belongs to the points or feedback that a form adds to each question of a quiz.
pub(crate) fn is_marking(heading: &str) -> bool {
    ["Points - ", "Feedback - "]
        .iter()
        .any(|it| heading.starts_with(it))
        || ["[Score]", "[Feedback]"]
            .iter()
            .any(|it| heading.ends_with(it))
        || ["Total points", "Total score", "Quiz feedback"].contains(&heading)
}

/// The three headings with which Microsoft Forms begins each export, if `headings` begin so. They
/// number and time the answer, and are not the id and the start of a meeting.
pub(super) fn form_stamps<'a>(headings: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let first: Vec<_> = headings.take(3).collect();
    let is_form = (first.iter().map(|it| plain(it))).eq(["id", "start_time", "completion_time"]);
    if is_form { first } else { Vec::new() }
}

/// The way in which `heading` refers to people, if it does: `Your name`, `Person 2`,
/// `Company name`.
pub(crate) fn naming(heading: &str) -> Option<Naming> {
    let heading = plain(heading);
    let unnumbered = heading.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_part = |word: &&str| GIVEN.contains(word) || FAMILY.contains(word);
    let words = || unnumbered.split('_');
    let mut others = words().filter(|word| !AROUND_NAME.contains(word) && !is_part(word));
    // A heading that mentions both parts, such as `First and last name`, means the whole name.
    let is_whole = match others.next() {
        Some(word) if NAME.contains(&word) => {
            others.all(|word| word == "name") && !words().any(|it| it == "first" || it == "last")
                || words().filter(is_part).count() > 1
        }
        Some(_) => false,
        None => words().filter(is_part).count() > 1 || words().eq(["vor", "und", "nachname"]),
    };
    let role = role(&heading);
    let is_one_of = |all: &[&str]| all.contains(&role.as_str());
    [
        (is_whole && unnumbered != "nom_de_famille", Naming::Name),
        (is_one_of(ROLES), Naming::Role),
        (is_one_of(BODIES), Naming::Body),
    ]
    .into_iter()
    .find_map(|(fits, naming)| fits.then_some(naming))
}

/// Whether `text` can only be the heading of a column of names. `Person 1` does not count, because
/// it could itself be a name.
pub(crate) fn is_over_names(text: &str) -> bool {
    let is_numbered =
        |text: &str| text.ends_with(|c: char| c.is_ascii_digit()) || stem(text) != singular(text);
    naming(text).is_some() && !is_numbered(&plain(text)) || name_part(text).is_some()
}

/// The role that a heading names: `speaker` for both `Speaker 2` and `Speaker names`.
pub(crate) fn role(heading: &str) -> String {
    let stem = stem(&plain(heading));
    stem.strip_suffix("_name").map(self::stem).unwrap_or(stem)
}

/// Half of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Given,
    Family,
}

/// The part of a name that `heading` asks for, and whose name it is: `buyer` for
/// `Buyer first name`.
fn name_part(heading: &str) -> Option<(Part, String)> {
    naming(heading).is_none().then_some(())?;
    let heading = format!("_{}_", plain(heading).trim_start_matches("your_"));
    let parts = [(GIVEN, Part::Given), (FAMILY, Part::Family)];
    parts.into_iter().find_map(|(words, part)| {
        let whose = words.iter().find_map(|word| {
            let (before, after) = heading.split_once(&format!("_{word}_"))?;
            Some(format!("{before}_{after}").trim_matches('_').to_owned())
        })?;
        let is_someone = naming(&whose).is_some() || !whose.contains(char::is_alphabetic);
        is_someone.then_some((part, whose))
    })
}

/// Finds the pairs of `headings` for a given and a family name. Returns their positions and whose
/// name it is. If only one part has a heading, a plain `Name` is the other part. A given name may
/// also stand alone.
pub(crate) fn name_pairs(headings: &[&str]) -> Vec<(usize, Option<usize>, String)> {
    let parts: Vec<_> = headings.iter().map(|it| name_part(it)).collect();
    let whole = (headings.iter()).position(|it| NAME.contains(&plain(it).as_str()));
    let pair = |(at, part): (usize, &Option<(Part, String)>)| {
        let (part, whose) = part.clone()?;
        let is_other = |it: &Option<(Part, String)>| {
            it.as_ref().is_some_and(|it| it.0 != part && it.1 == whose)
        };
        let whole = whole.filter(|_| whose.is_empty());
        match (part, parts.iter().position(is_other)) {
            (Part::Given, family) => Some((at, family.or(whole), whose)),
            (Part::Family, None) => Some((whole?, Some(at), whose)),
            (Part::Family, Some(_)) => None,
        }
    };
    parts.iter().enumerate().filter_map(pair).collect()
}

/// Joins the parts of a name. A part that another already contains, such as the surname after a
/// full name, is not repeated.
pub(crate) fn join_name<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let holds = |whole: &str, part: &str| {
        whole.starts_with(&format!("{part} ")) || whole.ends_with(&format!(" {part}"))
    };
    let parts = parts.into_iter().filter(|part| !part.is_empty());
    parts.fold(String::new(), |name, part| match name {
        _ if name.is_empty() || holds(part, &name) => part.to_owned(),
        _ if holds(&name, part) => name,
        _ => format!("{name} {part}"),
    })
}

/// Normalises a heading to the form of a key: `Max per day` becomes `max_per_day`.
pub(crate) fn plain(heading: &str) -> String {
    let heading = names::fold(&heading[..heading.floor_char_boundary(100)]);
    let words = heading
        .split(|c: char| !c.is_alphanumeric() && !matches!(c, '#' | '\u{307}'))
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

fn singular(heading: &str) -> String {
    match heading.strip_suffix("ies") {
        Some(stem) => format!("{stem}y"),
        None => heading
            .strip_suffix('s')
            .unwrap_or(heading)
            .trim_end_matches('_')
            .to_owned(),
    }
}

/// Removes the plural, number or letter from a normalised heading such as `companies`, `person_2`
/// or `company_a`.
fn stem(heading: &str) -> String {
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '_' | '#'));
    let lettered = stem.rsplit_once('_').filter(|(_, last)| last.len() == 1);
    singular(lettered.map_or(stem, |(stem, _)| stem))
}

/// Whether `heading` is in the plural.
pub(crate) fn is_plural(heading: &str) -> bool {
    plain(heading).ends_with('s')
}

/// The key that is spelt like `heading`. In a table of people, each personal weight is a key too.
pub(super) fn exact_key(heading: &str, keys: &Keys) -> Option<&'static str> {
    let written = plain(heading).replace('_', "");
    let find = |keys: &Keys, name: &str| {
        let mut all = keys.all.iter().map(|key| key.name);
        all.find(|key| key.replace('_', "") == name)
    };
    let weight = || {
        find(
            &keys::PERSONAL_WEIGHTS,
            written.trim_start_matches("weights"),
        )
    };
    find(keys, &written).or_else(|| weight().filter(|_| keys.is_of_a_person()))
}

/// The key that `heading` stands for, by its spelling or as an alias.
pub(crate) fn key_of(heading: &str, keys: &Keys) -> Option<&'static str> {
    let alias = || {
        let written = singular(plain(heading).trim_end_matches("_name"));
        let (_, meant) = ALIASES.iter().find(|it| it.0.contains(&written.as_str()))?;
        meant.iter().copied().find(|key| keys.has(key))
    };
    // In a list of meetings, a plain `Name` could as well be a title.
    let people = || {
        keys.naming()
            .filter(|&key| key == "name" || keys.is_of_a_request() || plain(heading) != "name")
    };
    match exact_key(heading, keys) {
        None if heading.starts_with('#') => None,
        None if keys.is_of_a_request() && super::ranks::of_heading(heading).is_some() => Some("to"),
        None if naming(heading).is_some() || name_part(heading).is_some() => people(),
        exact => exact.or_else(alias),
    }
}

/// The key that `heading` was probably meant to be. Ignoring such a column could silently drop a
/// rule.
pub(crate) fn near_miss(heading: &str, keys: &Keys) -> Option<&'static str> {
    let plain = plain(heading);
    let written = plain.replace('_', "");
    let is_typo = |word: &str| {
        let typos = match word.len() {
            ..4 => return false,
            4 if word.chars().next() != written.chars().next() => return false,
            4..8 => 1,
            _ => 2,
        };
        strsim::osa_distance(&written, &word.replace('_', "")) <= typos
    };
    // A key may be part of a longer heading, as in `Unavailable times` or `Max meetings per day`.
    // This only applies to distinctive keys, so `Place of birth` does not match.
    let contains_key = |key: &str| {
        let mut words = plain.split('_');
        match key {
            "available" | "unavailable" => {
                let is_negated = plain.contains("unavail") || plain.starts_with("not_");
                plain.contains("availab") && is_negated == (key == "unavailable")
            }
            "busy" | "duration" | "priority" | "capacity" | "prefers" | "avoids" => {
                words.any(|word| word == key)
            }
            _ => key.contains('_') && key.split('_').all(|part| words.any(|word| word == part)),
        }
    };
    if is_remark(heading) {
        return None;
    }
    let all = keys.of_columns().map(|key| key.name);
    // Newer keys are left out, so that a sheet which the first release accepted still loads.
    let mut all = all.filter(|key| !keys.is_recent(key));
    let people = || {
        let unnumbered = stem(&plain);
        let mut roles = ROLES.iter().chain(BODIES).filter(|role| role.len() > 5);
        let is_role = roles.any(|role| strsim::osa_distance(&unnumbered, role) == 1);
        keys.naming().filter(|&key| is_role && key == "people")
    };
    (all.clone().find(|key| contains_key(key)))
        .or_else(|| all.find(|key| is_typo(key)))
        .or_else(people)
}
