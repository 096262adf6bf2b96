//! Guards against CSV injection: text that a spreadsheet program would run as a formula.

use std::borrow::Cow;

/// What a spreadsheet program takes for the start of a formula, even between quotes.
pub(crate) const FORMULA: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// The characters that end a cell if the file is opened with another separator. Quoting does not
/// help then, because the quotes are no longer at the start of a cell.
const BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

/// Puts an apostrophe wherever a formula could start.
pub(crate) fn guard(text: &str) -> Cow<'_, str> {
    respell_formulas(text, |formula| format!("'{formula}"))
}

/// Reverses [`guard`].
pub(crate) fn unguard(cell: &str) -> Cow<'_, str> {
    respell_formulas(cell, |it| it.strip_prefix('\'').unwrap_or(it).to_owned())
}

/// Applies `respell` to each part of `text` that would run if it were a cell of its own.
fn respell_formulas(text: &str, respell: impl Fn(&str) -> String) -> Cow<'_, str> {
    let is_formula = |part: &str| {
        part.trim_start_matches([' ', '"', '\''])
            .starts_with(FORMULA)
    };
    let parts = text.split_inclusive(BREAKS);
    if !parts.clone().any(is_formula) {
        return text.into();
    }
    let respelt = parts.map(|part| {
        let (spaces, rest) = part.split_at(part.len() - part.trim_start_matches(' ').len());
        if is_formula(rest) {
            spaces.to_owned() + &respell(rest)
        } else {
            part.to_owned()
        }
    });
    Cow::Owned(respelt.collect())
}
