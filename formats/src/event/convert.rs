//! Converts a benchmark file to an equivalent event file.

use std::collections::BTreeMap;
use std::path::Path;

use convene_heuristics::meetings::{Meeting, PersonalWeights, Problem, Weights};
use convene_heuristics::{CourseId, MeetingId, Span};

use crate::decode::document::emit::{self, Yaml, list, map};
use crate::decode::files;
use crate::error::{Error, Result};
use crate::event::benchmark;
use crate::names::Named;
use crate::{Event, LoadOptions, Names, load};

/// Writes a `.dzn`, `.msp`, `.ctt` or `.ectt` file as an event file in which every schedule costs
/// the same. A name that differs from an earlier one only in letter case gets a number after it.
///
/// # Errors
///
/// If it is not one of those, or cannot be loaded.
pub fn convert(path: &Path) -> Result<String, Error> {
    if benchmark::reader(&files::extension(path)).is_none() {
        let error = Error::new("only .dzn, .msp, .ctt and .ectt files are converted");
        return Err(error
            .cure("Event files and grids are solved as they are")
            .in_file(path));
    }
    Ok(write(&load(path, &LoadOptions::default())?))
}

/// Writes `event` as YAML. Only the keys that benchmark files need are supported.
pub(super) fn write(event: &Event) -> String {
    let convene_heuristics::Problem::Meetings(problem) = &event.problem else {
        unreachable!("benchmark files hold meetings");
    };
    let mut yaml = Yaml::default();
    let days = problem.slots.days() as usize;
    yaml.line(format_args!("name: {}", emit::text(&event.name)));
    yaml.line(format_args!(
        "slots: {{days: {days}, per_day: {}}}",
        problem.slots.len() / days
    ));
    if let Some(fairness) = problem.fairness {
        yaml.line(format_args!("rules: {{fairness: {fairness}}}"));
    }
    let usual = problem
        .people
        .first()
        .map(|first| first.weights)
        .unwrap_or_default();
    let weights = [
        personal(usual, PersonalWeights::default()),
        shared(problem.weights),
    ]
    .concat();
    if weights.iter().any(|(_, weight)| weight.is_some()) {
        yaml.line(format_args!("weights: {}", map(weights)));
    }
    write_places(&mut yaml, problem, &unique_names(&event.places));

    let people = unique_names(&event.people);
    yaml.list(
        "people",
        problem.people.iter().zip(&people).map(|(person, name)| {
            let unavailable =
                (!person.unavailable.is_empty()).then(|| emit::slots(&person.unavailable));
            let weights = (person.weights != usual).then(|| map(personal(person.weights, usual)));
            match (&unavailable, &weights) {
                (None, None) => name.clone(),
                _ => map([
                    ("name", Some(name.clone())),
                    ("unavailable", unavailable),
                    ("weights", weights),
                ]),
            }
        }),
    );
    write_meetings(&mut yaml, event, problem, &people);
    write_travel(&mut yaml, event, problem);
    yaml.0
}

/// Formats names for YAML, and numbers any that differ only in case.
fn unique_names<Id: Named>(names: &Names<Id>) -> Vec<String> {
    let mut distinct = Names::<Id>::default();
    let mut rename = |name| {
        let id = distinct.insert_apart(name);
        emit::text(&distinct[id])
    };
    names.iter().map(|(_, name)| rename(name)).collect()
}

type Field = (&'static str, Option<String>);

fn changed(key: &'static str, weight: u32, usual: u32) -> Field {
    (key, (weight != usual).then(|| weight.to_string()))
}

fn personal(weights: PersonalWeights, usual: PersonalWeights) -> Vec<Field> {
    vec![
        changed("idle_period", weights.idle_period, usual.idle_period),
        changed("isolated", weights.isolated, usual.isolated),
    ]
}

fn shared(weights: Weights) -> Vec<Field> {
    let usual = Weights::default();
    vec![
        (
            "overflow",
            weights.overflow.map(|weight| weight.to_string()),
        ),
        changed("min_days", weights.min_days, usual.min_days),
        changed("course_places", weights.course_places, usual.course_places),
    ]
}

fn write_places(yaml: &mut Yaml, problem: &Problem, names: &[String]) {
    match problem.places.first() {
        None => {}
        Some(table) if table.capacity.is_none() => {
            yaml.list(
                "places",
                [format!("{{name: Table, count: {}}}", names.len())],
            );
        }
        Some(_) => yaml.list(
            "places",
            problem.places.iter().zip(names).map(|(room, name)| {
                map([
                    ("name", Some(name.clone())),
                    ("capacity", room.capacity.map(|seats| seats.to_string())),
                ])
            }),
        ),
    }
}

fn write_meetings(yaml: &mut Yaml, event: &Event, problem: &Problem, people: &[String]) {
    let fields = |id: String, meeting: &Meeting| {
        let after = meeting
            .after
            .iter()
            .map(|&earlier| &event.meetings[earlier]);
        vec![
            ("id", Some(id)),
            (
                "people",
                Some(list(
                    meeting.people.iter().map(|person| &people[person.index()]),
                )),
            ),
            changed("size", meeting.size, meeting.people.len() as u32),
            ("within", meeting.within.as_ref().map(emit::slots)),
            ("slot", meeting.slot.map(|slot| (slot.0 + 1).to_string())),
            (
                "location",
                meeting
                    .location
                    .map(|site| emit::text(&event.locations[site])),
            ),
            ("after", (!meeting.after.is_empty()).then(|| list(after))),
        ]
    };
    if problem.courses.is_empty() {
        let id = |index| emit::text(&event.meetings[MeetingId::new(index)]);
        let meetings = problem.meetings.iter().enumerate();
        return yaml.list(
            "meetings",
            meetings.map(|(index, meeting)| map(fields(id(index), meeting))),
        );
    }
    let (mut rest, nobody) = (problem.meetings.as_slice(), Meeting::new(Vec::new()));
    let courses = (0..)
        .map(CourseId)
        .zip(&problem.courses)
        .zip(unique_names(&event.courses));
    yaml.list(
        "meetings",
        courses.map(|((id, course), name)| {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|lecture| lecture.course == Some(id)));
            let mut fields = fields(name, own.first().unwrap_or(&nobody));
            fields.extend([
                ("repeat", Some(own.len().to_string())),
                changed("min_days", course.min_days, 0),
            ]);
            map(fields)
        }),
    );
}

fn write_travel(yaml: &mut Yaml, event: &Event, problem: &Problem) {
    let mut rows: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for (from, to, time) in problem.travel.iter() {
        // A travel time applies in both directions unless both are given.
        let back = problem.travel.between(to, from);
        if back != Some(time) || from < to {
            rows.entry(from).or_default().insert(to, time);
        }
        if back.is_none() {
            rows.entry(to).or_default().insert(from, Span::Slots(0));
        }
    }
    if !rows.is_empty() {
        yaml.line("travel:");
    }
    for (from, row) in rows {
        let times = row
            .into_iter()
            .map(|(to, Span::Slots(time) | Span::Minutes(time))| {
                (emit::text(&event.locations[to]), Some(time.to_string()))
            });
        yaml.line(format_args!(
            "  {}: {}",
            emit::text(&event.locations[from]),
            map(times)
        ));
    }
}
