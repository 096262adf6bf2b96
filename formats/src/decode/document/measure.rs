//! Estimates the size of a YAML text before it is parsed.
//!
//! The parser needs over a hundred bytes for each value, and its time is quadratic in the depth of
//! brackets. A text that exceeds a limit must therefore be rejected before parsing.

use crate::error::Error;
use crate::limits;

/// Estimates the number of values in `source`. If a limit is exceeded, the error comes with a byte
/// offset.
pub(super) fn measure(source: &str) -> Result<usize, (usize, Error)> {
    let mut scan = Scan::default();
    let mut offset = 0;
    for line in source.split_inclusive('\n') {
        scan.line(line.as_bytes())
            .map_err(|error| (offset, error))?;
        offset += line.len();
    }
    Ok(scan.values)
}

#[derive(Default)]
struct Scan {
    values: usize,
    /// The number of entries so far in each open pair of brackets.
    brackets: Vec<usize>,
    /// The indentation and the number of entries so far of each open block list.
    dashes: Vec<(usize, usize)>,
    /// The quotation mark that is open.
    quote: Option<u8>,
    /// The indentation of the line that opened the current `|` or `>` block scalar.
    block_text: Option<usize>,
}

impl Scan {
    fn line(&mut self, line: &[u8]) -> Result<(), Error> {
        let text = line.trim_ascii_start();
        let indent = line.len() - text.len();
        if text.is_empty() || self.block_text.is_some_and(|outer| indent > outer) {
            return Ok(());
        }
        self.block_text = None;
        if self.quote.is_none() && self.brackets.is_empty() && text[0] != b'#' {
            self.count_dash(indent, matches!(text, [b'-', b' ' | b'\n', ..]))?;
        }
        // Quotation marks and brackets count only where a value can start.
        let mut at_start = true;
        let mut bytes = text.iter().copied().peekable();
        let mut previous = b' ';
        while let Some(byte) = bytes.next() {
            let in_brackets = !self.brackets.is_empty();
            let before_space = bytes.peek().is_none_or(u8::is_ascii_whitespace);
            match (self.quote, byte) {
                (Some(b'"'), b'\\') => drop(bytes.next()),
                (Some(quote), _) => self.quote = Some(quote).filter(|&quote| quote != byte),
                (None, b'#') if previous.is_ascii_whitespace() => break,
                (None, b'"' | b'\'') if at_start => self.quote = Some(byte),
                (None, b'|' | b'>') if at_start && !in_brackets => self.block_text = Some(indent),
                (None, b'&' | b'!') if at_start => {
                    while bytes.next_if(|byte| !b" \n,[]{}".contains(byte)).is_some() {}
                }
                (None, b'[' | b'{') if at_start || in_brackets => {
                    self.brackets.push(1);
                    limits::DEPTH.check(self.brackets.len())?;
                    at_start = self.count(1)?;
                }
                (None, b']' | b'}') => drop(self.brackets.pop()),
                (None, b',') if in_brackets => {
                    let entries = self.brackets.last_mut().map_or(0, |entries| {
                        *entries += 1;
                        *entries
                    });
                    // A comma may follow the last entry.
                    limits::LIST.check(entries - usize::from(before_space))?;
                    at_start = self.count(1)?;
                }
                (None, b':') if before_space || in_brackets => {
                    at_start = self.count(2 - usize::from(in_brackets))?;
                }
                (None, b'-' | b'?') if at_start && before_space => at_start = self.count(1)?,
                (None, _) => at_start &= byte.is_ascii_whitespace(),
            }
            previous = byte;
        }
        Ok(())
    }

    /// Adds `values` to the total. It returns `true`, which the caller takes to mean that a value
    /// can start next.
    fn count(&mut self, values: usize) -> Result<bool, Error> {
        self.values += values;
        let within = limits::VALUES.check(self.values);
        within
            .map(|_| true)
            .map_err(|error| error.cure("Move the longest lists into sheets"))
    }

    fn count_dash(&mut self, indent: usize, is_entry: bool) -> Result<(), Error> {
        let open = |&(own, _): &(usize, usize)| own < indent || (own == indent && is_entry);
        self.dashes.truncate(self.dashes.partition_point(open));
        match self.dashes.last_mut() {
            Some((own, entries)) if *own == indent => {
                *entries += 1;
                limits::LIST.check(*entries)?;
            }
            _ if is_entry => self.dashes.push((indent, 1)),
            _ => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_counted_outside_quotes_and_comments() {
        // The text has two keys, two lists and three scalars.
        assert_eq!(
            measure("a: [x, '[[,'] # [[,\nb:\n  - it's [1\n").unwrap(),
            7
        );
    }

    #[test]
    fn brackets_cannot_hide_behind_quotes() {
        let (_, error) = measure(&"[\"]\\\"]\",".repeat(40)).unwrap_err();
        assert!(error.to_string().contains("levels of nesting"));
    }

    #[test]
    fn a_list_is_refused_at_its_first_entry_too_many() {
        let full = format!("meetings:\n{}", "- a\n".repeat(1_000_000));
        assert_eq!(measure(&format!("{full}- a\n")).unwrap_err().0, full.len());
    }
}
