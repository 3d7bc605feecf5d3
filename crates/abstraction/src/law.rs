//! Where one state goes from each cell of a tile, in whole cells.

use modetarget_math::{Enclosure, Ends, Interval, MAX_AXES, floor};
use modetarget_problem::Axis;

use crate::span::Span;
use crate::{Cell, CellBox};

/// Offsets are cut to this. It is further than any axis is long.
const FAR: f64 = (1u64 << 40) as f64;

/// A shift below this, such as `cos(pi / 2)`, is no progress that anyone would live to see.
const LEAST_PROGRESS: f64 = 1e-6;

/// One state's step from one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Step {
    /// Where the next reading may be, before the axis's ends are applied.
    pub(crate) cells: Span,
    /// Bit 0 if the state surely rises, bit 1 if it surely falls.
    pub(crate) progress: u32,
}

/// One state's step from every cell of a tile. Lengths are in cells.
#[derive(Clone, Debug)]
pub(crate) struct Law {
    /// How much the two intervals below drift with each cell from the tile's first.
    pub(crate) slopes: [f64; MAX_AXES],
    /// The next reading from the tile's first cell, measured from that cell's lower border.
    landing: Interval,
    /// The true shift from the tile's first cell.
    shift: Interval,
    /// The shift from any cell of the tile.
    any_shift: Interval,
    /// The next reading from any cell of the tile.
    any_landing: Interval,
    /// A bit for each axis whose upper cell border `landing.hi` depends on. That border is not in
    /// the cell, so `landing.hi` is not reached.
    open_along: u32,
    /// The cells passed on the way.
    pub(crate) swept: Span,
    /// On a `Clamp` axis, how far a state that touched an end may be from it, read or true.
    recoil: Interval,
}

impl Law {
    pub(crate) fn new(axes: &[Axis], tile: &CellBox, enclosure: &Enclosure, own: usize) -> Self {
        let (motion, unit) = (&enclosure.motions[own], axes[own].step);
        let error = |d: usize| Interval::around_zero(axes[d].error) / axes[d].step;
        let within_cell = |d: usize| Interval::new(0.0, 1.0) + error(d);
        let rounding = |d: usize| 16.0 * f64::EPSILON * axes[d].magnitude() / axes[d].step;

        let (mut slopes, mut at_corner) = ([0.0; MAX_AXES], motion.offset / unit);
        let (mut shift, mut landing) = (Interval::ZERO, error(own));
        let (mut open_along, mut margin) = (0, 1e-9 + rounding(own));
        for (d, axis) in axes.iter().enumerate() {
            let slope = Interval::point(motion.slopes[d]) * axis.step / unit;
            slopes[d] = slope.middle();
            let corner =
                Interval::point(axis.border(tile.first[d])) - Interval::point(enclosure.centre[d]);
            let extent = Interval::new(0.0, f64::from(tile.count[d] - 1));
            at_corner = at_corner
                + corner * motion.slopes[d] / unit
                + (slope - Interval::point(slopes[d])) * extent;
            let gain = if d == own { slope + Interval::ONE } else { slope };
            shift = shift + slope * within_cell(d);
            landing = landing + gain * within_cell(d);
            open_along |= u32::from(gain.lo > 0.0) << d;
            margin += slopes[d].abs() * rounding(d);
        }
        margin += 16.0 * f64::EPSILON * at_corner.magnitude();
        let exact = slopes.iter().all(|&slope| is_short(slope));
        let (any_shift, creep) = (motion.shift / unit, Interval::around_zero(LEAST_PROGRESS));
        let sweep = guarded(motion.sweep / unit, margin, true);
        Self {
            slopes,
            landing: guarded(at_corner + landing, margin, exact),
            shift: guarded(at_corner + shift + creep, margin, false),
            any_shift: any_shift + creep,
            any_landing: guarded(any_shift + within_cell(own) + error(own), margin, true),
            open_along,
            swept: Span { first: floor(sweep.lo), last: -floor(-sweep.hi) },
            recoil: guarded(motion.recoil / unit + error(own), margin, true),
        }
    }

    /// Narrows the law of a tile in which nothing drifts by another law of the same tile.
    pub(crate) fn narrow(&mut self, other: &Self) {
        if other.landing.hi < self.landing.hi {
            self.open_along = other.open_along;
        }
        self.landing = self.landing.meet(other.landing);
        self.shift = self.shift.meet(other.shift);
    }

