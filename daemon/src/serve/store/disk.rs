//! Replacing a file so that no crash leaves half of it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The guarantees with which a file is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Durability {
    /// The file can be regenerated, so it need not survive a power cut.
    Copy,
    /// The file is synced to the disk before the call returns.
    Durable,
    /// As `Durable`, and only its owner may read it.
    Private,
}

/// Atomically replaces `path` with what `fill` writes. A path must have one writer at a time.
pub(super) fn replace(
    path: &Path,
    durability: Durability,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let directory = parent(path);
    make_directory(directory)?;
    // The temporary name is fixed, so that the next write overwrites what a crash left behind.
    let unfinished = path.with_added_extension("tmp");
    let written = write(&unfinished, durability, fill).and_then(|()| fs::rename(&unfinished, path));
    if written.is_err() {
        let _ = fs::remove_file(&unfinished);
    }
    written?;
    if durability != Durability::Copy {
        sync_directory(directory)?;
    }
    Ok(())
}

/// Stores `value` privately as JSON, which is compressed if `path` ends in `.gz`.
pub(super) fn write_json(path: &Path, value: &impl Serialize) -> io::Result<()> {
    replace(path, Durability::Private, |out| {
        if is_compressed(path) {
            compress(&serde_json::to_vec(value)?, out)
        } else {
            Ok(serde_json::to_writer_pretty(out, value)?)
        }
    })
}

/// Reads what [`write_json`] stored, if anything.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> io::Result<Option<T>> {
    let text = match fs::read(path) {
        Err(error) if is_absent(&error) => return Ok(None),
        Ok(packed) if is_compressed(path) => decompress(&packed),
        text => text,
    }?;
    Ok(Some(serde_json::from_slice(&text)?))
}

fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

/// Whether `error` says that a file is not there, and not merely that it could not be read.
pub(crate) fn is_absent(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
    )
}

/// Whether `error` says that the process has run out of file descriptors or memory.
pub(crate) fn is_shortage(error: &io::Error) -> bool {
    #[cfg(unix)]
    if matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) {
        return true;
    }
    error.kind() == io::ErrorKind::OutOfMemory
}

fn write(
    path: &Path,
    durability: Durability,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    if durability == Durability::Private {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let file = options.write(true).create(true).truncate(true).open(path)?;
    let mut out = BufWriter::with_capacity(1 << 16, &file);
    fill(&mut out)?;
    out.flush()?;
    if durability != Durability::Copy {
        file.sync_all()?;
    }
    Ok(())
}

/// Creates a directory and its parents, and syncs each parent. Otherwise a power cut could lose the
/// directory with the synced files in it.
pub(super) fn make_directory(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let above = parent(path);
    if above != path {
        make_directory(above)?;
    }
    match fs::create_dir(path) {
        Err(error) if !path.is_dir() => Err(error),
        _ => sync_directory(above),
    }
}

fn parent(path: &Path) -> &Path {
    let named = path.parent().filter(|above| !above.as_os_str().is_empty());
    named.unwrap_or(Path::new("."))
}

fn sync_directory(path: &Path) -> io::Result<()> {
    // Windows cannot open a directory as a file.
    if cfg!(unix) {
        File::open(path)?.sync_all()?;
    }
    Ok(())
}

/// Writes `text` as gzip. Its checksum detects damage when the file is read.
pub(super) fn compress(text: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = GzEncoder::new(out, Compression::new(2));
    encoder.write_all(text)?;
    encoder.try_finish()
}

pub(super) fn decompress(packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    GzDecoder::new(packed).read_to_end(&mut text)?;
    Ok(text)
}
