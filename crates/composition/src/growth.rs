//! The won set of one mode or guarantee, growing layer by layer.

use modetarget_abstraction::CellMap;
use modetarget_solver::{Layers, Refuge, StateSet};

use crate::front::{Front, Search};
use crate::states::Changes;
use crate::{Composition, Plan, States};

pub(crate) struct Growth<'a> {
    game: &'a Composition<'a>,
    open: States,
    won: Front<'a>,
    plan: Plan,
    /// The open states from which the play can at least go on, once that has been asked.
    viable: Option<States>,
    rank: u32,
    steps: u64,
}

impl<'a> Growth<'a> {
    pub(crate) fn new(game: &'a Composition, open: &States, won: &States) -> Self {
        // Nothing is owed in a terminal state.
        let won = won.union(&open.intersection(&game.terminal));
        let open = open.difference(&game.terminal);
        let maps = |largest| {
            let zeros = |_: &_| CellMap::written_zeros(game.labels.grid(), largest);
            open.0.iter().map(|cells| cells.as_ref().map(zeros)).collect()
        };
        let ranks = if game.settings.record_ranks { maps(Plan::MAX_RANK) } else { Vec::new() };
        let plan = Plan { codes: maps(game.settings.largest_code), ranks };
        Self {
            game,
            won: Front::new(game, won, &open),
            open,
            plan,
            viable: None,
            rank: 0,
            steps: 0,
        }
    }

    /// `νX. won ∪ (held ∩ Pre(X))`: what is left of `held`, and the whole of `X`.
    fn erode(&mut self, mut held: States, group: Option<usize>) -> (States, Front<'a>) {
        let mut x = Front::new(self.game, self.won.set.union(&held), &held);
        loop {
            self.steps += 1;
            let failures = x.pass(&held, Search { group, failures: true }, None);
            if failures.is_empty() {
                return (held, x);
            }
            x.toggle_with(&mut held, &failures);
        }
    }

    /// The open states that some group might win. Doomed ones are ruled out once for all groups.
    fn viable(&mut self) -> States {
        let viable = self.viable.take().unwrap_or_else(|| self.erode(self.open(), None).0);
        self.viable.insert(viable.pruned().intersection(&self.open())).clone()
    }

    /// Returns whether the layer has any state.
    fn add_layer(&mut self, layer: &Changes) -> bool {
        self.rank = (self.rank + u32::from(!layer.is_empty())).min(Plan::MAX_RANK);
        for (context, patches) in layer {
            if let Some(Some(ranks)) = self.plan.ranks.get_mut(*context) {
                let grid = self.game.labels.grid();
                patches.iter().for_each(|p| ranks.fill_word(p.word(grid), p.bits, self.rank));
            }
        }
        self.won.toggle_with(&mut self.open, layer);
        !layer.is_empty()
    }
}

impl Layers<States, Plan> for Growth<'_> {
    fn attract(&mut self) -> bool {
        let (search, before) = (Search { group: None, failures: false }, self.steps);
        loop {
            self.steps += 1;
            let layer = self.won.pass(&self.open, search, Some(&mut self.plan));
            if !self.add_layer(&layer) {
                return self.steps > before + 1;
            }
        }
    }

    fn hold(&mut self, refuge: Refuge<States>) -> bool {
        let (candidates, group) = match refuge {
            Refuge::States(states) => (self.open().intersection(states), None),
            Refuge::Group(group) => (self.viable(), Some(group)),
        };
        if candidates.is_empty() {
            return false;
        }
        let (held, mut x) = self.erode(candidates, group);
        x.forget();
        let layer = x.pass(&held, Search { group, failures: false }, Some(&mut self.plan));
        self.add_layer(&layer)
    }

    fn admit(&mut self, states: &States) {
        self.won = Front::new(self.game, self.won.set.union(states), &self.open);
        self.viable = None;
    }

    fn open(&self) -> States {
        self.open.pruned()
    }

    fn finish(self) -> (Plan, u64) {
        (self.plan, self.steps)
    }
}
