//! The grid cut into tiles on each of which one input's flow is nearly affine.

use std::ops::RangeInclusive;

use modetarget_math::{Enclosure, Flow, Interval, MAX_AXES};
use modetarget_problem::Axis;
use rayon::prelude::*;

use crate::law::{Law, Span};
use crate::{Cell, CellBox, Grid};

/// A tile is split while its size widens boxes by more than a tolerance, in cells, in this range.
pub(crate) const TOLERANCE: RangeInclusive<f64> = 0.005..=0.15;
/// An enclosure costs as much as solving this many cells, so smaller tiles get the loosest one.
const SMALL_TILE: f64 = 4096.0;
/// A problem with fewer (cell, input) pairs than this can afford a finer tolerance, in proportion.
const SMALL_PROBLEM: f64 = 1e6;
/// The tolerance for the cells passed between samples, which matter only near unsafe cells.
const SWEEP_TOLERANCE: f64 = 0.25;
/// A single cell that is looser than this is also enclosed by the rough method.
const ROUGH_MAY_BE_TIGHTER: f64 = 0.25;
/// A tile with at least this many distinct cells is worth sharing between threads.
const LARGE: u64 = 4096;

/// A box of cells with one law for each axis. It has none if no enclosure exists.
#[derive(Debug)]
pub(crate) struct Tile {
    pub(crate) cells: CellBox,
    pub(crate) laws: Vec<Law>,
}

impl Tile {
    /// How far the law of `own` has drifted at `cell`, along every axis but the row's.
    #[inline]
    pub(crate) fn drift_across(&self, grid: &Grid, own: usize, cell: &Cell) -> f64 {
        let along =
            |&d: &usize| self.laws[own].slopes[d] * f64::from(cell[d] - self.cells.first[d]);
        grid.order()[1..].iter().map(along).sum()
    }

    /// The drift along the row, which is added last so that a walk along a row can reuse the rest.
    #[inline]
    pub(crate) fn drift_along(&self, grid: &Grid, own: usize, index: u32) -> f64 {
        let row = grid.row_axis();
        self.laws[own].slopes[row] * f64::from(index - self.cells.first[row])
    }
}

#[derive(Debug)]
enum Node {
    Tile(Tile),
    /// The parts, and the index along the axis at which each after the first starts.
    Split {
        axis: usize,
        starts: Box<[u32]>,
        parts: Box<[Node]>,
    },
}

/// The step of every cell under one input.
#[derive(Debug)]
pub(crate) struct Tiling {
    root: Node,
    /// The axes on which the step depends.
    pub(crate) read_axes: Vec<usize>,
}

impl Tiling {
    /// `pairs` is the number of (cell, input) pairs of the whole problem.
    pub(crate) fn new(grid: &Grid, mut flow: Flow, with_sweep: bool, pairs: f64) -> Self {
        let whole = CellBox::whole(grid);
        // Likewise if many cells share each box: then enclosures are a small part of the work.
        let sharing = whole.size() as f64 / distinct(&flow, &whole) as f64;
        let loosest = TOLERANCE.end() * (pairs / SMALL_PROBLEM).min(1.0);
        let tolerance = (loosest / sharing.sqrt()).max(*TOLERANCE.start());
        let root =
            Tiler { axes: grid.axes(), with_sweep, tolerance, loosest }.node(&mut flow, whole);
        Self { root, read_axes: flow.read_axes().to_vec() }
    }

    #[inline]
    pub(crate) fn tile(&self, cell: &Cell) -> &Tile {
        let mut node = &self.root;
        loop {
            match node {
                Node::Tile(tile) => return tile,
                Node::Split { axis, starts, parts } => {
                    node = &parts[starts.partition_point(|&start| start <= cell[*axis])];
                }
            }
        }
    }

    pub(crate) fn tiles(&self) -> impl Iterator<Item = &Tile> {
        let mut pending = vec![&self.root];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Node::Tile(tile) => return Some(tile),
                    Node::Split { parts, .. } => pending.extend(parts.iter()),
                }
            }
        })
    }

    /// Widens `reach` to hold every offset of every cell.
    pub(crate) fn widen(&self, axes: &[Axis], with_sweep: bool, reach: &mut [Span]) {
        for tile in self.tiles() {
            for ((law, axis), reach) in tile.laws.iter().zip(axes).zip(&mut *reach) {
                let swept = if with_sweep { law.swept } else { Span::default() };
                *reach = reach.hull(law.reach(axis, &tile.cells)).hull(swept);
            }
        }
    }
}

