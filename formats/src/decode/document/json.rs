//! Parses JSON into a [`Tree`].
//!
//! Each value is first read as a raw slice of the source. That gives its position, and keeps a
//! number such as `3.10` as it was typed.

use std::fmt;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::tree::{Branch, Tree};
use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::limits;

pub(super) fn parse(file: &Text) -> Result<Tree<'_>> {
    let source = file.content.as_str();
    let top: &RawValue = serde_json::from_str(source).map_err(|it| invalid(file, source, &it))?;
    tree(file, top.get(), 0)
}

/// Parses `source`, which is one value in `file`, nested `depth` levels deep.
fn tree<'a>(file: &'a Text, source: &'a str, depth: usize) -> Result<Tree<'a>> {
    let invalid = |error| invalid(file, source, &error);
    let inner = || {
        (limits::DEPTH.check(depth + 1)).map_err(|error| file.blame(source, error))?;
        let values = serde_json::Deserializer::from_str(source).deserialize_any(Values);
        let values = values.map_err(invalid)?.into_iter();
        values
            .map(|it| tree(file, it.get(), depth + 1))
            .collect::<Result<_>>()
    };
    let (start, branch) = match source.as_bytes() {
        [b'[', ..] => (0, Branch::List(inner()?)),
        [b'{', ..] => (0, Branch::Map(inner()?)),
        [b'"', ..] if source.contains('\\') => {
            let text: String = serde_json::from_str(source).map_err(invalid)?;
            (1, Branch::Text(text.into()))
        }
        [b'"', .., b'"'] => (1, Branch::Text(source[1..source.len() - 1].into())),
        b"null" => (0, Branch::Empty),
        _ => (0, Branch::Text(source.into())),
    };
    let offset = (file.offset_of(source) + start) as u32;
    Ok(Tree { offset, branch })
}

fn invalid(file: &Text, source: &str, error: &serde_json::Error) -> Error {
    let (cause, offset) = explain(source, error);
    Error::new(format!("this is not valid JSON: {cause}"))
        .in_file(&file.path)
        .at_offset(&file.content, file.offset_of(source) + offset)
}

/// The cause of an error in `source`, and its byte offset.
pub(crate) fn explain(source: &str, error: &serde_json::Error) -> (String, usize) {
    let lines = source
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let mut cause = error.to_string();
    cause.truncate(cause.rfind(" at line ").unwrap_or(cause.len()));
    (cause, offset)
}

/// Collects the entries of a list, or the alternating keys and values of a map.
struct Values;

impl<'a> Visitor<'a> for Values {
    type Value = Vec<&'a RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or a map")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).collect()
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut values = Vec::new();
        while let Some((key, value)) = map.next_entry::<&RawValue, _>()? {
            values.extend([key, value]);
        }
        Ok(values)
    }
}
