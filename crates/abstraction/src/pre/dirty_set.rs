//! Which cells may read something that changed.
//!
//! If `S` changes by `Δ`, then `Post(c, u) ⊆ S` changes its truth only for `c ∈ Δ − reach`, where the
//! box `reach` holds the offsets of every stencil. Any superset of that will do.

use std::ops::Range;

use modetarget_math::{Ends, Instructions};

use super::Patch;
use super::bands::{Bands, LANES};
use crate::Grid;
use crate::cell_set::bit_range;
use crate::span::Span;

/// A coarse cell set: each band is cut into at most 64 stretches of one bit each.
#[derive(Clone, Debug)]
pub struct DirtySet {
    pub(super) words: Vec<u64>,
    spare: Vec<u64>,
    /// The base-two logarithm of the number of cells in a stretch.
    grain: u32,
    /// No band outside this range is marked.
    bands: Range<usize>,
    /// Whether every cell was marked at once, and not for a change.
    is_full: bool,
}

impl DirtySet {
    /// Every cell.
    pub fn all(grid: &Grid) -> Self {
        let grain = grid.row_cells().div_ceil(64).next_power_of_two().ilog2();
        let bands = Bands::of(grid).count();
        Self {
            words: vec![u64::MAX; bands],
            spare: Vec::new(),
            grain,
            bands: 0..bands,
            is_full: true,
        }
    }

    /// Marks every cell.
    pub fn fill(&mut self) {
        (self.bands, self.is_full) = (0..self.words.len(), true);
        self.words.fill(u64::MAX);
    }

    /// Marks the cells that `other` marks.
    pub fn unite(&mut self, other: &Self) {
        let (_, words) = self.open_bands(other.bands());
        words.iter_mut().zip(&other.words[other.bands()]).for_each(|(own, more)| *own |= more);
    }

    /// Marks no cell.
    pub fn clear(&mut self) {
        self.is_full = false;
        self.words[std::mem::take(&mut self.bands)].fill(0);
    }

    /// Whether it is certain that no cell is marked.
    pub fn is_empty(&self) -> bool {
        self.bands.is_empty()
    }

