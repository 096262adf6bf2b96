//! What the search box finds.

use convene_formats::{Booking, Unplaced, labels};

/// The words of a search. A match must contain each of them, ignoring case and accents.
pub(super) struct Search(Vec<String>);

impl Search {
    pub(super) fn new(typed: &str) -> Self {
        let typed = labels::searchable(typed);
        let words = typed.split(|it: char| it.is_whitespace() || matches!(it, ',' | '+'));
        Self(
            words
                .filter(|it| !it.is_empty())
                .map(str::to_owned)
                .collect(),
        )
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn finds(&self, name: &str) -> bool {
        self.finds_among([name])
    }

    /// Whether a booking's id, title, place and people contain all the words.
    pub(super) fn finds_booking(&self, it: &Booking) -> bool {
        self.finds_among(
            [&it.id]
                .into_iter()
                .chain(&it.title)
                .chain(&it.place)
                .chain(it.concerned()),
        )
    }

    pub(super) fn finds_unplaced(&self, it: &Unplaced) -> bool {
        self.finds_among([&it.id].into_iter().chain(&it.title).chain(&it.people))
    }

    fn finds_among(&self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        self.is_empty() || {
            let texts: Vec<_> = texts
                .into_iter()
                .map(|it| labels::searchable(it.as_ref()))
                .collect();
            (self.0.iter()).all(|word| texts.iter().any(|text| text.contains(word)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_in_any_order_case_and_accent() {
        for typed in ["garbi", "TEXT garbí", "", " Søren  garbi ", "soren"] {
            assert!(
                Search::new(typed).finds("Garbí Textiles (Søren)"),
                "{typed}"
            );
        }
        assert!(!Search::new("garbi water").finds("Garbí Textiles"));
    }
}
