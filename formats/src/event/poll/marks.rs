//! What people put in the cells of a grid, and what polls export in their languages.

use crate::decode::sheet::Cell;
use crate::error::{Error, Faults, Result, quote};
use crate::names;

#[rustfmt::skip]
const YES: &[&str] = &[
    "x", "y", "yes", "ok", "true", "available", "free", "oui", "ja", "j", "si", "sí", "sì", "sim",
    "tak", "да", "òc", "ya", "ano", "áno", "da", "igen", "kyllä", "evet", "bai", "có", "はい", "是",
    "确定", "有空", "可以", "예", "네", "가능해요", "vrai", "wahr", "verdadero", "vero", "waar", "checked",
    "ναι", "بله", "نعم", "i can", "i can come", "i can attend", "i can make it", "can attend",
    "can make it", "i am available", "i'm available", "i am free", "i'm free", "i will be there",
    "i'll be there", "works for me", "that works", "yes please",
];

const TICKS: &[&str] = &["✓", "✔", "☑", "✅", "√", "🗸", "👍"];

const CIRCLES: &[&str] = &["o", "○", "◯", "〇", "⭕", "◎"];

#[rustfmt::skip]
const NO: &[&str] = &[
    "", "n", "no", "false", "unavailable", "not available", "none", "n/a", "busy", "-", "–", "—",
    "✗", "✘", "❌", "×", "✕", "✖", "☐", "non", "nein", "nee", "nei", "nej", "não", "nie", "нет",
    "ket", "ne", "nem", "ei", "hayir", "ez", "không", "いいえ", "否", "不行", "아니요", "안돼요", "faux",
    "falsch", "falso", "onwaar", "unchecked", "none of the above", "none of these", "όχι", "نه",
    "لا", "i can't", "i cannot", "i can't come", "i can't attend", "i cannot attend",
    "i can't make it", "i cannot make it", "can't attend", "cannot attend", "can't make it",
    "i am not available", "i'm not available", "i am busy", "i'm busy", "no thanks",
];

#[rustfmt::skip]
const IF_NEED_BE: &[&str] = &[
    "if need be", "ifneedbe", "if-need-be", "if needed", "if necessary", "maybe", "under reserve",
    "tentative", "❔", "❓", "△", "si nécessaire", "si besoin", "en cas de besoin", "sous réserve",
    "peut-être", "wenn nötig", "wenn notwendig", "falls nötig", "falls erforderlich",
    "wenn erforderlich", "unter vorbehalt", "vielleicht", "si es necesario", "si fuera necesario",
    "en caso de ser necesario", "bajo reserva", "quizás", "quizá", "tal vez", "se necessario",
    "con riserva", "forse", "se necessário", "se for necessário", "talvez", "si cal",
    "si és necessari", "sota reserva", "indien nodig", "als het moet", "optioneel",
    "onder voorbehoud", "misschien", "om nødvendig", "hvis nødvendig", "hvis behov",
    "hvis nødvendigt", "om det behövs", "se cal", "se necessari", "se é preciso", "marteze",
    "w razie potrzeby", "если потребуется", "pokud je to nutné", "pokiaľ je to nutné",
    "ako ne može drugačije", "ha szükséges", "feltételes", "tarvittaessa", "gerekirse",
    "beharrezkoa bada", "nếu cần thiết", "必要に応じて", "如果需要的话", "如果需要", "꼭 필요하다면",
    "если уж необходимо", "αν χρειαστεί", "اگر نیاز باشد",
];

/// Polite words that may accompany an answer without changing it.
const COURTESIES: &[&str] = &["sorry", "please", "thanks", "thank you", "unfortunately"];

/// The marks for a missing answer. The misspelling `unkown` is Framadate's.
#[rustfmt::skip]
const UNANSWERED: &[&str] = &[
    "?", "unknown", "unkown", "pending", "no response", "inconnu", "unbekannt", "desconocido",
    "sconosciuto", "desconegut", "desconhecido", "onbekend", "dianav", "مجهول",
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
        let text = folded(text);
        // Doodle puts `OK` in brackets for "if need be".
        let bracketed = text
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'));
        if bracketed.is_some_and(|text| text == "1" || YES.contains(&text) || TICKS.contains(&text))
        {
            return Some(Self::IfNeedBe);
        }
        Self::of_words(&text)
            .or_else(|| number(&text.replace(',', ".")))
            .or_else(|| Self::of_sentence(&text))
    }

    fn of_words(text: &str) -> Option<Self> {
        let lists = [
            (YES, Self::Yes),
            (TICKS, Self::Yes),
            (CIRCLES, Self::Yes),
            (NO, Self::No),
            (IF_NEED_BE, Self::IfNeedBe),
            (UNANSWERED, Self::Unanswered),
        ];
        let found = lists.into_iter().find(|(words, _)| words.contains(&text));
        found.map(|(_, mark)| mark)
    }

    /// Parses answers such as `yes, i can` and `sorry, no`. Unknown words are rejected, because
    /// they may be a condition: `yes, after three`.
    fn of_sentence(text: &str) -> Option<Self> {
        let (first, second) = text.trim_end_matches('!').split_once(", ")?;
        match (Self::of_words(first), Self::of_words(second)) {
            (mark, _) if COURTESIES.contains(&second) => mark,
            (_, mark) if COURTESIES.contains(&first) => mark,
            (Some(Self::Yes), Some(Self::IfNeedBe)) => Some(Self::IfNeedBe),
            // Two single words may be a list of names, such as `Si, Da`, so the second part must be
            // a phrase.
            (mark, other) => mark.filter(|_| mark == other && second.contains(' ')),
        }
    }

    /// Whether `text` is a mark, and not just empty.
    pub(super) fn is_in(text: &str) -> bool {
        !text.is_empty() && Self::parse(text).is_some()
    }
}

