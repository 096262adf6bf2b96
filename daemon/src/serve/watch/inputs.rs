//! Detects whether an event's files have changed since they were read.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use sha2::{Digest as _, Sha256};

use crate::serve::digest::Digest;
use crate::serve::store::is_shortage;

/// Contents are rehashed regularly, because on some mounts a file can change while its attributes
/// do not. At this many bytes a second, that takes about a thousandth of a core for each event.
const REHASH_RATE: f64 = 500e3;

/// Larger files are not hashed, because loading refuses them without reading them.
const LARGEST_HASHED: u64 = 256 << 20;

/// The coarsest resolution of file times, which is that of FAT.
const TIME_STEP: Duration = Duration::from_secs(2);

/// The attributes that a save of any kind is likely to change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// The device and inode, which tell a file from another that took its name.
    pub(super) identity: (u64, u64),
    /// The `ctime`, which unlike `modified` cannot be set back by a program.
    changed: (i64, i64),
}

impl Stamp {
    pub(super) fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let (identity, changed) = {
            use std::os::unix::fs::MetadataExt;
            let changed = (metadata.ctime(), metadata.ctime_nsec());
            ((metadata.dev(), metadata.ino()), changed)
        };
        #[cfg(not(unix))]
        let (identity, changed) = Default::default();
        Some(Self {
            bytes: metadata.len(),
            modified: metadata.modified().ok(),
            identity,
            changed,
        })
    }
}

#[derive(Clone, Debug)]
struct Input {
    path: PathBuf,
    stamp: Option<Stamp>,
    /// `None` if it is missing or cannot be read.
    contents: Option<Digest>,
}

/// Some files, as they were at one moment.
#[derive(Clone, Debug)]
pub(super) struct Inputs {
    files: Vec<Input>,
    read_at: Instant,
}

impl Inputs {
    pub(super) fn none() -> Self {
        Self {
            files: Vec::new(),
            read_at: Instant::now(),
        }
    }

    /// Hashes the files. Returns `None` if the process has run out of file descriptors or memory.
    pub(super) fn read(paths: &[PathBuf]) -> Option<Self> {
        let input = |path: PathBuf| {
            let stamp = Stamp::of(&path);
            // Only regular files are hashed, because opening a pipe could block for ever.
            let fits = stamp.as_ref().is_some_and(|s| s.bytes <= LARGEST_HASHED);
            let contents = match (fits && path.is_file()).then(|| hash(&path)) {
                Some(Err(why)) if is_shortage(&why) => return None,
                contents => contents.and_then(Result::ok),
            };
            Some(Input {
                path,
                stamp,
                contents,
            })
        };
        Some(Self {
            files: paths.iter().cloned().map(input).collect::<Option<_>>()?,
            read_at: Instant::now(),
        })
    }

    /// Whether each file could be read.
    pub(super) fn are_readable(&self) -> bool {
        self.files.iter().all(|file| file.contents.is_some())
    }

    /// The names of the files that do not hold what they held in `earlier`.
    pub(super) fn edited_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = String> {
        let is_as_before = |file: &Input| {
            (earlier.files.iter())
                .any(|it| (&it.path, &it.contents) == (&file.path, &file.contents))
        };
        let edited = self.files.iter().filter(move |file| !is_as_before(file));
        edited.filter_map(|file| Some(file.path.file_name()?.display().to_string()))
    }

    /// Whether every file still has the attributes that it had when it was read.
    pub(super) fn look_untouched(&self) -> bool {
        let untouched = |file: &Input| Stamp::of(&file.path) == file.stamp;
        self.files.iter().all(untouched)
    }

    /// Whether it is time to compare contents, whatever the attributes say.
    pub(super) fn are_due(&self) -> bool {
        let stamps = self.files.iter().filter_map(|file| file.stamp.as_ref());
        let bytes: f64 = stamps.map(|stamp| stamp.bytes as f64).sum();
        self.read_at.elapsed().as_secs_f64() >= bytes / REHASH_RATE
    }

    /// Whether each file is the same as in `earlier`. A file that `earlier` lacks must have been
    /// last written well before `time`.
    pub(super) fn unchanged_since(&self, earlier: &Self, time: SystemTime) -> bool {
        self.files.iter().all(|file| {
            if let Some(known) = earlier.files.iter().find(|known| known.path == file.path) {
                return (&known.stamp, &known.contents) == (&file.stamp, &file.contents);
            }
            let modified = file.stamp.as_ref().and_then(|stamp| stamp.modified);
            modified.is_some_and(|modified| modified + TIME_STEP < time)
        })
    }

    /// One hash of all the contents. The paths are not part of it.
    pub(super) fn digest(&self) -> Digest {
        let contents = self.files.iter().map(|file| file.contents.as_ref());
        Digest::of(contents.map(|digest| digest.map_or("-", Digest::as_str)))
    }
}

fn hash(path: &Path) -> io::Result<Digest> {
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut hasher = Sha256::new();
    loop {
        let chunk = reader.fill_buf()?;
        let length = chunk.len();
        if length == 0 {
            return Ok(hasher.into());
        }
        hasher.update(chunk);
        reader.consume(length);
    }
}
