//! The numbers, words and marks that a date or a time is made of.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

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
    let plain = text.nfkd().filter(|&c| !is_combining_mark(c));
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
    Some(tokens)
}
