//! Numbers as messages and results show them.

use std::fmt::Display;

/// Formats a number with thousands separators: `128,027`.
pub fn number(value: u64) -> String {
    let mut digits = value.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// Formats a number with its noun: `1 slot`, `2 slots`.
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    let ending = if number == "1" { "" } else { "s" };
    format!("{number} {noun}{ending}")
}
