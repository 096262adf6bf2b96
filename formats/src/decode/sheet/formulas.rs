//! Recognises cells whose formula failed or was never calculated.

use crate::error::Error;

/// The text given to a cell whose formula was saved without its value.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED!";

/// The text given to a cell whose error has no name that is known here.
pub(super) const FAILED: &str = "#ERROR!";

/// Error values without their punctuation. A CSV file has them in the language of its program.
#[rustfmt::skip]
const ERRORS: &[&str] = &[
    "N/A", "REF", "NAME", "VALUE", "DIV/0", "NUM", "NULL", "SPILL", "CALC", "BLOCKED", "UNKNOWN",
    "FIELD", "CONNECT", "BUSY", "PYTHON", "DATA", "GETTING_DATA", "ERROR", "NV", "BEZUG", "WERT",
    "ZAHL", "ÜBERLAUF", "NOM", "VALEUR", "NOMBRE", "NUL", "EPARS", "PROPAGATION", "N/D", "VALOR",
    "DESBORDAMIENTO", "RIF", "VALORE", "NOME", "N/B", "VERW", "WAARDE", "NAAM", "DEEL/0", "Н/Д",
    "ССЫЛКА", "ЗНАЧ", "ИМЯ",
];

/// The error for a cell whose `text` shows a failed or uncalculated formula.
pub(super) fn fault(text: &str) -> Option<Error> {
    if text == UNCALCULATED {
        let error = Error::new("this formula has no stored value");
        return Some(error.cure("Open the file in a spreadsheet program, and save it again"));
    }
    let is_error = match text.strip_prefix('#') {
        Some(name) => {
            let word = name.trim_matches(['!', '?', '¡', '¿']);
            // `#NAME` alone may be a hashtag, or the heading of a column of the organiser's own.
            ERRORS.contains(&word) && (word != name || word.contains(['/', '_']) || word == "NV")
        }
        None => (text.strip_prefix("Err:5")).is_some_and(|code| code.parse::<u8>().is_ok()),
    };
    is_error.then(|| {
        Error::new(format!("`{text}` is a formula's error, not a value"))
            .cure("Mend the formula, or clear the cell")
    })
}
