//! Winning states from which a run could start.

use fastrand::Rng;
use modetarget_abstraction::{CellSet, may};
use modetarget_controller::{Controller, Sheet};
use modetarget_validation::Start;

/// How many starts compete for each run on the page.
const CANDIDATES: u64 = 12;

/// The centres of some winning cells, from all over a sheet.
pub(crate) fn winning(controller: &Controller, sheet: &Sheet) -> Vec<Start> {
    spread(controller, sheet, &sheet.codes.support())
}

/// The same, among the cells that may satisfy `initial`.
pub(crate) fn initial(controller: &Controller, sheet: &Sheet) -> Vec<Start> {
    let Some(initial) = &controller.problem.initial else { return Vec::new() };
    let mut cells = may(&controller.grid, &initial.predicate, sheet.context.location);
    cells.intersect(&sheet.codes.support());
    let mut starts = spread(controller, sheet, &cells);
    starts.retain(|start| initial.holds(start.location, &start.state));
    starts
}

/// One cell at random from each equal part of the set.
fn spread(
    Controller { problem, grid, .. }: &Controller,
    sheet: &Sheet,
    cells: &CellSet,
) -> Vec<Start> {
    let part = cells.count().div_ceil(CANDIDATES).max(1) as usize;
    let (mut rng, mut bits) = (Rng::with_seed(0), cells.iter());
    let picks = std::iter::from_fn(|| {
        let skipped = rng.u64(..part as u64) as usize;
        let pick = bits.nth(skipped);
        bits.by_ref().take(part - 1 - skipped).for_each(drop);
        pick
    });
    let location = sheet.context.location;
    let starts = picks.map(|bit| Start { location, state: grid.centre(&grid.cell_at(bit)) });
    // The centre of a cell on a mode's border may lie in another mode.
    starts
        .filter(|start| problem.active_mode(location, &start.state) == sheet.context.mode)
        .collect()
}
