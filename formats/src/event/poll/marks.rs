//! What people put in the cells of a grid, and what polls export in their languages.

use crate::decode::sheet::Cell;
use crate::error::{Result, quote};
use crate::names;

#[rustfmt::skip]
const YES: &[&str] = &[
    "x", "y", "yes", "ok", "true", "available", "free", "✓", "✔", "☑", "✅", "√", "oui", "ja", "j",
    "si", "sí", "sì", "sim", "tak", "да", "òc", "ya", "vrai", "wahr", "verdadero", "vero", "waar",
];

#[rustfmt::skip]
const NO: &[&str] = &[
    "", "n", "no", "false", "unavailable", "busy", "-", "–", "—", "✗", "✘", "❌", "☐", "non",
    "nein", "nee", "nei", "nej", "não", "nie", "нет", "ket", "faux", "falsch", "falso", "onwaar",
];

#[rustfmt::skip]
const IF_NEED_BE: &[&str] = &[
    "if need be", "ifneedbe", "if-need-be", "if needed", "if necessary", "maybe", "under reserve",
    "si nécessaire", "si besoin", "peut-être", "wenn nötig", "wenn notwendig", "falls nötig",
    "falls erforderlich", "unter vorbehalt", "vielleicht", "si es necesario",
    "si fuera necesario", "en caso de ser necesario", "quizás", "se necessario", "se necessário",
    "si cal", "indien nodig", "als het moet", "misschien", "om nødvendig", "om det behövs",
    "se cal", "se necessari",
];

#[rustfmt::skip]
const UNANSWERED: &[&str] = &[
    "?", "unknown", "pending", "no response", "inconnu", "unbekannt", "desconocido",
    "sconosciuto", "desconegut", "desconhecido", "onbekend",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Yes,
    IfNeedBe,
    No,
    Unanswered,
}

impl Mark {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        // Parsed as a number, because a spreadsheet may have added decimals or an exponent.
        let number = |text: &str| match text.parse::<f64>() {
            Ok(1.0) => Some(Self::Yes),
            Ok(0.0) => Some(Self::No),
            _ => None,
        };
        if let Some(mark) = number(text) {
            return Some(mark);
        }
        // An emoji may carry a mark that asks for colour.
        let text = names::fold(text.trim_end_matches(['\u{fe0f}', '.']));
        // Doodle puts `OK` in brackets for "if need be".
        let bracketed = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        if bracketed.is_some_and(|text| text == "1" || YES.contains(&text)) {
            return Some(Self::IfNeedBe);
        }
        let lists = [
            (YES, Self::Yes),
            (NO, Self::No),
            (IF_NEED_BE, Self::IfNeedBe),
            (UNANSWERED, Self::Unanswered),
        ];
        lists
            .into_iter()
            .find(|(words, _)| words.contains(&text.as_str()))
            .map(|(_, mark)| mark)
            .or_else(|| number(&text.replace(',', ".")))
    }

    pub(super) fn read(cell: Cell) -> Result<Self> {
        Self::parse(cell.text).ok_or_else(|| {
            cell.error(format!("unknown mark {}", quote(cell.text)))
                .cure("Write 1, x or yes; or `if need be`; or 0, no or nothing")
        })
    }
}
