//! The containers that the searches are built from. None allocates once it has reached its working
//! size.

mod grid;
mod id_vec;
mod index_lists;
mod lanes;
mod sparse_set;
mod wide;
mod word;

pub(crate) use grid::Grid;
pub(crate) use id_vec::IdVec;
pub(crate) use index_lists::IndexLists;
pub(crate) use lanes::Lanes;
pub(crate) use sparse_set::SparseSet;
pub(crate) use wide::Wide;
pub(crate) use word::Word;

/// Stands for no index, where an `Option` would double the size of a table.
pub(crate) const NONE: u32 = u32::MAX;
