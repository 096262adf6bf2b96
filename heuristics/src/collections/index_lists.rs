//! Many short lists of indices, themselves looked up by index.

use std::marker::PhantomData;

use crate::ids::Id;
use crate::lists::Lists;

/// A fixed list of items for each key.
pub(crate) struct IndexLists<Key = u32, Item = u32> {
    lists: Lists<Item>,
    is_empty: bool,
    key: PhantomData<Key>,
}

impl<Key: Id, Item: Copy + Default> IndexLists<Key, Item> {
    /// Groups `(key, item)` pairs by their key, which is below `keys`, and keeps their order.
    pub(crate) fn new(keys: usize, pairs: impl Iterator<Item = (Key, Item)> + Clone) -> Self {
        Self {
            is_empty: pairs.clone().next().is_none(),
            lists: Lists::new(keys, pairs.map(|(key, item)| (key.position(), item))),
            key: PhantomData,
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, key: Key) -> &[Item] {
        self.lists.of(key.position())
    }

    /// Whether every list is empty.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }
}
