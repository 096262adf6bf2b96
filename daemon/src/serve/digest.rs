//! Content hashes that stay the same from one release to the next.

use std::fmt::Write;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

/// A SHA-256 hash, in hexadecimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Digest(String);

impl Digest {
    /// The hash of `parts`, one after the other.
    pub(crate) fn of(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut hasher = Sha256::new();
        for part in parts {
            hasher.update(part);
        }
        Self::from(hasher)
    }

    /// The hash of a value's JSON.
    pub(crate) fn of_json(value: &impl Serialize) -> Self {
        Self::of([serde_json::to_vec(value).unwrap_or_default()])
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<Sha256> for Digest {
    fn from(hasher: Sha256) -> Self {
        let mut text = String::new();
        for byte in hasher.finalize() {
            let _ = write!(text, "{byte:02x}");
        }
        Self(text)
    }
}

/// Identifies one state of an event's inputs: its files, with or without its marks and edits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    pub(super) bytes: Digest,
    /// A hash of the parsed event. A comment does not change it, but another build of convene may.
    pub(super) meaning: Digest,
}

impl Fingerprint {
    pub(super) fn new(bytes: Digest, meaning: Digest) -> Self {
        Self { bytes, meaning }
    }

    /// The fingerprint of these inputs together with `more`.
    pub(super) fn with(&self, more: &str) -> Self {
        let [bytes, meaning] =
            [&self.bytes, &self.meaning].map(|it| Digest::of([it.as_str(), more]));
        Self { bytes, meaning }
    }

    /// Whether the inputs are the same. A match of either hash is enough.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.bytes == other.bytes || self.meaning == other.meaning
    }
}
