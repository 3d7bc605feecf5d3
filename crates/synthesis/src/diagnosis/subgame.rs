//! A part of the game, played as if every exit from it were won.

use modetarget_composition::{Composition, Plan, States};
use modetarget_solver::{Algorithm, Game, Gr1, Layers, Refuge, StateSet, solve_gr1};

/// The game on `states`, in which a play that arrives in `exits` is won.
pub(crate) struct Subgame<'a> {
    pub(crate) game: &'a Composition<'a>,
    pub(crate) states: &'a States,
    pub(crate) exits: &'a States,
}

impl Subgame<'_> {
    /// The states from which the play can go on for ever.
    pub(crate) fn viable(&self) -> States {
        self.winning(&Gr1::new(Vec::new(), Vec::new()))
    }

    pub(crate) fn winning(&self, goal: &Gr1<States>) -> States {
        solve_gr1(self, goal, Algorithm::Fast).winning
    }
}

impl Game for Subgame<'_> {
    type Set = States;
    type Strategy = Plan;

    fn states(&self) -> States {
        self.states.clone()
    }

    fn pre(&self, among: &States, into: &States, group: Option<usize>) -> States {
        self.game.pre(among, &into.union(self.exits), group)
    }

    fn layers(&self, open: States, won: States) -> impl Layers<Self> {
        Borrowed(self.game.layers(open, won.union(self.exits)))
    }

    fn progress_groups(&self) -> usize {
        self.game.progress_groups()
    }
}

/// The whole game's layers, serving a subgame.
struct Borrowed<L>(L);

impl<'a, L: Layers<Composition<'a>>> Layers<Subgame<'a>> for Borrowed<L> {
    fn attract(&mut self) -> bool {
        self.0.attract()
    }

    fn hold(&mut self, refuge: Refuge<States>) -> bool {
        self.0.hold(refuge)
    }

    fn admit(&mut self, states: &States) {
        self.0.admit(states);
    }

    fn open(&self) -> States {
        self.0.open()
    }

    fn finish(self) -> (Plan, u64) {
        self.0.finish()
    }
}
