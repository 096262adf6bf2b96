//! The short phrases that every readable form of a report shares.

use std::borrow::Cow;
use std::cmp::Ordering;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::shortened;
use crate::names::fold;
use crate::numbers::count;
pub use crate::numbers::number;
use crate::results::report::same_name;
use crate::{Booking, Change, Moment, Report, Spot, Status};

/// `Tue 12 Mar 2030`, or `Day 2`.
pub fn day(booking: &Booking) -> String {
    match (booking.day_date(), booking.day) {
        (Some(date), _) => date.strftime("%a %-d %b %Y").to_string(),
        (None, day) => format!("Day {}", day.unwrap_or(1)),
    }
}

/// `09:20`.
pub(super) fn clock(moment: Moment) -> String {
    format!("{:02}:{:02}", moment.clock.hour(), moment.clock.minute())
}

/// `09:20-09:40`, `Slot 7` or `Slots 7-8`.
pub fn time(booking: &Booking) -> String {
    match (booking.start.zip(booking.end), booking.last_slot) {
        (Some((start, end)), _) => format!("{}-{}", clock(start), clock(end)),
        (None, None) => format!("Slot {}", booking.slot),
        (None, Some(last)) => format!("Slots {}-{last}", booking.slot),
    }
}

/// `Tue 12 Mar 09:20, Table 4`, or `slot 7, Table 4`.
pub fn spot(spot: &Spot) -> String {
    let time = match spot.start {
        Some(start) => start.clock.strftime("%a %-d %b %H:%M").to_string(),
        None => format!("slot {}", spot.slot),
    };
    match &spot.place {
        Some(place) => format!("{time}, {place}"),
        None => time,
    }
}

/// A function that says from where and to where a change of `report` leads. If people change groups
/// at the same time and place, it names their new company.
pub fn ways(report: &Report) -> impl Fn(&Change) -> [Option<String>; 2] {
    let groups: FxHashMap<_, _> = report.groups.iter().map(|it| (&*it.id, it)).collect();
    move |change| {
        let [from, to] = [&change.from, &change.to].map(|it| it.as_ref().map(spot));
        let same = (change.from.as_ref()).filter(|_| report.is_groups() && from == to);
        let Some(same) = same else {
            return [from, to];
        };
        let has_moved = |name: &str| change.people.iter().any(|it| it == name);
        let to = match groups.get(&*change.id).map(|it| others(it, has_moved)) {
            None => "another".to_owned(),
            Some(others) if others.is_empty() => "one of their own".to_owned(),
            Some(others) => format!("one with {others}"),
        };
        let at = if same.start.is_some() { "on" } else { "in" };
        [Some(format!("their group {at} {}", spot(same))), Some(to)]
    }
}

/// Its place, its location, or both.
pub fn venue(booking: &Booking) -> String {
    let parts = [booking.place.as_deref(), booking.location.as_deref()];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The attendees other than `viewer`, each with the team that they stand for: `Ana, Bo (Acme)`.
pub fn company(booking: &Booking, viewer: Option<&str>) -> String {
    let is_viewer = |name: &str| viewer.is_some_and(|viewer| same_name(name, viewer));
    attendees(booking, is_viewer).collect::<Vec<_>>().join(", ")
}

/// As [`company`], but a long list is cut short to fit one line of an agenda.
pub fn others(booking: &Booking, is_viewer: impl Fn(&str) -> bool) -> String {
    first_few(attendees(booking, is_viewer))
}

fn attendees(
    booking: &Booking,
    is_viewer: impl Fn(&str) -> bool,
) -> impl Iterator<Item = Cow<'_, str>> {
    let others = booking.people.iter().filter(move |name| !is_viewer(name));
    others.map(|name| match booking.team_of.get(name) {
        Some(team) => format!("{name} ({team})").into(),
        None => name.into(),
    })
}

/// The first few of `names`, and how many more there are.
pub fn some_of<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    first_few(names.into_iter().map(Cow::from))
}

fn first_few<'a>(mut names: impl Iterator<Item = Cow<'a, str>>) -> String {
    const SHOWN: usize = 12;
    let first = names.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {} more", number(more as u64)),
    }
}

