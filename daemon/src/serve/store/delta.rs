//! Delta encoding of one JSON text against another.
//!
//! The texts are split after each `}`, which makes each meeting one piece. The encoding needs no
//! knowledge of the result's structure, and restores the exact bytes.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};

/// A stretch of the new text.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Piece<'a> {
    /// The range of the base's bytes from the first offset up to the second.
    Shared(usize, usize),
    /// Text that the base lacks.
    New(Cow<'a, str>),
}

/// The pieces that make `text` out of `base`.
pub(super) fn encode<'a>(base: &str, text: &'a str) -> Vec<Piece<'a>> {
    let mut starts = HashMap::new();
    let mut offset = 0;
    for part in base.split_inclusive('}') {
        starts.entry(part).or_insert(offset);
        offset += part.len();
    }

    let mut pieces = Vec::new();
    for part in text.split_inclusive('}') {
        match pieces.last_mut() {
            Some(Piece::Shared(_, end)) if base[*end..].starts_with(part) => *end += part.len(),
            _ => pieces.push(match starts.get(part) {
                Some(&start) => Piece::Shared(start, start + part.len()),
                None => Piece::New(part.into()),
            }),
        }
    }
    pieces
}

/// The text that `pieces` make out of `base`, or `None` if they reach outside it.
pub(super) fn decode(base: &str, pieces: &[Piece<'_>]) -> Option<String> {
    pieces
        .iter()
        .map(|piece| match piece {
            Piece::Shared(start, end) => base.get(*start..*end),
            Piece::New(text) => Some(text.as_ref()),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_text_comes_back_from_every_short_base() {
        let text = |mut code: usize| {
            let mut text = String::new();
            while code > 0 {
                text.push(['}', 'a', 'é'][(code - 1) % 3]);
                code = (code - 1) / 3;
            }
            text
        };
        let texts: Vec<String> = (0..121).map(text).collect();
        for (base, text) in texts.iter().flat_map(|a| texts.iter().map(move |b| (a, b))) {
            assert_eq!(decode(base, &encode(base, text)).as_ref(), Some(text));
        }
    }

    #[test]
    fn a_piece_outside_the_base_is_refused() {
        assert_eq!(decode("é", &[Piece::Shared(0, 3)]), None);
        assert_eq!(decode("é", &[Piece::Shared(0, 1)]), None);
    }
}
