//! Identifiers that nobody can guess: personal links, session cookies and calendar ids.

/// 128 random bits, in hexadecimal.
pub(crate) fn random_id() -> String {
    format!("{:032x}", rand::random::<u128>())
}
