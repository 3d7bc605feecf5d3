//! The steps from a few neighbouring cells of one tile, computed `W` at a time.
//!
//! Each cell gets the same result at any `W`, so one cell alone and a row of them agree. Few cells need
//! computing: a state whose bounds are far from a border, for their steepness, has one step for the
//! whole segment, or else for most of its *groups* of `W` cells.

use modetarget_math::Ends;
use modetarget_problem::Axis;

use super::limits::{Rounding, Unrounded};
use super::line::Line;
use super::listed::Listed;
use super::polynomial::{Across, AlongLine};
use super::scale::closed_sides;
use super::steps::{NO_ENCLOSURE, Steps};
use super::tile::{Content, Form, Tile};
use crate::Cell;

/// Bounds that change by more than this from cell to cell leave too few groups steady.
const GENTLE: f64 = 0.035;

/// What takes the steps of a segment, one state after another.
pub(crate) trait Sink<const W: usize> {
    /// The steps from the cells from number `at` on. Those past the segment's end mean nothing.
    fn each(&mut self, own: usize, at: usize, steps: &Steps<W>);

    /// For each `steady` group, in its lane, the step from all its cells and from the one after them.
    fn groups(&mut self, own: usize, steady: u32, steps: &Steps<W>);

    /// Whether the steps of a state on a `Bounded` axis mean the same at any index.
    fn ignores_index(&self, own: usize) -> bool;

    /// The step from every cell of the segment.
    fn all(&mut self, own: usize, step: &Steps<1>);
}

/// Cells of one tile that follow one another along the axis `line`.
#[derive(Clone, Copy)]
pub(crate) struct Segment<'a> {
    axes: &'a [Axis],
    tile: &'a Tile,
    line: usize,
    first: &'a Cell,
    pub(crate) length: usize,
}

impl<'a> Segment<'a> {
    /// Up to `most` cells of the tile, from `first` on.
    #[inline(always)]
    pub(crate) fn new(
        axes: &'a [Axis],
        tile: &'a Tile,
        line: usize,
        first: &'a Cell,
        most: u32,
    ) -> Self {
        let mut end = (tile.cells.first[line] + tile.cells.count[line]).min(first[line] + most);
        // The last cell of a `Clamp` axis is closed, and so is a segment of its own.
        if axes[line].ends == Ends::Clamp && end == axes[line].cells && end - first[line] > 1 {
            end -= 1;
        }
        Self { axes, tile, line, first, length: (end - first[line]) as usize }
    }

    /// Hands the steps of the tile's states to `sink`. `across` is room to work in.
    #[inline(always)]
    pub(crate) fn steps<const W: usize>(&self, across: &mut Across, sink: &mut impl Sink<W>) {
        let Self { axes, tile, line, first, .. } = *self;
        let (closed, mut along_line) = (closed_sides(axes, first), AlongLine::BLANK);
        let (states, (start, stride)) = match &tile.content {
            Content::Smooth(forms, frame) => {
                if let Some(frame) = frame {
                    frame.across(&tile.cells, first, across);
                }
                (forms.len(), (0, 0))
            }
            Content::Listed(listed) => {
                (listed.states.len(), listed.place(&tile.cells, first, line))
            }
        };
        for position in 0..states {
            let (own, limits, bounds) = match &tile.content {
                Content::Smooth(forms, frame) => match (&forms[position], frame) {
                    ((own, Form::Affine(enclosure), limits), _) => {
                        let drift = enclosure.drift_across(&tile.cells, first, line, axes.len());
                        let slope = enclosure.slopes[line];
                        (*own, limits, Line::Affine { enclosure, drift, slope, closed })
                    }
                    ((own, Form::Polynomial(polynomial), limits), Some(frame)) => {
                        polynomial.along_line(frame, across, &mut along_line);
                        (*own, limits, Line::Polynomial(polynomial, frame, &along_line))
                    }
                    (_, None) => unreachable!("a polynomial comes with its frame"),
                },
                Content::Listed(listed) => {
                    let (own, entry) = (listed.states[position], start + position);
                    // Along a line that the equations do not read, all cells have the same limits.
                    let Some(limits) = listed.limits(entry).filter(|_| stride == 0) else {
                        self.listed_steps(listed, own, [entry, stride], closed, sink);
                        continue;
                    };
                    (own, limits, Line::Anywhere)
                }
            };
            self.steps_along(own, &limits.on(&axes[own], closed >> own & 1 == 1), &bounds, sink);
        }
    }

