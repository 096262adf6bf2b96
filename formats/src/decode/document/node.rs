//! One value of an event's files, read as the type that its key calls for.

use convene_heuristics::Span;

use super::tree::{Branch, Tree};
use crate::decode::sheet::{Cell, Sheet};
use crate::decode::text::Text;
use crate::decode::when::{self, DateOrder};
use crate::error::{Error, Result, quote};
use crate::limits::{self, Limit};
use crate::names::{self, Named, Names};

/// Where a value was written.
#[derive(Clone, Copy)]
pub(crate) enum Spot<'a> {
    /// At a byte offset in a text file.
    Text(&'a Text, u32),
    /// At a row and a column of a sheet.
    Cell(&'a Sheet, u32, u32),
    /// In a request to the daemon.
    Request,
}

impl Spot<'_> {
    /// Gives `error` this location, unless it has one already.
    pub(crate) fn blame(self, error: Error) -> Error {
        match self {
            _ if error.file().is_some() => error,
            Self::Text(file, at) => error
                .in_file(&file.path)
                .at_offset(&file.content, at as usize),
            Self::Cell(sheet, row, column) => sheet.blame(row, column, error),
            Self::Request => error,
        }
    }

    /// Gives this location to the error in `result`, if there is one.
    pub(crate) fn check<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.blame(error))
    }

    /// The order of day and month that can be inferred from the dates in this file.
    pub(crate) fn date_order(self) -> Option<DateOrder> {
        match self {
            Self::Text(file, _) => file.date_order(),
            Self::Cell(sheet, ..) => sheet.date_order(),
            Self::Request => None,
        }
    }
}

/// A value, and where it was written.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) at: Spot<'a>,
    value: Value<'a>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Empty,
    Text(&'a str),
    List(&'a [Tree<'a>]),
    Map(&'a [Tree<'a>]),
}

impl<'a> From<Cell<'a>> for Node<'a> {
    fn from(cell: Cell<'a>) -> Self {
        Self::of_text(Spot::Cell(cell.sheet, cell.row, cell.column), cell.text)
    }
}

impl<'a> Node<'a> {
    /// The root of `tree`, which must come from the same file as `at`.
    pub(crate) fn of_tree(at: Spot<'a>, tree: &'a Tree<'a>) -> Self {
        let at = match at {
            Spot::Text(file, _) => Spot::Text(file, tree.offset),
            other => other,
        };
        let value = match &tree.branch {
            Branch::Empty => Value::Empty,
            Branch::Text(text) => return Self::of_text(at, text),
            Branch::List(items) => Value::List(items),
            Branch::Map(items) => Value::Map(items),
        };
        Self { at, value }
    }

    fn of_text(at: Spot<'a>, text: &'a str) -> Self {
        let value = match text.trim() {
            "" => Value::Empty,
            text => Value::Text(text),
        };
        Self { at, value }
    }

    pub(crate) fn error(self, cause: impl Into<String>) -> Error {
        self.at.blame(Error::new(cause))
    }

    /// The error for a value of the wrong type. `what` describes the expected one.
    pub(crate) fn expected(self, what: &str) -> Error {
        let found = match self.value {
            Value::Empty => {
                let error = self.error(format!("expected {what}, but this is empty"));
                return error.cure("Fill it in or remove it. A name such as Null needs quotes");
            }
            Value::Text(text) => quote(text),
            Value::List(_) => "a list".into(),
            Value::Map(_) => "keys and values".into(),
        };
        self.error(format!("expected {what}, but found {found}"))
    }

    pub(crate) fn is_empty(self) -> bool {
        matches!(self.value, Value::Empty)
    }

    pub(crate) fn is_map(self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub(crate) fn as_text(self) -> Option<&'a str> {
        match self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn text(self) -> Result<&'a str> {
        self.parse("text", Some)
    }

    /// Parses the text with `read`. If that fails, the error says that `what` was expected.
    pub(crate) fn parse<T>(self, what: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        self.as_text()
            .and_then(read)
            .ok_or_else(|| self.expected(what))
    }

