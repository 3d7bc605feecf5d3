//! The tilings of one location's equations, for every part of the plant and every input choice.

use std::ops::Range;

use modetarget_math::{Ends, MAX_AXES};
use modetarget_problem::Problem;
use rayon::prelude::*;

use super::judge::Judge;
use super::parts::Part;
use super::polynomial::Across;
use super::segment::Segment;
use super::steps::Steps;
use super::tiler::{Share, tile, tile_part};
use super::tiling::Tiling;
use crate::{Cell, CellBox, Grid, Groups};

#[derive(Debug)]
pub(crate) struct Dynamics {
    /// Those of the first part's variants, then those of the second's, and so on.
    pub(crate) tilings: Vec<Tiling>,
    /// For each choice, the number of its tiling of each part.
    numbers: Vec<usize>,
    pub(crate) parts: Vec<Variants>,
    pub(crate) dependence: Dependence,
}

/// The tilings of one part.
#[derive(Debug)]
pub(crate) struct Variants {
    pub(crate) tilings: Range<usize>,
    /// The progress groups of the part's states.
    pub(crate) groups: Groups,
}

impl Variants {
    /// Those of each part, where it has `count` tilings.
    fn all(parts: &[Part], count: impl Fn(&Part) -> usize) -> Vec<Self> {
        let mut end = 0;
        let of_part = |part: &Part| {
            end += count(part);
            let groups = Groups::along(part.states.iter().copied());
            Self { tilings: end - count(part)..end, groups }
        };
        parts.iter().map(of_part).collect()
    }
}

/// What the steps of a dynamics depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dependence {
    /// A bit for each axis that the equations read.
    read: u32,
    /// Those, and the axes whose ends wrap or saturate: along them, cells may have different steps.
    axes: u32,
    /// The axis along which segments run: the row's, unless every cell of a row has the same step.
    pub(crate) line: usize,
}

impl Dependence {
    pub(crate) fn new(problem: &Problem, grid: &Grid, parts: &[Part], location: usize) -> Self {
        let with_ends = (0..grid.axes().len()).filter(|&d| grid.axes()[d].ends != Ends::Bounded);
        let read = parts.iter().fold(0, |axes, part| axes | part.read_axes(problem, location));
        let (axes, row) = (with_ends.fold(read, |axes, d| axes | 1 << d), grid.row_axis());
        Self { read, axes, line: grid.lane_axis().filter(|_| axes >> row & 1 == 0).unwrap_or(row) }
    }

    pub(crate) fn reads(&self, axis: usize) -> bool {
        self.read >> axis & 1 == 1
    }

    pub(crate) fn includes(&self, axis: usize) -> bool {
        self.axes >> axis & 1 == 1
    }
}

impl Dynamics {
    /// It calls `tick` after each tiling.
    pub(crate) fn new(
        problem: &Problem,
        grid: &Grid,
        parts: &[Part],
        location: usize,
        tick: &(dyn Fn() + Sync),
    ) -> Self {
        let dependence = Dependence::new(problem, grid, parts, location);
        let variants: Vec<_> = parts
            .iter()
            .flat_map(|part| part.variants.iter().map(move |&choice| (part, choice)))
            .collect();
        let tiling = |(part, choice): (&Part, usize)| {
            let mut flow = part.flow(problem, location, choice);
            let tiling = tile(&Judge::new(problem, grid, part, &flow, dependence.line), &mut flow);
            tick();
            tiling
        };
        let tilings = variants.into_par_iter().with_max_len(1).map(tiling).collect();
        let variants = Variants::all(parts, |part| part.variants.len());
        let of_choice = |choice: usize| {
            let parts = parts.iter().zip(&variants);
            parts.map(move |(part, variants)| variants.tilings.start + part.variant_of[choice])
        };
        let numbers = (0..problem.choices()).flat_map(of_choice).collect();
        Self { tilings, numbers, parts: variants, dependence }
    }

    /// A dynamics that knows one choice, as its choice 0, and only the cells of `focus`. It also
    /// returns their share in the cost of the whole, for this one choice.
    pub(crate) fn sample(
        problem: &Problem,
        grid: &Grid,
        parts: &[Part],
        dependence: Dependence,
        (location, choice): (usize, usize),
        focus: &CellBox,
    ) -> (Self, Share) {
        let mut total = Share::default();
        let tiling = |part: &Part| {
            let (mut flow, mut share) = (part.flow(problem, location, choice), Share::default());
            let tiling = tile_part(
                &Judge::new(problem, grid, part, &flow, dependence.line),
                &mut flow,
                focus,
                &mut share,
            );
            let variety = part.variants.len() as f64 / problem.choices() as f64;
            total.bytes += share.bytes * variety;
            total.time += share.time.mul_f64(variety);
            tiling
        };
        let tilings = parts.iter().map(tiling).collect();
        let numbers = (0..parts.len()).collect();
        (Self { tilings, numbers, parts: Variants::all(parts, |_| 1), dependence }, total)
    }

    pub(crate) fn choices(&self) -> usize {
        self.numbers.len() / self.parts.len()
    }

    /// The numbers of the tilings that make up the step under one choice.
    #[inline(always)]
    pub(crate) fn tilings_of(&self, choice: usize) -> &[usize] {
        &self.numbers[choice * self.parts.len()..][..self.parts.len()]
    }

    /// The step of each state from one cell.
    pub(crate) fn steps(&self, grid: &Grid, cell: &Cell, choice: usize) -> [Steps<1>; MAX_AXES] {
        let (mut steps, mut across) = ([Steps::BLANK; MAX_AXES], Across::BLANK);
        for &number in self.tilings_of(choice) {
            let tile = self.tilings[number].tile(cell);
            Segment::new(grid.axes(), tile, self.dependence.line, cell, 1)
                .steps(&mut across, &mut steps);
        }
        steps
    }
}
