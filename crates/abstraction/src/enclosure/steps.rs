//! One state's steps from a few cells, in whole cells.

use modetarget_math::Ends;
use modetarget_problem::Axis;

use super::limits::{Bounds, Rounding, Step};
use crate::lanes::{larger, smaller};

/// One state's steps from `W` cells. The numbers are whole, and held as vector lanes hold them best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps<const W: usize> {
    /// The state's own index in each cell.
    pub(crate) index: [f64; W],
    /// The first and the last offset of the box.
    pub(crate) cells: [[f64; W]; 2],
    /// [`Rounding::path`] of each.
    path: [[f64; W]; 3],
    /// 1 if the state surely rises, 2 if it surely falls, and [`NO_ENCLOSURE`] if nothing is known.
    pub(crate) progress: [f64; W],
}

pub(crate) const NO_ENCLOSURE: f64 = 4.0;

impl<const W: usize> Steps<W> {
    pub(crate) const BLANK: Self =
        Self { index: [0.0; W], cells: [[0.0; W]; 2], path: [[0.0; W]; 3], progress: [0.0; W] };

    /// The first and the last offset that the state may pass on its way.
    #[inline(always)]
    pub(crate) fn swept(&self) -> [[f64; W]; 2] {
        let ([mut first, mut last], [lowest, highest, overshoot]) = (self.cells, &self.path);
        for lane in 0..W {
            first[lane] = larger(smaller(first[lane], 0.0) - overshoot[lane], lowest[lane]);
            last[lane] = smaller(larger(last[lane], 0.0) + overshoot[lane], highest[lane]);
        }
        [first, last]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, index: f64, step: Step, rounding: &Rounding) {
        (self.index[lane], self.cells[0][lane], self.cells[1][lane]) =
            (index, step.first, step.last);
        [self.path[0][lane], self.path[1][lane], self.path[2][lane]] = rounding.path;
        self.progress[lane] =
            if step.rises { 1.0 } else { 0.0 } + if step.falls { 2.0 } else { 0.0 };
    }

    /// The steps from the cells at `index`, `index + pitch`, and so on.
    #[inline(always)]
    pub(super) fn rounded(rounding: &Rounding, indices: [f64; 2], bounds: &Bounds<W>) -> Self {
        // One loop for each kind of end, so that none has a branch.
        match rounding.ends {
            Ends::Bounded => Self::with_ends(Ends::Bounded, rounding, indices, bounds),
            Ends::Wrap => Self::with_ends(Ends::Wrap, rounding, indices, bounds),
            Ends::Clamp => Self::with_ends(Ends::Clamp, rounding, indices, bounds),
        }
    }

    #[inline(always)]
    fn with_ends(
        ends: Ends,
        rounding: &Rounding,
        [index, pitch]: [f64; 2],
        bounds: &Bounds<W>,
    ) -> Self {
        let mut steps = Self::BLANK;
        for lane in 0..W {
            let index = index + pitch * lane as f64;
            steps.set(lane, index, rounding.step(ends, index, bounds.lane(lane)), rounding);
        }
        steps
    }
}

impl Steps<1> {
    /// Cuts the box to a `Clamp` axis.
    pub(crate) fn cut_to(&mut self, axis: &Axis) {
        let [index] = self.index;
        self.cells =
            self.cells.map(|[offset]| [offset.clamp(-index, f64::from(axis.cells - 1) - index)]);
    }

    /// What two enclosures of the same step both allow.
    pub(crate) fn meet(&self, other: &Self) -> Self {
        let both = |[[a], [b]]: [[f64; 1]; 2], [[c], [d]]: [[f64; 1]; 2]| [[a.max(c)], [b.min(d)]];
        let [lowest, highest] = both([self.path[0], self.path[1]], [other.path[0], other.path[1]]);
        Self {
            index: self.index,
            cells: both(self.cells, other.cells),
            path: [lowest, highest, [self.path[2][0].min(other.path[2][0])]],
            progress: [self.progress[0].max(other.progress[0])],
        }
    }
}