struct Tiler<'a> {
    axes: &'a [Axis],
    with_sweep: bool,
    tolerance: f64,
    /// The most that the tolerance grows to for a small tile.
    loosest: f64,
}

impl Tiler<'_> {
    fn node(&self, flow: &mut Flow, cells: CellBox) -> Node {
        let states = true_states(self.axes, &cells);
        let smooth = flow.enclose_smooth(&states);
        let Some((axis, parts)) = self.cut(flow, &cells, smooth.as_ref()) else {
            return Node::Tile(self.tile(flow, cells, smooth));
        };
        let part = |flow: &mut Flow, cells: CellBox| self.node(flow, cells);
        let starts = cells.split(axis, parts).skip(1).map(|part| part.first[axis]).collect();
        let pieces = cells.split(axis, parts);
        let parts = if distinct(flow, &cells) < LARGE {
            pieces.map(|cells| part(flow, cells)).collect()
        } else {
            pieces.collect::<Vec<_>>().into_par_iter().map_with(flow.clone(), part).collect()
        };
        Node::Split { axis, starts, parts }
    }

    /// The axis along which to cut a tile and the number of parts, unless it is good as it is.
    fn cut(
        &self,
        flow: &Flow,
        cells: &CellBox,
        smooth: Option<&Enclosure>,
    ) -> Option<(usize, u32)> {
        let divisible = || flow.read_axes().iter().copied().filter(|&d| cells.count[d] > 1);
        let Some(enclosure) = smooth else {
            return Some((divisible().max_by_key(|&d| cells.count[d])?, 2));
        };

        let smallness = (SMALL_TILE / cells.size() as f64).min(1.0);
        let tolerance = (self.loosest * smallness * smallness).max(self.tolerance);
        let excess = |d: usize| {
            let motions = enclosure.motions.iter().zip(self.axes);
            let steepest =
                motions.map(|(m, axis)| m.slopes[d].abs() / axis.step).fold(0.0, f64::max);
            let spread = steepest * self.axes[d].step * f64::from(cells.count[d] - 1);
            let of_sweep = if self.with_sweep { spread / SWEEP_TOLERANCE } else { 0.0 };
            of_sweep.max(enclosure.looseness[d] / tolerance)
        };
        let total: f64 = divisible().map(excess).sum();
        let axis = divisible().max_by(|&a, &b| excess(a).total_cmp(&excess(b)))?;
        // Looseness falls with the square of the size. With one axis there is no choice to revise.
        let most = if divisible().count() == 1 { 64 } else { 4 };
        let parts = (total.sqrt().ceil() as u32).clamp(2, most).min(cells.count[axis]);
        (total > 1.0).then_some((axis, parts))
    }

    fn tile(&self, flow: &mut Flow, cells: CellBox, smooth: Option<Enclosure>) -> Tile {
        let laws = |enclosure: &Enclosure| -> Vec<Law> {
            (0..self.axes.len()).map(|own| Law::new(self.axes, &cells, enclosure, own)).collect()
        };
        let is_loose = |e: &Enclosure| e.looseness.iter().sum::<f64>() > ROUGH_MAY_BE_TIGHTER;
        let try_rough = smooth.as_ref().is_none_or(is_loose) && distinct(flow, &cells) == 1;
        let rough =
            try_rough.then(|| flow.enclose_rough(&true_states(self.axes, &cells))).flatten();
        let mut best = smooth.as_ref().or(rough.as_ref()).map(laws).unwrap_or_default();
        if let (Some(_), Some(rough)) = (smooth, rough) {
            best.iter_mut().zip(laws(&rough)).for_each(|(law, other)| law.narrow(&other));
        }
        Tile { cells, laws: best }
    }
}

/// The number of cells of a box that the flow tells apart.
fn distinct(flow: &Flow, cells: &CellBox) -> u64 {
    flow.read_axes().iter().map(|&d| u64::from(cells.count[d])).product()
}

/// The states that the plant may be in when its reading lies in `cells`.
pub(crate) fn true_states(axes: &[Axis], cells: &CellBox) -> [Interval; MAX_AXES] {
    let mut states = [Interval::ZERO; MAX_AXES];
    for (d, axis) in axes.iter().enumerate() {
        let readings = Interval::new(
            axis.border(cells.first[d]),
            axis.border(cells.first[d] + cells.count[d]),
        );
        states[d] = readings + Interval::around_zero(axis.error);
    }
    states
}
