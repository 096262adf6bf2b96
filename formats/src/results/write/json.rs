//! JSON with a line for each meeting: compact, yet easy to read, edit and compare.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes `value` as JSON with line breaks in its top two levels only, and a newline at the end.
///
/// # Errors
///
/// If `out` fails.
pub fn write_json(value: &impl Serialize, mut out: impl Write) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut out, Lines::default()))?;
    out.write_all(b"\n")
}

#[derive(Default)]
struct Lines {
    depth: usize,
    /// Whether the list or object that is about to close has a member.
    filled: bool,
}

impl Lines {
    /// What starts a line at each depth that has lines of its own.
    const BREAKS: [&[u8]; 3] = [b"\n", b"\n  ", b"\n    "];

    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.filled = false;
        out.write_all(bracket)
    }

    fn member<W: ?Sized + Write>(&self, out: &mut W, first: bool) -> io::Result<()> {
        match (Self::BREAKS.get(self.depth), first) {
            (Some(line), true) => out.write_all(line),
            (Some(line), false) => out.write_all(b",").and_then(|()| out.write_all(line)),
            (None, true) => Ok(()),
            (None, false) => out.write_all(b", "),
        }
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.filled && self.depth < Self::BREAKS.len() {
            out.write_all(Self::BREAKS[self.depth - 1])?;
        }
        self.depth -= 1;
        out.write_all(bracket)
    }
}

impl Formatter for Lines {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.member(out, first)
    }

    fn end_array_value<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        self.filled = true;
        Ok(())
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.member(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.end_array_value(out)
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_item_of_a_list_has_a_line() {
        let value = serde_json::json!({"a": [{"b": [1, 2], "c": {}}, 3], "d": []});
        let mut text = Vec::new();
        super::write_json(&value, &mut text).unwrap();
        let expected =
            "{\n  \"a\": [\n    {\"b\": [1, 2], \"c\": {}},\n    3\n  ],\n  \"d\": []\n}\n";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
