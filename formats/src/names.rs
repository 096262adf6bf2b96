//! Names are shown as they were first written, but matched regardless of case, spacing and Unicode
//! form.

use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use convene_heuristics::{CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, quote};
use crate::limits;

/// Returns `name` if it is valid: not too long, and free of control characters.
pub(crate) fn checked(name: &str) -> Result<&str> {
    limits::NAME_BYTES.check(name.len())?;
    if name.contains(|c: char| c.is_control() && !c.is_whitespace()) {
        let error = Error::new(format!("{} holds a control character", quote(name)));
        return Err(error.cure("Type the name again"));
    }
    Ok(name)
}

/// The names of one kind of thing, by id. Clones share their memory.
#[derive(Clone, Debug, Default)]
pub struct Names<Id> {
    list: Arc<List>,
    id: PhantomData<Id>,
}

#[derive(Clone, Debug, Default)]
struct List {
    text: String,
    ends: Vec<usize>,
    case_sensitive: bool,
    /// Former names, each with the index that it still refers to.
    former: Vec<(Box<str>, u32)>,
    /// The index by name. It is built on first use, because solving a benchmark file never needs
    /// it.
    by_key: OnceLock<FxHashMap<Box<str>, u32>>,
}

/// An id type that can index [`Names`].
pub trait Named: Copy + Default {
    fn at(index: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! named {
    ($($id:ty),*) => {$(
        impl Named for $id {
            fn at(index: usize) -> Self {
                Self::new(index)
            }

            fn position(self) -> usize {
                self.index()
            }
        }
    )*};
}

named!(
    PersonId,
    MeetingId,
    PlaceId,
    PlaceTypeId,
    LocationId,
    CourseId
);

impl<Id: Named> Names<Id> {
    /// An empty list in which `a` and `A` are two names.
    pub(crate) fn case_sensitive() -> Self {
        let mut names = Self::default();
        Arc::make_mut(&mut names.list).case_sensitive = true;
        names
    }

    /// An empty list that matches names as this one does.
    pub(crate) fn emptied(&self) -> Self {
        if self.list.case_sensitive {
            Self::case_sensitive()
        } else {
            Self::default()
        }
    }

    /// A list of names that consist of `prefix` and one of `numbers`.
    pub(crate) fn numbered(prefix: &str, numbers: impl Iterator<Item = u32>) -> Self {
        let mut list = List::default();
        for number in numbers {
            list.push(format_args!("{prefix}{number}"));
        }
        Self {
            list: Arc::new(list),
            id: PhantomData,
        }
    }

    /// Adds a name, or gives `None` if it is taken.
    pub(crate) fn insert(&mut self, name: &str) -> Option<Id> {
        let count = self.len();
        Some(self.intern(name)).filter(|id| id.position() == count)
    }

    /// The id of a name, which is added if it is new.
    pub(crate) fn intern(&mut self, name: &str) -> Id {
        let key = self.list.key(name);
        if let Some(&index) = self.list.by_key().get(&*key) {
            return Id::at(index as usize);
        }
        let index = self.len();
        let list = Arc::make_mut(&mut self.list);
        if let Some(by_key) = list.by_key.get_mut() {
            by_key.insert(key.into(), index as u32);
        }
        // Spellings that look alike are stored in one form: NFC, with ordinary spaces.
        if name.bytes().all(|byte| matches!(byte, b' '..=b'~')) || list.case_sensitive {
            list.push(name.trim());
        } else {
            let plain = name
                .trim()
                .nfc()
                .map(|c| if c.is_whitespace() { ' ' } else { c });
            list.push(plain.collect::<String>());
        }
        Id::at(index)
    }

    /// Adds a name. If it is taken, a number is appended to make it unique.
    pub(crate) fn insert_apart(&mut self, name: &str) -> Id {
        let mut id = self.insert(name);
        for number in 2.. {
            if id.is_some() {
                break;
            }
            id = self.insert(&format!("{name} ({number})"));
        }
        id.unwrap_or_default()
    }

    /// Records `name`, which must be unused, as a former name of `id`.
    pub(crate) fn add_former(&mut self, id: Id, name: &str) {
        let (key, index) = (self.list.key(name), id.position() as u32);
        let list = Arc::make_mut(&mut self.list);
        list.former.push((name.into(), index));
        if let Some(by_key) = list.by_key.get_mut() {
            by_key.insert(key.into(), index);
        }
    }

    pub(crate) fn has_former(&self) -> bool {
        !self.list.former.is_empty()
    }

    /// Every former name, with the id that it refers to.
    pub(crate) fn all_former(&self) -> impl Iterator<Item = (Id, &str)> {
        let former = self.list.former.iter();
        former.map(|(name, index)| (Id::at(*index as usize), &**name))
    }

    /// The names that `id` had before.
    pub fn former(&self, id: Id) -> impl Iterator<Item = &str> {
        let own = self
            .all_former()
            .filter(move |it| it.0.position() == id.position());
        own.map(|it| it.1)
    }

    /// The id for which `name` is a former name, and not the current one.
    pub fn successor(&self, name: &str) -> Option<Id> {
        let id = self.has_former().then(|| self.find(name))??;
        (self.list.key(name) != self.list.key(&self[id])).then_some(id)
    }

    /// The id that has this name, or had it before.
    pub fn find(&self, name: &str) -> Option<Id> {
        let index = self.list.by_key().get(&*self.list.key(name))?;
        Some(Id::at(*index as usize))
    }

    /// Finds the id of `name`. The error for an unknown name calls it a `what`, such as a "person".
    pub(crate) fn resolve(&self, what: &str, name: &str) -> Result<Id> {
        self.find(name).ok_or_else(|| {
            Error::new(format!("there is no {what} {}", quote(name)))
                .cure(format!("Correct it, or add that {what}"))
                .suggest(self.nearest(name))
        })
    }

    /// The known name of which `name` is most likely a misspelling.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        nearest(name, self.iter().map(|(_, name)| name))
    }

    /// Every id with its name, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Id, &str)> + Clone {
        (0..self.len()).map(|index| (Id::at(index), self.list.get(index)))
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.list.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.list.ends.is_empty()
    }
}

