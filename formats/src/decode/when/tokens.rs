//! The numbers, words and marks that a date or a time is made of.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary;

/// The length in bytes of the longest text that can be a date with a time.
const LONGEST: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number {
        value: u32,
        digits: u8,
    },
    /// A word in lower case, without accents.
    Word(String),
    /// A punctuation mark. Every kind of dash becomes `-`.
    Mark(char),
}

impl Token {
    pub(super) fn is_one_of(&self, words: &[&str]) -> bool {
        matches!(self, Self::Word(word) if words.contains(&word.as_str()))
    }
}

pub(super) fn tokens(text: &str) -> Option<Vec<Token>> {
    if text.len() > LONGEST {
        return None;
    }
    // Combining marks are dropped, except Thai vowels. So is the zero-width non-joiner that Persian
    // uses within words.
    let is_letter = |&c: &char| {
        c != '\u{200c}' && (!is_combining_mark(c) || ('\u{e31}'..='\u{e3a}').contains(&c))
    };
    // `Monday: 9am` and `Monday @ 9am` are `Monday, 9am`.
    let text = text.replace(": ", ", ").replace('@', ",");
    let plain = text.nfkd().filter(is_letter).nfc();
    let mut tokens = Vec::new();
    let mut joins = false;
    for c in plain.flat_map(char::to_lowercase) {
        let digit = c.to_digit(10);
        match (tokens.last_mut().filter(|_| joins), digit) {
            (Some(Token::Number { value, digits }), Some(digit)) => {
                *value = value.checked_mul(10)?.checked_add(digit)?;
                *digits = digits.checked_add(1)?;
            }
            (_, Some(value)) => tokens.push(Token::Number { value, digits: 1 }),
            // In Chinese, Japanese and Korean, a unit such as 年 ends a number without a space after
            // it.
            (Some(Token::Number { .. }), _) if "年日년일時시分분".contains(c) => {
                tokens.extend("時시".contains(c).then(|| Token::Word("h".into())));
                joins = false;
                continue;
            }
            (Some(&mut Token::Number { value, .. }), _) if "月월".contains(c) => {
                tokens.pop();
                tokens.push(Token::Word(vocabulary::month_name(value)?.into()));
                joins = false;
                continue;
            }
            (Some(Token::Word(word)), _) if c.is_alphabetic() => word.push(c),
            // Thai has dots within its abbreviations.
            (Some(Token::Word(word)), _) if c == '.' && word.starts_with(is_thai) => {}
            _ if c.is_alphabetic() => tokens.push(Token::Word(c.into())),
            _ if c.is_whitespace() => {}
            _ if matches!(c, '\u{2010}'..='\u{2015}' | '−' | '~') => {
                tokens.push(Token::Mark('-'));
            }
            _ => tokens.push(Token::Mark(c)),
        }
        joins = !c.is_whitespace();
    }
    if text.contains(is_thai) {
        respell_buddhist_years(&mut tokens);
    }
    respell_vietnamese(&mut tokens)?;
    respell_halves(&mut tokens);
    Some(tokens)
}

fn is_thai(c: char) -> bool {
    ('\u{e01}'..='\u{e5b}').contains(&c)
}

/// Converts Buddhist years, which count from 543 BC. Browsers use them for Thai, but Day.js does
/// not.
fn respell_buddhist_years(tokens: &mut [Token]) {
    for token in tokens {
        if let Token::Number {
            value: year @ 2500..,
            digits: 4,
        } = token
        {
            *year -= 543;
        }
    }
}

