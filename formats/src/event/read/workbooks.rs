//! Which sheet of a workbook holds a list.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::Reader;
use crate::decode::document::headings::{key_of, naming, plain};
use crate::decode::document::keys::{self, Keys};
use crate::decode::document::{Mapping, Node, Table};
use crate::decode::files::Files;
use crate::decode::sheet::{self, Sheet};
use crate::error::{Result, quote, quote_all};
use crate::event::poll::Poll;
use crate::names;

/// What else a sheet of meetings may be called.
const MEETINGS: &[&str] = &["requests", "talks", "sessions", "appointments", "courses"];

/// A sheet that has been read for a key.
pub(super) struct Taken {
    path: PathBuf,
    name: String,
    key: &'static str,
    /// Whether the event file names the sheet or gives its `columns`. Only then may two keys share
    /// it.
    is_asked_for: bool,
}

/// The list for which a sheet is being chosen.
pub(super) struct Wanted<'a> {
    /// The file's name, with the sheet's after a `#` if that is given.
    pub(super) node: Node<'a>,
    pub(super) key: &'static str,
    pub(super) keys: &'static Keys,
    pub(super) mapping: &'a Mapping<'a>,
}

/// Opens the sheet of `file` that is `named`. Without a name, it opens the sheet called `usual` if
/// there is one, and otherwise all sheets.
pub(super) fn open(
    files: &mut Files,
    node: Node,
    file: &str,
    named: Option<&str>,
    usual: &str,
) -> Result<Vec<Sheet>> {
    let (path, bytes) = node.at.check(files.read(file))?;
    let sheets = sheet::read(&path, bytes, named.unwrap_or(usual), files.code_page)?;
    if let Some(named) = named.filter(|named| !sheets[0].is_called(named)) {
        let known = sheets.iter().map(|sheet| sheet.name.as_str());
        let error = node.error(format!("{} has no sheet {}", quote(file), quote(named)));
        return Err(error.suggest(names::nearest(named, known)));
    }
    Ok(sheets)
}

impl Reader<'_> {
    /// Opens the sheet that is `named` in a `file`, or else the one that suits the list best.
    pub(super) fn sheet(
        &mut self,
        file: &str,
        named: Option<&str>,
        wanted: &Wanted,
    ) -> Result<Sheet> {
        let Wanted { node, key, .. } = *wanted;
        let mut sheets = open(self.files, node, file, named, key)?;
        let path = sheets[0].path.clone();
        let all = quote_all(sheets.iter().map(|sheet| sheet.name.as_str()));
        let file = file.replace(char::is_control, " ");
        let is_asked_for = named.is_some() || wanted.mapping.has_columns();
        let rival = |sheet: &Sheet| {
            let is_same = |it: &&Taken| it.path == path && it.name == sheet.name;
            let taken = self
                .taken
                .iter()
                .find(is_same)
                .filter(|_| !sheet.name.is_empty());
            taken.filter(|it| !(it.is_asked_for && is_asked_for || wanted.mapping.has_columns()))
        };
        let is_choice = sheets.len() > 1;
        let rank = |sheet: &Sheet| {
            let fit = self.fit(sheet, wanted);
            (
                fit.is_some(),
                rival(sheet).is_none(),
                title(&sheet.name, wanted),
                fit,
            )
        };
        let best = (0..sheets.len())
            .filter(|_| is_choice)
            .min_by_key(|&at| Reverse(rank(&sheets[at])));
        let sheet = sheets.swap_remove(best.unwrap_or(0));
        let name = quote(&sheet.name);
        if let Some(other) = rival(&sheet) {
            let error = node.error(format!(
                "the sheet {name} would give both `{}` and `{key}`",
                other.key
            ));
            return Err(error.cure(format!(
                "Write `{file}#Its name` for each. The sheets are {all}"
            )));
        }
        if is_choice {
            let cure = format!("To read another of {all}, write `{file}#Its name`");
            self.note(
                node.at,
                format!("only the sheet {name} is read for `{key}`. {cure}"),
            );
        }
        self.event.notes.extend(sheet.notes());
        let name = sheet.name.clone();
        self.taken.push(Taken {
            path,
            name,
            key,
            is_asked_for,
        });
        Ok(sheet)
    }

    /// How well a sheet's columns suit a list, if they do at all.
    fn fit(&self, sheet: &Sheet, wanted: &Wanted) -> Option<isize> {
        let is_poll = || !matches!(Poll::read(sheet, None, wanted.mapping), Ok(None));
        if wanted.key == "people" && is_poll() {
            return Some(2);
        }
        let table = Table::new(sheet, wanted.keys, self.kind, wanted.mapping);
        table.ok().map(|table| table.fit())
    }
}

/// 1 if a sheet's name says that it holds the list, -1 if it says that it holds another, or else 0.
fn title(name: &str, wanted: &Wanted) -> i8 {
    let plain = plain(name);
    let is_its = |key: &str| match key {
        _ if plain == key => true,
        "people" => naming(name).is_some(),
        "places" => key_of(name, &keys::PLACE) == Some("name"),
        "meetings" => MEETINGS.contains(&plain.as_str()),
        _ => false,
    };
    let is_another = ["people", "places", "meetings", "timetable"]
        .into_iter()
        .any(is_its);
    if is_its(wanted.key) {
        1
    } else {
        -i8::from(is_another)
    }
}
