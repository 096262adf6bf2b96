//! Decodes the bytes of files into text, cells, dates and keys. Nothing here depends on events.

pub(crate) mod document;
pub(crate) mod files;
pub(crate) mod sheet;
pub(crate) mod text;
pub(crate) mod when;
pub(crate) mod zones;