/// Rewrites Vietnamese dates, which number their weekdays and months, with English names.
/// `T3 12 Th03 2030` and `Thứ 3 12 thg 3 2030` both mean Tuesday 12 March.
fn respell_vietnamese(tokens: &mut Vec<Token>) -> Option<()> {
    use Token::{Number, Word};
    let month = (0..tokens.len()).find_map(|at| match &tokens[at..] {
        [
            th,
            Number { value, digits: 2 },
            Number { digits: 4, .. },
            ..,
        ] if th.is_one_of(&["th"]) => Some((at, *value)),
        [thg, Number { value, .. }, ..] if thg.is_one_of(&["thg"]) => Some((at, *value)),
        _ => None,
    });
    let Some((at, month)) = month else {
        return Some(());
    };
    tokens.splice(at..at + 2, [Word(vocabulary::month_name(month)?.into())]);
    let weekday = (0..at.saturating_sub(2)).find_map(|at| match &tokens[at..] {
        [
            t,
            Number {
                value: day @ 2..=7, ..
            },
            ..,
        ] if t.is_one_of(&["t", "th", "thu"]) => Some((
            at,
            ["mon", "tue", "wed", "thu", "fri", "sat"][*day as usize - 2],
        )),
        _ => None,
    });
    if let Some((at, name)) = weekday {
        tokens.splice(at..at + 2, [Word(name.into())]);
    }
    // `SA` and `CH` are Vietnamese for am and pm. In other languages `Sa` is Saturday, so this is
    // only done here.
    for token in tokens {
        match token {
            _ if token.is_one_of(&["sa"]) => *token = Word("am".into()),
            _ if token.is_one_of(&["ch"]) => *token = Word("pm".into()),
            _ => {}
        }
    }
    Some(())
}

/// The words for am and pm that come before a time.
#[rustfmt::skip]
const LEADING: &[[&str; 2]] = &[
    ["am", "pm"], ["de.", "du."], ["oo", "os"], ["午前", "午後"], ["上午", "下午"], ["早上", "晚上"],
    ["凌晨", "晚上"], ["오전", "오후"],
];

/// The words for am and pm that come after a time.
#[rustfmt::skip]
const TRAILING: &[[&str; 2]] = &[
    ["dop.", "odp."], ["ap.", "ip."], ["fm", "em"], ["f.m.", "e.m."], ["π.μ.", "μ.μ."],
    ["утра", "дня"], ["ночи", "вечера"], ["午前", "午後"], ["上午", "下午"], ["早上", "晚上"],
    ["凌晨", "晚上"], ["오전", "오후"],
];

/// Turns other languages' words for the half of the day into `am` or `pm` after the time.
fn respell_halves(tokens: &mut Vec<Token>) {
    use Token::{Mark, Number};
    // The Chinese word for midday (11:00 to 13:00) adds nothing to the time, so it is dropped.
    tokens.retain(|token| !token.is_one_of(&["中午"]));
    for at in (0..tokens.len()).rev() {
        let is_time = |it: &[Token]| matches!(it, [Number { .. }, Mark(':'), Number { .. }, ..]);
        let is_after_a_time = is_time(&tokens[at.saturating_sub(3)..at]);
        if let Some((half, length)) = half(&tokens[at..], LEADING)
            && is_time(&tokens[at + length..])
            && !is_after_a_time
        {
            tokens.splice(at..at + length, [half]);
            tokens[at..at + 4].rotate_left(1);
        } else if let Some((half, length)) = half(&tokens[at..], TRAILING)
            && matches!(tokens[..at], [.., Number { digits: ..=2, .. }])
        {
            tokens.splice(at..at + length, [half]);
        }
    }
}

/// If `tokens` start with one of `words`, returns `am` or `pm` and the number of tokens that
/// matched.
fn half(tokens: &[Token], words: &[[&str; 2]]) -> Option<(Token, usize)> {
    let length = |mut word: &str| {
        for (index, token) in tokens.iter().enumerate() {
            word = match token {
                Token::Word(letters) => word.strip_prefix(letters.as_str())?,
                Token::Mark('.') => word.strip_prefix('.')?,
                _ => return None,
            };
            if word.is_empty() {
                return Some(index + 1);
            }
        }
        None
    };
    let mut all = words.iter().flat_map(|pair| pair.iter().zip(["am", "pm"]));
    all.find_map(|(word, half)| Some((Token::Word(half.into()), length(word)?)))
}
