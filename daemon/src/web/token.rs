//! The organiser's token.

use std::fs;
use std::path::Path;

use subtle::ConstantTimeEq;

use crate::serve::Digest;

/// The organiser's secret. It has no `Debug` or `Display`, so it cannot slip into a log.
pub(crate) struct Token(String);

impl Token {
    pub(crate) fn read(path: &Path) -> Result<Self, String> {
        let file = path.display();
        let text = fs::read_to_string(path)
            .map_err(|why| format!("cannot read the token file {file}: {why}"))?;
        let token = text.trim_start_matches('\u{feff}').trim();
        let is_printable = token.bytes().all(|c| c == b' ' || c.is_ascii_graphic());
        if token.is_empty() || !is_printable {
            return Err(format!(
                "the token file {file} must hold one line of ASCII, such as the output of \
                 `openssl rand -hex 32`"
            ));
        }
        Ok(Self(token.into()))
    }

    /// The value of an `Authorization` header that presents it.
    pub(crate) fn as_bearer(&self) -> String {
        format!("Bearer {}", self.0)
    }

    /// Whether `given` is the token. Hashes are compared in constant time, so that timing reveals
    /// nothing, not even the length.
    pub(super) fn is(&self, given: &str) -> bool {
        let [given, own] = [given.trim(), &self.0].map(|text| Digest::of([text]));
        let [given, own] = [&given, &own].map(|digest| digest.as_str().as_bytes());
        given.ct_eq(own).into()
    }

    /// A hash of `text` that nobody without the token can make.
    pub(super) fn keyed_hash(&self, text: &str) -> Digest {
        Digest::of([Digest::of([text]).as_str(), &self.0])
    }
}
