//! The search for an input for each cell of one block.
//!
//! Stencils are tried in the order of preference. The cells for which one fits drop out, so each
//! cell gets the first input that fits, whatever its neighbours need.

use std::sync::atomic::Ordering;

use super::bands::{Block, LANES};
use super::stencil::{Offset, Shape, Stencil};
use super::stored::Lists;
use super::windows::{Corner, and, any, funnel, in_any_lane};
use super::{PaddedSet, Query};

/// For each set of lanes, all cells of those lanes.
static WHOLE_LANES: [Block; 1 << LANES] = {
    let (mut table, mut entry) = ([[0; LANES]; 1 << LANES], 0);
    while entry < LANES << LANES {
        let (lanes, lane) = (entry / LANES, entry % LANES);
        table[lanes][lane] = 0u64.wrapping_sub(lanes as u64 >> lane & 1);
        entry += 1;
    }
    table
};

pub(super) struct Search<'a> {
    pub(super) query: &'a Query<'a>,
    pub(super) column_stride: usize,
    /// Where the block lies in a padded set.
    pub(super) word: usize,
    /// The cells that have no input yet, and the lanes that have any.
    pub(super) open: Block,
    pub(super) open_lanes: u8,
    /// The bits of the codes found so far. They are all clear between blocks.
    pub(super) planes: &'a mut [Block],
    pub(super) first_code: u32,
}

impl Search<'_> {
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
            // A cell keeps its input unless one of its boxes has changed.
            let (open, mut affected) = (in_any_lane(self.open), 0);
            for stencil in list {
                affected |= self.affected(news, stencil);
                if open & !affected == 0 {
                    break;
                }
            }
            self.open = and(self.open, [affected; LANES]);
            self.open_lanes = lanes_of(self.open);
        }
        if self.open_lanes != 0 {
            self.try_all(list, shapes, news);
        }
    }

    /// The cells of a stencil's run whose box may hold a change, in any lane.
    #[inline(always)]
    fn affected(&self, news: &[u64], stencil: &Stencil) -> u64 {
        let Corner { word, shift, .. } = self.corner(self.query.into, 0, stencil.corner());
        let [cells] =
            funnel([news[word / LANES]], [news[(word + self.column_stride) / LANES]], shift);
        cells & stencil.cells()
    }

    /// With `news`, a stencil whose boxes have not changed is known not to fit.
    #[inline(always)]
    pub(super) fn try_all(&mut self, list: &[Stencil], shapes: &[Shape], news: Option<&[u64]>) {
        let mut open = in_any_lane(self.open);
        for stencil in list {
            if let Some(news) = news
                && self.affected(news, stencil) & open == 0
            {
                continue;
            }
            let lanes = stencil.lanes() & self.open_lanes;
            if lanes == 0 || !stencil.groups().includes(self.query.groups) {
                continue;
            }
            if lanes.is_power_of_two() {
                let lane = lanes.trailing_zeros() as usize % LANES;
                let cells = self.open[lane] & stencil.cells();
                let Some([fitting]) = self.fitting(stencil, shapes, lane, [cells]) else {
                    continue;
                };
                self.settle(stencil.choice, lane, fitting);
                self.open_lanes &= !(u8::from(self.open[lane] == 0) << lane);
            } else {
                let cells =
                    and(and(self.open, WHOLE_LANES[usize::from(lanes)]), [stencil.cells(); LANES]);
                let Some(fitting) = self.fitting(stencil, shapes, 0, cells) else { continue };
                let code = self.first_code.wrapping_add(stencil.choice.into());
                for (bit, plane) in self.planes.iter_mut().enumerate() {
                    let mask = 0u64.wrapping_sub(u64::from(code >> bit & 1));
                    for lane in 0..LANES {
                        plane[lane] |= fitting[lane] & mask;
                    }
                }
                for lane in 0..LANES {
                    self.open[lane] &= !fitting[lane];
                }
                self.open_lanes = lanes_of(self.open);
            }
            if self.open_lanes == 0 {
                break;
            }
            open = in_any_lane(self.open);
        }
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
            if let Some([fitting]) = self.fitting(stencil, shapes, lane, [tried]) {
                self.settle(stencil.choice, lane, fitting);
                (cells, first) = (cells & !fitting, first.or(Some(at)));
                if cells == 0 {
                    break;
                }
            }
        }
        first
    }

    /// Gives some cells of one lane an input.
    #[inline(always)]
    pub(super) fn settle(&mut self, choice: u16, lane: usize, cells: u64) {
        let code = self.first_code.wrapping_add(choice.into());
        for (bit, plane) in self.planes.iter_mut().enumerate() {
            plane[lane] |= cells * u64::from(code >> bit & 1);
        }
        self.open[lane] &= !cells;
    }

    /// Those of `cells`, in the lanes from `lane` on, for which a stencil fits, if there are any.
    #[inline(always)]
    pub(super) fn fitting<const W: usize>(
        &self,
        stencil: &Stencil,
        shapes: &[Shape],
        lane: usize,
        cells: [u64; W],
    ) -> Option<[u64; W]> {
        let corner = self.corner(self.query.into, lane, stencil.corner());
        if !any(corner.admits(cells)) {
            return None;
        }
        let shape = &shapes[stencil.shape()];
        let mut cells = corner.fits(&shape.cells, cells);
        if let (Some(passable), Some(swept)) = (self.query.passable, &shape.swept)
            && any(cells)
        {
            cells = swept.fits(self.corner(passable, lane, swept.corner), cells);
        }
        any(cells).then_some(cells)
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

/// A bit for each lane that has a cell.
#[inline(always)]
pub(super) fn lanes_of(cells: Block) -> u8 {
    let mut lanes = 0;
    for (lane, &word) in cells.iter().enumerate() {
        // Whole words stay in their vector lanes, where bytes would be packed step by step.
        lanes |= if word == 0 { 0 } else { 1u64 << lane };
    }
    lanes as u8
}
