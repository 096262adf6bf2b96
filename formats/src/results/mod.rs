//! A result, the words for what it holds, and the files that it is written to.

pub(crate) mod audit;
pub(crate) mod report;
pub(crate) mod wording;
pub(crate) mod write;
