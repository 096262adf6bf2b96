//! Imports a conference from another system as an event file and its sheets.
//!
//! `frab` and `pretalx` read the exports into a `Source`. `plan` derives the slots from that,
//! `tracks` derives the rules, and `sheets` writes the files.

mod answers;
mod days;
mod fields;
mod frab;
mod plan;
mod pretalx;
mod sheets;
mod source;
#[cfg(test)]
mod tests;
mod tracks;
mod zone;

use std::path::{Path, PathBuf};

use jiff::tz::TimeZone;

use crate::decode::document::footers::is_footer;
use crate::decode::document::headings::plain;
use crate::decode::document::{Node, Spot, Tree, xml};
use crate::decode::files::{self, Files};
use crate::decode::sheet::{self, Sheet};
use crate::decode::text::Text;
use crate::error::{Error, Result, quote};
use crate::event::load;
use crate::numbers::count;
use crate::{Event, Planning, Report, write_json};
use fields::Fields;
use plan::Plan;
use pretalx::List;
use source::Source;
use tracks::Rules;

/// How to import a conference.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The conference's time zone. It overrides the one that the export names or implies.
    pub timezone: Option<TimeZone>,
    /// The conference's name, for an export that gives none.
    pub name: Option<String>,
}

/// An imported conference.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The name and the content of each file: `event.yaml`, its sheets and, if any talk has a time,
    /// the programme as the result `imported.json`.
    pub files: Vec<(&'static str, Vec<u8>)>,
    /// What it holds, in one line.
    pub summary: String,
    /// What had to be assumed or mended.
    pub notes: Vec<String>,
    /// Each rule that the programme breaks as it stands, such as a speaker in two rooms at once.
    pub faults: Vec<String>,
}

/// Reads a conference from the schedule that pretalx, frab or Pentabarf exports, or from pretalx's
/// list of sessions. Its lists of speakers and rooms may come with either.
///
/// # Errors
///
/// If a file is none of those or is over a limit, or there is no talk in any.
pub fn import(paths: &[PathBuf], options: &ImportOptions) -> Result<Imported, Error> {
    let exports = paths.iter().map(|path| Export::read(path));
    let exports = exports.collect::<Result<Vec<_>>>()?;
    let first = paths.first().map_or(Path::new(""), |it| it);
    let imported = read(&exports).and_then(|source| convert(source, options));
    imported.map_err(|error| error.in_file(first))
}

enum Export {
    Document(Text),
    Sheet(Box<Sheet>),
}

impl Export {
    /// Reads a file. Its format is detected from the content, since an export may be saved under
    /// any name.
    fn read(path: &Path) -> Result<Self> {
        let bytes = files::read(path)?;
        match Text::decode(path, bytes.clone(), xml::declared_encoding(&bytes)) {
            Ok(text) if text.content.trim_start().starts_with(['<', '{', '[']) => {
                Ok(Self::Document(text))
            }
            _ => Ok(Self::Sheet(
                sheet::read(path, bytes, "", None)?.swap_remove(0).into(),
            )),
        }
    }
}

fn read(exports: &[Export]) -> Result<Source> {
    let trees = exports.iter().map(|export| match export {
        Export::Document(text) => Tree::parse_export(text).map(Some),
        Export::Sheet(_) => Ok(None),
    });
    let trees = trees.collect::<Result<Vec<_>>>()?;
    let (mut source, mut lists) = (Source::default(), Vec::new());
    for pair in exports.iter().zip(&trees) {
        match pair {
            (Export::Document(text), Some(tree)) => {
                source.notes.extend(text.note());
                let top = Fields::of(Node::of_tree(Spot::Text(text, 0), tree));
                if top.get(&["schedule"]).is_some() {
                    frab::read(&top, &mut source)?;
                } else {
                    lists.push(records(&top, &mut source).ok_or_else(|| unknown(&text.path))?);
                }
            }
            (Export::Sheet(sheet), _) => {
                source.notes.extend(sheet.notes());
                lists.push(rows(sheet).ok_or_else(|| unknown(&sheet.path))?);
            }
            (Export::Document(_), None) => {}
        }
    }
    lists.sort_by_key(|it| it.0);
    for (_, records) in lists.iter().filter(|it| it.0 == List::Speakers) {
        pretalx::list_names(records, &mut source);
    }
    for (list, records) in &lists {
        list.read(records, &mut source)?;
    }
    if source.sessions.is_empty() {
        let error = Error::new("there is no talk to import");
        return Err(error.cure("Give a released schedule, or a list of sessions that are accepted"));
    }
    Ok(source)
}