impl<Id: Named> Index<Id> for Names<Id> {
    type Output = str;

    fn index(&self, id: Id) -> &str {
        self.list.get(id.position())
    }
}

impl<Id> Hash for Names<Id> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.list.text, &self.list.ends, &self.list.former).hash(state);
    }
}

impl List {
    fn push(&mut self, name: impl Display) {
        write!(self.text, "{name}").expect("a string takes any text");
        self.ends.push(self.text.len());
    }

    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    fn key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        if self.case_sensitive {
            Cow::Borrowed(name.trim())
        } else {
            Cow::Owned(fold(name))
        }
    }

    fn by_key(&self) -> &FxHashMap<Box<str>, u32> {
        self.by_key.get_or_init(|| {
            let entry = |index| (self.key(self.get(index)).into(), index as u32);
            let former = self
                .former
                .iter()
                .map(|(name, index)| (self.key(name).into(), *index));
            (0..self.ends.len()).map(entry).chain(former).collect()
        })
    }
}

/// Normalises a name for comparison. This ignores case, Unicode form and the changes that word
/// processors make silently: the kind and number of spaces, and curly apostrophes.
pub(crate) fn fold(name: &str) -> String {
    let mut folded = if name.is_ascii() {
        name.trim().to_ascii_lowercase()
    } else {
        let visible = name
            .nfkd()
            .filter(|c| !matches!(c, '\u{200b}' | '\u{feff}'));
        let straight = visible.map(|c| if c == '’' { '\'' } else { c });
        // Going through upper case makes ß equal to SS, and the two Greek sigmas equal.
        let upper = straight.flat_map(char::to_uppercase);
        upper.flat_map(char::to_lowercase).nfc().collect()
    };
    if !name.is_ascii() || folded.contains("  ") || folded.contains(['\t', '\n']) {
        folded = folded.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    folded
}

/// The entry of `known` of which `name` is most likely a misspelling, if any is close enough.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Edit distance takes quadratic time, so only the start of a very long list is searched.
    const MOST_STEPS: usize = 100_000_000;
    let name = fold(name);
    let typos = name.chars().count().div_ceil(3);
    let candidates = known
        .into_iter()
        .take(MOST_STEPS / name.len().pow(2).max(1));
    candidates
        .filter_map(|candidate| {
            let other = fold(candidate);
            if other.len().abs_diff(name.len()) <= 2 * typos {
                let distance = strsim::osa_distance(&name, &other);
                if distance <= typos && distance < name.chars().count() {
                    return Some((distance, candidate));
                }
            }
            let begins = |a: &str, b: &str| b.len() >= 3 && a.starts_with(b);
            (begins(&name, &other) || begins(&other, &name)).then_some((typos + 1, candidate))
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_matches_in_any_spelling_and_shows_as_first_written() {
        let mut names = Names::<PersonId>::default();
        let id = names.intern(" Chloe\u{301}\u{a0}O'Strauß ");
        assert_eq!(names.find("CHLOE\u{301}\u{a0} O’STRAUSS"), Some(id));
        assert_eq!(names.insert("chloé o'strauß"), None);
        assert_eq!(names.find("Chloe O'Strauß"), None);
        assert_eq!(&names[id], "Chloé O'Strauß");
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        let known = ["people", "places", "timezone"];
        assert_eq!(nearest("Poeple", known), Some("people"));
        assert_eq!(nearest("time", known), Some("timezone"));
        assert_eq!(nearest("colour", known), None);
    }
}
