//! Information for attendees, besides times and places. None of it affects the schedule.

use std::ops::Range;
use std::sync::Arc;

use convene_heuristics::{PersonId, PlaceId};

use super::programme::Talk;

/// The `details` and the `url` of a meeting, a class or a place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Particulars {
    /// Plain text, which may have several lines.
    pub details: Option<Arc<str>>,
    /// An `https:` or `http:` link.
    pub url: Option<Arc<str>>,
    pub(crate) talk: Option<Arc<Talk>>,
}

impl Particulars {
    pub(crate) const NONE: &Self = &Self {
        details: None,
        url: None,
        talk: None,
    };

    /// The total size of its texts, in bytes.
    pub(crate) fn size(&self) -> usize {
        let texts = self.details.iter().chain(&self.url);
        let talk = self.talk.iter().map(|talk| talk.size());
        texts.map(|text| text.len()).chain(talk).sum()
    }
}

/// A class of the `timetable`, with the sessions that take place at their usual time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class {
    /// What identifies it.
    pub id: String,
    /// What agendas call it.
    pub title: Option<String>,
    /// Its teachers and groups.
    pub people: Vec<PersonId>,
    /// Its usual place.
    pub place: Option<PlaceId>,
    /// The slots of each session that needs no making up.
    pub sessions: Vec<Range<u32>>,
    /// Its details and its link.
    pub particulars: Particulars,
}

/// Whether `text` is a link that is safe to put on a page or in a calendar.
pub(crate) fn is_link(text: &str) -> bool {
    let Some((scheme, rest)) = text.split_once("://") else {
        return false;
    };
    ["https", "http"].contains(&&*scheme.to_ascii_lowercase())
        && rest.starts_with(|c: char| c.is_alphanumeric() || c == '[')
        && !text.contains(|c: char| c.is_whitespace() || c.is_control())
}

/// The one mail address in `text`, which may be written `Ana <ana@example.org>` or `mailto:…`.
pub(crate) fn mail_address(text: &str) -> Option<&str> {
    /// RFC 5321's limit.
    const LONGEST: usize = 254;
    let text = text.trim();
    let text = match text.strip_suffix('>').and_then(|it| it.split_once('<')) {
        Some((_, bracketed)) => bracketed.trim(),
        None => text.strip_prefix("mailto:").unwrap_or(text),
    };
    let (user, domain) = text.split_once('@')?;
    let is_dotted = |part: &str, marks: &str| {
        let is_allowed = |c: char| c.is_alphanumeric() || marks.contains(c);
        (part.split('.')).all(|atom| !atom.is_empty() && atom.chars().all(is_allowed))
    };
    let is_sound = is_dotted(user, "!#$%&'*+-/=?^_`{|}~") && is_dotted(domain, "-");
    (is_sound && text.len() <= LONGEST).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_found_as_people_paste_it_and_nothing_else_is_one() {
        for text in [
            " o'neil+x@example.org ",
            "Ana <o'neil+x@example.org>",
            "mailto:o'neil+x@example.org",
        ] {
            assert_eq!(mail_address(text), Some("o'neil+x@example.org"));
        }
        for text in [
            "n/a",
            "@ana",
            "ana@",
            "ana@example..org",
            "ana@example.org; ben@example.org",
            "ana@example.org\r\nBcc: ben",
        ] {
            assert_eq!(mail_address(text), None, "{text}");
        }
    }

    #[test]
    fn only_the_web_is_linked_to() {
        assert!(is_link("HTTPS://example.org/a?b=c#d"));
        for text in [
            "javascript://%0aalert(1)",
            "https://",
            "https://a.org\nURL:b",
        ] {
            assert!(!is_link(text), "{text}");
        }
    }
}
