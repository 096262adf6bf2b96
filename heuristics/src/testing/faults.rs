//! The assertion with which the tests of both checkers cover each hard rule.

use std::fmt::Debug;

/// Asserts that the `legal` schedule had no fault, and the `illegal` one only a fault of this
/// `name`.
#[track_caller]
pub(crate) fn assert_rule<Fault: Debug>(name: &str, legal: &[Fault], illegal: &[Fault]) {
    assert!(legal.is_empty(), "{name}: {legal:?}");
    assert_eq!(illegal.len(), 1, "{name}: {illegal:?}");
    assert!(format!("{illegal:?}").contains(name), "{name}: {illegal:?}");
}
