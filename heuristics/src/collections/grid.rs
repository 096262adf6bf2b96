//! A two-dimensional table that is stored densely unless it is very large.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use crate::ids::Id;

/// A table with more cells than this is stored as a hash map. Only long events reach it, and their
/// tables are nearly empty.
const MOST_DENSE: usize = 1 << 24;

/// Rows by columns of values, which all start as the default.
#[derive(Clone, Debug)]
pub(crate) struct Grid<T = u32, Row = u32, Column = u32> {
    columns: usize,
    dense: Vec<T>,
    sparse: FxHashMap<usize, T>,
    keys: PhantomData<(Row, Column)>,
}

impl<T: Copy + Default + PartialEq, Row: Id, Column: Id> Grid<T, Row, Column> {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let cells = rows * columns;
        let dense = vec![T::default(); if cells <= MOST_DENSE { cells } else { 0 }];
        Self {
            columns,
            dense,
            sparse: FxHashMap::default(),
            keys: PhantomData,
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: Row, column: Column) -> T {
        let cell = row.position() * self.columns + column.position();
        self.dense
            .get(cell)
            .copied()
            .unwrap_or_else(|| self.get_sparse(cell))
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, row: Row, column: Column, value: T) {
        let cell = row.position() * self.columns + column.position();
        match self.dense.get_mut(cell) {
            Some(entry) => *entry = value,
            None => self.set_sparse(cell, value),
        }
    }

    /// A whole row, if the table is dense.
    pub(crate) fn row(&self, row: Row) -> Option<&[T]> {
        let first = row.position() * self.columns;
        self.dense.get(first..first + self.columns)
    }

    #[cold]
    fn get_sparse(&self, cell: usize) -> T {
        self.sparse.get(&cell).copied().unwrap_or_default()
    }

    #[cold]
    fn set_sparse(&mut self, cell: usize, value: T) {
        if value == T::default() {
            self.sparse.remove(&cell);
        } else {
            self.sparse.insert(cell, value);
        }
    }
}

impl<Row: Id, Column: Id> Grid<u32, Row, Column> {
    /// Adds `change` with wrapping, and returns the new value.
    #[inline(always)]
    pub(crate) fn add(&mut self, row: Row, column: Column, change: i32) -> u32 {
        let sum = self.get(row, column).wrapping_add_signed(change);
        self.set(row, column, sum);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_too_large_to_be_dense_behaves_the_same() {
        for rows in [8, 100_000] {
            let mut grid: Grid = Grid::new(rows, 50_000);
            grid.set(7, 49_999, 3);
            assert_eq!((grid.add(7, 49_999, -1), grid.get(7, 0)), (2, 0));
        }
    }
}