    /// Whether every cell was marked at once, and not for a change.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    pub(super) fn bands(&self) -> Range<usize> {
        self.bands.clone()
    }

    /// Roughly the share of the bands that have a mark.
    pub fn share(&self) -> f64 {
        self.dirty_bands() as f64 / self.words.len() as f64
    }

    /// An estimate from a sample of the bands.
    pub(super) fn dirty_bands(&self) -> usize {
        const EVERY: usize = 13;
        EVERY * self.words[self.bands()].iter().step_by(EVERY).filter(|&&word| word != 0).count()
    }

    /// The columns of a band that its dirty stretches touch. There is at least one.
    #[inline]
    pub(super) fn columns(&self, dirty: u64, row_words: usize) -> Range<usize> {
        if row_words == 1 {
            return 0..1;
        }
        let (first, end) = (dirty.trailing_zeros() as usize, 64 - dirty.leading_zeros() as usize);
        (first << self.grain) / 64..(end << self.grain).div_ceil(64).min(row_words)
    }

    /// At least the cells of one block that the band's dirty stretches cover.
    #[inline]
    pub(super) fn cells(&self, dirty: u64, column: usize) -> u64 {
        let own = dirty >> ((64 * column) >> self.grain);
        match self.grain {
            0 => own,
            6.. => 0u64.wrapping_sub(own & 1),
            grain => match own & u64::MAX >> (64 - (64 >> grain)) {
                0 => 0,
                own => bit_range(
                    (own.trailing_zeros() as usize) << grain,
                    ((own.ilog2() as usize + 1) << grain) - 1,
                ),
            },
        }
    }

    /// The grain, and the words of `bands` for the caller to add to.
    pub(super) fn open_bands(&mut self, bands: Range<usize>) -> (u32, &mut [u64]) {
        self.bands = match self.is_empty() {
            true => bands.clone(),
            false => self.bands.start.min(bands.start)..self.bands.end.max(bands.end),
        };
        (self.grain, &mut self.words[bands])
    }

    /// The stretches of the cells in the patch's own row whose boxes may reach it.
    #[inline(always)]
    pub(super) fn readers(grid: &Grid, grain: u32, reach: Span, patch: Patch) -> u64 {
        let axis = &grid.axes()[grid.row_axis()];
        let (origin, cells) = (64 * patch.column as i64, i64::from(axis.cells));
        let first = origin + i64::from(patch.bits.trailing_zeros()) - reach.last;
        let last = origin + i64::from(patch.bits.ilog2()) - reach.first;
        let stretches = |first: i64, last: i64| {
            let stretch = |cell: i64| (cell.clamp(0, cells - 1) >> grain) as usize;
            bit_range(stretch(first), stretch(last))
        };
        let mut dirty = stretches(first, last);
        if axis.ends == Ends::Wrap {
            dirty |= if first < 0 { stretches(first + cells, cells) } else { 0 };
            dirty |= if last >= cells { stretches(0, last - cells) } else { 0 };
        }
        dirty
    }

    /// Extends the set to every band whose boxes may reach a marked one.
    pub(super) fn spread(&mut self, grid: &Grid, reach: &[Span]) {
        self.spare.resize(self.words.len(), 0);
        let (bands, mut next_stride) = (Bands::of(grid), 1);
        for &d in &grid.order()[1..] {
            let (wraps, Span { first, last }) = (grid.axes()[d].ends == Ends::Wrap, reach[d]);
            let (mut count, mut distances) =
                (grid.axes()[d].cells as usize, [last, -first].map(|cells| cells as usize));
            if Some(d) == grid.lane_axis() {
                // A short last band brings the ones across the seam closer.
                let short = usize::from(wraps && !count.is_multiple_of(LANES));
                (count, distances) = (
                    bands.per_line,
                    distances.map(|cells| cells / LANES + short * usize::from(cells >= LANES)),
                );
            }
            let (stride, line, [down, up]) = (
                next_stride,
                next_stride * count,
                distances.map(|distance| distance.min(count - 1)),
            );
            next_stride = line;
            let lines = self.bands.start / line * line..self.bands.end.next_multiple_of(line);
            self.bands = if wraps || lines.len() > line {
                lines
            } else {
                let start = self.bands.start.saturating_sub(down * stride);
                start.max(lines.start)..lines.end.min(self.bands.end + up * stride)
            };
            let line = line.min(self.bands.len());
            let (words, spare) =
                (&mut self.words[self.bands.clone()], &mut self.spare[self.bands.clone()]);
            let (mut from, mut to, mut in_place) = (words, spare, true);
            for (cells, upward) in [(down, false), (up, true)] {
                // Each pass doubles the distance covered.
                let mut covered = 0;
                while covered < cells {
                    let jump = (covered + 1).min(cells - covered);
                    let distance = (jump * stride).min(line);
                    Instructions::Best.run(
                        #[inline(always)]
                        || smear(from, to, line, distance, upward, wraps),
                    );
                    (from, to, in_place, covered) = (to, from, !in_place, covered + jump);
                }
            }
            if !in_place {
                to.copy_from_slice(from);
            }
        }
    }
}

/// `to = from ∪ (from moved by distance)`, line by line.
#[inline(always)]
fn smear(from: &[u64], to: &mut [u64], line: usize, distance: usize, upward: bool, wraps: bool) {
    let cut = if upward { line - distance } else { distance };
    for (from, to) in from.chunks_exact(line).zip(to.chunks_exact_mut(line)) {
        let (head, tail) = to.split_at_mut(line - cut);
        let (keep_head, keep_tail) = (wraps || !upward, wraps || upward);
        for (to, own, moved, keep) in [
            (head, &from[..line - cut], &from[cut..], keep_head),
            (tail, &from[line - cut..], &from[..cut], keep_tail),
        ] {
            let mask = if keep { u64::MAX } else { 0 };
            for ((to, own), moved) in to.iter_mut().zip(own).zip(moved) {
                *to = own | moved & mask;
            }
        }
    }
}
