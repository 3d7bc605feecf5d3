//! The states from which a time bound is counted.

use modetarget_abstraction::{CellBox, CellSet, may};
use modetarget_controller::{Controller, Entry};
use modetarget_problem::{Context, Goal};
use rayon::prelude::*;

use super::arena::Arena;
use super::boxes;

/// How many cells are stepped in parallel.
const BATCH: usize = 1 << 12;

/// Cells, for each location and then each memory.
pub(super) struct Starts {
    cells: Vec<CellSet>,
    memories: usize,
}

/// A location, a memory, and the position of a cell.
type Place = (usize, usize, usize);

impl Starts {
    /// Where the count may begin in a run from `initial`, if there is one: at its start, and wherever
    /// the mode may change or a round may begin.
    pub(super) fn from_initial(arena: &Arena) -> Option<Self> {
        let Controller { problem, grid, .. } = arena.controller;
        let (initial, memories) = (problem.initial.as_ref()?, problem.memories());
        let mut starts = Self { cells: Vec::new(), memories };
        let mut pending = Vec::new();
        for location in 0..arena.locations.len() {
            let cells = may(grid, &initial.predicate, location);
            pending.extend(cells.iter().map(|bit| (location, 0, bit)));
            starts.cells.push(cells);
            starts.cells.extend((1..memories).map(|_| CellSet::empty(grid)));
        }
        // Along a run that owes one thing throughout, the time that is left only falls.
        if !matches!(problem.goal, Goal::Safety | Goal::Reach(_) | Goal::ReachAndStay(_)) {
            starts.close(arena, pending);
        }
        Some(starts)
    }

    pub(super) fn of(&self, location: usize, memory: usize) -> &CellSet {
        &self.cells[location * self.memories + memory]
    }

    /// Adds every cell to which the table may lead from the `pending` ones.
    fn close(&mut self, arena: &Arena, mut pending: Vec<Place>) {
        let grid = &arena.controller.grid;
        // A reset leads to the same cells from anywhere along its axes, so it is followed once.
        let mut jumped: Vec<Option<CellSet>> = vec![None; arena.arrivals.len() * self.memories];
        while !pending.is_empty() {
            modetarget_watch::checkpoint();
            let batch = pending.split_off(pending.len().saturating_sub(BATCH));
            let steps: Vec<_> = batch.par_iter().flat_map_iter(|&own| steps(arena, own)).collect();
            for (index, memory, cells) in steps {
                let arrival = &arena.arrivals[index];
                let known = &mut self.cells[arrival.location * self.memories + memory];
                let mut add = |cells: CellBox| {
                    boxes::for_each(grid, &cells, |bit| {
                        if !known.contains(bit) && arrival.cells.contains(bit) {
                            known.insert(bit);
                            pending.push((arrival.location, memory, bit));
                        }
                    });
                };
                if arrival.reset.is_empty() {
                    add(cells);
                    continue;
                }
                let jumped = &mut jumped[index * self.memories + memory];
                let jumped = jumped.get_or_insert_with(|| CellSet::empty(grid));
                boxes::for_each(grid, &boxes::flattened(cells, &arrival.reset), |bit| {
                    if !jumped.contains(bit) {
                        jumped.insert(bit);
                        add(boxes::stretched(
                            grid,
                            CellBox::single(grid.cell_at(bit)),
                            &arrival.reset,
                        ));
                    }
                });
            }
        }
    }
}

/// Each arrival, next memory and box with which the table's step from a cell may end, in any mode.
fn steps(arena: &Arena, (location, memory, bit): Place) -> Vec<(usize, usize, CellBox)> {
    let (controller, mut steps) = (arena.controller, Vec::new());
    let (problem, cell) = (&controller.problem, controller.grid.cell_at(bit));
    for &(mode, _) in &arena.locations[location].modes {
        let Some(sheet) = controller.sheet(Context { location, mode }, memory) else { continue };
        let Entry::Apply { choice, advance } = controller.entry(sheet, &cell) else { continue };
        let (received, next) =
            (problem.received(memory, choice), problem.next_memory(memory, choice, advance));
        let successor = (arena.slices.successor(location, &cell, received))
            .or_else(|| arena.slices.refined_successor(problem, location, &cell, received));
        let Some(successor) = successor else { continue };
        for cells in arena.updated((location, bit), received, successor.cells).flatten() {
            steps.extend(arena.enabled(location, bit).map(|arrival| (arrival, next, cells)));
        }
    }
    steps
}
