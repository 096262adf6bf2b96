//! One event's directory in the store, and the errors that it has had.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tracing::{error, info};

use super::disk::{self, Durability, is_absent};
use crate::mutex::lock;
use crate::serve::EventId;

/// A file that could not be written or read back.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the store cannot write {0}: {1}")]
    Unwritable(PathBuf, String),
    /// The process ran out of file descriptors or memory, so the file itself may be intact.
    #[error("the store cannot read {0} just now: {1}")]
    Unreadable(PathBuf, String),
    #[error("the stored file {0} is damaged: {1}")]
    Damaged(PathBuf, String),
}

/// The current errors of an event's directory.
#[derive(Debug, Default)]
pub(crate) struct Health {
    /// The latest write error. It is cleared when writing works again.
    pub(crate) unwritable: Option<StoreError>,
    /// The latest read error that was caused by a shortage and not by the file.
    pub(crate) unreadable: Option<StoreError>,
    /// How many writes have failed.
    pub(crate) failed_writes: u64,
    /// The files that could not be read back.
    pub(crate) damaged: BTreeMap<PathBuf, StoreError>,
}

/// An event's directory in the store. It logs each failure and records it for the API and the
/// metrics, so a caller only has to decide how to continue.
#[derive(Debug)]
pub(crate) struct EventDir {
    event: EventId,
    pub(super) directory: PathBuf,
    health: Mutex<Health>,
}

impl EventDir {
    pub(super) fn new(event: EventId, directory: PathBuf) -> Self {
        Self {
            event,
            directory,
            health: Mutex::default(),
        }
    }

    /// Reads what [`Self::save`] stored under `name`, if anything.
    pub(crate) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, StoreError> {
        let path = self.directory.join(name);
        let value = disk::read_json(&path).map_err(|why| self.unread(&path, &why))?;
        self.health().damaged.remove(&path);
        Ok(value)
    }

    /// Whether the file is known to be absent, and not merely unreadable.
    pub(crate) fn lacks(&self, name: impl AsRef<Path>) -> bool {
        fs::metadata(self.directory.join(name)).is_err_and(|why| is_absent(&why))
    }

    /// Stores `value` durably as JSON that only the daemon's user can read, compressed if `name`
    /// ends in `.gz`. A name has one writer at a time. A damaged file is moved aside, not replaced.
    pub(crate) fn save(&self, name: &str, value: &impl Serialize) -> Result<(), StoreError> {
        let path = self.directory.join(name);
        self.set_aside(&path)?;
        disk::write_json(&path, value).map_err(|why| self.unwritable(&path, &why))
    }

    /// Writes a file for other programs, which the daemon never reads.
    pub(crate) fn export(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        self.write(&self.directory.join(name), Durability::Copy, fill)
    }

    /// Reports the damaged copies of `name` that an earlier run moved aside, and returns whether
    /// there are any.
    pub(crate) fn recall_damage(&self, name: &str) -> bool {
        let prefix = format!("{name}.damaged-");
        let files = fs::read_dir(&self.directory)
            .into_iter()
            .flatten()
            .flatten();
        let mut any = false;
        for file in files.filter(|file| file.file_name().to_string_lossy().starts_with(&prefix)) {
            self.damaged(&file.path(), "what it held is still lost");
            any = true;
        }
        any
    }

    pub(crate) fn health(&self) -> MutexGuard<'_, Health> {
        lock(&self.health)
    }

    /// The message of the most urgent error.
    pub(crate) fn trouble(&self) -> Option<String> {
        let health = self.health();
        let worst = health.unwritable.iter().chain(health.damaged.values());
        worst.map(StoreError::to_string).next()
    }

    /// Clears the write error, once every pending write has succeeded.
    pub(crate) fn caught_up(&self) {
        if self.health().unwritable.take().is_some() {
            info!(event = %self.event, "the store can write again");
        }
    }

    pub(super) fn write(
        &self,
        path: &Path,
        durability: Durability,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StoreError> {
        disk::replace(path, durability, fill).map_err(|why| self.unwritable(path, &why))
    }

    /// Reports a file that could not be read.
    pub(super) fn unread(&self, path: &Path, why: &io::Error) -> StoreError {
        if !disk::is_shortage(why) {
            return self.damaged(path, why);
        }
        let error = StoreError::Unreadable(path.into(), why.to_string());
        self.health().unreadable = Some(error.clone());
        error
    }

    pub(super) fn damaged(&self, path: &Path, why: impl Display) -> StoreError {
        let error = StoreError::Damaged(path.into(), why.to_string());
        let known = self.health().damaged.insert(path.into(), error.clone());
        if known.is_none() {
            error!(event = %self.event, "{error}");
        }
        error
    }

    fn unwritable(&self, path: &Path, why: &io::Error) -> StoreError {
        let error = StoreError::Unwritable(path.into(), why.to_string());
        let mut health = self.health();
        health.failed_writes += 1;
        if health.unwritable.replace(error.clone()).is_none() {
            error!(event = %self.event, "{error}");
        }
        error
    }

    fn set_aside(&self, path: &Path) -> Result<(), StoreError> {
        if self.health().damaged.contains_key(path) {
            let time = jiff::Timestamp::now().as_millisecond();
            let aside = path.with_added_extension(format!("damaged-{time}"));
            match fs::rename(path, &aside) {
                Ok(()) => info!(event = %self.event, "kept a damaged file as {}", aside.display()),
                Err(why) if is_absent(&why) => {}
                Err(why) => return Err(self.unwritable(&aside, &why)),
            }
            // The file's content is still lost, so it stays reported under its new name.
            let damaged = &mut self.health().damaged;
            if let Some(StoreError::Damaged(_, why)) = damaged.remove(path) {
                damaged.insert(aside.clone(), StoreError::Damaged(aside, why));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dir(directory: &Path) -> EventDir {
        EventDir::new(EventId::new("e".as_ref()).unwrap(), directory.into())
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_is_reported() {
        let folder = tempfile::tempdir().unwrap();
        let dir = dir(folder.path());
        dir.export("a", |out| out.write_all(b"old")).unwrap();
        let full = dir.export("a", |out| {
            out.write_all(&vec![b'x'; 1 << 20])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(full.is_err());
        assert_eq!(fs::read(folder.path().join("a")).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(dir.trouble().unwrap().contains("cannot write"));
    }

    #[test]
    #[cfg(unix)]
    fn a_file_that_could_not_be_opened_for_want_of_descriptors_is_not_damaged() {
        let dir = dir("nowhere".as_ref());
        let error = dir.unread("a".as_ref(), &io::Error::from_raw_os_error(libc::EMFILE));
        assert!(matches!(error, StoreError::Unreadable(..)));
        assert!(dir.health().damaged.is_empty());
    }

    #[test]
    fn a_damaged_file_is_kept_when_its_name_is_written_again() {
        let folder = tempfile::tempdir().unwrap();
        let dir = dir(folder.path());
        fs::write(folder.path().join("a.json"), "[1, 2").unwrap();
        assert!(dir.load::<Vec<u8>>("a.json").is_err());
        dir.save("a.json", &[3]).unwrap();
        assert_eq!(dir.load("a.json").unwrap(), Some(vec![3]));
        let mut files = fs::read_dir(folder.path()).unwrap();
        assert!(files.any(|file| fs::read(file.unwrap().path()).unwrap() == b"[1, 2"));
    }
}
