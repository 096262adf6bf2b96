//! The lines of an iCalendar file, grouped by component.
//!
//! The `icalendar` crate is not used for this, because its parser loses the line numbers that
//! messages need, and recurses as deep as a file nests.

use crate::decode::text::Text;
use crate::error::{Error, Result};
use crate::limits;

/// The properties that decide when someone is busy. All others are dropped, for privacy.
#[rustfmt::skip]
const KEPT: &[&str] = &[
    "UID", "DTSTART", "DTEND", "DURATION", "RRULE", "EXRULE", "RDATE", "EXDATE", "RECURRENCE-ID",
    "SEQUENCE", "TRANSP", "STATUS", "METHOD", "ATTENDEE", "ORGANIZER", "PRIORITY", "DESCRIPTION",
    "FREEBUSY", "TZID", "TZOFFSETTO", "X-WR-TIMEZONE", "X-WR-CALNAME", "X-OWNER",
    "X-MICROSOFT-CDO-BUSYSTATUS", "X-MICROSOFT-CDO-ALLDAYEVENT",
];

/// The components that are direct children of a calendar.
const OUTER: &[&str] = &[
    "VEVENT",
    "VTODO",
    "VJOURNAL",
    "VFREEBUSY",
    "VTIMEZONE",
    "VAVAILABILITY",
];

pub(super) struct Component<'a> {
    pub(super) begin: Property<'a>,
    properties: Vec<Property<'a>>,
    /// The components inside it, if it is a time zone or gives working hours.
    pub(super) parts: Vec<Component<'a>>,
    /// An unmatched BEGIN or END in this component, with the message for it.
    pub(super) flaw: Option<(Property<'a>, &'static str)>,
}

#[derive(Clone, Copy)]
pub(super) struct Property<'a> {
    pub(super) file: &'a Text,
    name: &'a str,
    parameters: &'a str,
    pub(super) value: &'a str,
}

/// Joins folded lines. This comes before decoding, because a fold may split a multi-byte character.
/// The removed line breaks go to the end of the line, so that later lines keep their numbers.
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

/// Returns all components in the order in which they end, so a calendar comes after its entries.
/// Only time zones and working hours keep their children in `parts`.
pub(super) fn read(file: &Text) -> Result<Vec<Component<'_>>> {
    let (mut open, mut closed): (Vec<Component>, _) = (Vec::new(), Vec::new());
    let lines = file.content.lines();
    for property in lines.filter_map(|line| Property::parse(file, line)) {
        // The value must be a single word, because a description with unfolded lines may contain
        // `End: 5pm`.
        let is = |name: &str| {
            let is_word = property
                .value
                .bytes()
                .all(|it| it.is_ascii_alphabetic() || it == b'-');
            is_word && property.name.eq_ignore_ascii_case(name)
        };
        if is("BEGIN") {
            let is_outer = |kind: &str| OUTER.iter().any(|it| it.eq_ignore_ascii_case(kind));
            let unended = open.iter().position(|it| is_outer(it.begin.value));
            if let Some(at) = unended.filter(|_| is_outer(property.value)) {
                open[at].flaw = Some((open[at].begin, "this BEGIN has no END"));
                close(&mut open, at, &mut closed);
            }
            open.push(Component {
                begin: property,
                properties: Vec::new(),
                parts: Vec::new(),
                flaw: None,
            });
            limits::DEPTH
                .check(open.len())
                .map_err(|error| property.blame(error))?;
        } else if is("END") {
            match (
                open.iter().rposition(|it| it.is(property.value)),
                &mut open[..],
            ) {
                (Some(at), _) => close(&mut open, at, &mut closed),
                (None, [_, entry, ..]) => entry.flaw = Some((property, "this END has no BEGIN")),
                (None, _) => return Err(property.blame(Error::new("this END has no BEGIN"))),
            }
        } else if let Some(component) = open.last_mut()
            && KEPT
                .iter()
                .any(|name| name.eq_ignore_ascii_case(property.name))
        {
            component.properties.push(property);
        }
        limits::OCCURRENCES
            .check(closed.len())
            .map_err(|error| property.blame(error))?;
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

/// Closes the component at index `at` of `open`, and any unclosed components inside it.
fn close<'a>(open: &mut Vec<Component<'a>>, at: usize, closed: &mut Vec<Component<'a>>) {
    while let Some(mut component) = open.pop() {
        let is_unended = open.len() > at;
        let flaw = is_unended.then_some((component.begin, "this BEGIN has no END"));
        component.flaw = component.flaw.or(flaw);
        match open.last_mut() {
            Some(outer) if outer.is("VTIMEZONE") || outer.is("VAVAILABILITY") => {
                outer.parts.push(component);
            }
            Some(outer) if outer.is("VEVENT") => outer.flaw = outer.flaw.or(flaw),
            _ => closed.push(component),
        }
        if !is_unended {
            return;
        }
    }
}

impl<'a> Component<'a> {
    /// Whether it has this property with this value, in any letter case.
    pub(super) fn says(&self, name: &str, value: &str) -> bool {
        self.get(name)
            .is_some_and(|it| it.value.eq_ignore_ascii_case(value))
    }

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
        // Outlook does not always quote a zone such as `(UTC+01:00) Amsterdam`.
        let colon = line.find(outside_quotes(':'))?;
        let is_in_a_label = line[..colon].contains("TZID=(");
        let (head, value) = line.split_at(if is_in_a_label {
            line.rfind(':')?
        } else {
            colon
        });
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

    /// Its value as text, without the escapes.
    pub(super) fn text(&self) -> String {
        let parts = self.value.split("\\\\");
        let parts = parts.map(|it| {
            it.replace("\\n", "\n")
                .replace("\\N", "\n")
                .replace('\\', "")
        });
        parts.collect::<Vec<_>>().join("\\")
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        self.file.blame(self.value, error)
    }
}

/// A pattern that matches `wanted` outside quotation marks. It keeps state, so the text must be
/// searched from its start.
fn outside_quotes(wanted: char) -> impl FnMut(char) -> bool {
    let mut is_quoted = false;
    move |c| {
        is_quoted ^= c == '"';
        c == wanted && !is_quoted
    }
}
