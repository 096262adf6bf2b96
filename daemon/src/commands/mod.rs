//! The commands that do one job and exit.

pub(crate) mod manual;
pub(crate) mod output;
