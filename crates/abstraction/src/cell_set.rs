//! Sets of cells, one bit each.

use bitvec::vec::BitVec;

use crate::Grid;

/// A set of cells of one [`Grid`], addressed by [`Grid::bit_of`]. Padding bits are always clear.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellSet(BitVec<u64>);

impl CellSet {
    /// No cell.
    pub fn empty(grid: &Grid) -> Self {
        Self::from_words(vec![0; grid.words()])
    }

    /// Every cell.
    pub fn full(grid: &Grid) -> Self {
        let mut row = vec![u64::MAX; grid.row_words()];
        row[grid.row_words() - 1] >>= grid.row_words() * 64 - grid.row_cells() as usize;
        Self::from_words(row.repeat(grid.rows()))
    }

    pub(crate) fn from_words(words: Vec<u64>) -> Self {
        Self(BitVec::from_vec(words))
    }

    /// The rows, one after another.
    pub fn words(&self) -> &[u64] {
        self.0.as_raw_slice()
    }

    /// The rows, one after another. The caller keeps the padding clear.
    pub fn words_mut(&mut self) -> &mut [u64] {
        self.0.as_raw_mut_slice()
    }

    /// Whether the cell at `bit` is in the set.
    pub fn contains(&self, bit: usize) -> bool {
        self.0[bit]
    }

    /// Adds the cell at `bit`.
    pub fn insert(&mut self, bit: usize) {
        self.0.set(bit, true);
    }

    /// The positions of the cells, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter_ones()
    }

    /// The number of cells.
    pub fn count(&self) -> u64 {
        self.words().iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// Whether some cell is in both sets.
    pub fn meets(&self, other: &Self) -> bool {
        self.words().iter().zip(other.words()).any(|(a, b)| a & b != 0)
    }

    /// Adds the cells of `other`.
    pub fn unite(&mut self, other: &Self) {
        self.combine(other, |a, b| a | b);
    }

    /// Keeps the cells that are also in `other`.
    pub fn intersect(&mut self, other: &Self) {
        self.combine(other, |a, b| a & b);
    }

    /// Removes the cells of `other`.
    pub fn subtract(&mut self, other: &Self) {
        self.combine(other, |a, b| a & !b);
    }

    // Whole words, because `bitvec`'s own operators go bit by bit.
    fn combine(&mut self, other: &Self, op: impl Fn(u64, u64) -> u64) {
        for (a, &b) in self.words_mut().iter_mut().zip(other.words()) {
            *a = op(*a, b);
        }
    }
}
