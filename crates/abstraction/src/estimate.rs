//! What the symbolic model of a problem will cost, from a sample of its blocks.
//!
//! Each sample encloses two rows of one word under one input, with the very tiles that the whole
//! abstraction has there, and counts their stencils.

use modetarget_math::{Ends, MAX_AXES, Variable};
use modetarget_problem::Problem;
use rayon::prelude::*;

use crate::enclosure::{Dependence, Dynamics, Part};
use crate::pre::{LANES, Sizes, Storage};
use crate::successors::{distinct_dynamics, on_grid};
use crate::{Cell, CellBox, Grid, sampling};

const SAMPLES: usize = 48;
/// What a cell with limits and a stencil of its own may cost, for each axis and input.
const MOST_BYTES: f64 = 64.0;

/// The expected cost of [`Abstraction`](crate::Abstraction) and its [`Stencils`](crate::Stencils).
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The peak memory of both together.
    pub bytes: f64,
    /// The processor time of the enclosures, as measured on the samples.
    pub enclosing_seconds: f64,
    /// The number of stencils that are built.
    pub stencils: f64,
    /// The number of stretches of up to 64 cells whose steps are computed for them.
    pub stretches: f64,
    /// The number of stencils that a pass over every cell would try, with each class's counted for each block.
    pub stencils_per_pass: f64,
    /// The mean number of rows under a successor box.
    pub rows_per_box: f64,
    /// How they will be stored.
    pub storage: Storage,
}

/// What one sample found, for one block and one input.
#[derive(Default)]
struct Sample {
    bytes: f64,
    seconds: f64,
    /// The stencils of the block, and its share in those that are built.
    tried: f64,
    built: f64,
    stretches: f64,
    rows_per_box: f64,
}

impl Estimate {
    /// A rough upper bound on [`Self::bytes`] that takes no time.
    pub fn most_bytes(problem: &Problem) -> f64 {
        let is_read = |&(d, _): &(usize, _)| {
            problem.dynamics.equations.iter().any(|e| e.reads(Variable::State(d)))
        };
        let distinct: f64 = problem
            .axes
            .iter()
            .enumerate()
            .filter(is_read)
            .map(|(_, axis)| f64::from(axis.cells))
            .product();
        let per_input =
            distinct * problem.axes.len() as f64 * MOST_BYTES + problem.cells() as f64 * 2.0;
        per_input * (problem.choices() * distinct_dynamics(problem).0.len()) as f64
    }

    /// Takes the samples.
    pub fn new(problem: &Problem, grid: &Grid) -> Self {
        let (locations, parts) = (distinct_dynamics(problem).0, Part::all(problem));
        let sampled = (0..locations.len().min(SAMPLES))
            .into_par_iter()
            .map(|n| locations[n * locations.len() / locations.len().min(SAMPLES)]);
        let sampled: Vec<_> = sampled
            .map(|location| (location, Dependence::new(problem, grid, &parts, location)))
            .collect();
        let sample = |number: usize| {
            let (location, dependence) = sampled[number % sampled.len()];
            Sample::take(
                problem,
                grid,
                &parts,
                dependence,
                (location, sampling::index(number, MAX_AXES, problem.choices())),
                number,
            )
        };
        let samples: Vec<_> = (0..SAMPLES).into_par_iter().map(sample).collect();
        let lines = grid.lane_axis().map_or(1, |d| grid.axes()[d].cells as usize);
        let blocks = (grid.words() / lines * lines.div_ceil(LANES)) as f64
            * (problem.choices() * locations.len()) as f64;
        let mean = |of: fn(&Sample) -> f64| samples.iter().map(of).sum::<f64>() / SAMPLES as f64;
        let pairs = problem.cells() as f64 * (problem.choices() * locations.len()) as f64;
        let tilings: usize = parts.iter().map(|part| part.variants.len()).sum();
        let sizes = Sizes {
            stencils: blocks * mean(|s| s.built),
            outlines: blocks,
            pairs,
            tilings_per_choice: tilings as f64 / problem.choices() as f64,
            axes: grid.axes().len(),
        };
        let (storage, stencil_bytes) = sizes.storage();
        Self {
            bytes: pairs * mean(|s| s.bytes) + stencil_bytes,
            enclosing_seconds: pairs * mean(|s| s.seconds),
            stencils: blocks * mean(|s| s.built),
            stretches: blocks * mean(|s| s.stretches),
            stencils_per_pass: blocks * mean(|s| s.tried) / locations.len() as f64,
            rows_per_box: (mean(|s| s.rows_per_box * s.tried) / mean(|s| s.tried)).max(1.0),
            storage,
        }
    }
}

