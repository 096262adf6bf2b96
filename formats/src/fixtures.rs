//! Loading events from text, for tests.

use convene_heuristics::{Problem, SlotSet, groups, meetings};

use crate::error::Result;
use crate::{Event, LoadOptions, load};

/// Writes `files` to a temporary directory and loads the first. The directory's path is removed
/// from errors and notes.
pub(crate) fn load_files(files: &[(&str, &[u8])]) -> Result<Event, String> {
    let directory = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(directory.path().join(name), content).unwrap();
    }
    let prefix = format!("{}/", directory.path().display());
    let mut event = load(&directory.path().join(files[0].0), &LoadOptions::default())
        .map_err(|error| error.to_string().replace(&prefix, ""))?;
    for note in &mut event.notes {
        *note = note.replace(&prefix, "");
    }
    Ok(event)
}

pub(crate) fn event(yaml: &str) -> Result<Event, String> {
    load_files(&[("e.yaml", yaml.as_bytes())])
}

pub(crate) fn meetings(yaml: &str) -> (Event, meetings::Problem) {
    let event = event(yaml).unwrap();
    let problem = meetings_of(&event).clone();
    (event, problem)
}

pub(crate) fn meetings_of(event: &Event) -> &meetings::Problem {
    match &event.problem {
        Problem::Meetings(problem) => problem,
        Problem::Groups(_) => panic!("not a meetings event"),
    }
}

pub(crate) fn groups_of(event: &Event) -> &groups::Problem {
    match &event.problem {
        Problem::Groups(problem) => problem,
        Problem::Meetings(_) => panic!("not a groups event"),
    }
}

/// The slots of a set as one-based numbers.
pub(crate) fn numbers(set: &SlotSet) -> Vec<u32> {
    set.iter().map(|slot| slot.0 + 1).collect()
}

/// Checks that loading failed with a message that holds `expected`.
#[track_caller]
pub(crate) fn assert_refused(event: Result<Event, String>, expected: &str) {
    let message = event.map(|event| event.name).expect_err(expected);
    assert!(message.contains(expected), "{message}\nlacks: {expected}");
}
