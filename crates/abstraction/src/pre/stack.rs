//! The search in a *stack*: one column of up to eight consecutive bands that share their stencils.
//!
//! Each stencil is read once for the whole stack, its boxes lie side by side in memory, and one
//! vector of news says in which of the blocks it needs trying.

use fearless_simd::prelude::*;
use modetarget_math::Kernel;

use super::bands::LANES;
use super::pass::{MAX_PLANES, Pass};
use super::search::{Search, note};
use super::stencil::{Shape, Stencil};
use super::stored::Stored;
use super::words::{Wide, Words, in_any_lane, lanes_of, ones};
use super::{Patch, Stencils};

/// The most blocks of a stack, so that each has a lane of the news.
const HEIGHT: usize = LANES;

pub(super) struct InStacks<'a>(pub(super) Pass<'a>, pub(super) &'a Stored);

struct Stack<S: Simd> {
    /// For each block, the cells that have no input yet, and the bits of the others' codes.
    open: [Wide<S>; HEIGHT],
    planes: [[Wide<S>; MAX_PLANES]; HEIGHT],
    /// For each block, the cells that are open in any lane.
    anywhere: Wide<S>,
}

impl InStacks<'_> {
    pub(super) fn suit(stencils: &Stencils) -> bool {
        !stencils.layout.shared.is_empty() && stencils.layout.bands.per_line > 1
    }
}

impl Kernel for InStacks<'_> {
    type Output = Vec<Patch>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<Patch> {
        let Self(mut pass, stored) = self;
        let (layout, dirty, none) = (&pass.stencils.layout, pass.query.dirty, Wide::splat(simd, 0));
        let mut stack =
            Stack { open: [none; HEIGHT], planes: [[none; MAX_PLANES]; HEIGHT], anywhere: none };
        let (mut cells, mut next, planes) = ([none; HEIGHT], pass.bands.start, pass.notes.planes);
        while let Some(clean) = dirty.words[next..pass.bands.end].iter().position(|&m| m != 0) {
            let (number, bottom) = (next + clean, layout.bands.band(next + clean));
            let in_line = layout.bands.per_line - bottom.index / LANES;
            next = pass.bands.end.min(number + in_line.min(HEIGHT));
            let (marks, class) = (&dirty.words[number..next], number / layout.class_bands);
            for column in dirty.columns(marks.iter().fold(0, |a, b| a | b), pass.row_words) {
                let mut anywhere = [0; HEIGHT];
                for (level, &marks) in marks.iter().enumerate() {
                    let band = layout.bands.above(bottom, level);
                    if let Some(open) = pass.cells(simd, marks, band, column) {
                        (cells[level], stack.open[level]) = (open, open);
                        anywhere[level] = in_any_lane(&open);
                    }
                }
                stack.anywhere = none.load(&anywhere, 0);
                let levels = lanes_of(stack.anywhere);
                if levels == 0 {
                    continue;
                }
                let lists = stored.of_block(layout, class, column);
                let list = &lists.stencils[lists.starts[0]..lists.starts[1]];
                stack.search(
                    &pass.search(bottom, column, none, &mut []),
                    list,
                    lists.shapes,
                    planes,
                );
                for level in ones(levels) {
                    let (band, answer) =
                        (layout.bands.above(bottom, level), [cells[level], stack.open[level]]);
                    pass.collect(band, column, answer, &mut stack.planes[level][..planes]);
                }
            }
        }
        pass.found
    }
}

impl<S: Simd> Stack<S> {
    /// [`Search::try_list`] in every block, of which `bottom` is the first.
    #[inline(always)]
    fn search(&mut self, bottom: &Search<S>, list: &[Stencil], shapes: &[Shape], planes: usize) {
        let query = bottom.query;
        let mut news = query.into.news.words().filter(|_| query.is_incremental);
        if let Some(news) = news.take_if(|_| query.failures) {
            let affected = bottom.affected_by_any(news, list, self.anywhere);
            ones(lanes_of(self.anywhere)).for_each(|level| self.open[level] &= affected[level]);
            self.anywhere = affected;
        }
        let mut levels = lanes_of(self.anywhere);
        for stencil in list {
            if levels == 0 {
                break;
            }
            if !stencil.groups().includes(query.groups) {
                continue;
            }
            let hopeful = match news {
                Some(news) => bottom.affected(news, stencil, self.anywhere),
                None => self.anywhere & stencil.cells(),
            };
            let run = stencil.block(self.anywhere.simd);
            for level in ones(lanes_of(hopeful)) {
                let cells = self.open[level] & run;
                let Some(fitting) = bottom.fitting(stencil, shapes, LANES * level, cells) else {
                    continue;
                };
                note(&mut self.planes[level][..planes], bottom.code(stencil.choice), fitting);
                self.open[level] ^= fitting;
                self.anywhere[level] = in_any_lane(&self.open[level]);
                levels &= !(u8::from(self.anywhere[level] == 0) << level);
            }
        }
    }
}
