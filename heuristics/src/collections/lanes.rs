//! A short list on the stack, whose items are kept or dropped without a branch.

use std::ops::Deref;

pub(crate) struct Lanes<T, const MOST: usize> {
    items: [T; MOST],
    count: usize,
}

impl<T: Copy + Default, const MOST: usize> Lanes<T, MOST> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self {
            items: [T::default(); MOST],
            count: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
    }

    /// Appends `item` if `keep` is true. The list must not be full, even if `keep` is false.
    #[inline(always)]
    pub(crate) fn push_if(&mut self, keep: bool, item: T) {
        debug_assert!(self.count < MOST);
        self.items[self.count % MOST] = item;
        self.count += usize::from(keep);
    }
}

impl<T, const MOST: usize> Deref for Lanes<T, MOST> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items[..self.count]
    }
}
