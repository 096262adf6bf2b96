//! The name that an event goes by in routes, logs, metrics and the state directory.

use std::borrow::Borrow;
use std::ffi::OsStr;
use std::fmt;
use std::sync::Arc;

/// An event's id. It is always one plain file name, so it cannot lead out of a directory.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EventId(Arc<str>);

impl EventId {
    /// The id for an event file's stem or an event's directory, if `name` is valid as one.
    pub(crate) fn new(name: &OsStr) -> Option<Self> {
        let name = name.to_str()?;
        let plain = !name.is_empty()
            && !name.starts_with('.')
            && !name.contains(|c: char| c.is_control() || matches!(c, '/' | '\\'));
        plain.then(|| Self(name.into()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for EventId {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for EventId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_file_name_is_an_id() {
        for name in ["", ".", "..", "../x", "a/b", "a\\b", "/etc", "a\nb"] {
            assert_eq!(EventId::new(name.as_ref()), None, "{name:?}");
        }
        for name in ["forum", "forum-14.original", "Fira d'Estiu", "会議"] {
            assert_eq!(EventId::new(name.as_ref()).unwrap().as_str(), name);
        }
    }
}
