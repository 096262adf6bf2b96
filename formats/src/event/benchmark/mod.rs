//! Readers for the file formats of the public benchmark sets.

mod ctt;
mod dzn;
mod msp;

use std::ops::RangeInclusive;

use convene_heuristics::meetings::Person;

use crate::Event;
use crate::decode::text::Text;
use crate::error::{Error, Result, quote};
use crate::limits::Limit;

/// The reader for files with this extension.
pub(crate) fn reader(extension: &str) -> Option<fn(&Text) -> Result<Event>> {
    match extension {
        "dzn" => Some(dzn::read),
        "msp" => Some(msp::read),
        "ctt" | "ectt" => Some(ctt::read),
        _ => None,
    }
}

/// A slice of a file, with the file itself so that errors can give a location.
#[derive(Clone, Copy)]
struct Word<'a> {
    file: &'a Text,
    text: &'a str,
}

impl<'a> Word<'a> {
    fn of(file: &'a Text, text: &'a str) -> Self {
        let text = text.trim();
        Self { file, text }
    }

    fn blame(self, error: Error) -> Error {
        self.file.blame(self.text, error)
    }

    fn error(self, cause: impl Into<String>) -> Error {
        self.blame(Error::new(cause))
    }

    fn words(self) -> impl Iterator<Item = Self> + Clone {
        let words = self.text.split_whitespace();
        words.map(move |text| Self { text, ..self })
    }

    fn name(self) -> Result<&'a str> {
        crate::names::checked(self.text).map_err(|error| self.blame(error))
    }

    fn number(self) -> Result<u64> {
        match self.text.parse() {
            Ok(number) => Ok(number),
            Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Ok(u64::MAX),
            Err(_) => Err(self.error(format!("{} is not a whole number", quote(self.text)))),
        }
    }

    fn count(self, limit: Limit) -> Result<u32> {
        let count = limit.check(self.number()?);
        count.map_err(|error| self.blame(error))
    }

    /// Parses a number in the range `known`, and returns it as a zero-based index. Errors call it a
    /// `what`.
    fn index(self, what: &str, known: RangeInclusive<u32>) -> Result<u32> {
        match u32::try_from(self.number()?) {
            Ok(number) if known.contains(&number) => Ok(number - known.start()),
            _ => {
                let (first, last) = known.into_inner();
                let error = self.error(format!("there is no {what} {}", quote(self.text)));
                Err(error.cure(format!("They are numbered from {first} to {last}")))
            }
        }
    }

    /// Checks that this count from a file's header equals the number of items that were `found`.
    fn confirm(self, found: usize, what: &str) -> Result<()> {
        let stated = self.number()?;
        if stated == found as u64 {
            return Ok(());
        }
        let error = self.error(format!(
            "this says {stated}, but the file has {found} {what}"
        ));
        Err(error.cure("Correct the count, or check that the file is whole"))
    }
}

/// The named values of a file.
#[derive(Default)]
struct Header<'a>(Vec<(&'a str, Word<'a>)>);

impl<'a> Header<'a> {
    /// The most fields that are accepted. No format has nearly this many.
    const MOST: usize = 100;

    fn add(&mut self, name: &'a str, value: Word<'a>) -> Result<()> {
        let name = name.trim();
        if self.get(name).is_some() {
            return Err(value.error(format!("{} is given twice", quote(name))));
        }
        if self.0.len() == Self::MOST {
            return Err(value.error("there are more fields than the format has"));
        }
        self.0.push((name, value));
        Ok(())
    }

    fn get(&self, name: &str) -> Option<Word<'a>> {
        let mut fields = self.0.iter();
        let found = fields.find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, value)| value)
    }

    fn need(&self, name: &str) -> Result<Word<'a>> {
        let missing = || Error::new(format!("`{name}` is missing"));
        self.get(name)
            .ok_or_else(|| missing().cure("Check that the file is whole"))
    }
}

/// A person whose idle time costs nothing.
fn person_without_idle_cost() -> Person {
    let mut person = Person::default();
    person.weights.idle_period = 0;
    person
}

#[cfg(test)]
mod tests;
