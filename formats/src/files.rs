//! Reading files, within the limit on their size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::limits::FILE_MEGABYTES;

pub(crate) const MOST_BYTES: u64 = (FILE_MEGABYTES.most() as u64) << 20;

/// The bytes of a file.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |error| unreadable(&error).in_file(path);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if size <= MOST_BYTES {
        bytes.reserve(size as usize + 1);
        // A pipe has no size, and a file may grow.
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
        _ => Error::new(format!("the file cannot be read: {error}")),
    }
}

/// A file's extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}