    pub(crate) fn name(self) -> Result<&'a str> {
        self.at
            .check(crate::names::checked(self.parse("a name", Some)?))
    }

    /// Looks the value up in `names`. The error for an unknown name calls it a `what`.
    pub(crate) fn one_of<Id: Named>(self, names: &Names<Id>, what: &str) -> Result<Id> {
        self.at.check(names.resolve(what, self.name()?))
    }

    /// A whole number, from 0 up to `limit`.
    pub(crate) fn count(self, limit: Limit) -> Result<u32> {
        let number = self.parse("a whole number, 0 or more", |text| {
            // Spreadsheets may add decimals or an exponent. `1.000` is rejected, because it could
            // mean a thousand.
            let number: f64 = text
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|_| !text.ends_with(",000") && !text.ends_with(".000"))?;
            (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
        })?;
        self.at.check(limit.check(number))
    }

    pub(crate) fn number(self) -> Result<u32> {
        self.count(limits::NUMBER)
    }

    /// A whole number, from 1 up to `limit`.
    pub(crate) fn positive(self, limit: Limit) -> Result<u32> {
        let number = Some(self.count(limit)?).filter(|&number| number > 0);
        number.ok_or_else(|| self.expected("1 or more"))
    }

    pub(crate) fn span(self) -> Result<Span> {
        let span = self.parse(
            "a number of slots such as 2, or of minutes such as 40m",
            |text| when::span(text).or_else(|| when::span_in_brackets(text)),
        )?;
        let (Span::Slots(length) | Span::Minutes(length)) = span;
        self.at.check(limits::NUMBER.check(length)).map(|_| span)
    }

    /// Looks the text up in `choices`, ignoring case.
    pub(crate) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let words = || choices.iter().map(|&(word, _)| word);
        let text = self.as_text().unwrap_or_default();
        let chosen = choices
            .iter()
            .find(|(word, _)| word.eq_ignore_ascii_case(text));
        chosen.map(|&(_, value)| value).ok_or_else(|| {
            let all: Vec<_> = words().map(quote).collect();
            self.expected(&all.join(" or "))
                .suggest(names::nearest(text, words()))
        })
    }

    /// The entries of a list. Any other non-empty value counts as a list of one.
    pub(crate) fn entries(self) -> impl Iterator<Item = Self> + Clone {
        let (items, alone) = match self.value {
            Value::List(items) => (items, None),
            Value::Empty => (&[][..], None),
            _ => (&[][..], Some(self)),
        };
        items
            .iter()
            .map(move |item| Self::of_tree(self.at, item))
            .chain(alone)
    }

    /// Like [`Self::entries`], but a text is split into items too, as cells need. The separators
    /// are semicolons and line breaks, or commas if the text has neither.
    pub(crate) fn items(self) -> Result<Vec<Self>> {
        match self.value {
            Value::Text(text) if text.contains([';', '\n']) => self.split(&[';', '\n']),
            Value::Text(_) => self.split(&[',']),
            _ => Ok(self.entries().collect()),
        }
    }

    /// Splits the text at `dividers`, and strips YAML-style brackets and quotation marks.
    pub(crate) fn split(self, dividers: &[char]) -> Result<Vec<Self>> {
        let inside = |text: &'a str, marks: &[(char, char)]| {
            let mut inner = marks
                .iter()
                .filter_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
            inner.next().unwrap_or(text)
        };
        let text = inside(
            self.as_text().unwrap_or_default(),
            &[('[', ']'), ('{', '}')],
        );
        let parts = text
            .split(dividers)
            .map(|part| inside(part.trim(), &[('"', '"'), ('\'', '\'')]));
        let parts = parts
            .map(|part| self.part(part))
            .filter(|part| !part.is_empty());
        let parts: Vec<_> = parts.take(limits::LIST.most() + 1).collect();
        self.at.check(limits::LIST.check(parts.len()))?;
        Ok(parts)
    }

    /// A node with the same location and the given `text`.
    pub(crate) fn part(self, text: &'a str) -> Self {
        Self::of_text(self.at, text)
    }

    /// The keys and values of a map, or of a cell such as `idle_period: 2, avoided: 1`.
    pub(crate) fn pairs(self) -> Option<Vec<(Self, Self)>> {
        match (self.value, self.at) {
            (Value::Map(items), _) => {
                let node = |tree| Self::of_tree(self.at, tree);
                Some(
                    items
                        .chunks_exact(2)
                        .map(|pair| (node(&pair[0]), node(&pair[1])))
                        .collect(),
                )
            }
            (Value::Text(_), Spot::Cell(..)) => {
                let pair = |item: Self| {
                    let (key, value) = item.as_text()?.split_once([':', '='])?;
                    Some((self.part(key), self.part(value)))
                };
                self.items().ok()?.into_iter().map(pair).collect()
            }
            _ => None,
        }
    }
}