fn folded(text: &str) -> String {
    // An emoji may end in a variation selector, which is ignored.
    names::fold(text.trim_end_matches(['\u{fe0f}', '.']))
}

/// Reads the marks of one poll. The meaning of a mark can depend on which others the poll uses.
#[derive(Default)]
pub(super) struct Marks<'a> {
    pub(super) faults: Faults,
    /// The first cell with each distinct text, for up to [`Self::MOST`] texts.
    known: Vec<(Cell<'a>, Mark)>,
}

impl<'a> Marks<'a> {
    const MOST: usize = 64;

    /// The mark in `cell`. An unknown mark is recorded as an error, and counts as no.
    pub(super) fn read(&mut self, cell: Cell<'a>) -> Result<Mark> {
        if let Some(&(_, mark)) = self.known.iter().find(|it| it.0.text == cell.text) {
            return Ok(mark);
        }
        let mark = cell.sound().and_then(|cell| {
            Mark::parse(cell.text).ok_or_else(|| {
                cell.error(format!("unknown mark {}", quote(cell.text)))
                    .cure("Write 1, x or yes; or `if need be`; or 0, no or nothing")
            })
        });
        let mark = self.faults.keep(mark)?;
        let is_kept = self.known.len() < Self::MOST;
        self.known
            .extend(mark.filter(|_| is_kept).map(|mark| (cell, mark)));
        Ok(mark.unwrap_or(Mark::No))
    }

    /// Fails with all recorded errors, or returns notes on doubtful marks. `is_all_yes` means that
    /// nobody has said no to any time.
    pub(super) fn finish(mut self, is_all_yes: bool) -> Result<Vec<Error>> {
        self.faults.finish()?;
        let first = |is: &dyn Fn(&str, Mark) -> bool| {
            let mut known = self.known.iter();
            known
                .find(|(cell, mark)| is(&folded(cell.text), *mark))
                .map(|it| it.0)
        };
        let unclear = |cell: Cell, other: Cell| {
            let (own, other) = (quote(cell.text), quote(other.text));
            cell.error(format!("beside {other}, the mark {own} may mean yes or no"))
        };
        let cure = "Write `yes` and `no`";
        let cross = first(&|text, _| text == "x");
        let circle = first(&|text, _| CIRCLES.contains(&text));
        let plain =
            first(&|text, mark| mark == Mark::Yes && text != "x" && !CIRCLES.contains(&text));
        let tick = first(&|text, _| TICKS.contains(&text));
        let pairs = [
            cross.zip(circle),
            circle.zip(plain),
            cross.zip(tick).filter(|_| is_all_yes),
        ];
        if let Some((cell, other)) = pairs.into_iter().flatten().next() {
            return Err(unclear(cell, other).cure(cure));
        }
        let doubt = cross.zip(tick.or(plain.filter(|_| is_all_yes)));
        let doubt = doubt.map(|(cell, other)| unclear(cell, other).cure("It is taken as yes"));
        let unanswered = first(&|_, mark| mark == Mark::Unanswered);
        let unanswered = unanswered.map(|it| it.error("this answer and any like it count as no"));
        Ok(doubt.into_iter().chain(unanswered).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_is_found_and_has_one_meaning() {
        let lists = [
            (YES, Mark::Yes),
            (NO, Mark::No),
            (IF_NEED_BE, Mark::IfNeedBe),
        ];
        for (words, mark) in lists {
            for word in words {
                assert_eq!(Mark::parse(&word.to_uppercase()), Some(mark), "{word}");
            }
        }
    }

    #[test]
    fn a_sentence_is_a_mark_only_if_all_of_it_is_known() {
        for (text, mark) in [
            ("Yes, I can", Some(Mark::Yes)),
            ("Yes, I’ll be there!", Some(Mark::Yes)),
            ("Sorry, can't make it", Some(Mark::No)),
            ("No, thank you.", Some(Mark::No)),
            ("Yes, if need be", Some(Mark::IfNeedBe)),
            ("Yes, after three", None),
            ("No, I can", None),
            ("Sorry, thanks", None),
            ("Si, Da", None),
        ] {
            assert_eq!(Mark::parse(text), mark, "{text}");
        }
    }
}
