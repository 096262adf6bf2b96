//! Parses YAML into a [`Tree`]. This is the only module that uses `serde_yaml`.
//!
//! `serde_yaml` reports no positions, and converts a scalar such as `3.10` to a number. However, it
//! borrows most strings directly from the source, which reveals their positions. Any other scalar
//! must be among the next few words, so its original text is looked up there.

use std::fmt;
use std::ops::Range;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::tree::{Branch, Tree};
use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::limits;

/// Parses a file. `values` is the estimate of its size from `measure`.
pub(super) fn parse(file: &Text, values: usize) -> Result<Tree<'_>> {
    let source = file.content.as_str();
    let mut builder = Builder {
        source,
        cursor: 0,
        farthest: 0,
        budget: values + source.len() / BYTES_A_VALUE + limits::ALIASED.most(),
        depth: 0,
        refusal: None,
    };
    let tree = builder.deserialize(serde_yaml::Deserializer::from_str(source));
    tree.map_err(|error| {
        let at = error.location().map_or(builder.farthest, |at| at.index());
        let error = builder
            .refusal
            .unwrap_or_else(|| explain(&error, source, at));
        error.in_file(&file.path).at_offset(source, at)
    })
}

fn explain(error: &serde_yaml::Error, source: &str, at: usize) -> Error {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let (before, after) = source.split_at(source.floor_char_boundary(at));
    let line = [before.rsplit('\n').next(), after.lines().next()]
        .map(Option::unwrap_or_default)
        .concat();
    let cure = match cause {
        "repetition limit exceeded" => return limits::ALIASED.exceeded(),
        _ if cause.contains("more than one document") => {
            return Error::new("the file holds more than one YAML document")
                .cure("Remove the second `---`");
        }
        _ if line.contains('\t') => "Indent with spaces, not tabs",
        _ if line.contains('\u{a0}') || before.contains(":\u{a0}") => {
            "Replace the no-break spaces with plain ones"
        }
        _ => {
            "Check brackets and indentation here and above, and quote text that holds `:`, `,` or `#`"
        }
    };
    // The construct that was left open is often more helpful than the position where the parser
    // stopped.
    let context = message
        .split_once(", while ")
        .map(|(_, rest)| format!(" while {rest}"));
    Error::new(format!(
        "this is not valid YAML: {cause}{}",
        context.unwrap_or_default()
    ))
    .cure(cure)
}

/// Finds the next scalar in `source`, whose value is `text` but which is written with escapes or
/// over several lines. The cursor must move past it, or a later number could be found inside it.
fn written(source: &str, text: &str) -> Range<usize> {
    /// The most bytes before the scalar, and between two of its words.
    const REACH: usize = 4096;
    let divides = |c: char| c.is_ascii_whitespace() || "[]{},:-?~".contains(c);
    let mut rest = &source[..source.floor_char_boundary(REACH)];
    let reach = rest.len();
    loop {
        rest = rest.trim_start_matches(divides);
        let is_null = ["null", "Null", "NULL"]
            .iter()
            .any(|it| rest.starts_with(it));
        let end = match rest.chars().next() {
            Some('#' | '|' | '>') => rest.find('\n'),
            Some('&') => rest.find(char::is_whitespace),
            _ if is_null && !text.starts_with(['n', 'N']) => Some("null".len()),
            _ => break,
        };
        rest = &rest[end.unwrap_or(rest.len())..];
    }
    let start = reach - rest.len();
    let mut bytes = source.bytes().enumerate().skip(start).peekable();
    if let Some((_, quote)) = bytes.next_if(|(_, byte)| matches!(byte, b'"' | b'\'')) {
        while let Some((at, byte)) = bytes.next() {
            let is_doubled = byte == quote && bytes.peek().is_some_and(|next| next.1 == b'\'');
            if is_doubled || (quote, byte) == (b'"', b'\\') {
                bytes.next();
            } else if byte == quote {
                return start..at + 1;
            }
        }
    }
    // The text of an alias is at its anchor, so the loop stops at the first word.
    let mut end = start;
    for word in text.split_whitespace() {
        let ahead = &source[end..source.floor_char_boundary(end + word.len() + REACH)];
        match ahead.trim_start().strip_prefix(word) {
            Some(after) => end += ahead.len() - after.len(),
            None => break,
        }
    }
    start..end
}

/// A long text counts as one more value for every this many bytes, because each alias to it repeats
/// the work of reading it.
const BYTES_A_VALUE: usize = 32;

struct Builder<'a> {
    source: &'a str,
    /// The offset of the end of the last scalar. An alias moves it back to the anchor.
    cursor: usize,
    farthest: usize,
    /// How many more values there may be.
    budget: usize,
    depth: usize,
    /// The error that made us stop the parser. It is kept here because `serde` can only carry text.
    refusal: Option<Error>,
}

impl<'a> Builder<'a> {
    fn refuse<E: de::Error>(&mut self, error: Error) -> E {
        self.refusal = Some(error);
        E::custom("refused")
    }

