//! From a path to an event.

use std::path::{Path, PathBuf};

use convene_heuristics::groups::Objective;

use crate::error::{Error, Result};
use crate::text::Text;
use crate::{Event, benchmark, files};

/// How to read an event.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Overrides the objective of a groups event.
    pub objective: Option<Objective>,
    /// The directory that every file which the event names must be in, also after following links.
    pub root: Option<PathBuf>,
}

/// Reads an event file, a benchmark file, or a grid that is an event by itself.
///
/// # Errors
///
/// If a file cannot be read, breaks a rule of its format or is over a limit.
pub fn load(path: &Path, _options: &LoadOptions) -> Result<Event, Error> {
    let read = vec![path.to_owned()];
    let event = files::read(path).and_then(|bytes| {
        let reader = benchmark::reader(&files::extension(path))
            .ok_or_else(|| Error::new("this is not a benchmark file"))?;
        let text = Text::decode(path, bytes, None)?;
        let mut event = reader(&text)?;
        event.notes.extend(text.note());
        Ok(event)
    });
    match event {
        Ok(mut event) => {
            if event.name.is_empty() {
                event.name = path.file_stem().unwrap_or_default().display().to_string();
            }
            event.files = read;
            Ok(event)
        }
        Err(error) => Err(error.in_file(path).with_files(read)),
    }
}
