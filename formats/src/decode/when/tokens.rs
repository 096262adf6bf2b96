//! The numbers, words and marks that a date or a time is made of.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary;

/// No date with a time is longer, in bytes.
const LONGEST: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number {
        value: u32,
        digits: u8,
    },
    /// In lower case, without accents.
    Word(String),
    /// Every dash is `-`.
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
    let plain = text.nfkd().filter(|&c| !is_combining_mark(c)).nfc();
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
            // A number's unit ends its word, though no space follows.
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
            _ if c.is_alphabetic() => tokens.push(Token::Word(c.into())),
            _ if c.is_whitespace() => {}
            _ if matches!(c, '\u{2010}'..='\u{2015}' | '−' | '~') => {
                tokens.push(Token::Mark('-'));
            }
            _ => tokens.push(Token::Mark(c)),
        }
        joins = !c.is_whitespace();
    }
    respell_vietnamese(&mut tokens)?;
    respell_halves(&mut tokens);
    Some(tokens)
}

/// `T3 12 Th03 2030` is the third day of the week, from Sunday, in the third month.
fn respell_vietnamese(tokens: &mut Vec<Token>) -> Option<()> {
    use Token::Number;
    let month = tokens.windows(3).enumerate().find_map(|(at, it)| match it {
        [th, Number { value, digits: 2 }, Number { digits: 4, .. }] if th.is_one_of(&["th"]) => {
            Some((at, *value))
        }
        _ => None,
    });
    if let Some((at, month)) = month {
        tokens.splice(
            at..at + 2,
            [Token::Word(vocabulary::month_name(month)?.into())],
        );
        if let [
            t,
            Number {
                value: day @ 2..=7, ..
            },
            ..,
        ] = &tokens[..]
            && t.is_one_of(&["t"])
        {
            let name = ["mon", "tue", "wed", "thu", "fri", "sat"][*day as usize - 2];
            tokens.splice(..2, [Token::Word(name.into())]);
        }
    }
    Some(())
}

/// Turns other languages' words for the half of the day into `am` or `pm` after the time.
fn respell_halves(tokens: &mut Vec<Token>) {
    const MORNING: &[&str] = &["午前", "上午", "早上", "凌晨", "오전", "утра", "ночи"];
    const AFTERNOON: &[&str] = &["午後", "下午", "晚上", "오후", "дня", "вечера"];
    // Noon, which is from 11:00 to 13:00, needs no word.
    tokens.retain(|token| !token.is_one_of(&["中午"]));
    for at in (0..tokens.len()).rev() {
        let halves = [(MORNING, "am"), (AFTERNOON, "pm")];
        if let Some((_, half)) = halves.iter().find(|it| tokens[at].is_one_of(it.0)) {
            tokens[at] = Token::Word((*half).into());
            if let [
                _,
                Token::Number { .. },
                Token::Mark(':'),
                Token::Number { .. },
                ..,
            ] = tokens[at..]
            {
                tokens[at..at + 4].rotate_left(1);
            }
        }
    }
}