    fn tree<E: de::Error>(&mut self, offset: usize, branch: Branch<'a>) -> Result<Tree<'a>, E> {
        let length = if let Branch::Text(text) = &branch {
            text.len()
        } else {
            0
        };
        let left = self.budget.checked_sub(1 + length / BYTES_A_VALUE);
        self.budget = left.ok_or_else(|| self.refuse(limits::ALIASED.exceeded()))?;
        Ok(Tree {
            offset: offset as u32,
            branch,
        })
    }

    /// Builds the node for `text`, which is a slice of the source, and moves the cursor past it.
    fn borrowed<E: de::Error>(&mut self, text: &'a str) -> Result<Tree<'a>, E> {
        let offset = text.as_ptr().addr() - self.source.as_ptr().addr();
        let (before, after) = (&self.source[..offset], &self.source[offset + text.len()..]);
        let is_quoted = ['"', '\'']
            .iter()
            .any(|&it| before.ends_with(it) && after.starts_with(it));
        self.cursor = offset + text.len() + usize::from(is_quoted);
        self.farthest = self.farthest.max(self.cursor);
        self.tree(offset, Branch::Text(text.into()))
    }

    /// The next word in the source for which `fits` is true.
    fn typed(&self, fits: impl Fn(&str) -> bool) -> Option<&'a str> {
        /// Anchors, aliases and strings with escapes may come first, but not many.
        const WORDS: usize = 24;
        const BYTES: usize = 4096;
        [self.cursor, self.farthest].into_iter().find_map(|from| {
            let mut rest = &self.source[from..self.source.floor_char_boundary(from + BYTES)];
            let divides = |c: char| c.is_ascii_whitespace() || "[]{},:\"'".contains(c);
            let words = std::iter::from_fn(|| {
                rest = rest.trim_start_matches(divides);
                let end = if rest.starts_with('#') {
                    rest.find('\n')
                } else {
                    rest.find(divides)
                };
                let word;
                (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
                Some(word).filter(|word| !word.is_empty())
            });
            words.take(WORDS).find(|word| fits(word))
        })
    }

    fn whole<E: de::Error>(&mut self, number: i128) -> Result<Tree<'a>, E> {
        let value = |word: &str| {
            let digits = word.trim_start_matches(['+', '-']);
            let radixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter();
            let mut values = radixes.map(|(prefix, radix)| {
                u128::from_str_radix(digits.strip_prefix(prefix)?, radix).ok()
            });
            values.find_map(|value| value)
        };
        match self.typed(|word| value(word) == Some(number.unsigned_abs())) {
            Some(word) => self.borrowed(word),
            None => self.tree(self.cursor, Branch::Text(number.to_string().into())),
        }
    }

    fn verbatim<E: de::Error>(&mut self, fits: impl Fn(&str) -> bool) -> Result<Tree<'a>, E> {
        let unkept =
            || Error::new("this value cannot be kept as it is typed").cure("Put it in quotes");
        let word = self.typed(fits).ok_or_else(|| self.refuse(unkept()))?;
        self.borrowed(word)
    }

    fn nested<E: de::Error>(
        &mut self,
        branch: fn(Box<[Tree<'a>]>) -> Branch<'a>,
        fill: impl FnOnce(&mut Self, &mut Vec<Tree<'a>>) -> Result<(), E>,
    ) -> Result<Tree<'a>, E> {
        self.depth += 1;
        limits::DEPTH
            .check(self.depth)
            .map_err(|error| self.refuse(error))?;
        let (mut items, start) = (Vec::new(), self.cursor);
        fill(self, &mut items)?;
        self.depth -= 1;
        let offset = items.first().map_or(start, |first| first.offset as usize);
        self.tree(offset, branch(items.into()))
    }
}

impl<'a> DeserializeSeed<'a> for &mut Builder<'a> {
    type Value = Tree<'a>;

    fn deserialize<D: de::Deserializer<'a>>(self, source: D) -> Result<Tree<'a>, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for &mut Builder<'a> {
    type Value = Tree<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("text, a list or a map")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'a str) -> Result<Tree<'a>, E> {
        self.borrowed(text)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Tree<'a>, E> {
        let written = written(&self.source[self.cursor..], text);
        let offset = self.cursor + written.start;
        self.cursor += written.end;
        self.farthest = self.farthest.max(self.cursor);
        self.tree(offset, Branch::Text(text.to_owned().into()))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Tree<'a>, E> {
        self.whole(number.into())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Tree<'a>, E> {
        self.whole(number.into())
    }

    fn visit_u128<E: de::Error>(self, number: u128) -> Result<Tree<'a>, E> {
        self.whole(number.try_into().unwrap_or(i128::MAX))
    }

    fn visit_i128<E: de::Error>(self, number: i128) -> Result<Tree<'a>, E> {
        self.whole(number)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Tree<'a>, E> {
        self.verbatim(|word| word.parse().map(f64::to_bits) == Ok(number.to_bits()))
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Result<Tree<'a>, E> {
        self.verbatim(|word| word.eq_ignore_ascii_case(if truth { "true" } else { "false" }))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Tree<'a>, E> {
        self.tree(self.cursor, Branch::Empty)
    }

    fn visit_none<E: de::Error>(self) -> Result<Tree<'a>, E> {
        self.visit_unit()
    }

    fn visit_enum<A: de::EnumAccess<'a>>(self, _: A) -> Result<Tree<'a>, A::Error> {
        Err(self
            .refuse(Error::new("YAML reads a leading `!` as a tag").cure("Put the text in quotes")))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Tree<'a>, A::Error> {
        self.nested(Branch::List, |builder, items| {
            while let Some(item) = list.next_element_seed(&mut *builder)? {
                items.push(item);
            }
            Ok(())
        })
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Tree<'a>, A::Error> {
        self.nested(Branch::Map, |builder, items| {
            while let Some(key) = map.next_key_seed(&mut *builder)? {
                items.extend([key, map.next_value_seed(&mut *builder)?]);
            }
            Ok(())
        })
    }
}
