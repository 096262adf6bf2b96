//! Where commands put what they make: standard output, or a file.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::failure::Failure;

/// Large enough that a big result takes few system calls.
const BUFFER: usize = 64 * 1024;

/// Writes to standard output. A broken pipe, as after `| head`, is not an error.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    match buffered(io::stdout().lock(), write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::other(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if it is still open.
pub(crate) fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// The exit status for a schedule: 0 if it is `complete`, else 3.
pub(crate) fn status(complete: bool) -> ExitCode {
    ExitCode::from(if complete { 0 } else { 3 })
}

/// Refuses a `path` that cannot be a new file, or that is one of the `inputs`.
pub(super) fn check_destination(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let is_input = |real: PathBuf| {
        inputs
            .iter()
            .flat_map(fs::canonicalize)
            .any(|it| it == real)
    };
    let cause = if path.is_dir() {
        "this is a directory. Name a file"
    } else if !folder_of(path).is_dir() {
        "its directory does not exist. Make it first"
    } else if fs::canonicalize(path).is_ok_and(is_input) {
        "the event is read from this file. Choose another name"
    } else {
        return Ok(());
    };
    Err(Failure::usage(format_args!("{}: {cause}", path.display())))
}

/// Replaces a file atomically, so that neither a reader nor a failure can see half of it.
pub(super) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let attempt = || {
        // A symbolic link keeps pointing at the file, and the file keeps its permissions.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file()) {
            return buffered(fs::File::create(&path)?, write);
        }
        let draft =
            tempfile::Builder::new().make_in(folder_of(&path), |it| fs::File::create_new(it))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        buffered(draft.as_file(), write)?;
        draft
            .persist(&path)
            .map(drop)
            .map_err(|failed| failed.error)
    };
    attempt()
        .map_err(|error| Failure::other(format_args!("cannot write {}: {error}", path.display())))
}

/// Writes an event's files into `dir`, unless one of them exists. The event file must be first in
/// `files`. It is written last, so that a watching daemon never finds it without its sheets.
pub(super) fn create(dir: &Path, files: &[(&str, impl AsRef<[u8]>)]) -> Result<(), Failure> {
    let mut paths = files.iter().map(|(name, _)| dir.join(name));
    let file_as_dir = dir.is_file().then(|| dir.to_owned());
    if let Some(taken) = file_as_dir.or_else(|| paths.find(|it| it.symlink_metadata().is_ok())) {
        return Err(Failure::usage(format_args!(
            "{} exists already. Name another directory",
            taken.display()
        )));
    }
    let attempt = || {
        fs::create_dir_all(dir)?;
        let mut files = files.iter().rev();
        files
            .try_for_each(|(name, it)| fs::File::create_new(dir.join(name))?.write_all(it.as_ref()))
    };
    attempt()
        .map_err(|error| Failure::other(format_args!("cannot write to {}: {error}", dir.display())))
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    write(&mut out)?;
    out.flush()
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
