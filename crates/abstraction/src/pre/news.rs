//! Which stencils can have changed their answer since the last pass.
//!
//! The dirty set asks that of a block, by the reach of all stencils together. In three or more
//! dimensions that is most of the grid. *News* asks it of one stencil, with two reads of an array an
//! eighth the size of the set: for each eight words of a padded set, a word with the cells at which
//! a box that has its corner there may hold a change.

use modetarget_math::{Ends, Instructions, MAX_AXES};

use super::bands::LANES;
use super::layout::Layout;
use super::words::Words;

/// A word of a padded set, and some cells that have changed in it.
pub(super) type Change = (usize, u64);

#[derive(Clone, Debug, Default)]
pub(super) struct News {
    /// What has changed since the last pass.
    pub(super) changes: Vec<Change>,
    /// Those, spread backward by the largest box. It is empty unless it is up to date.
    words: Vec<u64>,
}

impl News {
    /// Whether a layout has a regular place for every eight words.
    pub(super) fn suits(layout: &Layout) -> bool {
        let wraps =
            layout.grid.lane_axis().is_some_and(|d| layout.grid.axes()[d].ends == Ends::Wrap);
        layout.halo.column_stride.is_multiple_of(LANES) && !wraps
    }

    pub(super) fn forget(&mut self) {
        self.changes.clear();
        self.words.clear();
    }

    pub(super) fn words(&self) -> Option<&[u64]> {
        (!self.words.is_empty()).then_some(&self.words)
    }

    /// Spreads the changes over boxes whose last offset is at most `extents` past their first.
    pub(super) fn publish(&mut self, layout: &Layout, extents: &[u32; MAX_AXES]) {
        let (grid, halo, words) = (&layout.grid, &layout.halo, &mut self.words);
        words.clear();
        // A stack reads a whole vector, however few blocks it has.
        words.resize(halo.words.div_ceil(LANES) + LANES, 0);
        self.changes.iter().for_each(|&(word, cells)| words[word / LANES] |= cells);
        Instructions::Best.run(
            #[inline(always)]
            || {
                for (position, &d) in grid.order().iter().enumerate() {
                    let (extent, stride) = (extents[d] as usize, halo.strides[d] / LANES);
                    match position {
                        0 => spread_along_rows(words, halo.column_stride / LANES, extent),
                        // A block's corner may be the last of its eight words.
                        1 => spread(words, 1, (extent + 2 * (LANES - 1)) / LANES),
                        _ => spread(words, stride, extent),
                    }
                    if position > 1 && grid.axes()[d].ends == Ends::Wrap {
                        // The last index learns of the first ones, and passes that on.
                        let distance = stride * (grid.axes()[d].cells as usize - 1);
                        for word in (distance..words.len()).rev() {
                            words[word] |= words[word - distance];
                        }
                        spread(words, stride, extent);
                    }
                }
            },
        );
    }
}

/// Each word takes in those up to `steps` strides ahead.
#[inline(always)]
fn spread(words: &mut [u64], stride: usize, steps: usize) {
    let mut covered = 0;
    while covered < steps {
        let jump = (covered + 1).min(steps - covered);
        combine(
            words,
            jump * stride,
            #[inline(always)]
            |_, ahead| ahead,
        );
        covered += jump;
    }
}

/// Each cell takes in those up to `steps` ahead in its row.
#[inline(always)]
fn spread_along_rows(words: &mut [u64], column_stride: usize, steps: usize) {
    let mut covered = 0;
    while covered < steps {
        let jump = (covered + 1).min(steps - covered).min(63);
        combine(
            words,
            column_stride,
            #[inline(always)]
            |own, ahead| own.funnel(ahead, jump as u32),
        );
        covered += jump;
    }
}

/// ORs `more` of each word and the one that is `distance` ahead into it.
#[inline(always)]
fn combine(words: &mut [u64], distance: usize, more: impl Fn(u64, u64) -> u64) {
    let end = words.len().saturating_sub(distance);
    for at in (0..end).step_by(LANES) {
        if at + LANES <= end {
            let (mut own, mut ahead) = ([0; LANES], [0; LANES]);
            own.copy_from_slice(&words[at..at + LANES]);
            ahead.copy_from_slice(&words[at + distance..at + distance + LANES]);
            for lane in 0..LANES {
                own[lane] |= more(own[lane], ahead[lane]);
            }
            words[at..at + LANES].copy_from_slice(&own);
        } else {
            (at..end).for_each(|at| words[at] |= more(words[at], words[at + distance]));
        }
    }
}
