//! The [`Report`](crate::Report), the wording of its faults and reasons, and its output formats.

pub(crate) mod agendas;
pub(crate) mod audit;
pub(crate) mod report;
pub(crate) mod updates;
pub(crate) mod wording;
pub(crate) mod write;
