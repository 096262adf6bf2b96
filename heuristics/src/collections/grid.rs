//! A table of numbers that is dense while that is affordable.

use rustc_hash::FxHashMap;

/// Beyond this many cells, an event is long and its agendas are nearly empty.
const MOST_DENSE: usize = 1 << 24;

/// Rows by columns of numbers, all 0 at first.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    columns: usize,
    dense: Vec<u32>,
    sparse: FxHashMap<usize, u32>,
}

impl Grid {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let cells = rows * columns;
        let dense = vec![0; if cells <= MOST_DENSE { cells } else { 0 }];
        Self {
            columns,
            dense,
            sparse: FxHashMap::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: u32, column: u32) -> u32 {
        let cell = row as usize * self.columns + column as usize;
        self.dense
            .get(cell)
            .copied()
            .unwrap_or_else(|| self.get_sparse(cell))
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, row: u32, column: u32, value: u32) {
        let cell = row as usize * self.columns + column as usize;
        match self.dense.get_mut(cell) {
            Some(entry) => *entry = value,
            None => self.set_sparse(cell, value),
        }
    }

    /// Adds `change`, wrapping around, and gives the sum.
    #[inline(always)]
    pub(crate) fn add(&mut self, row: u32, column: u32, change: i32) -> u32 {
        let sum = self.get(row, column).wrapping_add_signed(change);
        self.set(row, column, sum);
        sum
    }

    #[cold]
    fn get_sparse(&self, cell: usize) -> u32 {
        self.sparse.get(&cell).copied().unwrap_or(0)
    }

    #[cold]
    fn set_sparse(&mut self, cell: usize, value: u32) {
        if value == 0 {
            self.sparse.remove(&cell);
        } else {
            self.sparse.insert(cell, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_too_large_to_be_dense_behaves_the_same() {
        for rows in [8, 100_000] {
            let mut grid = Grid::new(rows, 50_000);
            grid.set(7, 49_999, 3);
            assert_eq!((grid.add(7, 49_999, -1), grid.get(7, 0)), (2, 0));
        }
    }
}
