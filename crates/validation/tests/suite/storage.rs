//! Stencils must answer alike however they are stored, and with any instructions.

use modetarget_abstraction::{
    Abstraction, CellMap, CellSet, DirtySet, Groups, Instructions, Query, Record, Stencils,
    Storage, must,
};
use modetarget_controller::Controller;

/// Compares passes into the table's first sheet, whose edge is as ragged as real sets are.
pub(crate) fn check(
    controller: &Controller,
    abstraction: &Abstraction,
    seed: u64,
) -> Result<(), String> {
    let Some(sheet) = controller.sheets.first() else { return Ok(()) };
    let (grid, set) = (&controller.grid, sheet.codes.support());
    let group = Groups::only(seed as usize / 2 % (2 * grid.axes().len()));
    let safe = must(grid, &controller.problem.safe.predicate, 0);
    let pass = |storage, instructions| {
        let stencils =
            Stencils::with(abstraction, abstraction.dynamics_of(0), Some(storage), instructions);
        let (into, mut codes) =
            (stencils.padded(&set), CellMap::zeros(grid, controller.problem.choices() as u32));
        let query = Query {
            ceiling: None,
            order: None,
            cells: &CellSet::full(grid),
            region: None,
            dirty: &DirtySet::all(grid),
            into: &into,
            passable: Some(&stencils.padded(&safe)),
            groups: if seed.is_multiple_of(2) { Groups::default() } else { group },
            failures: false,
            is_incremental: false,
            instructions,
        };
        stencils.pre(&query, Some(Record { codes: &mut codes, first_code: 1 }));
        // This one starts from the hints that the first has left.
        let mut failed = CellSet::empty(grid);
        failed.toggle(grid, &stencils.pre(&Query { failures: true, ..query }, None));
        (codes, failed)
    };
    let kept = pass(Storage::Kept, Instructions::Portable);
    let differs = |&storage: &Storage| pass(storage, Instructions::Best) != kept;
    match [Storage::ByParts, Storage::OnDemand].into_iter().find(differs) {
        Some(storage) => Err(format!("{storage:?} stencils disagree with kept ones")),
        None => Ok(()),
    }
}
