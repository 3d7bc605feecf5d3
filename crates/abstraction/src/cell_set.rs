//! Sets of cells, as their indicator functions: one bit for each cell, in the layout of the grid.

use bitvec::vec::BitVec;
use rayon::prelude::*;

use crate::{CellBox, Grid, Patch};

/// Operations on sets of more words than this are shared between threads, in pieces of this size.
const PIECE: usize = 1 << 16;

/// A set of cells of one [`Grid`], addressed by [`Grid::bit_of`]. Padding bits are always clear.
#[derive(Debug, Eq)]
pub struct CellSet(BitVec<u64>);

// By whole words, like the set operations.
impl Clone for CellSet {
    fn clone(&self) -> Self {
        let words = self.words();
        Self::from_words(match words.len() {
            ..=PIECE => words.to_vec(),
            _ => words.par_iter().with_min_len(PIECE).copied().collect(),
        })
    }
}

impl PartialEq for CellSet {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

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

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        self.0.as_raw_mut_slice()
    }

    /// Whether the cell at `bit` is in the set.
    #[inline]
    pub fn contains(&self, bit: usize) -> bool {
        self.0[bit]
    }

    /// Adds the cell at `bit`.
    pub fn insert(&mut self, bit: usize) {
        self.0.set(bit, true);
    }

    /// Removes the cell at `bit`.
    pub fn remove(&mut self, bit: usize) {
        self.0.set(bit, false);
    }

    /// Adds the cells of a box that passes no seam.
    pub(crate) fn insert_box(&mut self, grid: &Grid, cells: &CellBox) {
        let mut starts = *cells;
        let length = std::mem::replace(&mut starts.count[grid.row_axis()], 1) as usize;
        // Along the lane axis the rows are consecutive, which spares finding each one.
        let rows = grid.lane_axis().map_or(1, |d| std::mem::replace(&mut starts.count[d], 1));
        let (words, stride) = (self.words_mut(), grid.row_words());
        for start in starts.cells(grid) {
            let from = grid.bit_of(&start);
            let last = from + length - 1;
            for index in from / 64..=last / 64 {
                let bits = bit_range(from.saturating_sub(64 * index), (last - 64 * index).min(63));
                let column = words[index..].iter_mut().step_by(stride);
                column.take(rows as usize).for_each(|word| *word |= bits);
            }
        }
    }

    /// The cells that are not in the set.
    #[must_use]
    pub fn complement(&self, grid: &Grid) -> Self {
        let mut complement = Self::full(grid);
        complement.subtract(self);
        complement
    }

    /// `{c : c[axis := k] is in the set for every k}`: universal quantification over one axis.
    #[must_use]
    pub fn for_all_along(mut self, grid: &Grid, axis: usize) -> Self {
        if axis == grid.row_axis() {
            let cells = grid.row_cells();
            for row in self.words_mut().chunks_mut(grid.row_words()) {
                if row.iter().map(|word| word.count_ones()).sum::<u32>() < cells {
                    row.fill(0);
                }
            }
            return self;
        }
        let stride = grid.row_stride(axis) * grid.row_words();
        for line in self.words_mut().chunks_mut(stride * grid.axes()[axis].cells as usize) {
            let (all, others) = line.split_at_mut(stride);
            for other in others.chunks(stride) {
                all.iter_mut().zip(other).for_each(|(all, other)| *all &= other);
            }
            others.chunks_mut(stride).for_each(|other| other.copy_from_slice(all));
        }
        self
    }

    /// The positions of the cells, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter_ones()
    }

    /// The words that hold a cell, in ascending order.
    pub fn patches(&self, grid: &Grid) -> Vec<Patch> {
        let rows = self.words().chunks_exact(grid.row_words()).enumerate();
        let words = rows.flat_map(|(row, words)| {
            words.iter().enumerate().map(move |(column, &bits)| Patch { row, column, bits })
        });
        words.filter(|patch| patch.bits != 0).collect()
    }

    /// Adds the cells of the patches that are not in the set, and removes those that are.
    pub fn toggle(&mut self, grid: &Grid, patches: &[Patch]) {
        let words = self.words_mut();
        patches.iter().for_each(|patch| words[patch.word(grid)] ^= patch.bits);
    }

    /// The number of cells.
    pub fn count(&self) -> u64 {
        self.words().iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.all_with(self, |word, _| word == 0)
    }

    /// Whether it has every cell.
    pub fn is_full(&self, grid: &Grid) -> bool {
        self.count() == grid.rows() as u64 * u64::from(grid.row_cells())
    }

    /// Whether some cell is in both sets.
    pub fn meets(&self, other: &Self) -> bool {
        !self.all_with(other, |a, b| a & b == 0)
    }

    /// Whether every cell is also in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.all_with(other, |a, b| a & !b == 0)
    }

    /// Whether each word and the same word of `other` pass a test.
    pub fn all_with(&self, other: &Self, passes: impl Fn(u64, u64) -> bool + Sync) -> bool {
        // Without a branch on each word, the loop is one over vectors.
        let all = |(own, other): (&[u64], &[u64])| {
            let mut groups = own.chunks(64).zip(other.chunks(64));
            groups.all(|(a, b)| a.iter().zip(b).fold(true, |all, (&a, &b)| all & passes(a, b)))
        };
        let (own, other) = (self.words(), other.words());
        match own.len() {
            ..=PIECE => all((own, other)),
            _ => own.par_chunks(PIECE).zip(other.par_chunks(PIECE)).all(all),
        }
    }

    /// The set with `op` of each word and the same word of `other`. Of two zeros it must make a zero.
    #[must_use]
    pub fn map_with(&self, other: &Self, op: impl Fn(u64, u64) -> u64 + Sync) -> Self {
        let (own, other, word) = (self.words(), other.words(), |(&a, &b)| op(a, b));
        Self::from_words(match own.len() {
            ..=PIECE => own.iter().zip(other).map(word).collect(),
            _ => own.par_iter().zip(other).with_min_len(PIECE).map(word).collect(),
        })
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
    fn combine(&mut self, other: &Self, op: impl Fn(u64, u64) -> u64 + Sync) {
        let apply = |(own, other): (&mut [u64], &[u64])| {
            own.iter_mut().zip(other).for_each(|(a, &b)| *a = op(*a, b));
        };
        let (own, other) = (self.words_mut(), other.words());
        match own.len() {
            ..=PIECE => apply((own, other)),
            _ => own.par_chunks_mut(PIECE).zip(other.par_chunks(PIECE)).for_each(apply),
        }
    }
}

/// The bits from `first` to `last`, inclusive.
#[inline]
pub(crate) fn bit_range(first: usize, last: usize) -> u64 {
    u64::MAX << first & u64::MAX >> (63 - last)
}