impl Sample {
    fn take(
        problem: &Problem,
        grid: &Grid,
        parts: &[Part],
        dependence: Dependence,
        (location, choice): (usize, usize),
        number: usize,
    ) -> Self {
        let (axes, row, lane) = (grid.axes(), grid.row_axis(), grid.lane_axis());
        let index = |d: usize| {
            axes.get(d).map_or(0, |axis| sampling::index(number, d, axis.cells as usize) as u32)
        };
        let mut focus = CellBox::single(std::array::from_fn(index));
        let mut stretch = |d: usize, most: u32| {
            focus.first[d] -= focus.first[d] % most;
            focus.count[d] = most.min(axes[d].cells - focus.first[d]);
        };
        let is_by_rows = dependence.includes(row);
        stretch(row, if is_by_rows { 64 } else { 1 });
        lane.into_iter().for_each(|d| stretch(d, if is_by_rows { 2 } else { LANES as u32 }));
        let (dynamics, share) =
            Dynamics::sample(problem, grid, parts, dependence, (location, choice), &focus);

        // The ends of an axis that is shared, or the row's, are left to the halo.
        let shared: Vec<_> =
            grid.order()[1..].iter().copied().take_while(|&d| !dependence.includes(d)).collect();
        let stencil = |cell: Cell| {
            let (steps, mut placed) = (dynamics.steps(grid, &cell, 0), cell);
            shared
                .iter()
                .chain([&row])
                .filter(|&&d| axes[d].ends == Ends::Bounded)
                .for_each(|&d| placed[d] = (axes[d].cells - 1) / 2);
            let offsets = steps.map(|step| (step.cells, step.progress));
            let is_far = |d: usize| {
                steps[d].cells[0][0].abs().max(steps[d].cells[1][0].abs())
                    > f64::from(axes[d].cells / 2)
            };
            let rows = |d: &usize| {
                (steps[*d].cells[1][0] - steps[*d].cells[0][0] + 1.0).min(axes[*d].cells.into())
            };
            let is_available = on_grid(grid, false, &placed, &steps).is_some()
                || shared.iter().chain([&row]).any(|&d| is_far(d));
            is_available.then(|| (offsets, grid.order()[1..].iter().map(rows).product::<f64>()))
        };
        let line = |start: Cell| {
            let mut cells = CellBox::single(start);
            cells.count[dependence.line] = focus.count[dependence.line];
            cells.cells(grid).map(stencil).collect::<Vec<_>>()
        };
        let first = line(focus.first);
        let runs = first.chunk_by(|a, b| a == b).filter(|run| run[0].is_some()).count() as f64;
        let mut tried = runs;
        if let Some(d) = lane.filter(|&d| is_by_rows && dependence.includes(d)) {
            let mut next = focus.first;
            next[d] += focus.count[d] - 1;
            // Short runs are not merged, and are kept in groups, each with an index.
            let (is_short, lanes) = (runs > 5.0, axes[d].cells.min(LANES as u32));
            tried *= if is_short {
                1.75 * f64::from(lanes)
            } else if line(next) == first {
                1.0
            } else {
                lanes.into()
            };
        }
        let blocks_alike = shared.iter().map(|&d| {
            f64::from(if Some(d) == lane {
                axes[d].cells.div_ceil(LANES as u32)
            } else {
                axes[d].cells
            })
        });
        let blocks_alike =
            blocks_alike.product::<f64>() * if is_by_rows { 1.0 } else { grid.row_words() as f64 };
        let per_cell = 1.0 / focus.size() as f64;
        let rows_per_box = first.iter().flatten().map(|(_, rows)| *rows).fold(0.0, f64::max);
        Self {
            bytes: share.bytes * per_cell,
            seconds: share.time.as_secs_f64() * per_cell,
            tried,
            built: tried / blocks_alike,
            stretches: if is_by_rows && shared.is_empty() { LANES as f64 } else { 1.0 }
                / blocks_alike,
            rows_per_box,
        }
    }
}