/// The heading of a booking on the agenda of `viewer`, and the other attendees unless the heading
/// already names them.
pub fn heading(report: &Report, booking: &Booking, viewer: Option<&str>) -> (String, String) {
    let booking = &*report.without_lanes(booking);
    let others = others(booking, |name| Some(name) == viewer);
    match subject(report, booking) {
        Some(subject) => (subject.into(), others),
        None if others.is_empty() => ("Alone".into(), others),
        None => (others, String::new()),
    }
}

/// Everyone who is to be told of a change, apart from the pseudo-people of tracks.
pub(super) fn recipients(report: &Report, change: &Change) -> String {
    let mut names = [&change.people[..], &change.also].concat();
    names.retain(|name| !report.is_lane(name));
    names.join(", ")
}

/// Whether `viewer` is an optional guest.
pub fn is_optional(booking: &Booking, viewer: Option<&str>) -> bool {
    viewer.is_some_and(|viewer| booking.optional.iter().any(|it| same_name(it, viewer)))
}

/// `1st choice`.
pub fn choice(rank: u32) -> String {
    let ending = match (rank % 10, rank % 100) {
        (_, 11..=13) | (0 | 4.., _) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
    };
    format!("{rank}{ending} choice")
}

/// The title of a booking, or else its id if that is descriptive. It is `None` for a group, and for
/// an untitled meeting whose id is only a number or its people's names.
pub fn subject<'a>(report: &Report, booking: &'a Booking) -> Option<Cow<'a, str>> {
    let id = (!report.is_groups()).then_some(&*booking.id);
    let parties: Vec<_> = booking.parties().collect();
    subject_of(id?, booking.title.as_deref(), &parties)
}

/// The [`subject`] of a meeting, placed or not.
pub fn subject_of<'a>(
    id: &'a str,
    title: Option<&'a str>,
    people: &[impl AsRef<str>],
) -> Option<Cow<'a, str>> {
    let (whole, (id, note)) = (id, id_and_note(id));
    let is_names = || is_made_of(id, people) || is_made_of(whole, people);
    let says_more = || people.is_empty() || (id.contains(char::is_alphabetic) && !is_names());
    match (title.or_else(|| says_more().then_some(id)), note) {
        (subject, None) => subject.map(Cow::from),
        (subject, Some(note)) => Some(format!("{}, {note}", subject.unwrap_or("Make-up")).into()),
    }
}

/// Whether an id is the names of `people`, perhaps with a number after them.
fn is_made_of(id: &str, people: &[impl AsRef<str>]) -> bool {
    let first = id.trim_end_matches(" (again)");
    let forms = [id, first, first.rsplit_once(" #").map_or(first, |it| it.0)];
    let parts: FxHashSet<_> = forms
        .iter()
        .flat_map(|it| it.split(" + "))
        .chain(forms)
        .collect();
    people.iter().all(|it| parts.contains(it.as_ref()))
}

/// Splits the id of a make-up class into the class and a note on the date that it replaces, such as
/// `for Mon 29 Apr`. The suffix of a missed meeting that is held again is dropped.
fn id_and_note(id: &str) -> (&str, Option<String>) {
    let id = id.trim_end_matches(" (again)");
    let dated = id.rsplit_once('@').and_then(|(class, date)| {
        let date: Date = date.parse().ok()?;
        Some((class, Some(format!("for {}", date.strftime("%a %-d %b")))))
    });
    dated.unwrap_or((id, None))
}

/// A meeting within a sentence: `Acme + Fjord`, `Keynote (Ana + Ben)` or, where its id is only a
/// number, `Acme + Fjord (103)`.
pub fn mention(id: &str, title: Option<&str>, people: &[impl AsRef<str>]) -> String {
    /// The most attendees that are named. More would make the sentence hard to read.
    const NAMED: usize = 4;
    let shown = if people.len() > NAMED {
        NAMED - 1
    } else {
        NAMED
    };
    let mut names: Vec<_> = people
        .iter()
        .take(shown)
        .map(|it| it.as_ref().to_owned())
        .collect();
    names.extend((people.len() > NAMED).then(|| format!("{} more", people.len() - shown)));
    match (subject_of(id, title, people), names.join(" + ")) {
        (Some(subject), names) if names.is_empty() => subject.into_owned(),
        (Some(subject), names) => format!("{subject} ({names})"),
        (None, _) if is_made_of(id, people) => id.to_owned(),
        (None, names) => format!("{names} ({id})"),
    }
}

