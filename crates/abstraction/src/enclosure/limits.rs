//! From real bounds on a step to whole cells, with the axis's ends taken into account.
//!
//! A state that is read in cell `c` is next read in `c + ⌊reading.lo⌋ ..= c + ⌊reading.hi⌋`, or one
//! cell short of that if `reading.hi` is a whole number that is not reached. The integral of the
//! velocity gives such a span too, for a whole tile, and the two are intersected.

use modetarget_math::{Ends, Interval, Path, floor};
use modetarget_problem::Axis;

use super::scale::{FAR, Scale, with_margin};
use crate::lanes::{larger, smaller};
use crate::span::Span;

/// A shift counts as progress only above this many cells. That keeps it away from zero, as the
/// argument for progress groups needs, and rules out rounding residues such as `cos(pi / 2)`.
pub(crate) const LEAST_PROGRESS: f64 = 1e-6;

/// Bounds on one state's step from one cell, in cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unrounded {
    /// The next reading, from the cell's lower border.
    pub(super) reading: Interval,
    /// Whether `reading.hi` is not reached.
    pub(super) is_open: bool,
    pub(super) shift: Interval,
}

impl Unrounded {
    pub(super) const ANYWHERE: Self = Self {
        reading: Interval::around_zero(FAR),
        is_open: false,
        shift: Interval::around_zero(FAR),
    };
}

/// [`Unrounded`] for `W` cells, as vector lanes hold them best.
#[derive(Clone, Copy)]
pub(super) struct Bounds<const W: usize> {
    reading: [[f64; W]; 2],
    is_open: bool,
    shift: [[f64; W]; 2],
}

impl<const W: usize> Bounds<W> {
    /// All lanes must agree on `is_open`.
    #[inline(always)]
    pub(super) fn from_lanes(of_lane: impl Fn(usize) -> Unrounded) -> Self {
        let mut bounds = Self { reading: [[0.0; W]; 2], is_open: false, shift: [[0.0; W]; 2] };
        for lane in 0..W {
            let Unrounded { reading, is_open, shift } = of_lane(lane);
            (bounds.reading[0][lane], bounds.reading[1][lane]) = (reading.lo, reading.hi);
            (bounds.shift[0][lane], bounds.shift[1][lane]) = (shift.lo, shift.hi);
            bounds.is_open = is_open;
        }
        bounds
    }

    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Unrounded {
        Unrounded {
            reading: Interval::new(self.reading[0][lane], self.reading[1][lane]),
            is_open: self.is_open,
            shift: Interval::new(self.shift[0][lane], self.shift[1][lane]),
        }
    }
}

/// One state's step from one cell. The offsets are whole numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub(super) first: f64,
    pub(super) last: f64,
    pub(super) rises: bool,
    pub(super) falls: bool,
}

/// What holds of one state's step from every cell of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Limits {
    /// Where the next reading may be.
    pub(super) cells: Span,
    /// `cells.last` for the last cell of a `Clamp` axis, which includes its upper border.
    closed_last: i64,
    rises: bool,
    falls: bool,
    /// On a `Clamp` axis, the cells from the end at which a state that touched it may be read.
    recoil: Span,
    /// The cells passed on the way.
    swept: Span,
    pub(super) is_monotone: bool,
}

/// [`Limits`] on one axis, ready for a loop over cells.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    limit: Step,
    pub(super) ends: Ends,
    top: f64,
    /// A state that touched the lower end finishes at or below this cell.
    near_bottom: f64,
    /// A state that touched the upper end finishes at or above this cell.
    near_top: f64,
    /// The first and the last offset passed on the way, and how far those may be outside the cells
    /// between the state's start and its end.
    pub(super) path: [f64; 3],
}

impl Limits {
    pub(super) fn new(axis: &Axis, scale: &Scale, path: &Path) -> Self {
        let rounded = |x: Interval| with_margin(x, scale.margin(), true);
        let (shift, sweep) = (scale.in_cells(path.shift), rounded(scale.in_cells(path.sweep)));
        let reading = rounded(shift + scale.within_cell + scale.error);
        let recoil = match axis.ends {
            Ends::Clamp => rounded(scale.in_cells(path.recoil) + scale.error),
            Ends::Bounded | Ends::Wrap => Interval::ZERO,
        };
        Self {
            cells: Span { first: floor(reading.lo), last: -floor(-reading.hi) - 1 },
            closed_last: floor(reading.hi),
            rises: shift.lo > LEAST_PROGRESS,
            falls: shift.hi < -LEAST_PROGRESS,
            recoil: Span { first: floor(recoil.lo), last: floor(recoil.hi) },
            swept: Span { first: floor(sweep.lo), last: -floor(-sweep.hi) },
            is_monotone: path.is_monotone(),
        }
    }

    /// Adds bounds that hold for the whole box too.
    pub(super) fn narrow(&mut self, bounds: Unrounded) {
        let step = bounds.rounded();
        self.cells = Span {
            first: self.cells.first.max(step.first as i64),
            last: self.cells.last.min(step.last as i64),
        };
        self.closed_last = self.closed_last.min(step.last as i64);
        self.rises |= step.rises;
        self.falls |= step.falls;
    }

