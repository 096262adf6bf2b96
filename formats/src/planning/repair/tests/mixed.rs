//! Repairs and moves at the desk, on small random events that mix every rule.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::{changes, marked, planning, search};
use crate::fixtures::event;
use crate::{ChangeKind, Report};

const PEOPLE: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];

/// `entry` with each of `keys` added with a probability of one in four.
fn with_some(rng: &mut Pcg64Mcg, mut entry: Value, keys: Value) -> Value {
    let Value::Object(keys) = keys else {
        return entry;
    };
    for (key, value) in keys {
        if rng.random_ratio(1, 4) {
            entry[key] = value;
        }
    }
    entry
}

fn mixed(rng: &mut Pcg64Mcg) -> String {
    let limits = || json!({"gap": 1, "max_meetings": 3, "min_meetings": 1, "unavailable": 4, "max_in_a_row": 2});
    let mut people = PEOPLE.map(|name| with_some(rng, json!({"name": name}), limits()));
    (people[0]["team"], people[1]["team"]) = ("T".into(), "T".into());
    let places = ["X", "Y", "Z"].map(|name| {
        with_some(
            rng,
            json!({"name": name}),
            json!({"setup": 1, "reserved": true}),
        )
    });
    let entries: Vec<_> = (0..12).map(|id| {
        let names: Vec<_> = PEOPLE[2..].sample(rng, 5).collect();
        let people = if rng.random_ratio(1, 3) { json!(["T", names[0]]) } else { json!(names[..2]) };
        let place = [json!({"needs_place": false}), json!({"place": ["X", "Y"], "setup": 1})].choose(rng).unwrap().clone();
        let entry = with_some(rng, json!({"id": format!("m{id}"), "people": people}), place);
        with_some(rng, entry, json!({"choose": {"from": names[2..4]}, "optional": names[4], "duration": 2, "prefers": "1..3"}))
    }).collect();
    let slots =
        json!({"date": "2030-03-12", "from": "09:00", "to": "12:20", "minutes": 20, "every": 25});
    json!({"timezone": "UTC", "notice": 30, "slots": slots, "people": people, "places": places, "meetings": entries[..5], "requests": entries[5..]}).to_string()
}

/// The first schedule after one repair, which may place meetings that the short first search
/// missed.
fn settled(text: &str) -> Report {
    let first = search(planning(event(text).unwrap(), None, None));
    let second = search(planning(event(text).unwrap(), Some(&first), None));
    assert!(
        second
            .changes
            .iter()
            .all(|it| it.change == ChangeKind::Added),
        "{:?}\n{text}",
        changes(&second)
    );
    second
}

#[test]
fn a_mark_cancels_nobody_elses_meeting_and_the_past_stays() {
    for seed in 0..40 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let (text, name) = (mixed(rng), *PEOPLE.choose(rng).unwrap());
        let (earlier, time) = (settled(&text), (seed % 2 == 0).then_some("09:30"));
        let report = search(planning(
            marked(&text, name, &[3, 5, 6]),
            Some(&earlier),
            time,
        ));
        for was in &earlier.meetings {
            let is = report.meetings.iter().find(|it| it.id == was.id);
            assert!(
                is.is_some() || was.people.iter().any(|it| it == name),
                "seed {seed}: {}",
                was.id
            );
            assert!(
                time.is_none() || was.slot > 2 || is == Some(was),
                "seed {seed}: {}",
                was.id
            );
        }
    }
}

#[test]
fn each_time_that_the_desk_offers_can_be_taken() {
    let mut offered = 0;
    for seed in 0..12 {
        let text = mixed(&mut Pcg64Mcg::seed_from_u64(seed));
        let draft = settled(&text);
        let planning = planning(event(&text).unwrap(), Some(&draft), None);
        for id in ["m0", "m6", "m11"] {
            for option in planning
                .alternatives(&draft, id)
                .unwrap()
                .into_iter()
                .take(2)
            {
                let (_, report) = planning
                    .moving(&draft, id, &option.slot.to_string(), None)
                    .unwrap();
                assert_eq!(report.changes, option.changes, "seed {seed}: {id}");
                offered += 1;
            }
        }
    }
    assert!(offered > 30, "{offered}");
}