    /// The step from the cell at `index`, where the tile's intervals have drifted by `drift`.
    /// `closed` has a bit for each axis along which the cell includes its upper border.
    #[inline]
    pub(crate) fn step(
        &self,
        axis: &Axis,
        own: usize,
        index: u32,
        drift: f64,
        closed: u32,
    ) -> Step {
        let last =
            |hi: f64, open: u32| if open & !closed != 0 { -floor(-hi) - 1 } else { floor(hi) };
        let mut cells = Span {
            first: floor((self.landing.lo + drift).max(self.any_landing.lo)),
            last: last(self.landing.hi + drift, self.open_along)
                .min(last(self.any_landing.hi, 1 << own)),
        };
        let mut rises = self.shift.lo + drift > 0.0 || self.any_shift.lo > 0.0;
        let mut falls = self.shift.hi + drift < 0.0 || self.any_shift.hi < 0.0;
        let (index, top) = (i64::from(index), i64::from(axis.cells) - 1);
        match axis.ends {
            Ends::Bounded => {}
            Ends::Wrap if 0 <= index + cells.first && index + cells.last <= top => {}
            Ends::Wrap => (rises, falls) = (false, false),
            Ends::Clamp => {
                let near = self.near_ends(axis);
                if near.last < top {
                    cells.first = cells.first.min(near.last - index);
                }
                if near.first > 0 {
                    cells.last = cells.last.max(near.first - index);
                }
                // They cross if the state ends at an end, and only one bound knows it saturates.
                cells =
                    Span { first: cells.first.min(cells.last), last: cells.last.max(cells.first) };
                rises &= index < near.last;
                falls &= index > near.first;
            }
        }
        Step { cells, progress: u32::from(rises) | u32::from(falls) << 1 }
    }

    /// The furthest cells from the two ends of a `Clamp` axis in which a recoil may end.
    fn near_ends(&self, axis: &Axis) -> Span {
        let cells = i64::from(axis.cells);
        Span { first: floor(self.recoil.hi), last: (cells + floor(self.recoil.lo)).min(cells - 1) }
    }

    /// For how many cells, at least one, no step changes while the drift grows by `slope` a cell.
    #[inline]
    pub(crate) fn steady_for(&self, drift: f64, slope: f64) -> i64 {
        if slope == 0.0 {
            return i64::MAX;
        }
        let ahead = |x: f64| (x + drift) * slope.signum();
        let to_border = |x: f64| -floor(-ahead(x)) as f64 - ahead(x);
        let to_zero = |x: f64| if ahead(x) <= 0.0 { -ahead(x) } else { FAR };
        let room = to_border(self.landing.lo).min(to_border(self.landing.hi));
        let room = room.min(to_zero(self.shift.lo)).min(to_zero(self.shift.hi));
        // Stopping early is harmless, so rounding is taken off.
        let rounding = 1e-12 * (1.0 + self.landing.magnitude() + drift.abs());
        (((room - rounding) / slope.abs()) as i64).saturating_add(1).max(1)
    }

    /// The next index after `index` at which the ends of the axis may change `step`.
    pub(crate) fn next_end_effect(&self, axis: &Axis, index: u32, step: Step) -> i64 {
        let (index, cells) = (i64::from(index), i64::from(axis.cells));
        let Span { first, last } = step.cells;
        let next =
            |turns: &[i64]| turns.iter().copied().filter(|&at| at > index).min().unwrap_or(cells);
        match axis.ends {
            Ends::Bounded => cells,
            Ends::Wrap => next(&[-first, cells - last]),
            Ends::Clamp => {
                let near = self.near_ends(axis);
                let held_up = near.first > 0 && index + last <= near.first;
                let held_down = near.last < cells - 1 && index + first >= near.last;
                if held_up || held_down {
                    return index + 1;
                }
                let held_from = if near.last < cells - 1 { near.last - first } else { cells };
                next(&[near.first + 1, near.last, held_from, cells - 1])
            }
        }
    }

    /// The offsets that any cell of the tile may have.
    pub(crate) fn reach(&self, axis: &Axis, tile: &CellBox) -> Span {
        let drifts =
            self.slopes.iter().zip(tile.count).map(|(slope, count)| slope * f64::from(count - 1));
        let (down, up) =
            drifts.fold((0.0, 0.0), |(down, up), d| (down + d.min(0.0), up + d.max(0.0)));
        let lo = (self.landing.lo + down - 1e-6).max(self.any_landing.lo);
        let hi = (self.landing.hi + up + 1e-6).min(self.any_landing.hi);
        let recoil = if axis.ends == Ends::Clamp { self.recoil } else { Interval::ZERO };
        Span { first: floor(lo.min(hi).min(recoil.lo)), last: floor(hi.max(lo).max(recoil.hi)) }
    }
}

/// A bit for each `Clamp` axis along which `cell` is the last, and so includes its upper border.
pub(crate) fn closed_sides(axes: &[Axis], cell: &Cell) -> u32 {
    let is_closed = |&d: &usize| axes[d].ends == Ends::Clamp && cell[d] + 1 == axes[d].cells;
    (0..axes.len()).filter(is_closed).fold(0, |bits, d| bits | 1 << d)
}

/// Whether sums and small multiples of `x` are computed without rounding.
fn is_short(x: f64) -> bool {
    let scaled = x * 1024.0;
    scaled.abs() < 1e7 && scaled == f64::from(scaled as i32)
}

/// Widens each end that is not exact, for the rounding of the borders and of the drift.
fn guarded(x: Interval, margin: f64, drift_is_exact: bool) -> Interval {
    let margin = |end: f64| if drift_is_exact && is_short(end) { 0.0 } else { margin };
    let guarded = Interval::new(x.lo - margin(x.lo), x.hi + margin(x.hi));
    let is_near = guarded.is_defined() && guarded.magnitude() < FAR;
    if is_near { guarded } else { Interval::around_zero(FAR) }
}
