//! The published versions of an event: one file each, never changed once written.
//!
//! A file is gzip of two lines of JSON, a header and a body. The body is the whole text, or its
//! difference from an earlier whole one. Differences never build on each other, so reading any
//! version takes at most two files.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::delta;
use super::disk::{self, Durability, is_absent};
use super::event_dir::{EventDir, StoreError};
use super::version::Version;

#[derive(Serialize, Deserialize)]
struct Header {
    #[serde(flatten)]
    version: Version,
    /// The version that this body is a delta from, or `None` if the body is whole.
    base: Option<u32>,
}

struct Record {
    header: Header,
    body: String,
    bytes: usize,
}

/// The latest whole version, with its size and the total size of the deltas from it.
#[derive(Clone, Copy, Debug)]
struct Base {
    number: u32,
    bytes: usize,
    bytes_since: usize,
}

/// The list of an event's versions, and the only writer of new ones.
#[derive(Debug, Default)]
pub(crate) struct Archive {
    readable: Arc<Vec<Version>>,
    /// The highest number in use. Damaged files count, so that a number is never reused.
    last: u32,
    base: Option<Base>,
    /// Why the directory could not be listed. No version is written then, because any number may be
    /// in use.
    unlisted: Option<StoreError>,
}

impl Archive {
    /// Reads every version's file, so that damage is found now and not when it is needed.
    pub(crate) fn open(dir: &EventDir) -> Self {
        let mut archive = Self::default();
        let mut whole = Vec::new();
        let numbers = dir.version_numbers();
        archive.unlisted = numbers.as_ref().err().cloned();
        for number in numbers.unwrap_or_default() {
            archive.last = number;
            let Ok(Record { header, bytes, .. }) = dir.record(number) else {
                continue;
            };
            match header.base {
                None => whole.push(number),
                Some(base) if whole.binary_search(&base).is_ok() => {}
                Some(base) => {
                    dir.lost_base(number, base);
                    continue;
                }
            }
            archive.add(header, bytes);
        }
        archive
    }

    /// The versions that can be read, oldest first.
    pub(crate) fn versions(&self) -> &Arc<Vec<Version>> {
        &self.readable
    }

    pub(crate) fn next_number(&self) -> u32 {
        self.last + 1
    }

    /// Stores a version. It is on the disk when this returns.
    pub(crate) fn append(
        &mut self,
        dir: &EventDir,
        version: Version,
        body: &impl Serialize,
    ) -> Result<(), StoreError> {
        if let Some(error) = &self.unlisted {
            return Err(error.clone());
        }
        // Deltas grow as the schedule drifts, so a whole version is stored once they add up to the
        // size of their base.
        let base = self.base.filter(|base| base.bytes_since < base.bytes);
        // The base is read back from the disk, so that no new delta depends on a damaged file.
        let base = base.and_then(|base| dir.record(base.number).ok());
        let header = Header {
            base: base.as_ref().map(|base| base.header.version.number),
            version,
        };
        let mut packed = Vec::new();
        let path = dir.version_path(header.version.number);
        dir.write(&path, Durability::Durable, |out| {
            let body = serde_json::to_string(body)?;
            let mut text = serde_json::to_vec(&header)?;
            text.push(b'\n');
            match &base {
                Some(base) => serde_json::to_writer(&mut text, &delta::encode(&base.body, &body))?,
                None => text.extend_from_slice(body.as_bytes()),
            }
            disk::compress(&text, &mut packed)?;
            out.write_all(&packed)
        })?;
        self.add(header, packed.len());
        Ok(())
    }

    /// Stores a version again after its file was deleted, and forgets the other deleted versions.
    pub(crate) fn restore(
        &mut self,
        dir: &EventDir,
        version: Version,
        body: &impl Serialize,
    ) -> Result<(), StoreError> {
        Arc::make_mut(&mut self.readable).retain(|it| !dir.lacks_version(it.number));
        self.base = None;
        self.append(dir, version, body)
    }

    fn add(&mut self, header: Header, bytes: usize) {
        let number = header.version.number;
        match (header.base, &mut self.base) {
            (Some(_), Some(base)) => base.bytes_since += bytes,
            _ => {
                self.base = Some(Base {
                    number,
                    bytes,
                    bytes_since: 0,
                });
            }
        }
        self.last = self.last.max(number);
        Arc::make_mut(&mut self.readable).push(header.version);
    }
}

impl EventDir {
    /// Reads a version that [`Archive::append`] stored, and parses its body.
    pub(crate) fn version<T: serde::de::DeserializeOwned>(
        &self,
        number: u32,
    ) -> Result<(Version, T), StoreError> {
        let Record { header, body, .. } = self.record(number)?;
        let damaged = |why| self.damaged(&self.version_path(number), why);
        let body = match header.base {
            None => body,
            Some(base) => {
                let pieces: Vec<_> = serde_json::from_str(&body).map_err(damaged)?;
                let whole = match self.record(base) {
                    Err(error @ StoreError::Unreadable(..)) => return Err(error),
                    whole => whole.ok(),
                };
                whole
                    .and_then(|whole| delta::decode(&whole.body, &pieces))
                    .ok_or_else(|| self.lost_base(number, base))?
            }
        };
        let body = serde_json::from_str(&body).map_err(damaged)?;
        Ok((header.version, body))
    }

