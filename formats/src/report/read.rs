//! Reads a result back, also after a person has edited it.

use std::path::Path;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Report, name_groups};
use crate::error::{Error, Result};
use crate::text::Text;
use crate::{Event, files};

impl Report {
    /// Reads a result in JSON, or a schedule in a sheet, which gets its slots from `event`.
    ///
    /// # Errors
    ///
    /// If the file holds no schedule of the event's kind.
    pub fn read(path: &Path, event: &Event) -> Result<Self, Error> {
        let text = Text::decode(path, files::read(path)?, None)?;
        let mut report = from_json(&text, event)?;
        // A group that was added by copying another must not pass for that one.
        let mut ids = FxHashSet::default();
        for group in &mut report.groups {
            if !ids.insert(group.id.clone()) {
                group.id.clear();
            }
        }
        name_groups(&mut report.groups, &[]);
        Ok(report)
    }
}

/// What must be known of a result before the rest of it can be understood.
#[derive(Deserialize)]
struct Outline {
    #[serde(default)]
    version: u32,
    meetings: Option<IgnoredAny>,
    groups: Option<IgnoredAny>,
}

fn from_json(text: &Text, event: &Event) -> Result<Report> {
    let refuse = |cause: String, cure| Err(Error::new(cause).cure(cure).in_file(&text.path));
    let outline: Outline = parse(text)?;
    if outline.version > Report::VERSION {
        let cause = format!("this result is of version {}", outline.version);
        return refuse(cause, "Read it with a later release of convene");
    }
    let (key, list) = match event.problem {
        convene_heuristics::Problem::Meetings(_) => ("meetings", outline.meetings),
        convene_heuristics::Problem::Groups(_) => ("groups", outline.groups),
    };
    if list.is_none() {
        let cause = format!("this has no `{key}`, so it is no schedule of a {key} event");
        return refuse(
            cause,
            "Give a result that `convene solve --json` wrote for this event",
        );
    }
    parse(text)
}

fn parse<'a, T: Deserialize<'a>>(text: &'a Text) -> Result<T> {
    serde_json::from_str(&text.content).map_err(|error| {
        let lines = text.content.split_inclusive('\n');
        let before: usize = lines
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |it| it.0);
        Error::new(format!("this is not a result in JSON: {cause}"))
            .in_file(&text.path)
            .at_offset(&text.content, before + error.column().saturating_sub(1))
    })
}
