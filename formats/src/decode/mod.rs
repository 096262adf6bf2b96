//! From the bytes of a file to its text, cells, dates and keys. Nothing here knows what an event is.

pub(crate) mod document;
pub(crate) mod files;
pub(crate) mod sheet;
pub(crate) mod text;
pub(crate) mod when;
pub(crate) mod zones;
