//! Loads an event from a path.

use std::path::{Path, PathBuf};

use convene_heuristics::Problem;
use convene_heuristics::groups::Objective;
use rustc_hash::FxHashSet;

use crate::Event;
use crate::decode::files::{self, Files};
use crate::decode::sheet;
use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::event::{benchmark, read};

/// How to read an event.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Overrides the objective of a groups event.
    pub objective: Option<Objective>,
    /// The directory that every file which the event names must be in, also after following links.
    pub root: Option<PathBuf>,
    /// One of [`Event::files`], and the bytes to read in its place.
    pub replacement: Option<(PathBuf, Vec<u8>)>,
}

/// Reads an event file, a benchmark file, or a grid that is an event by itself.
///
/// ```
/// use convene_formats::{LoadOptions, load};
///
/// let directory = tempfile::tempdir()?;
/// let path = directory.path().join("fair.yaml");
/// std::fs::write(&path, "{slots: {days: 1, per_day: 3}, meetings: [{people: [Ben, Ana]}]}")?;
///
/// let event = load(&path, &LoadOptions::default())?;
/// assert_eq!(event.name, "fair");
/// assert!(event.meetings.find("Ana + Ben").is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If a file cannot be read, breaks a rule of its format or is over a limit.
pub fn load(path: &Path, options: &LoadOptions) -> Result<Event, Error> {
    let mut files = Files::new(path, options.root.as_deref());
    files.replacement.clone_from(&options.replacement);
    let bytes = files.replaced(path).map_or_else(|| files::read(path), Ok);
    let event = bytes.and_then(|bytes| parse(path, bytes, &mut files));
    let event = event.and_then(|event| with_objective(event, options.objective));
    let mut seen = FxHashSet::default();
    files.named.retain(|file| seen.insert(file.clone()));
    match event {
        Ok(event) => Ok(Event {
            files: files.named,
            ..event
        }),
        Err(error) => Err(error.in_file(path).with_files(files.named)),
    }
}

/// Whether a file is named like an event file or a benchmark file.
pub fn is_event_file(path: &Path) -> bool {
    let extension = files::extension(path);
    matches!(extension.as_str(), "yaml" | "yml") || benchmark::reader(&extension).is_some()
}

/// Reads `bytes` as if they were the file at `path`.
pub(crate) fn parse(path: &Path, bytes: Vec<u8>, files: &mut Files) -> Result<Event> {
    let extension = files::extension(path);
    let mut event = if sheet::is_sheet(&extension) {
        read::grid(&sheet::read(path, bytes, "people", None)?)?
    } else {
        let text = Text::decode(path, bytes, None)?;
        let mut event = match benchmark::reader(&extension) {
            Some(read) => read(&text)?,
            None => read::event_file(&text, files, default_name(path))?,
        };
        event.notes.extend(text.note());
        event
    };
    if event.name.is_empty() {
        event.name = default_name(path);
    }
    Ok(event)
}

/// The file's stem, or the directory's name for an `event.yaml`.
fn default_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    let whole = std::path::absolute(path).ok().filter(|_| stem == "event");
    let directory = whole
        .as_deref()
        .and_then(Path::parent)
        .and_then(Path::file_name);
    directory.unwrap_or(stem).display().to_string()
}

fn with_objective(mut event: Event, objective: Option<Objective>) -> Result<Event> {
    match (&mut event.problem, objective) {
        (Problem::Groups(problem), Some(objective)) => problem.objective = objective,
        (Problem::Meetings(_), Some(_)) => {
            let error = Error::new("only a groups event has an objective to choose");
            return Err(error.cure("Leave it out, and use `weights`"));
        }
        (_, None) => {}
    }
    Ok(event)
}
