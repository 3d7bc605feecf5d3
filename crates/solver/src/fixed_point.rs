//! Fixed-point iteration, and `Pre` with a step counter.

use std::cell::Cell;

use crate::{Game, Refuge, StateSet};

/// `μS. f(S)`, for a monotone `f`.
pub(crate) fn least<Set: StateSet>(empty: Set, f: impl FnMut(&Set) -> Set) -> Set {
    iterate(empty, f)
}

/// `νS. f(S)`, for a monotone `f`, from any set that holds it.
pub(crate) fn greatest<Set: StateSet>(start: Set, mut f: impl FnMut(&Set) -> Set) -> Set {
    iterate(start, |set| f(set).intersection(set))
}

fn iterate<Set: StateSet>(mut set: Set, mut f: impl FnMut(&Set) -> Set) -> Set {
    loop {
        let next = f(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

/// The `Pre` operator of a game.
pub(crate) struct Pre<'a, G> {
    pub(crate) game: &'a G,
    steps: Cell<u64>,
}

impl<'a, G: Game> Pre<'a, G> {
    pub(crate) fn new(game: &'a G) -> Self {
        Self { game, steps: Cell::new(0) }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// `among ∩ Pre(into)`.
    pub(crate) fn of(&self, among: &G::Set, into: &G::Set) -> G::Set {
        self.within(Refuge::States(among), among, into)
    }

    /// `among ∩ T ∩ Pre(into)` for a set of states `T`, and `among ∩ Pre_G(into)` for a group `G`.
    pub(crate) fn within(&self, refuge: Refuge<G::Set>, among: &G::Set, into: &G::Set) -> G::Set {
        self.steps.set(self.steps.get() + 1);
        match refuge {
            Refuge::States(states) => self.game.pre(&among.intersection(states), into, None),
            Refuge::Group(group) => self.game.pre(among, into, Some(group)),
        }
    }
}

/// The warm starts of Browne, Clarke, Jha, Long and Marrero.
///
/// As `Z` shrinks, so does the `X` of each layer and refuge. So each starts from its last value.
pub(crate) struct WarmStarts<Set> {
    previous: Vec<Set>,
    current: Vec<Set>,
    refuges: usize,
}

impl<Set: StateSet> WarmStarts<Set> {
    pub(crate) fn new(all: &Set, refuges: usize) -> Self {
        Self { previous: vec![all.clone(); refuges], current: Vec::new(), refuges }
    }

    /// The next `νX. f(X)` of this round. They must come layer by layer, and refuge by refuge.
    pub(crate) fn greatest(&mut self, f: impl FnMut(&Set) -> Set) -> Set {
        // Past the previous round's last layer, nothing changed any more.
        let (position, known) = (self.current.len(), self.previous.len());
        let last_layer = known - self.refuges + position % self.refuges;
        let x = greatest(self.previous[position.min(last_layer)].clone(), f);
        self.current.push(x.clone());
        x
    }

    /// Ends the round for one value of `Z`.
    pub(crate) fn next_round(&mut self) {
        self.previous = std::mem::take(&mut self.current);
    }
}
