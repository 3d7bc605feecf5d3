//! The safety half of the check: every state is safe, and all its successors are in the table.

use modetarget_abstraction::{CellBox, CellSet, Successor, may, must};
use modetarget_controller::Sheet;
use modetarget_problem::{Condition, Goal, Memory};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::commands::{self, Command};
use super::{Fault, FaultKind, GameState, boxes};
use crate::names;

/// How many states are checked in parallel between two reports of progress.
const BATCH: usize = 1 << 14;
/// The same for states whose step is refined, which takes a thousand times as long.
const REFINED_BATCH: usize = 64;

/// A checked state: its position, and its successors and command unless it is a goal cell.
pub(super) type Step<'a> = (usize, Option<(Successor, &'a Command)>);

pub(super) fn check_initial(arena: &Arena) -> Result<(), Fault> {
    let controller = arena.controller;
    let Some(initial) = &controller.problem.initial else { return Ok(()) };
    for location in 0..arena.locations.len() {
        let cells = may(&controller.grid, &initial.predicate, location);
        if let Some(state) = cells.iter().find_map(|bit| arena.gap_at(location, 0, bit)) {
            let here = state.describe(controller);
            let message = format!("{here} may satisfy `initial`, and is not in the table");
            return Err(Fault { kind: FaultKind::InitialNotCovered, states: vec![state], message });
        }
    }
    Ok(())
}

/// Checks some states of the sheet, and hands them to `record` in batches. A step is refined before
/// it is blamed, and every step is if the states `are_suspects`.
pub(super) fn check_sheet(
    arena: &Arena,
    sheet: &Sheet,
    states: &CellSet,
    are_suspects: bool,
    mut record: impl FnMut(&[Step]),
) -> Result<(), Fault> {
    let (problem, grid) = (&arena.controller.problem, &arena.controller.grid);
    let memory = problem.memory(sheet.memory);
    let goal = match &problem.goal {
        Goal::Reach(target) => Some(target),
        Goal::Gr1 { guarantee, .. } => Some(&guarantee[memory.guarantee]),
        _ => None,
    };
    let goal = goal.map(|goal| (goal, must(grid, &goal.predicate, sheet.context.location)));
    let commands = commands::of_sheet(arena.controller, sheet, states);
    let check = SheetCheck { arena, sheet, memory, commands, goal };

    let mut states = states.iter().peekable();
    while states.peek().is_some() {
        modetarget_watch::checkpoint();
        let batch: Vec<_> = states.by_ref().take(BATCH).collect();
        let unrefined =
            |&bit: &usize| (!are_suspects).then(|| check.state(bit, false).ok()).flatten();
        let mut steps: Vec<_> = batch.par_iter().map(unrefined).collect();
        let mut doubtful: Vec<_> =
            steps.iter_mut().zip(&batch).filter(|(step, _)| step.is_none()).collect();
        for some in doubtful.chunks_mut(REFINED_BATCH) {
            modetarget_watch::checkpoint();
            let refined: Vec<_> =
                some.par_iter().map(|&(_, &bit)| check.state(bit, true)).collect();
            // In order, so that the fault reported does not depend on the threads.
            for ((step, _), refined) in some.iter_mut().zip(refined) {
                **step = Some(refined?);
            }
        }
        record(&Vec::from_iter(batch.into_iter().zip(steps.into_iter().flatten())));
    }
    Ok(())
}

struct SheetCheck<'a> {
    arena: &'a Arena<'a>,
    sheet: &'a Sheet,
    memory: Memory,
    commands: FxHashMap<u32, Command>,
    /// The target of `Reach` or the guarantee pursued, and the cells wholly in it.
    goal: Option<(&'a Condition, CellSet)>,
}

