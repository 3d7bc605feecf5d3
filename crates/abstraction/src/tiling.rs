//! The grid cut into tiles on each of which one input's flow is nearly affine.

use modetarget_math::Flow;
use modetarget_problem::Axis;

use crate::law::Law;
use crate::span::Span;
use crate::{Cell, CellBox, Grid, tiler};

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
pub(crate) enum Node {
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
        let root = tiler::cut_up(grid, &mut flow, with_sweep, pairs);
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
