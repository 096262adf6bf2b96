//! Writing into a watched directory, which the daemon does only with `--uploads`.
//!
//! Nothing is written unless the event loads with it, and nothing is ever written in place.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, thread};

use convene_formats::{Event, LoadOptions, Template, load};
use hyper::StatusCode;
use jiff::Timestamp;
use serde_json::json;
use tempfile::NamedTempFile;

use super::store::is_absent;
use super::watch::{Loaded, is_scratch};
use super::{Daemon, EventId, Refusal, Snapshot};

/// The folder, beside a file, that keeps what uploads have replaced. No hidden folder is an event.
const REPLACED: &str = ".replaced";

/// How long a request waits for the watcher to find a new event.
const PICK_UP: Duration = Duration::from_secs(3);

/// What a new event is made from.
pub(crate) enum Origin {
    Template(Template),
    /// A groups event for those who have answered a poll.
    Poll {
        /// The name of the uploaded file, of which only the extension is used.
        file: String,
        content: Vec<u8>,
        group_size: String,
        timezone: Option<String>,
    },
}

impl Snapshot {
    /// The event's files, each with the name that it has from the event file's folder.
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

    /// What one of the event's files holds.
    pub(crate) fn read_file(&self, name: &str) -> Result<Vec<u8>, Refusal> {
        let path = within(&self.source()?.root, &self.file(name)?)?;
        let content = Some(path).filter(|it| it.is_file()).map(fs::read);
        let missing = || Refusal::missing(format_args!("`{name}` cannot be read"));
        content.and_then(Result::ok).ok_or_else(missing)
    }
}

/// The path of one of an event's files, and the event if that held `content`.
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

/// Whoever uploads a file knows it by its name, and not by where the daemon has it.
fn would_not_load(why: &convene_formats::Error, event_file: &Path) -> Refusal {
    let folder = event_file.with_file_name("").display().to_string();
    let why = why.to_string().replace(&folder, "");
    Refusal::conflict(format_args!(
        "the event would not load, so nothing was written: {why}"
    ))
}

/// Where `path` really is, which must be inside `root` also after following links.
fn within(root: &Path, path: &Path) -> Result<PathBuf, Refusal> {
    let unmade = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let real = path.canonicalize().ok().or_else(unmade);
    let root = root.canonicalize().ok();
    let real = real.filter(|it| root.is_some_and(|root| it.starts_with(root)));
    real.ok_or_else(|| Refusal::conflict("that file is not in the watched directory"))
}

/// Puts `content` at `path`, once what was there is safely kept.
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

/// Writes `old` into `folder`, under the time and the name of `path`.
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

fn unwritable(why: &io::Error) -> Refusal {
    let message = format!("the watched directory cannot be written to: {why}");
    Refusal::new(StatusCode::INSUFFICIENT_STORAGE, message)
}

impl Origin {
    /// The name and the content of each file of an event called `name`.
    fn files(self, name: &str) -> Result<Vec<(String, Vec<u8>)>, Refusal> {
        match self {
            Self::Template(template) => {
                let files = template.files().into_iter();
                Ok(files
                    .map(|(name, text)| (name.into(), text.into()))
                    .collect())
            }
            Self::Poll {
                file,
                content,
                group_size,
                timezone,
            } => {
                let extension = file.rsplit('.').next().unwrap_or_default().to_lowercase();
                if !["csv", "tsv", "xlsx", "xls", "ods"].contains(&&*extension) {
                    return Err(Refusal::conflict(
                        "a poll is a CSV, TSV, XLSX, XLS or ODS file",
                    ));
                }
                let poll = format!("poll.{extension}");
                // A JSON string is a YAML string too, whatever is in it.
                let zone = timezone.map(|it| format!("timezone: {}\n", json!(it)));
                let (name, size, zone) = (json!(name), json!(group_size), zone.unwrap_or_default());
                let text = format!(
                    "kind: groups\nname: {name}\n{zone}group_size: {size}\npeople: {poll}\n"
                );
                Ok(vec![("event.yaml".into(), text.into()), (poll, content)])
            }
        }
    }
}

impl Daemon {
    /// The directory that new events go to, if uploads are allowed at all.
    pub(crate) fn uploads(&self) -> Result<&Path, Refusal> {
        let message = "this needs a daemon that was started with --uploads";
        (self.uploads.as_deref()).ok_or_else(|| Refusal::new(StatusCode::FORBIDDEN, message))
    }

    /// Makes a folder for a new event, unless it `is_preview`, and gives the event as it is read.
    pub(crate) fn create(
        &self,
        id: &str,
        origin: Origin,
        is_preview: bool,
    ) -> Result<Event, Refusal> {
        /// Well within what file systems allow for a name.
        const LONGEST_ID: usize = 100;
        let root = self.uploads()?;
        let folder = root.join(id);
        if EventId::new(id.as_ref()).is_none() || is_scratch(&folder) || id.len() > LONGEST_ID {
            return Err(Refusal::conflict(
                "an event's id must do as the name of a folder, such as `forum-2030`",
            ));
        }
        if self.event(id).is_ok() || folder.symlink_metadata().is_ok() {
            return Err(Refusal::conflict(format_args!(
                "there is an event or a file `{id}` already"
            )));
        }
        // The event is put together in a hidden folder, so that the watcher finds all of it or none.
        let hidden = tempfile::tempdir_in(root).map_err(|why| unwritable(&why))?;
        let unfinished = hidden.path().join(id);
        fs::create_dir(&unfinished).map_err(|why| unwritable(&why))?;
        for (name, content) in origin.files(id)? {
            fs::write(unfinished.join(name), content).map_err(|why| unwritable(&why))?;
        }
        let (file, mut options) = (unfinished.join("event.yaml"), LoadOptions::default());
        options.root = Some(unfinished.clone());
        let mut event = load(&file, &options).map_err(|why| would_not_load(&why, &file))?;
        for note in &mut event.notes {
            *note = note.replace(&file.with_file_name("").display().to_string(), "");
        }
        if !is_preview {
            fs::rename(&unfinished, &folder).map_err(|why| unwritable(&why))?;
            let began = Instant::now();
            while self.event(id).is_err() && began.elapsed() < PICK_UP {
                thread::sleep(Duration::from_millis(20));
            }
        }
        Ok(event)
    }
}
