//! Creating an event in the watched directory, from a template or an uploaded poll.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, thread};

use convene_formats::{Event, LoadOptions, Template, load};
use hyper::StatusCode;
use serde_json::json;

use super::uploads::{unwritable, would_not_load};
use super::watch::is_scratch;
use super::{Daemon, EventId, Refusal};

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

    /// Creates the folder of a new event, and returns the event as loaded. A preview creates
    /// nothing.
    pub(crate) fn create(
        &self,
        id: &str,
        origin: Origin,
        is_preview: bool,
    ) -> Result<Event, Refusal> {
        /// This is well within the limit that file systems put on a name.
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
        // The files are written in a hidden folder and then renamed, so that the watcher finds all
        // of them or none.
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
