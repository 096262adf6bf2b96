//! Writing into a watched directory, which the daemon does only with `--uploads`.
//!
//! Nothing is written unless the event loads with it, and nothing is ever written in place.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use convene_formats::{LoadOptions, load};
use hyper::StatusCode;
use jiff::Timestamp;
use tempfile::NamedTempFile;

use super::store::is_absent;
use super::watch::Loaded;
use super::{Refusal, Snapshot};

/// The folder, next to a replaced file, that keeps its old contents. It is hidden, so the watcher
/// ignores it.
const REPLACED: &str = ".replaced";

impl Snapshot {
    /// The event's files, each with its path relative to the event file's folder.
    pub(crate) fn named_files(&self) -> impl Iterator<Item = (String, &Path)> {
        let folder = self.source.as_ref().and_then(|it| it.file.parent());
        self.files.iter().map(move |path| {
            let name = folder.and_then(|it| path.strip_prefix(it).ok());
            (name.unwrap_or(path).display().to_string(), &**path)
        })
    }

    fn file(&self, name: &str) -> Result<PathBuf, Refusal> {
        let path = self.named_files().find(|it| it.0 == name).map(|it| it.1);
        path.map(Path::to_owned).ok_or_else(|| {
            let names: Vec<_> = self.named_files().map(|it| it.0).collect();
            let names = names.join(", ");
            Refusal::missing(format_args!(
                "the event has no file `{name}`. It has {names}"
            ))
        })
    }

    /// The content of one of the event's files.
    pub(crate) fn read_file(&self, name: &str) -> Result<Vec<u8>, Refusal> {
        let path = within(&self.source()?.root, &self.file(name)?)?;
        let content = Some(path).filter(|it| it.is_file()).map(fs::read);
        let missing = || Refusal::missing(format_args!("`{name}` cannot be read"));
        content.and_then(Result::ok).ok_or_else(missing)
    }
}

/// Loads the event as if its file `name` held `content`. Also returns that file's path.
pub(super) fn load_with(
    snapshot: &Snapshot,
    name: &str,
    content: &[u8],
) -> Result<(PathBuf, Loaded), Refusal> {
    let (source, path) = (snapshot.source()?, snapshot.file(name)?);
    within(&source.root, &path)?;
    let mut options = LoadOptions::default();
    options.root = Some(source.root.clone());
    options.replacement = Some((path.clone(), content.to_vec()));
    let event = load(&source.file, &options).map_err(|why| would_not_load(&why, &source.file))?;
    Ok((path, Loaded::unsaved(event)))
}

/// The refusal for a load error. Paths are made relative, because the uploader knows files by their
/// names.
pub(super) fn would_not_load(why: &convene_formats::Error, event_file: &Path) -> Refusal {
    let folder = event_file.with_file_name("").display().to_string();
    let why = why.to_string().replace(&folder, "");
    Refusal::conflict(format_args!(
        "the event would not load, so nothing was written: {why}"
    ))
}

/// The canonical form of `path`. It is refused unless it lies inside `root`.
fn within(root: &Path, path: &Path) -> Result<PathBuf, Refusal> {
    let unmade = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let real = path.canonicalize().ok().or_else(unmade);
    let root = root.canonicalize().ok();
    let real = real.filter(|it| root.is_some_and(|root| it.starts_with(root)));
    real.ok_or_else(|| Refusal::conflict("that file is not in the watched directory"))
}

/// Replaces `path` with `content`, after saving a copy of the old file.
pub(super) fn replace(
    root: &Path,
    path: &Path,
    content: &[u8],
    now: Timestamp,
) -> Result<(), Refusal> {
    let path = within(root, path)?;
    let folder = path.with_file_name("");
    let kept = within(root, &folder.join(REPLACED))?;
    let write = || {
        let mut new = NamedTempFile::new_in(&folder)?;
        new.write_all(content)?;
        match fs::read(&path) {
            Ok(old) if old == content => return Ok(()),
            Ok(old) => {
                keep(&kept, &path, &old, now)?;
                new.as_file()
                    .set_permissions(fs::metadata(&path)?.permissions())?;
            }
            Err(why) if is_absent(&why) => {}
            Err(why) => return Err(why),
        }
        new.as_file().sync_all()?;
        new.persist(&path).map(drop).map_err(io::Error::from)
    };
    write().map_err(|why| unwritable(&why))
}

/// Saves `old` in `folder`, named after the current time and the file name of `path`.
fn keep(folder: &Path, path: &Path, old: &[u8], now: Timestamp) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let (time, name) = (
        now.strftime("%Y%m%dT%H%M%S%.6fZ"),
        path.file_name().unwrap_or_default(),
    );
    let mut copy = fs::File::create_new(folder.join(format!("{time}-{}", name.display())))?;
    copy.set_permissions(fs::metadata(path)?.permissions())?;
    copy.write_all(old)?;
    copy.sync_all()
}

pub(super) fn unwritable(why: &io::Error) -> Refusal {
    let message = format!("the watched directory cannot be written to: {why}");
    Refusal::new(StatusCode::INSUFFICIENT_STORAGE, message)
}