/// The records of a list in JSON, or of a page of the API.
fn records<'a>(top: &Fields<'a>, source: &mut Source) -> Option<(List, Vec<Fields<'a>>)> {
    if let Some(next) = top.get(&["next"]) {
        let remark = "this page of the API is not the last. Import the others with it";
        source.note(next, remark.to_owned());
    }
    let list = top.get(&["results"]).unwrap_or(top.node);
    let records: Vec<_> = list.entries().map(Fields::of).collect();
    let keys: Vec<_> = records.first()?.keys().collect();
    Some((List::of(&keys)?, records))
}

/// The records of a sheet.
fn rows(sheet: &Sheet) -> Option<(List, Vec<Fields<'_>>)> {
    let (list, headings) = sheet.rows().take(sheet::PREAMBLE).find_map(|row| {
        let keys: Vec<_> = row.cells().map(|it| plain(it.text)).collect();
        let keys: Vec<_> = keys.iter().map(String::as_str).collect();
        Some((List::of(&keys).filter(|_| keys.len() > 1)?, row))
    })?;
    let texts = |row: sheet::Row<'_>| row.cells().map(|it| it.text.to_owned()).collect::<Vec<_>>();
    let below = sheet
        .rows()
        .filter(|row| row.index() > headings.index() && row.cells().len() > 1);
    let below = below.filter(|&row| !is_footer(row) && texts(row) != texts(headings));
    Some((
        list,
        below.map(|row| Fields::of_row(headings, row)).collect(),
    ))
}

fn unknown(path: &Path) -> Error {
    Error::new("this is neither a schedule nor a list of sessions, speakers or rooms")
        .cure("Give a schedule.xml or schedule.json, or pretalx's export in English with its titles or names")
        .in_file(path)
}

fn convert(mut source: Source, options: &ImportOptions) -> Result<Imported> {
    source.title = source.title.or(options.name.clone());
    let zone = options.timezone.clone().or_else(|| zone::find(&mut source));
    if zone.is_none() {
        let remark = "the conference names no time zone. Add `timezone` to event.yaml, or its \
                      times are taken to be in this machine's";
        source.notes.push(remark.to_owned());
    }
    let plan = Plan::new(&mut source, zone)?;
    let rules = Rules::of(&mut source, &plan);
    let mut files = sheets::write(&mut source, &plan, &rules);

    let path = Path::new(files[0].0);
    let event = load::parse(path, files[0].1.clone(), &mut Files::in_memory(&files));
    let event = event.map_err(|why| Error::new(format!("its event cannot be read: {why}")))?;
    let summary = summary(&source, &event);
    let mut faults = Vec::new();
    if plan.spans.iter().any(Option::is_some) {
        let report = as_it_stands(&mut source, event);
        let mut json = Vec::new();
        write_json(&report, &mut json).expect("memory takes any text");
        files[0].1.extend(sheets::start_from().bytes());
        files.push((sheets::RESULT, json));
        faults = report.notes;
    }
    Ok(Imported {
        files,
        summary,
        notes: source.notes,
        faults,
    })
}

/// The programme as a result of its event, with its faults as `notes`.
fn as_it_stands(source: &mut Source, event: Event) -> Report {
    let planning = Planning::new(event, None, None);
    let timed = source.sessions.iter().filter_map(|session| {
        let room = session.room.map(|it| source.rooms[it].room.name.as_str());
        Some((session.talk.id.as_str(), session.start?, room))
    });
    let (report, lost) = planning.as_it_stands(timed);
    let notes = lost.iter().map(|id| {
        format!(
            "no slot starts when {} does, so it is yet to be placed",
            quote(id)
        )
    });
    source.notes.extend(notes.collect::<Vec<_>>());
    report
}

fn summary(source: &Source, event: &Event) -> String {
    format!(
        "{} by {} in {} and {}, on {}",
        count(source.sessions.len(), "talk"),
        count(source.people.len(), "speaker"),
        count(source.rooms.len(), "room"),
        count(source.tracks.len(), "track"),
        count(event.timeline.slots().days(), "day"),
    )
}
