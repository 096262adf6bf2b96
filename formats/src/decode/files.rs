//! Reads files, enforcing the size limit and the directory that an event's files must be in.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use encoding_rs::Encoding;

use crate::error::{Error, Result, quote};
use crate::limits::FILE_MEGABYTES;
use crate::names;

pub(crate) const MOST_BYTES: u64 = (FILE_MEGABYTES.most() as u64) << 20;

/// The files of one event.
#[derive(Default)]
pub(crate) struct Files {
    /// The files that were read or looked for so far, starting with the event file.
    pub(crate) named: Vec<PathBuf>,
    /// The encoding of files that are not Unicode, if the event gives one.
    pub(crate) code_page: Option<&'static Encoding>,
    directory: PathBuf,
    root: Option<PathBuf>,
    /// Whether reading from disk is forbidden.
    is_closed: bool,
    /// A path, and the bytes to use instead of that file's contents.
    pub(crate) replacement: Option<(PathBuf, Vec<u8>)>,
    /// Files that exist only in memory, by name.
    unsaved: Vec<(&'static str, Vec<u8>)>,
}

impl Files {
    pub(crate) fn new(event: &Path, root: Option<&Path>) -> Self {
        Self {
            named: vec![event.to_owned()],
            code_page: None,
            directory: event.parent().map(Path::to_owned).unwrap_or_default(),
            root: root.map(Path::to_owned),
            ..Self::default()
        }
    }

    /// Allows no files at all. This is for input that comes in a request.
    pub(crate) fn none() -> Self {
        Self {
            is_closed: true,
            ..Self::default()
        }
    }

    /// Allows only these in-memory files.
    pub(crate) fn in_memory(files: &[(&'static str, Vec<u8>)]) -> Self {
        Self {
            unsaved: files.to_vec(),
            ..Self::none()
        }
    }

    /// The replacement's bytes, if it is for `path`.
    pub(crate) fn replaced(&self, path: &Path) -> Option<Vec<u8>> {
        let replacement = self.replacement.as_ref().filter(|it| it.0 == path);
        replacement.map(|it| it.1.clone())
    }

    /// The path and the bytes of a file that the event names.
    pub(crate) fn read(&mut self, name: &str) -> Result<(PathBuf, Vec<u8>)> {
        if let Some((_, bytes)) = self.unsaved.iter().find(|it| it.0 == name) {
            return Ok((name.into(), bytes.clone()));
        }
        if self.is_closed {
            return Err(Error::new("only the event's own files can name a file"));
        }
        let path = self.directory.join(name);
        let real = path.canonicalize();
        if let Some(root) = &self.root {
            let root = root.canonicalize().map_err(|error| unreadable(&error))?;
            // A path outside the root gives the same error whether or not it exists, so that an
            // event cannot probe for files.
            let real = real
                .as_ref()
                .cloned()
                .unwrap_or_else(|_| as_far_as_real(&path));
            if !real.starts_with(root) {
                let cause = format!("{} is outside the watched directory", quote(name));
                return Err(Error::new(cause).cure("Put the file beside the event"));
            }
        }
        self.named.push(path.clone());
        if let Some(bytes) = self.replaced(&path) {
            return Ok((path, bytes));
        }
        let real = real.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => missing(name, &path),
            _ => unreadable(&error),
        })?;
        // Opening a pipe would wait for ever.
        if !real.is_file() {
            return Err(Error::new(format!("{} is not a plain file", quote(name))));
        }
        Ok((path, read(&real)?))
    }
}

/// The canonical path of the nearest existing ancestor of a missing file.
fn as_far_as_real(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let real = path.ancestors().find_map(|ancestor| {
        let rest = path.strip_prefix(ancestor).ok()?;
        let climbs = rest.components().any(|part| part == Component::ParentDir);
        ancestor.canonicalize().ok().filter(|_| !climbs)
    });
    real.unwrap_or_default()
}

fn missing(name: &str, path: &Path) -> Error {
    let directory = Path::new(".").join(path.parent().unwrap_or(path));
    let entries = directory.read_dir().into_iter().flatten().flatten();
    let beside: Vec<_> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    Error::new(format!("there is no file {}", quote(name)))
        .cure("Put it beside the event file")
        .suggest(names::nearest(&wanted, beside.iter().map(String::as_str)))
}

/// The bytes of a file.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| unreadable(&error).in_file(path);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if size <= MOST_BYTES {
        bytes.reserve(size as usize + 1);
        // The read is bounded too, because a pipe reports no size and a file may grow.
        let mut bounded = file.take(MOST_BYTES + 1);
        bounded.read_to_end(&mut bytes).map_err(failed)?;
    }
    if size.max(bytes.len() as u64) > MOST_BYTES {
        return Err(FILE_MEGABYTES.exceeded().in_file(path));
    }
    Ok(bytes)
}

fn unreadable(error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("there is no such file"),
        _ => Error::unreadable(error),
    }
}

/// A file's extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}