    pub(crate) fn lacks_version(&self, number: u32) -> bool {
        self.lacks(version_file(number))
    }

    pub(crate) fn has_damaged_version(&self, number: u32) -> bool {
        let path = self.version_path(number);
        self.health().damaged.contains_key(&path)
    }

    fn record(&self, number: u32) -> Result<Record, StoreError> {
        let path = self.version_path(number);
        let read = || {
            let packed = fs::read(&path)?;
            let mut body =
                String::from_utf8(disk::decompress(&packed)?).map_err(io::Error::other)?;
            let first_line = body.drain(..body.find('\n').map_or(0, |end| end + 1));
            let header: Header = serde_json::from_str(first_line.as_str())?;
            drop(first_line);
            if header.version.number != number {
                return Err(io::Error::other("it holds another version"));
            }
            Ok(Record {
                header,
                body,
                bytes: packed.len(),
            })
        };
        read().map_err(|why| self.unread(&path, &why))
    }

    fn lost_base(&self, number: u32, base: u32) -> StoreError {
        let why = format!("it builds on version {base}, which cannot be read");
        self.damaged(&self.version_path(number), why)
    }

    fn version_numbers(&self) -> Result<Vec<u32>, StoreError> {
        let directory = self.directory.join("versions");
        let number = |file: io::Result<fs::DirEntry>| {
            let name = file.ok()?.file_name();
            name.to_str()?.strip_suffix(".json.gz")?.parse().ok()
        };
        let mut numbers: Vec<u32> = match fs::read_dir(&directory) {
            Ok(files) => files.filter_map(number).collect(),
            Err(why) if is_absent(&why) => Vec::new(),
            Err(why) => return Err(self.unread(&directory, &why)),
        };
        numbers.sort_unstable();
        Ok(numbers)
    }

    fn version_path(&self, number: u32) -> PathBuf {
        self.directory.join(version_file(number))
    }
}

fn version_file(number: u32) -> String {
    format!("versions/{number:06}.json.gz")
}

#[cfg(test)]
mod tests {
    use convene_formats::Status;
    use jiff::Timestamp;
    use serde_json::{Value, json};

    use super::*;
    use crate::serve::EventId;
    use crate::serve::store::Cause;

    /// A schedule of 2,000 meetings, of which the first `number` have moved.
    fn body(number: u32) -> Value {
        let meeting = |i| json!({"id": i * 7919 % 10007, "slot": i % 31 + u32::from(i < number)});
        (0..2000).map(meeting).collect()
    }

    fn publish(archive: &mut Archive, dir: &EventDir) {
        let version = Version {
            number: archive.next_number(),
            published_at: Timestamp::UNIX_EPOCH,
            cause: Cause::Manual,
            reason: None,
            status: Status::Feasible,
            cost: 0,
            changes: 1,
            tally: None,
            announced_by: Vec::new(),
        };
        let body = body(version.number);
        archive.append(dir, version, &body).unwrap();
    }

    fn filled(count: u32) -> (tempfile::TempDir, EventDir) {
        let folder = tempfile::tempdir().unwrap();
        let dir = EventDir::new(EventId::new("e".as_ref()).unwrap(), folder.path().into());
        let mut archive = Archive::default();
        (0..count).for_each(|_| publish(&mut archive, &dir));
        (folder, dir)
    }

    fn numbers(archive: &Archive) -> Vec<u32> {
        archive.versions().iter().map(|v| v.number).collect()
    }

    #[test]
    fn forty_small_repairs_take_less_room_than_four_schedules() {
        let (_folder, dir) = filled(41);
        let size = |number| fs::metadata(dir.version_path(number)).unwrap().len();
        assert!((2..=41).map(size).sum::<u64>() < 4 * size(1));
        for number in 1..=41 {
            assert_eq!(dir.version::<Value>(number).unwrap().1, body(number));
        }
    }

    #[test]
    fn a_flipped_bit_costs_one_version_and_its_number_is_not_used_again() {
        let (_folder, dir) = filled(3);
        let mut bytes = fs::read(dir.version_path(3)).unwrap();
        bytes[40] ^= 1;
        fs::write(dir.version_path(3), &bytes).unwrap();

        let mut archive = Archive::open(&dir);
        publish(&mut archive, &dir);
        assert_eq!(numbers(&archive), [1, 2, 4]);
        assert!(dir.trouble().unwrap().contains("000003.json.gz"));
        assert_eq!(fs::read(dir.version_path(3)).unwrap(), bytes);
    }

    #[test]
    fn nothing_new_builds_on_a_base_that_was_damaged_meanwhile() {
        let (_folder, dir) = filled(2);
        let mut archive = Archive::open(&dir);
        fs::write(dir.version_path(1), "").unwrap();
        publish(&mut archive, &dir);
        assert_eq!(dir.version::<Value>(3).unwrap().1, body(3));
        assert_eq!(numbers(&Archive::open(&dir)), [3]);
    }
}