    /// Adds what other limits of the same box say.
    pub(super) fn meet(&mut self, other: &Self) {
        self.cells = self.cells.meet(other.cells);
        self.closed_last = self.closed_last.min(other.closed_last);
        self.rises |= other.rises;
        self.falls |= other.falls;
        self.recoil = self.recoil.meet(other.recoil);
        self.swept = self.swept.meet(other.swept);
        self.is_monotone |= other.is_monotone;
    }

    /// The offsets that any cell of the box may have, given the range of its readings.
    pub(super) fn reach(&self, readings: Interval, with_sweep: bool) -> Span {
        let first = self.cells.first.max(floor(readings.lo));
        let cells =
            Span { first, last: first }.hull(Span::at(self.closed_last.min(floor(readings.hi))));
        cells.hull(self.recoil).hull(if with_sweep { self.swept } else { Span::default() })
    }

    /// `is_closed` says whether the cells include their upper border along this axis.
    #[inline(always)]
    pub(super) fn on(&self, axis: &Axis, is_closed: bool) -> Rounding {
        let (last, cells) =
            (if is_closed { self.closed_last } else { self.cells.last }, i64::from(axis.cells));
        Rounding {
            limit: Step {
                first: self.cells.first as f64,
                last: last as f64,
                rises: self.rises,
                falls: self.falls,
            },
            ends: axis.ends,
            top: (cells - 1) as f64,
            near_bottom: self.recoil.last as f64,
            near_top: (cells + self.recoil.first).min(cells - 1) as f64,
            path: [
                self.swept.first as f64,
                self.swept.last as f64,
                if self.is_monotone { 0.0 } else { 2.0 * FAR },
            ],
        }
    }
}

impl Unrounded {
    /// Whether bounds that are up to `drift` from these all round as these do. Unless it is zero,
    /// the rounding of the bounds themselves is added to it.
    #[inline(always)]
    pub(super) fn is_steady(self, drift: f64) -> bool {
        let Self { reading, shift, .. } = self;
        let margin = drift + 1e-9 * (1.0 + larger(-reading.lo, reading.hi));
        let off_border = |x: f64| (x - (x + 0.5).floor()).abs();
        let of_reading = smaller(off_border(reading.lo), off_border(reading.hi));
        let of_shift =
            smaller((shift.lo - LEAST_PROGRESS).abs(), (shift.hi + LEAST_PROGRESS).abs());
        (drift == 0.0) | (smaller(of_reading, of_shift) > margin)
    }

    #[inline(always)]
    fn rounded(self) -> Step {
        let last = self.reading.hi.floor();
        Step {
            first: self.reading.lo.floor(),
            last: if self.is_open & (last == self.reading.hi) { last - 1.0 } else { last },
            rises: self.shift.lo > LEAST_PROGRESS,
            falls: self.shift.hi < -LEAST_PROGRESS,
        }
    }
}

impl Rounding {
    /// Whether the ends have no effect on a step with these offsets, from any cell from `first` to `last`.
    #[inline(always)]
    pub(super) fn is_clear_of_ends(&self, offsets: [f64; 2], first: f64, last: f64) -> bool {
        let (lowest, highest) =
            (smaller(offsets[0], self.path[0]), larger(offsets[1], self.path[1]));
        (first + lowest > self.near_bottom) & (last + highest < self.near_top)
    }

    /// The step from the cell at `index`, on an axis with these `ends`.
    #[inline(always)]
    pub(super) fn step(&self, ends: Ends, index: f64, bounds: Unrounded) -> Step {
        let (own, limit) = (bounds.rounded(), self.limit);
        let (first, last) = (larger(own.first, limit.first), smaller(own.last, limit.last));
        let (rises, falls) = (own.rises | limit.rises, own.falls | limit.falls);
        match ends {
            Ends::Bounded => Step { first, last, rises, falls },
            Ends::Wrap => {
                let stays_off_seam = (0.0 <= index + first) & (index + last <= self.top);
                Step { first, last, rises: rises & stays_off_seam, falls: falls & stays_off_seam }
            }
            Ends::Clamp => {
                // The state ends in `min(x + shift, hi + recoil.lo) ..= max(x + shift, lo +
                // recoil.hi)`: one that saturates on the way may come back from that end.
                let first = if self.near_top < self.top {
                    smaller(first, self.near_top - index)
                } else {
                    first
                };
                let last = if self.near_bottom > 0.0 {
                    larger(last, self.near_bottom - index)
                } else {
                    last
                };
                // One bound may come from a saturated state, while the other runs on past the end.
                // Their intersection then has `first > last`, and both are at or past that end, to
                // which `Span::on_axis` cuts them. So putting them in order is enough.
                Step {
                    first: smaller(first, last),
                    last: larger(first, last),
                    rises: rises & (index < self.near_top),
                    falls: falls & (index > self.near_bottom),
                }
            }
        }
    }
}
