//! The event file and the sheets of an imported conference.

use std::ops::Range;

use super::days::{self, DAY, Minute, clock};
use super::plan::Plan;
use super::source::{Presenter, Session, Source};
use super::tracks::{Rules, Scope, SessionRules};
use super::zone::wall_clock;
use crate::decode::document::emit::{self, Yaml};
use crate::error::quote;
use crate::results::write::{acronym, write_rows};
use crate::{Link, Moment};

pub(super) const RESULT: &str = "imported.json";

/// A cell with its column: the heading, whether the column is written even when it is empty so that
/// the organiser can fill it in, and the text.
type Cell = (&'static str, bool, Option<String>);

/// Each file's name and content, the event file first.
pub(super) fn write(
    source: &mut Source,
    plan: &Plan,
    rules: &Rules,
) -> Vec<(&'static str, Vec<u8>)> {
    let speakers: Vec<_> = source.people.iter().map(|it| speaker(it, plan)).collect();
    for person in source.people.iter().filter(|it| it.answer.is_some()) {
        source.notes.push(format!(
            "what {} says of their time is no list of dates and times. In speakers.csv, write it \
             under `available` in a form such as 2030-03-12 09:00-13:00, and delete `#answer`",
            quote(&person.speaker.name)
        ));
    }
    let mut order: Vec<_> = (0..source.sessions.len()).collect();
    order.sort_by_key(|&it| {
        (
            source.sessions[it].track,
            plan.spans[it].as_ref().map(|it| it.start),
        )
    });
    let talks = order
        .iter()
        .map(|&it| talk(&source.sessions[it], &rules.sessions[it], source, plan));
    let sheets = [
        ("meetings", "talks.csv", talks.collect()),
        ("people", "speakers.csv", speakers),
        ("places", "rooms.csv", rooms(source, plan)),
        ("tracks", "tracks.csv", tracks(source, plan, rules)),
    ];
    let mut yaml = event(source, plan);
    let mut files = Vec::new();
    for (key, name, rows) in sheets.into_iter().filter(|it| !it.2.is_empty()) {
        yaml.line(format_args!("{key}: {name}"));
        files.push((name, sheet(&rows)));
    }
    settings(&mut yaml, plan);
    files.insert(0, ("event.yaml", yaml.0.into()));
    files
}

fn event(source: &Source, plan: &Plan) -> Yaml {
    let mut yaml = Yaml::default();
    let name = source.title.as_ref().or(source.identity.acronym.as_ref());
    if let Some(name) = name {
        yaml.line(format_args!("name: {}", emit::text(name)));
    }
    if let Some(zone) = plan.zone.as_ref().and_then(|it| it.iana_name()) {
        yaml.line(format_args!("timezone: {zone}"));
    }
    yaml.line("\n# What schedule apps are told. Made-up guids depend on the acronym, so keep it.\nconference:");
    let identity = &source.identity;
    let made_up = || acronym(name.map_or("conference", |it| it));
    let acronym = identity.acronym.clone().unwrap_or_else(made_up);
    for (key, value) in [
        ("acronym", &Some(acronym)),
        ("url", &identity.url),
        ("base_url", &identity.base_url),
        ("logo", &identity.logo),
        ("color", &identity.color),
    ] {
        if let Some(value) = value {
            yaml.line(format_args!("  {key}: {}", emit::text(value)));
        }
    }
    let days = open_days(source, plan);
    if !days.is_empty() {
        yaml.line(format_args!("  days:\n    - {}", days.join("\n    - ")));
    }
    yaml.line("");
    if plan.days.starts > 0 {
        yaml.line(format_args!("day_starts: \"{}\"", clock(plan.days.starts)));
    }
    let blocks = plan.blocks.iter();
    yaml.list(
        "slots",
        blocks.map(|(span, minutes)| format!("{{{}, minutes: {minutes}}}", hours(span))),
    );
    yaml.line("");
    yaml
}

fn hours(span: &Range<Minute>) -> String {
    let (date, [from, to]) = (
        days::time(span.start).date(),
        [span.start, span.end].map(clock),
    );
    format!("date: {date}, from: \"{from}\", to: \"{to}\"")
}

/// The days that cannot be inferred from the slots: those with their own opening hours, and those
/// without talks.
fn open_days(source: &Source, plan: &Plan) -> Vec<String> {
    let has_slots = |date| {
        plan.blocks
            .iter()
            .any(|it| plan.days.date(it.0.start) == date)
    };
    let days = source.days.iter().filter_map(|(date, own)| {
        let midnight = days::minute((*date).into());
        let wall = |it: Moment| days::minute(wall_clock(it, plan.zone.as_ref()));
        let own = own.as_ref().map(|it| wall(it.start)..wall(it.end));
        let is_sound =
            |it: &Range<Minute>| (midnight..midnight + DAY).contains(&it.start) && !it.is_empty();
        match own.filter(is_sound) {
            Some(own) => Some(own.start..own.end.min(own.start + DAY)),
            None => (!has_slots(*date)).then_some(midnight..midnight + DAY),
        }
    });
    days.map(|it| format!("{{{}}}", hours(&it))).collect()
}

fn settings(yaml: &mut Yaml, plan: &Plan) {
    if plan.is_scheduled {
        yaml.line("\nweights:\n  idle_period: 0  # free time between two talks of a speaker costs nothing");
        yaml.line(
            "search:\n  patience: 500ms  # with no costs to weigh, a repair is found at once",
        );
    } else {
        yaml.line("\nweights:\n  place_change: 1  # keeps a track in its room");
    }
    yaml.line("\n# With true, the daemon shows the published programme to anyone.\npublic: false");
}

/// The end of the event file of a conference that has a schedule.
pub(super) fn start_from() -> String {
    format!(
        "\n# The daemon's first draft is a repair of this, and not a fresh plan.\nstart_from: {RESULT}\n"
    )
}

fn talk(
    session: &Session,
    SessionRules { scope, lane }: &SessionRules,
    source: &Source,
    plan: &Plan,
) -> Vec<Cell> {
    let talk = session.talk.clone();
    let names = session
        .people
        .iter()
        .map(|&it| &source.people[it].speaker.name);
    let links = |all: &[Link]| joined(all.iter().map(Link::line), "\n");
    let is_roomless = session.start.is_some() && session.room.is_none() && !source.rooms.is_empty();
    vec![
        ("id", true, Some(talk.id)),
        ("title", true, Some(session.title.clone())),
        ("people", true, list(names)),
        ("duration", true, Some(format!("{}m", session.minutes))),
        (
            "track",
            true,
            session.track.map(|it| source.tracks[it].name.clone()),
        ),
        ("lane", false, (*lane > 1).then(|| lane.to_string())),
        (
            "place",
            true,
            places(scope, source).filter(|_| !is_roomless),
        ),
        ("within", true, within(&scope.hours, plan)),
        ("slot", true, None),
        ("needs_place", false, is_roomless.then(|| "no".to_owned())),
        ("session_type", false, talk.session_type),
        ("language", false, talk.language),
        ("subtitle", false, talk.subtitle),
        ("abstract", true, talk.summary),
        ("description", false, talk.description),
        ("url", false, session.url.clone()),
        ("links", false, links(&talk.links)),
        ("attachments", false, links(&talk.attachments)),
        ("logo", false, talk.logo),
        ("feedback_url", false, talk.feedback_url),
        ("do_not_record", false, talk.do_not_record.map(flag)),
        ("recording_license", false, talk.recording_license),
        ("slug", false, talk.slug),
        ("frab_id", false, talk.frab_id.map(|it| it.to_string())),
        ("pretalx_id", false, talk.pretalx_id),
    ]
}

fn speaker(person: &Presenter, plan: &Plan) -> Vec<Cell> {
    let speaker = person.speaker.clone();
    let dated = available(&person.available.windows, plan).into_iter();
    let times = joined(dated.chain(person.available.entries.iter().cloned()), "; ");
    vec![
        ("name", true, Some(speaker.name)),
        ("public_name", false, speaker.public_name),
        ("email", true, person.email.clone()),
        ("available", true, times),
        ("unavailable", true, None),
        ("#answer", false, person.answer.clone()),
        ("withdrawn", true, Some(flag(false))),
        ("biography", false, speaker.biography),
        ("avatar", false, speaker.avatar),
        ("guid", false, speaker.guid),
        ("frab_id", false, speaker.frab_id.map(|it| it.to_string())),
        ("pretalx_id", false, speaker.pretalx_id),
    ]
}

fn rooms(source: &Source, plan: &Plan) -> Vec<Vec<Cell>> {
    let rows = source.rooms.iter().map(|venue| {
        let room = venue.room.clone();
        vec![
            ("name", true, Some(room.name)),
            ("capacity", true, room.capacity.map(|it| it.to_string())),
            ("available", false, available(&venue.available, plan)),
            ("unavailable", true, None),
            ("reserved", true, Some(flag(false))),
            ("details", false, room.details),
            ("url", false, room.url),
            ("guid", false, room.guid),
        ]
    });
    rows.collect()
}

fn tracks(source: &Source, plan: &Plan, rules: &Rules) -> Vec<Vec<Cell>> {
    let rows = source.tracks.iter().zip(&rules.tracks).map(|(track, own)| {
        vec![
            ("name", true, Some(track.name.clone())),
            ("place", true, places(&own.scope, source)),
            ("within", true, within(&own.scope.hours, plan)),
            ("parallel", true, Some(flag(own.is_parallel))),
            ("color", false, track.color.clone()),
        ]
    });
    rows.collect()
}

fn places(scope: &Scope, source: &Source) -> Option<String> {
    list(scope.rooms.iter().map(|&it| &source.rooms[it].room.name))
}

fn within(hours: &[Range<Minute>], plan: &Plan) -> Option<String> {
    joined(hours.iter().map(|it| plan.days.entry(it)), "; ")
}

fn available(windows: &[Range<Moment>], plan: &Plan) -> Option<String> {
    let windows = windows
        .iter()
        .map(|it| plan.window(it))
        .filter(|it| !it.is_empty());
    joined(windows.flat_map(|it| plan.days.entries(&it)), "; ")
}

/// Joins names into one cell. The event reader strips brackets and quotation marks from the entries
/// of a list, so a name that begins with one is quoted to protect it.
fn list<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> Option<String> {
    let is_list = names.len() > 1;
    let entry = |name: &String| {
        if is_list && name.starts_with(['"', '\'', '[', '{']) {
            format!("\"{name}\"")
        } else {
            name.clone()
        }
    };
    joined(names.map(entry), "; ")
}

fn joined(parts: impl Iterator<Item = String>, divider: &str) -> Option<String> {
    Some(parts.collect::<Vec<_>>().join(divider)).filter(|it| !it.is_empty())
}

fn flag(is_set: bool) -> String {
    if is_set { "yes" } else { "no" }.to_owned()
}

/// Writes rows as CSV. An empty column is left out, unless it is there to be filled in.
fn sheet(rows: &[Vec<Cell>]) -> Vec<u8> {
    let is_shown =
        |&column: &usize| rows[0][column].1 || rows.iter().any(|it| it[column].2.is_some());
    let columns: Vec<_> = (0..rows[0].len()).filter(is_shown).collect();
    let headings: Vec<_> = columns.iter().map(|&it| rows[0][it].0).collect();
    let cells = rows.iter().map(|row| {
        let cells = columns
            .iter()
            .map(|&it| row[it].2.as_deref().unwrap_or_default());
        cells.collect()
    });
    let mut file = Vec::new();
    write_rows([headings].into_iter().chain(cells), &mut file).expect("memory takes any text");
    file
}
