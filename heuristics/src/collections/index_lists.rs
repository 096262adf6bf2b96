//! Many short lists of indices, themselves looked up by index.

/// A fixed list of indices for each key.
pub(crate) struct IndexLists {
    lists: crate::lists::Lists<u32>,
    is_empty: bool,
}

impl IndexLists {
    /// Groups `(key, item)` pairs by their key, which is below `keys`, and keeps their order.
    pub(crate) fn new(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        Self {
            is_empty: pairs.clone().next().is_none(),
            lists: crate::lists::Lists::new(keys, pairs.map(|(key, item)| (key as usize, item))),
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, key: u32) -> &[u32] {
        self.lists.of(key as usize)
    }

    /// Whether every list is empty.
    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }
}
