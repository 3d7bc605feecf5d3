//! The search for an input for each cell of one block.
//!
//! Stencils are tried in the order of preference. The cells for which one fits drop out, so each
//! cell gets the first input that fits, whatever its neighbours need.

use std::sync::atomic::Ordering;

use fearless_simd::prelude::*;

use super::bands::LANES;
use super::stencil::{Offset, Shape, Stencil};
use super::stored::Lists;
use super::windows::Corner;
use super::words::{Wide, Words, in_any_lane};
use super::{PaddedSet, Query};

pub(super) struct Search<'a, S: Simd> {
    pub(super) query: &'a Query<'a>,
    pub(super) column_stride: usize,
    /// Where the block lies in a padded set.
    pub(super) word: usize,
    /// The cells that have no input yet.
    pub(super) open: Wide<S>,
    /// The bits of the codes found so far. They are all clear between blocks.
    pub(super) planes: &'a mut [Wide<S>],
    pub(super) first_code: u32,
}

impl<S: Simd> Search<'_, S> {
    #[inline(always)]
    pub(super) fn is_done(&self) -> bool {
        !self.open.any()
    }

    /// Whether it matters which input fits first.
    #[inline(always)]
    pub(super) fn is_ordered(&self) -> bool {
        !self.query.failures || !self.planes.is_empty()
    }

    /// [`Self::try_all`], with what the news says.
    #[inline(always)]
    pub(super) fn try_list(&mut self, list: &[Stencil], shapes: &[Shape]) {
        let mut news = self.query.into.news.words().filter(|_| self.query.is_incremental);
        if let Some(news) = news.take_if(|_| self.query.failures) {
            self.open &= self.affected_by_any(news, list, in_any_lane(&self.open));
        }
        if !self.is_done() {
            self.try_all(list, shapes, news);
        }
    }

    /// Those of `cells` of which any box may hold a change. The others keep their input.
    #[inline(always)]
    pub(super) fn affected_by_any<W: Words>(&self, news: &[u64], list: &[Stencil], cells: W) -> W {
        let mut left = cells;
        for stencil in list {
            left = left ^ self.affected(news, stencil, left);
            if !left.any() {
                break;
            }
        }
        cells ^ left
    }

    /// Those of `cells` in a stencil's run whose box may hold a change, in any lane. Each word of
    /// `cells` stands for one block, from this one up.
    #[inline(always)]
    pub(super) fn affected<W: Words>(&self, news: &[u64], stencil: &Stencil, cells: W) -> W {
        let Corner { word, shift, .. } = self.corner(self.query.into, 0, stencil.corner());
        let next = cells.load(news, (word + self.column_stride) / LANES);
        cells & cells.load(news, word / LANES).funnel(next, shift) & stencil.cells()
    }

    /// With `news`, a stencil whose boxes have not changed is known not to fit.
    #[inline(always)]
    pub(super) fn try_all(&mut self, list: &[Stencil], shapes: &[Shape], news: Option<&[u64]>) {
        let (mut open, groups) = (self.open, self.query.groups);
        let mut anywhere = in_any_lane(&open);
        for stencil in list {
            if let Some(news) = news
                && self.affected(news, stencil, anywhere) == 0
            {
                continue;
            }
            if !stencil.groups().includes(groups) {
                continue;
            }
            let cells = open & stencil.block(open.simd);
            if !cells.any() {
                continue;
            }
            let Some(fitting) = self.fitting(stencil, shapes, 0, cells) else { continue };
            note(self.planes, self.code(stencil.choice), fitting);
            open ^= fitting;
            if !open.any() {
                break;
            }
            anywhere = in_any_lane(&open);
        }
        self.open = open;
    }

    #[inline(always)]
    pub(super) fn try_by_groups(&mut self, lists: &Lists) {
        let grain = (64 * LANES / (lists.starts.len() - 1)).ilog2();
        for lane in 0..LANES {
            let mut untried = self.open[lane];
            while untried != 0 {
                let group = untried.trailing_zeros() >> grain;
                let cells = untried & u64::MAX >> (64 - ((group + 1) << grain));
                untried &= !cells;
                let number = ((64 * lane) >> grain) + group as usize;
                let list = &lists.stencils[lists.starts[number]..lists.starts[number + 1]];
                if self.is_ordered() {
                    self.try_in_lane(list, lists.shapes, lane, cells);
                    continue;
                }
                // As a set shrinks, most cells keep the input that they had.
                let hint = &lists.hints[number];
                let (earlier, later) = list.split_at(hint.load(Ordering::Relaxed) as usize);
                let first_later =
                    self.try_in_lane(later, lists.shapes, lane, cells).map(|at| earlier.len() + at);
                let first = match self.open[lane] & cells {
                    0 => first_later,
                    left => self.try_in_lane(earlier, lists.shapes, lane, left).or(first_later),
                };
                if let Some(first) = first.filter(|&first| first != earlier.len()) {
                    hint.store(first as u32, Ordering::Relaxed);
                }
            }
        }
    }

    /// Tries stencils for some cells of one lane, and returns the place of the first that fits any.
    #[inline(always)]
    fn try_in_lane(
        &mut self,
        list: &[Stencil],
        shapes: &[Shape],
        lane: usize,
        mut cells: u64,
    ) -> Option<usize> {
        let (groups, mut first) = (self.query.groups, None);
        for (at, stencil) in list.iter().enumerate() {
            let tried = if stencil.groups().includes(groups) { cells & stencil.cells() } else { 0 };
            // These lists have many shapes, and looking one up is mostly a miss of the cache.
            if self.corner(self.query.into, lane, stencil.corner()).admits(tried)
                && let Some(fitting) = self.fitting(stencil, shapes, lane, tried)
            {
                self.settle(stencil.choice, lane, fitting);
                (cells, first) = (cells & !fitting, first.or(Some(at)));
                if cells == 0 {
                    break;
                }
            }
        }
        first
    }

    #[inline(always)]
    pub(super) fn code(&self, choice: u16) -> u32 {
        self.first_code.wrapping_add(choice.into())
    }

    /// Gives some cells of one lane an input.
    #[inline(always)]
    pub(super) fn settle(&mut self, choice: u16, lane: usize, cells: u64) {
        let code = self.code(choice);
        for (bit, plane) in self.planes.iter_mut().enumerate() {
            plane[lane] |= cells * u64::from(code >> bit & 1);
        }
        self.open[lane] &= !cells;
    }

    /// Those of `cells`, in the lanes from `lane` on, for which a stencil fits, if there are any.
    #[inline(always)]
    pub(super) fn fitting<W: Words>(
        &self,
        stencil: &Stencil,
        shapes: &[Shape],
        lane: usize,
        cells: W,
    ) -> Option<W> {
        let (corner, shape) =
            (self.corner(self.query.into, lane, stencil.corner()), &shapes[stencil.shape()]);
        let cells = corner.fits(&shape.cells, cells)?;
        match (self.query.passable, &shape.swept) {
            (Some(passable), Some(swept)) => {
                swept.fits(self.corner(passable, lane, swept.corner), cells)
            }
            _ => Some(cells),
        }
    }

    /// Whether the set holds the cell at an offset from one of the block, given by its lane and bit.
    #[inline(always)]
    pub(super) fn holds(&self, [lane, bit]: [usize; 2], offset: Offset) -> bool {
        let Corner { words, column_stride, word, shift } =
            self.corner(self.query.into, lane, offset);
        let bit = bit + shift as usize;
        words[word + bit / 64 * column_stride] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    fn corner<'a>(&self, set: &'a PaddedSet, lane: usize, offset: Offset) -> Corner<'a> {
        let word = (self.word + lane).wrapping_add_signed((offset >> 6) as isize);
        Corner {
            words: &set.words,
            column_stride: self.column_stride,
            word,
            shift: offset as u32 & 63,
        }
    }
}

/// Gives some cells of a block a code, in planes that are clear there.
#[inline(always)]
pub(super) fn note<S: Simd>(planes: &mut [Wide<S>], code: u32, cells: Wide<S>) {
    for (bit, plane) in planes.iter_mut().enumerate() {
        *plane |= cells & 0u64.wrapping_sub(u64::from(code >> bit & 1));
    }
}
