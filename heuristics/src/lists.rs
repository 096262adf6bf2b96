//! Many short lists in one allocation.

/// A list for each key from 0, each in the order in which its items were given.
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(key, item)` entries into `keys` lists, by counting sort.
    pub(crate) fn new(keys: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // The count of key k goes to index k + 2. After the prefix sums, index k + 1 is its write
        // cursor, and once all items are written index k is its start.
        let mut starts = vec![0; keys + 2];
        entries.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 1..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1]];
        entries.for_each(|(key, item)| {
            items[starts[key + 1]] = item;
            starts[key + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// Sorts each list.
    pub(crate) fn sorted_by_key<K: Ord>(mut self, key: impl Fn(&T) -> K) -> Self {
        for ends in self.starts.windows(2) {
            self.items[ends[0]..ends[1]].sort_unstable_by_key(&key);
        }
        self
    }

    /// The list of one key.
    pub(crate) fn of(&self, key: usize) -> &[T] {
        &self.items[self.starts[key]..self.starts[key + 1]]
    }

    /// Each key with its list.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &[T])> + Clone {
        (0..self.starts.len() - 1).map(|key| (key, self.of(key)))
    }
}
