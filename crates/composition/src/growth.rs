//! The won set `Y` of one mode or guarantee, growing layer by layer.
//!
//! ```text
//! attract:  Y ← μY'. Y ∪ (open ∩ Pre(Y'))         the attractor of Y
//! hold:     Y ← νX.  Y ∪ (open ∩ P ∩ Pre(X))      stay in the persistence set P, or enter Y
//! ```
//!
//! For a progress group `G`, `Pre_G(X)` takes the place of `P ∩ Pre(X)`. A state keeps the input
//! with which it joined, and its rank is the number of its layer.

use modetarget_abstraction::CellMap;
use modetarget_solver::{Game, Layers, Refuge, StateSet};

use crate::front::{Backlog, Front};
use crate::search::{Commands, Search};
use crate::states::Changes;
use crate::{Composition, GridStrategy, States};

/// The layers dwindle when one is this many times smaller than the largest.
const DWINDLING: usize = 3;

pub(crate) struct Growth<'a> {
    game: &'a Composition<'a>,
    open: States,
    won: Front<'a>,
    strategy: GridStrategy,
    /// Once it is known, [`Self::viable`]. No other open state can join a layer.
    viable: Option<States>,
    /// The words of the last layer.
    last_layer: usize,
    rank: u32,
    steps: u64,
}

impl<'a> Growth<'a> {
    pub(crate) fn new(game: &'a Composition, open: &States, won: &States) -> Self {
        // A play that arrives in a terminal state is won, and needs no further input.
        let won = won.union(&open.intersection(&game.terminal));
        let open = open.difference(&game.terminal);
        let maps = |largest| {
            let zeros = |_: &_| CellMap::written_zeros(game.labels.grid(), largest);
            open.0.iter().map(|cells| cells.as_ref().map(zeros)).collect()
        };
        let ranks =
            if game.settings.record_ranks { maps(GridStrategy::MAX_RANK) } else { Vec::new() };
        let strategy =
            GridStrategy { codes: maps(game.settings.largest_code), ranks, in_groups: 0 };
        Self {
            game,
            won: Front::new(game, won, &open),
            open,
            strategy,
            viable: None,
            last_layer: 0,
            rank: 0,
            steps: 0,
        }
    }

    /// `X = νX. won ∪ (held ∩ Pre(X))`. Returns `X ∩ held` and `X`.
    fn erode(&mut self, mut held: States, search: Search) -> (States, Front<'a>) {
        let mut x = Front::new(self.game, self.won.set.union(&held), &held);
        loop {
            self.steps += 1;
            let failures = x.pass(&held, Search { failures: true, ..search }, None);
            if failures.is_empty() {
                return (held, x);
            }
            x.toggle_with(&mut held, &failures);
        }
    }

    /// The open states of `νX. won ∪ (open ∩ Pre(X))`. Since `Pre_G ⊆ Pre`, every group's `νX`
    /// lies within it, and can start from it.
    fn viable(&mut self) -> States {
        let viable =
            self.viable.take().unwrap_or_else(|| self.erode(self.open(), Search::default()).0);
        self.viable.insert(viable).pruned()
    }

    /// The open states among which the layer of a persistence set lies, and its progress group.
    pub(crate) fn candidates(&mut self, refuge: Refuge<States>) -> (States, Option<usize>) {
        match refuge {
            Refuge::States(states) => (self.open().intersection(states), None),
            Refuge::Group(group) => (self.viable(), Some(group)),
        }
    }

    /// Adds the `candidates` that `search` can hold. Each takes a command from the first of `turns`
    /// that has one, and the last of those must be the search's own.
    pub(crate) fn hold_by<'c>(
        &mut self,
        candidates: States,
        search: Search<'c>,
        turns: impl IntoIterator<Item = Commands<'c>>,
    ) -> bool {
        if candidates.is_empty() {
            return false;
        }
        let (mut left, mut x) = self.erode(candidates, search);
        let mut layer = Changes::new();
        for commands in turns {
            left = left.pruned();
            if left.is_empty() {
                break;
            }
            x.forget();
            let found = x.pass(&left, Search { commands, ..search }, Some(&mut self.strategy));
            left.toggle(self.game.labels.grid(), &found);
            layer.extend(found);
        }
        layer.sort_by_key(|(context, _)| *context);
        if search.group.is_some() {
            let cells = layer.iter().flat_map(|(_, patches)| patches);
            self.strategy.in_groups += cells.map(|p| u64::from(p.bits.count_ones())).sum::<u64>();
        }
        self.add_layer(&layer)
    }

    /// A backlog for [`Self::take_turn`].
    pub(crate) fn backlog(&self) -> Backlog {
        self.won.backlog()
    }

    /// See [`Front::take_turn`].
    pub(crate) fn take_turn(&mut self, backlogs: &mut [Backlog], own: usize) {
        self.won.take_turn(backlogs, own);
    }

    /// Adds the open states that one of the `commands` takes into the won set, if there are any.
    pub(crate) fn step(&mut self, commands: Commands) -> bool {
        self.steps += 1;
        let search = Search { commands, ..Search::default() };
        let among = self.viable.as_ref().unwrap_or(&self.open);
        let layer = self.won.pass(among, search, Some(&mut self.strategy));
        self.add_layer(&layer)
    }

    /// Returns whether the layer has any state.
    fn add_layer(&mut self, layer: &Changes) -> bool {
        self.rank = (self.rank + u32::from(!layer.is_empty())).min(GridStrategy::MAX_RANK);
        for (context, patches) in layer {
            if let Some(Some(ranks)) = self.strategy.ranks.get_mut(*context) {
                let grid = self.game.labels.grid();
                patches.iter().for_each(|p| ranks.fill_word(p.word(grid), p.bits, self.rank));
            }
        }
        self.won.toggle_with(&mut self.open, layer);
        self.viable.iter_mut().for_each(|viable| viable.toggle(self.game.labels.grid(), layer));
        self.last_layer = layer.iter().map(|(_, patches)| patches.len()).sum();
        !layer.is_empty()
    }
}

impl Layers<States, GridStrategy> for Growth<'_> {
    fn attract(&mut self) -> bool {
        let (mut largest, mut has_grown) = (0, false);
        while self.step(Commands::Preferred) {
            (largest, has_grown) = (self.last_layer.max(largest), true);
            // Once the layers dwindle, most of a wide pass goes to states that can never be won.
            // The progress groups will want those weeded out anyway.
            let is_dwindling = DWINDLING * self.last_layer < largest;
            if is_dwindling
                && self.viable.is_none()
                && self.game.progress_groups() > 0
                && self.won.is_mostly_dirty()
            {
                self.viable();
            }
        }
        has_grown
    }

    fn hold(&mut self, refuge: Refuge<States>) -> bool {
        let (candidates, group) = self.candidates(refuge);
        let turns = group.map(Commands::Brisk).into_iter().chain([Commands::Preferred]);
        self.hold_by(candidates, Search { group, ..Search::default() }, turns)
    }

    fn admit(&mut self, states: &States) {
        self.won = Front::new(self.game, self.won.set.union(states), &self.open);
        self.viable = None;
    }

    fn open(&self) -> States {
        self.open.pruned()
    }

    fn finish(self) -> (GridStrategy, u64) {
        (self.strategy, self.steps)
    }
}
