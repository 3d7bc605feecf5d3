//! Whether a box lies in a padded set, for all the cells of a block at once.
//!
//! A *window* is the part of one row under the box that a word's 64 cells need: `63 + width` bits,
//! from two or three neighbouring columns. The windows of all rows are ANDed. The result is then
//! shifted into place, and eroded along the row: `x & x >> 1` stands for two neighbours, the same
//! with `>> 2` for four, and so on.

use std::sync::Arc;

use super::words::Words;

/// The rows under a box, and its width along them.
#[derive(Clone, Debug)]
pub(super) struct Windows {
    /// The words from the corner's row to each of the others.
    pub(super) others: Arc<[isize]>,
    pub(super) width: u32,
}

/// A padded set as seen from a box's corner.
#[derive(Clone, Copy)]
pub(super) struct Corner<'a> {
    pub(super) words: &'a [u64],
    pub(super) column_stride: usize,
    pub(super) word: usize,
    pub(super) shift: u32,
}

impl Corner<'_> {
    /// Whether the corner itself is in the set for any of `cells`.
    #[inline(always)]
    pub(super) fn admits(&self, cells: u64) -> bool {
        let (first, second) = (self.words[self.word], self.words[self.word + self.column_stride]);
        cells & first.funnel(second, self.shift) != 0
    }

    /// Those of `cells` whose whole box is in the set, if there are any.
    #[inline(always)]
    pub(super) fn fits<W: Words>(mut self, windows: &Windows, mut cells: W) -> Option<W> {
        let mut remaining = windows.width;
        loop {
            cells = self.fits_piece(&windows.others, remaining.min(64), cells)?;
            if remaining <= 64 {
                return Some(cells);
            }
            (remaining, self.word) = (remaining - 64, self.word + self.column_stride);
        }
    }

    #[inline(always)]
    fn fits_piece<W: Words>(&self, others: &[isize], width: u32, cells: W) -> Option<W> {
        let Self { words, column_stride: stride, word, shift } = *self;
        let (mut first, mut second) = (cells.load(words, word), cells.load(words, word + stride));
        // What is left is looked at after the first row, the far one, and then every sixteen. Both
        // ends of the row count, since the set's edge may face either way.
        let (mut rest, mut count) = (others, if others.len() > 3 { 1 } else { 16 });
        while !rest.is_empty() {
            let far_end = first.funnel(second, (shift + width - 1).min(63));
            if !(cells & first.funnel(second, shift) & far_end).any() {
                return None;
            }
            let some;
            (some, rest) = rest.split_at(count.min(rest.len()));
            for &offset in some {
                let row = &words[word.wrapping_add_signed(offset)..];
                second = second & cells.load(row, stride);
                first = first & cells.load(row, 0);
            }
            count = 16;
        }
        let mut third = cells.none();
        if shift + width > 65 {
            third = cells.load(words, word + 2 * stride);
            for &offset in others {
                third = third & cells.load(words, (word + 2 * stride).wrapping_add_signed(offset));
            }
        }
        let (mut low, mut high, mut covered) =
            (first.funnel(second, shift), second.funnel(third, shift), 1);
        while covered < width {
            let jump = covered.min(width - covered);
            (low, high) = (low & low.funnel(high, jump), high & high.funnel(cells.none(), jump));
            covered += jump;
        }
        let fitting = low & cells;
        fitting.any().then_some(fitting)
    }
}
