//! The lines of an iCalendar file, grouped by component.
//!
//! They are split here because messages need line numbers, which the `icalendar` crate's parser
//! loses, and because it recurses as deep as a file nests.

use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::limits;

/// The properties that bear on when someone is busy. The rest is private, and is not kept.
#[rustfmt::skip]
const KEPT: &[&str] = &[
    "UID", "DTSTART", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE", "RECURRENCE-ID", "TRANSP",
    "STATUS", "X-MICROSOFT-CDO-BUSYSTATUS", "FREEBUSY", "TZID", "TZOFFSETTO",
];

pub(super) struct Component<'a> {
    pub(super) begin: Property<'a>,
    properties: Vec<Property<'a>>,
    /// The components inside it, if it is a time zone.
    pub(super) parts: Vec<Component<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Property<'a> {
    file: &'a Text,
    name: &'a str,
    parameters: &'a str,
    pub(super) value: &'a str,
}

/// Joins folded lines, before decoding because a fold may cut a character in two. The line breaks
/// move to the end of the line, so that later lines keep their numbers.
pub(crate) fn unfold(bytes: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(bytes.len());
    let (mut rest, mut folds) = (bytes, 0);
    loop {
        rest = match rest {
            [b'\r', b'\n', b' ' | b'\t', rest @ ..] | [b'\n', b' ' | b'\t', rest @ ..] => {
                folds += 1;
                rest
            }
            [byte, rest @ ..] => {
                joined.push(*byte);
                if *byte == b'\n' {
                    joined.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut folds)));
                }
                rest
            }
            [] => return joined,
        };
    }
}

/// Every component, however deep, except that a time zone holds its own parts.
pub(super) fn read(file: &Text) -> Result<Vec<Component<'_>>> {
    let (mut open, mut closed): (Vec<Component>, _) = (Vec::new(), Vec::new());
    for property in file
        .content
        .lines()
        .filter_map(|line| Property::parse(file, line))
    {
        if property.name.eq_ignore_ascii_case("BEGIN") {
            open.push(Component {
                begin: property,
                properties: Vec::new(),
                parts: Vec::new(),
            });
            limits::DEPTH
                .check(open.len())
                .map_err(|error| property.blame(error))?;
        } else if property.name.eq_ignore_ascii_case("END") {
            let component = open.pop_if(|component| component.is(property.value));
            let component =
                component.ok_or_else(|| property.blame(Error::new("this END has no BEGIN")))?;
            match open.last_mut() {
                Some(zone) if zone.is("VTIMEZONE") => zone.parts.push(component),
                _ => closed.push(component),
            }
            limits::OCCURRENCES
                .check(closed.len())
                .map_err(|error| property.blame(error))?;
        } else if let Some(component) = open.last_mut()
            && KEPT
                .iter()
                .any(|name| name.eq_ignore_ascii_case(property.name))
        {
            component.properties.push(property);
        }
    }
    if let Some(component) = open.last() {
        return Err(component
            .begin
            .blame(Error::new("this BEGIN has no END").cure("Check that the file is whole")));
    }
    if closed.is_empty() {
        let error = Error::new("this is not an iCalendar file").cure("Export the calendar as .ics");
        return Err(error.in_file(&file.path));
    }
    Ok(closed)
}

impl<'a> Component<'a> {
    pub(super) fn is(&self, kind: &str) -> bool {
        self.begin.value.eq_ignore_ascii_case(kind)
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Property<'a>> {
        self.properties
            .iter()
            .filter(move |property| property.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn get(&self, name: &str) -> Option<&Property<'a>> {
        self.all(name).next()
    }
}

impl<'a> Property<'a> {
    fn parse(file: &'a Text, line: &'a str) -> Option<Self> {
        let (head, value) = line.split_at(line.find(outside_quotes(':'))?);
        let (name, parameters) = head.split_once(';').unwrap_or((head, ""));
        Some(Self {
            file,
            name: name.trim(),
            parameters,
            value: value[1..].trim(),
        })
    }

    pub(super) fn parameter(&self, wanted: &str) -> Option<&'a str> {
        let mut pairs = self
            .parameters
            .split(outside_quotes(';'))
            .filter_map(|pair| pair.split_once('='));
        let (_, value) = pairs.find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
        Some(value.trim_matches('"'))
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        self.file.blame(self.value, error)
    }
}

/// Matches `wanted` where it is not between quotation marks, in a text read from its start.
fn outside_quotes(wanted: char) -> impl FnMut(char) -> bool {
    let mut is_quoted = false;
    move |c| {
        is_quoted ^= c == '"';
        c == wanted && !is_quoted
    }
}
