//! How long a run may take to meet one obligation, as a longest path in the table's graph.
//!
//! Components arrive after all that they lead to, so one pass gives each its time:
//!
//! ```text
//! T(C) = 0                              if C and all that follows lie in one target
//! T(C) = stay(C) + max T(successors)    otherwise
//!
//! stay(C) = 1 for a state with no loop,   ⌊extent / least shift⌋ + 1 in a progress group,   else ∞
//! ```

use modetarget_abstraction::{Advances, CellSet};

use super::components::{Cursor, Graph};
use super::play::Play;

/// No finite time is known.
const NEVER: u32 = u32::MAX;

/// The most samples from each node until its obligation is met.
pub(super) struct Deadlines<'a> {
    advances: Advances<'a>,
    times: Vec<u32>,
    /// For each target and slot, the nodes from which the run stays in that target.
    settled: Vec<Vec<CellSet>>,
}

impl<'a> Deadlines<'a> {
    pub(super) fn new(play: &Play<'a>) -> Self {
        let (arena, grid) = (play.arena, &play.arena.controller.grid);
        let problem = &arena.controller.problem;
        // The persistence sets of other goals are failed assumptions, in which nothing is met.
        let targets = if problem.settles() { play.obligation.persistence_sets.len() } else { 0 };
        let slots = play.place(play.size()).0;
        Self {
            advances: Advances::new(problem, &arena.slices),
            times: vec![0; play.size()],
            settled: vec![vec![CellSet::empty(grid); slots]; targets],
        }
    }

    /// Times a component, after all the others that it leads to. It returns whether it has a cycle.
    pub(super) fn add(&mut self, play: &Play, component: &[usize]) -> bool {
        let (mut longest, mut loops) = (0, component.len() > 1);
        for &node in component {
            play.search(node, &mut Cursor::default(), |next| {
                (longest, loops) = (longest.max(self.times[next]), loops || next == node);
                false
            });
        }
        if longest == 0 && self.settle(play, component) {
            return loops;
        }
        let stay = match loops {
            true => self.stay_in_group(play, component),
            false => u32::from(play.is_state(component[0])),
        };
        component.iter().for_each(|&node| self.times[node] = longest.saturating_add(stay));
        loops
    }

    /// The longest time from some cells of the sheet in `slot`.
    pub(super) fn longest(&self, play: &Play, slot: usize, cells: &CellSet) -> Option<u64> {
        let longest = cells.iter().map(|bit| self.times[play.node(slot, bit)]).max().unwrap_or(0);
        (longest != NEVER).then_some(longest.into())
    }

    /// Notes each target in which a run from the component stays, and returns whether there is any.
    fn settle(&mut self, play: &Play, component: &[usize]) -> bool {
        let mut is_settled = false;
        for (target, settled) in play.obligation.persistence_sets.iter().zip(&mut self.settled) {
            if !component.iter().all(|&node| play.is_in(target, node)) {
                continue;
            }
            let places = || component.iter().map(|&node| play.place(node));
            places().for_each(|(slot, bit)| settled[slot].insert(bit));
            let strays = |next| !play.is_in(settled, next);
            if component
                .iter()
                .any(|&own| play.search(own, &mut Cursor::default(), strays).is_some())
            {
                places().for_each(|(slot, bit)| settled[slot].remove(bit));
            } else {
                is_settled = true;
            }
        }
        is_settled
    }

    /// The most samples that a run can spend in a component, by its best progress group.
    fn stay_in_group(&mut self, play: &Play, component: &[usize]) -> u32 {
        let controller = play.arena.controller;
        let groups = component.iter().fold(u32::MAX, |groups, &node| groups & play.groups(node));
        let stay = |group: usize| {
            let (d, mut shift) = (group / 2, f64::INFINITY);
            let (mut first, mut last) = (u32::MAX, 0);
            for state in component.iter().filter_map(|&node| play.state(node)) {
                let (location, cell) = (state.context.location, &state.cell);
                let Some(received) = state.received(controller) else { return NEVER };
                shift = shift.min(self.advances.least(location, cell, received, group));
                (first, last) = (first.min(cell[d]), last.max(cell[d]));
            }
            let axis = &controller.problem.axes[d];
            let extent = f64::from(last - first + 1) + 2.0 * (axis.error + axis.slack) / axis.step;
            ((extent / shift) as u32).saturating_add(1)
        };
        let all = 0..2 * controller.problem.axes.len();
        all.filter(|group| groups >> group & 1 == 1).map(stay).min().unwrap_or(NEVER)
    }
}
