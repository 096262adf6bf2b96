//! Uploaded files, kept in memory between their preview and the click that applies it.

use std::collections::VecDeque;
use std::sync::Mutex;

use bytes::Bytes;

use crate::mutex::lock;
use crate::serve::Digest;

/// How many uploaded files are kept.
const KEPT: usize = 8;

/// The latest files that browsers have sent, newest first. They are in memory only.
#[derive(Default)]
pub(super) struct Uploaded(Mutex<VecDeque<(Digest, Bytes)>>);

impl Uploaded {
    pub(super) fn keep(&self, content: &[u8]) -> Digest {
        let (digest, mut all) = (Digest::of([content]), lock(&self.0));
        all.push_front((digest.clone(), Bytes::copy_from_slice(content)));
        all.truncate(KEPT);
        digest
    }

    pub(super) fn get(&self, digest: &str) -> Option<Bytes> {
        let all = lock(&self.0);
        all.iter()
            .find(|it| it.0.as_str() == digest)
            .map(|it| it.1.clone())
    }
}
