//! Ranks as people write them: `2`, `2nd`, `Second choice`, `Wish 2`.

use super::headings::plain;
use super::{Mapping, Node};
use crate::error::Result;
use crate::limits;

#[rustfmt::skip]
const ORDINALS: [&[&str]; 10] = [
    &["first", "top", "erst", "premier", "première", "primer", "prima", "eerste"],
    &["second", "zweit", "deuxième", "segund", "tweede"],
    &["third", "dritt", "troisième", "tercer", "terceir", "terza", "derde"],
    &["fourth", "viert", "quatrième", "cuart", "quarta", "vierde"],
    &["fifth", "fünft", "cinquième", "quint", "vijfde"],
    &["sixth"], &["seventh"], &["eighth"], &["ninth"], &["tenth"],
];

/// Words for a wish, in several languages.
#[rustfmt::skip]
const WISHES: &[&str] = &[
    "choice", "wish", "preference", "pick", "option", "request", "wahl", "wunsch", "choix", "vœu",
    "voeu", "opción", "opcion", "opção", "elección", "scelta", "keuze",
];

/// The rank that a word gives: `2`, `#2`, `2nd` or `second`.
fn of_word(word: &str) -> Option<u32> {
    let word = word.trim_start_matches('#');
    let (digits, ending) = word.split_at(
        word.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(word.len()),
    );
    if [
        "", "st", "nd", "rd", "th", "e", "er", "re", "ère", "ème", "a", "o",
    ]
    .contains(&ending)
    {
        return digits.parse().ok().filter(|&rank| rank > 0);
    }
    let position = ORDINALS
        .iter()
        .position(|all| all.iter().any(|it| word.starts_with(it)));
    position.map(|it| it as u32 + 1)
}

fn is_a_wish(word: &str) -> bool {
    WISHES.iter().any(|it| {
        word.trim_end_matches(|c: char| c.is_ascii_digit())
            .ends_with(it)
    })
}

/// Parses the rank in a cell.
pub(crate) fn parse(text: &str) -> Option<u32> {
    let plain = plain(text);
    let is_alone = !plain.contains('_') && !is_a_wish(&plain);
    let is_ordinal = plain.starts_with(|c: char| !c.is_alphabetic())
        || ORDINALS.iter().any(|all| all.contains(&&*plain));
    if is_alone {
        of_word(&plain).filter(|_| is_ordinal)
    } else {
        of_heading(text)
    }
}

pub(crate) fn read(node: Node) -> Result<u32> {
    match node
        .as_text()
        .filter(|it| it.parse::<f64>().is_err())
        .and_then(parse)
    {
        Some(rank) => node.at.check(limits::NUMBER.check(rank)),
        None => node.positive(limits::NUMBER),
    }
}

/// The rank in a heading such as `Second choice`.
pub(super) fn of_heading(heading: &str) -> Option<u32> {
    let plain = plain(heading);
    let words: Vec<_> = plain.split('_').collect();
    let position = words
        .iter()
        .position(|it| is_a_wish(it) || ["rank", "priority"].contains(it))?;
    let joined = words[position].trim_start_matches(char::is_alphabetic);
    let near = [
        Some(&joined),
        Some(&words[position]),
        words.get(position.wrapping_sub(1)),
        words.get(position + 1),
    ];
    near.into_iter().flatten().find_map(|word| of_word(word))
}

/// The rank of a column of the key `to`. If its heading names none and `columns` maps several
/// headings to `to`, their order there gives the ranks.
pub(crate) fn of_column(heading: &str, mapping: &Mapping) -> Option<u32> {
    of_heading(heading).or_else(|| mapping.position_among(heading, "to"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_names_a_rank_in_any_usual_way() {
        for heading in [
            "2nd choice",
            "Second Choice",
            "Choice 2",
            "choice2",
            "Wish #2",
            "Your second preference (company)",
            "Zweitwunsch",
            "2. Wahl",
            "2e choix",
        ] {
            assert_eq!(of_heading(heading), Some(2), "{heading}");
        }
        for heading in ["First name", "Rank", "Choice", "Person 2", "Requested by"] {
            assert_eq!(of_heading(heading), None, "{heading}");
        }
        assert_eq!(
            ["3", "3rd", "third", "3rd choice", "Topaz", "0"].map(parse),
            [Some(3), Some(3), Some(3), Some(3), None, None]
        );
    }
}
