//! The state directory, which holds everything that must outlive the process.
//!
//! A file is never changed in place. It is written under a temporary name, synced and renamed, so
//! after a crash it has either its old content or its new content.

mod archive;
mod delta;
mod disk;
mod event_dir;
mod version;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::EventId;
use crate::mutex::lock;
pub(crate) use archive::Archive;
use disk::Durability;
pub(super) use disk::{is_absent, is_shortage};
pub(crate) use event_dir::{EventDir, StoreError};
pub(crate) use version::{Cause, Channel, Tally, Version};

/// The layout that this release writes, and the latest that it reads.
const FORMAT: u32 = 1;

/// A state directory that this process has to itself.
#[derive(Debug)]
pub(crate) struct Store {
    root: PathBuf,
    /// The locked file. The system releases the lock when the process ends, even in a crash.
    lock: Mutex<File>,
}

#[derive(Serialize, Deserialize)]
struct Format {
    version: u32,
}

/// Why a state directory cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error(
        "another convene is using the state directory {0}: stop that one, or give this one a \
         --state of its own"
    )]
    InUse(PathBuf),
    #[error(
        "the state directory {0} has format {1}, from a later release, and this one reads up to \
         format {FORMAT}: upgrade convene, or give it another --state"
    )]
    Later(PathBuf, u32),
    #[error(
        "{0} is damaged ({1}), so the format of the state directory is unknown: restore the file, \
         which this release writes as {{\"version\":{FORMAT}}}"
    )]
    Damaged(PathBuf, serde_json::Error),
    #[error("cannot use the state directory {0}: {1}; --state names another")]
    Io(PathBuf, io::Error),
}

impl Store {
    /// Opens or creates the directory. If it is refused, it is left unchanged.
    pub(crate) fn open(root: &Path) -> Result<Self, OpenError> {
        let lock = Mutex::new(Self::claim(root)?);
        let real = root
            .canonicalize()
            .map_err(|error| OpenError::Io(root.into(), error))?;
        Ok(Self { root: real, lock })
    }

    /// Recreates and locks the directory if it was deleted, so that no second daemon can take it.
    pub(super) fn restore(&self) -> Result<(), OpenError> {
        if fs::metadata(self.root.join("lock")).is_err_and(|why| is_absent(&why)) {
            let file = Self::claim(&self.root)?;
            *lock(&self.lock) = file;
        }
        Ok(())
    }

    /// Checks or writes the directory's format, and locks the directory.
    fn claim(root: &Path) -> Result<File, OpenError> {
        let failed = |error| OpenError::Io(root.into(), error);
        let format = root.join("format.json");
        let is_new = match fs::read(&format) {
            Ok(text) => match serde_json::from_slice(&text) {
                Ok(Format { version }) if version <= FORMAT => false,
                Ok(Format { version }) => return Err(OpenError::Later(root.into(), version)),
                Err(error) => return Err(OpenError::Damaged(format, error)),
            },
            Err(error) if error.kind() == io::ErrorKind::NotFound => true,
            Err(error) => return Err(failed(error)),
        };

        disk::make_directory(root).map_err(failed)?;
        let lock = File::options()
            .create(true)
            .append(true)
            .open(root.join("lock"))
            .map_err(failed)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => OpenError::InUse(root.into()),
            TryLockError::Error(error) => failed(error),
        })?;

        if is_new {
            disk::replace(&format, Durability::Durable, |out| {
                Ok(serde_json::to_writer(out, &Format { version: FORMAT })?)
            })
            .map_err(failed)?;
        }
        Ok(lock)
    }

    /// The canonical path of the directory.
    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Reads what [`Self::save`] stored under `name`, if anything.
    pub(crate) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, StoreError> {
        let path = self.root.join(name);
        disk::read_json(&path).map_err(|why| StoreError::Damaged(path, why.to_string()))
    }

    /// Stores something that belongs to no one event, as [`EventDir::save`] does.
    pub(crate) fn save(&self, name: &str, value: &impl Serialize) -> Result<(), StoreError> {
        let path = self.root.join(name);
        disk::write_json(&path, value).map_err(|why| StoreError::Unwritable(path, why.to_string()))
    }

    /// The directory of one event.
    pub(crate) fn event_dir(&self, id: &EventId) -> EventDir {
        EventDir::new(id.clone(), self.root.join("events").join(id.as_str()))
    }
}