impl SheetCheck<'_> {
    fn state(&self, bit: usize, is_refined: bool) -> Result<Option<(Successor, &Command)>, Fault> {
        let controller = self.arena.controller;
        let (problem, context) = (&controller.problem, self.sheet.context);
        let location = &self.arena.locations[context.location];
        let fault = |kind, cause: &str| Err(self.fault(bit, kind, cause));

        if !location.modes.iter().any(|(mode, cells)| *mode == context.mode && cells.contains(bit))
        {
            return fault(FaultKind::ImpossibleState, "is in the table, but cannot occur");
        }
        if !location.safe.contains(bit) {
            let cause = format!("is not wholly in `safe`: {}", problem.safe.text);
            return fault(FaultKind::Unsafe, &cause);
        }
        let passes = |test: usize| location.tests[test].contains(bit);
        let Some(observer) = problem.observer.after(self.memory.observer, passes) else {
            return fault(FaultKind::Unsafe, "may break the formula for good");
        };
        let Some(command) = self.commands.get(&self.sheet.codes.get(bit)) else {
            if !matches!(problem.goal, Goal::Reach(_)) {
                return fault(FaultKind::FalseGoal, "has no input, which only `Reach` allows");
            }
            return self.in_goal(bit).map(|()| None);
        };
        let (memory, next) = command.next;
        let passed =
            (problem.guarantees() + next.guarantee - self.memory.guarantee) % problem.guarantees();
        if next.observer != observer || passed > 1 {
            return fault(
                FaultKind::FalseMemory,
                &format!("goes on to memory {memory}, which does not follow"),
            );
        }
        if passed == 1 {
            self.in_goal(bit)?;
        }
        self.may_command(bit, command)?;
        let cell = controller.grid.cell_at(bit);
        let (slices, choice) = (&self.arena.slices, command.received);
        let successor = match is_refined {
            true => slices.refined_successor(problem, context.location, &cell, choice),
            false => slices.successor(context.location, &cell, choice),
        };
        let Some(successor) = successor else {
            return fault(FaultKind::LeavesGrid, "may leave the grid, or has undefined dynamics");
        };
        if problem.safe_between_samples {
            self.sweeps_safely(bit, successor.swept)?;
        }
        for cells in self.arena.updated((context.location, bit), command.received, successor.cells)
        {
            let Some(cells) = cells else {
                return fault(FaultKind::LeavesGrid, "may update a state to none of its values");
            };
            for arrival in self.arena.enabled(context.location, bit) {
                self.lands_in_table(bit, cells, arrival, memory)?;
            }
        }
        Ok(Some((successor, command)))
    }

    fn may_command(&self, bit: usize, command: &Command) -> Result<(), Fault> {
        if let Some(objection) = &command.objection {
            return Err(self.fault(bit, FaultKind::Forbidden, objection));
        }
        match self.arena.controller.problem.allowed.as_ref().zip(command.allowed.as_ref()) {
            Some((allowed, cells)) if !cells.contains(bit) => {
                let cause = format!("is not wholly in `allowed`: {}", allowed.text);
                Err(self.fault(bit, FaultKind::Forbidden, &cause))
            }
            _ => Ok(()),
        }
    }

    fn in_goal(&self, bit: usize) -> Result<(), Fault> {
        match &self.goal {
            Some((goal, cells)) if !cells.contains(bit) => {
                let cause = format!("counts as meeting `{}`, but is not wholly in it", goal.text);
                Err(self.fault(bit, FaultKind::FalseGoal, &cause))
            }
            _ => Ok(()),
        }
    }

    fn sweeps_safely(&self, bit: usize, swept: Option<CellBox>) -> Result<(), Fault> {
        let (problem, grid) = (&self.arena.controller.problem, &self.arena.controller.grid);
        let safe = &self.arena.locations[self.sheet.context.location].safe;
        let culprit =
            swept.and_then(|cells| boxes::find(grid, &cells, 0, |bit| !safe.contains(bit)));
        let Some(culprit) = culprit else { return Ok(()) };
        let through = names::state(problem, &grid.centre(&grid.cell_at(culprit)));
        let cause = format!("may pass through {through}, which is not wholly in `safe`");
        Err(self.fault(bit, FaultKind::UnsafeBetweenSamples, &cause))
    }

    fn lands_in_table(
        &self,
        bit: usize,
        cells: CellBox,
        index: usize,
        memory: usize,
    ) -> Result<(), Fault> {
        let (controller, arrival) = (self.arena.controller, &self.arena.arrivals[index]);
        let grid = &controller.grid;
        let misses =
            |bit| arrival.off_table[memory].contains(bit) || arrival.off_grid.contains(bit);
        if boxes::find(grid, &boxes::flattened(cells, &arrival.reset), 0, misses).is_none() {
            return Ok(());
        }
        let gap = |bit| self.arena.gap_at(arrival.location, memory, bit);
        let is_missing = |bit| arrival.cells.contains(bit) && gap(bit).is_some();
        let landing = boxes::stretched(grid, cells, &arrival.reset);
        let missing = boxes::find(grid, &landing, 0, is_missing).and_then(gap);
        let Some(missing) = missing else {
            let to = names::location(&controller.problem, arrival.location);
            let cause = format!("may be reset, on the way to {to}, to a reading off the grid");
            return Err(self.fault(bit, FaultKind::LeavesGrid, &cause));
        };
        let verb = if arrival.reset.is_empty() { "move" } else { "be reset" };
        let there = missing.describe(controller);
        let cause = format!("may {verb} to {there}, which is not in the table");
        let mut fault = self.fault(bit, FaultKind::LeavesTable, &cause);
        fault.states.push(missing);
        Err(fault)
    }

    fn fault(&self, bit: usize, kind: FaultKind, cause: &str) -> Fault {
        let Sheet { context, memory, .. } = *self.sheet;
        let state = GameState { context, memory, cell: self.arena.controller.grid.cell_at(bit) };
        let message = format!("{} {cause}", state.describe_with_input(self.arena.controller));
        Fault { kind, states: vec![state], message }
    }
}
