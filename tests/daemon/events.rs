//! A small event to edit, and ways to look at its results.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

use super::process::Daemon;
use crate::binary::Folder;

pub(crate) const FILE: &str = "events/forum.yaml";

/// Meetings `m1`, `m2`, … between `A1` and `B1`, `A2` and `B2`, …, in six half hours from 09:00.
/// Nobody has two, so every cost is a move, and the best repair is known by arithmetic.
pub(crate) fn forum(meetings: usize) -> Value {
    let meeting = |i| json!({"id": format!("m{i}"), "people": [format!("A{i}"), format!("B{i}")]});
    let people =
        (1..=meetings).flat_map(|i| ["A", "B"].map(|side| json!({"name": format!("{side}{i}")})));
    json!({
        "name": "Forum",
        "timezone": "Europe/Madrid",
        "search": {"patience": "200ms"},
        "slots": [{"date": "2030-03-12", "from": "09:00", "to": "12:00", "minutes": 30}],
        "places": [{"name": "Table", "count": 12}],
        "people": people.collect::<Value>(),
        "meetings": (1..=meetings).map(meeting).collect::<Value>(),
    })
}

/// `event` with one of its keys set.
pub(crate) fn with(mut event: Value, key: &str, value: impl Into<Value>) -> Value {
    event[key] = value.into();
    event
}

/// `event` with `A1`, who is in `m1`, away in these slots.
pub(crate) fn away(mut event: Value, slots: &[u64]) -> Value {
    event["people"][0]["unavailable"] = slots.into();
    event
}

/// Writes a file by rename, as careful editors do.
pub(crate) fn save_as(folder: &Folder, name: &str, text: &impl ToString) {
    let (path, scratch) = (folder.path(name), folder.path("scratch"));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&scratch, text.to_string()).unwrap();
    fs::rename(scratch, path).unwrap();
}

pub(crate) fn save(folder: &Folder, event: &Value) {
    save_as(folder, FILE, event);
}

/// A daemon that has settled on `event`.
pub(crate) fn serving(event: &Value) -> (Folder, Daemon) {
    let folder = Folder::new();
    save(&folder, event);
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    (folder, daemon)
}

/// A daemon that has published `event` as version 1, and the slot that `m1` has there.
pub(crate) fn publishing(event: &Value) -> (Folder, Daemon, u64) {
    let (folder, daemon) = serving(event);
    daemon.post("/publish");
    let slot = slots(&daemon.get("/published"))["m1"];
    (folder, daemon, slot)
}

/// The slot of each placed meeting.
pub(crate) fn slots(result: &Value) -> BTreeMap<String, u64> {
    let entry = |m: &Value| {
        (
            m["id"].as_str().unwrap().into(),
            m["slot"].as_u64().unwrap(),
        )
    };
    result["meetings"]
        .as_array()
        .unwrap()
        .iter()
        .map(entry)
        .collect()
}

/// Each change, such as `m1 moved`.
pub(crate) fn changes(result: &Value) -> Vec<String> {
    let words = |it: &Value| format!("{} {}", it["id"], it["change"]).replace('"', "");
    result["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(words)
        .collect()
}

/// A groups event that no search or bound can close in seconds, so that its search lasts for as
/// long as its settings say.
pub(crate) fn hard() -> Value {
    let person = |i: u32| json!({"name": format!("P{i}"), "unavailable": [i % 12 + 1]});
    json!({
        "kind": "groups",
        "search": {"time": "200ms"},
        "slots": {"days": 12, "per_day": 1},
        "group_size": {"min": 5, "max": 6},
        "people": (0..60).map(person).collect::<Value>(),
    })
}