    #[inline(always)]
    fn steps_along<const W: usize>(
        &self,
        own: usize,
        rounding: &Rounding,
        line: &Line,
        sink: &mut impl Sink<W>,
    ) {
        let skipped = f64::from(self.first[self.line] - self.tile.cells.first[self.line]);
        let (index, pitch) = (f64::from(self.first[own]), f64::from(own == self.line));
        let (length, width) = (self.length as f64, W as f64);
        let steepness = if W == 1 { 0.0 } else { line.steepness() };
        let ignores_ends =
            W == 1 || own != self.line || rounding.ends == Ends::Bounded && sink.ignores_index(own);

        if steepness * length < 1.0 {
            let half = (self.length / 2) as f64;
            let middle = line.at::<1>(skipped + half, 0.0);
            if middle.lane(0).is_steady(steepness * half) {
                let step = Steps::rounded(rounding, [index, 0.0], &middle);
                let offsets = [step.cells[0][0], step.cells[1][0]];
                if ignores_ends || rounding.is_clear_of_ends(offsets, index, index + length - 1.0) {
                    return sink.all(own, &step);
                }
            }
        }
        let mut steady = 0;
        if self.length > 3 * W && steepness < GENTLE {
            let half = 0.5 * width;
            let middles = line.at::<W>(skipped + half, width);
            let steps = Steps::rounded(rounding, [index + pitch * half, pitch * width], &middles);
            for lane in 0..W {
                let (offsets, index) =
                    ([steps.cells[0][lane], steps.cells[1][lane]], steps.index[lane]);
                let is_clear = rounding.is_clear_of_ends(offsets, index - half, index + half);
                let is_steady = middles.lane(lane).is_steady(steepness * half);
                steady |= if is_steady & (ignores_ends | is_clear) { 1u64 << lane } else { 0 };
            }
            // The steepness holds only within the tile, and so only for whole groups.
            steady &= !(u64::MAX << (self.length / W));
            sink.groups(own, steady as u32, &steps);
        }
        let mut left = !steady & !(u64::MAX << self.length.div_ceil(W));
        while left != 0 {
            let at = W * left.trailing_zeros() as usize;
            left &= left - 1;
            let bounds = line.at::<W>(skipped + at as f64, 1.0);
            sink.each(
                own,
                at,
                &Steps::rounded(rounding, [index + pitch * at as f64, pitch], &bounds),
            );
        }
    }

    /// The steps of a state whose limits start at an `entry` of the list, and follow at a `stride`.
    #[inline(always)]
    fn listed_steps<const W: usize>(
        &self,
        listed: &Listed,
        own: usize,
        [entry, stride]: [usize; 2],
        closed: u32,
        sink: &mut impl Sink<W>,
    ) {
        let axis = &self.axes[own];
        for at in (0..self.length).step_by(W) {
            let mut steps = Steps::BLANK;
            for lane in 0..W.min(self.length - at) {
                let index = f64::from(self.first[own])
                    + if own == self.line { (at + lane) as f64 } else { 0.0 };
                match listed.limits(entry + (at + lane) * stride) {
                    Some(limits) => {
                        let rounding = limits.on(axis, closed >> own & 1 == 1);
                        let step = rounding.step(axis.ends, index, Unrounded::ANYWHERE);
                        steps.set(lane, index, step, &rounding);
                    }
                    None => steps.progress[lane] = NO_ENCLOSURE,
                }
            }
            sink.each(own, at, &steps);
        }
    }
}

/// The step of each state from one cell.
impl Sink<1> for [Steps<1>; modetarget_math::MAX_AXES] {
    #[inline(always)]
    fn each(&mut self, own: usize, _: usize, steps: &Steps<1>) {
        self[own] = *steps;
    }

    fn groups(&mut self, own: usize, _: u32, steps: &Steps<1>) {
        self[own] = *steps;
    }

    fn ignores_index(&self, _: usize) -> bool {
        false
    }

    #[inline(always)]
    fn all(&mut self, own: usize, step: &Steps<1>) {
        self[own] = *step;
    }
}
