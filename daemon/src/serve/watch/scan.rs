//! Which events a directory holds.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use convene_formats::is_event_file;

use crate::serve::EventId;

/// Where an event is read from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    /// The event file.
    pub(crate) file: PathBuf,
    /// The watched directory, which the files that it names must stay in.
    pub(crate) root: PathBuf,
}

/// What the watched directories hold.
#[derive(Debug, Default)]
pub(crate) struct Listing {
    /// The files that claim each id, by the order of the directories and then by name.
    pub(crate) events: BTreeMap<EventId, Vec<Source>>,
    /// The directories in which an event file may appear.
    pub(crate) directories: Vec<PathBuf>,
}

impl Listing {
    /// Adds the events of `root`, leaving out the `state` directory.
    pub(crate) fn scan(&mut self, root: &Path, state: &Path) -> io::Result<()> {
        let entries = fs::read_dir(root)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        self.directories.push(root.into());
        for path in paths.into_iter().filter(|path| !is_scratch(path)) {
            let (name, file) = if path.is_dir() {
                if path.canonicalize().is_ok_and(|path| path == state) {
                    continue;
                }
                self.directories.push(path.clone());
                let files = ["event.yaml", "event.yml"].map(|name| path.join(name));
                (path.file_name(), files.into_iter().find(|f| f.is_file()))
            } else {
                let is_event = is_event_file(&path) && path.is_file();
                (path.file_stem(), is_event.then(|| path.clone()))
            };
            if let (Some(id), Some(file)) = (name.and_then(EventId::new), file) {
                let root = root.into();
                self.events
                    .entry(id)
                    .or_default()
                    .push(Source { file, root });
            }
        }
        Ok(())
    }
}

/// Whether a file is hidden, like the internals of a Kubernetes `ConfigMap`, or is an editor's lock
/// or backup.
pub(crate) fn is_scratch(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(['.', '~', '#']) || name.ends_with('~')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_are_told_from_sheets_locks_backups_and_state() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let files = "a.yaml B.YML c.1.dzn d/event.yaml people.csv .a.yaml.swp .#a.yaml a.yaml~ \
                     ~$a.yaml ...yaml ..data/a.yaml e/other.yaml f/g/event.yaml state/event.yaml";
        for file in files.split_whitespace().map(|name| root.join(name)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "").unwrap();
        }
        let mut listing = Listing::default();
        listing.scan(&root, &root.join("state")).unwrap();
        let ids: Vec<_> = listing.events.keys().map(EventId::as_str).collect();
        assert_eq!(ids, ["B", "a", "c.1", "d"]);
        assert!(!listing.directories.contains(&root.join("state")));
    }
}