/// A booking in one line: `Keynote: Ana, Ben`.
pub(super) fn headline(report: &Report, booking: &Booking, viewer: Option<&str>) -> String {
    let booking = &*report.without_lanes(booking);
    let people = company(booking, viewer);
    let line = match (subject(report, booking), people.is_empty()) {
        (Some(subject), true) => subject.into_owned(),
        (Some(subject), false) => format!("{subject}: {people}"),
        (None, true) => report.event.clone(),
        (None, false) => people,
    };
    if booking.missed {
        line + " (missed)"
    } else if is_optional(booking, viewer) {
        line + " (optional)"
    } else {
        line
    }
}

/// A [`headline`] for one attendee's agenda. The attendees of a large meeting are counted and not
/// named, because naming them on every agenda would make the output quadratic in size.
pub(super) fn agenda_line(report: &Report, booking: &Booking, viewer: &str) -> String {
    const MOST_NAMED: usize = 30;
    /// An id longer than this is assumed to be generated from the attendees' names.
    const LONGEST_ID: usize = 100;
    if booking.people.len() <= MOST_NAMED {
        return headline(report, booking, Some(viewer));
    }
    let others = count(booking.people.len() - 1, "other");
    let has_name = booking.title.is_some() || booking.id.len() <= LONGEST_ID;
    match has_name.then(|| subject(report, booking)).flatten() {
        Some(subject) => format!("{subject}: {others}"),
        None => others,
    }
}

/// The details and links of a booking, for one attendee's agenda. Long ones are shortened, because
/// every attendee gets a copy.
pub(super) fn particulars(booking: &Booking) -> impl Iterator<Item = String> {
    const LONGEST: usize = 400;
    let texts = booking.all_details().chain(booking.links());
    texts.map(|text| shortened(text, LONGEST))
}

/// The status and cost of a result, in a sentence.
pub(super) fn standing(report: &Report) -> String {
    let (cost, bound) = (report.cost, report.bound);
    let shortfall = || match report.unplaced.len() {
        0 => format!("fairness is exceeded by {}", report.unfairness),
        1 => "1 meeting is unplaced".to_owned(),
        many => format!("{many} meetings are unplaced"),
    };
    let standing = match report.status {
        Status::Optimal => format!("Optimal, at a cost of {cost}."),
        Status::Feasible if bound == 0 => format!("Complete, at a cost of {cost}."),
        Status::Feasible => {
            format!("Complete, at a cost of {cost}. At least {bound} is unavoidable.")
        }
        Status::Partial => format!("Partial: {}.", shortfall()),
        Status::Infeasible => format!(
            "Infeasible: no complete schedule exists, and {}.",
            shortfall()
        ),
    };
    match &report.requests {
        Some(requests) => format!("{standing} {}", requests.verdict),
        None => standing,
    }
}

/// How much a result holds: `12 meetings`, or `4 groups, 10 seats, 7 new pairs`.
pub(super) fn extent(report: &Report) -> String {
    match report.totals {
        Some(totals) if report.agenda_of.is_none() => format!(
            "{}, {}, {}",
            count(report.groups.len(), "group"),
            count(totals.attendance, "seat"),
            count(totals.pairs_met, "new pair")
        ),
        Some(_) => count(report.groups.len(), "group"),
        None => count(report.meetings.len(), "meeting"),
    }
}

/// The event's name, with the person's if it is an agenda.
pub(super) fn title(report: &Report) -> String {
    match &report.agenda_of {
        Some(person) => format!("{}: {person}", report.event),
        None => report.event.clone(),
    }
}

/// Orders names as people do, with `Table 2` before `Table 10`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    fn parts(name: &str) -> (impl Iterator<Item = char>, usize, &str) {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = &name[stem.len()..];
        (
            stem.chars().flat_map(char::to_lowercase),
            number.len(),
            name,
        )
    }
    let (a, b) = (parts(a), parts(b));
    a.0.cmp(b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
}

/// Normalises a text for searching: lower case, and without accents.
pub fn searchable(text: &str) -> String {
    let folded = fold(text);
    if folded.is_ascii() {
        return folded;
    }
    let mut plain = String::new();
    for letter in folded.nfd().filter(|&it| !is_combining_mark(it)) {
        // These letters have no Unicode decomposition.
        match letter {
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' | 'ð' => plain.push('d'),
            'ħ' => plain.push('h'),
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            _ => plain.push(letter),
        }
    }
    plain
}
