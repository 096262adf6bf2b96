//! The containers that the searches are built from. None allocates once it has warmed up.

mod grid;
mod index_lists;
mod roster;
mod word;

pub(crate) use grid::Grid;
pub(crate) use index_lists::IndexLists;
pub(crate) use roster::Roster;
pub(crate) use word::Word;

/// Stands for no index, where an `Option` would double the size of a table.
pub(crate) const NONE: u32 = u32::MAX;
