//! What the algorithms need from a game graph: sets, and the controllable predecessor.
//!
//! ```text
//! Pre(S)   = {s : ∃a. Post(s, a) ⊆ S}        Pre_G(S) = {s : ∃a. (s, a) ∈ G and Post(s, a) ⊆ S}
//! ```
//!
//! `Post(s, a)` is the successors of state `s` under action `a`, and `G` is a progress group.

/// A set of states of one game.
pub trait StateSet: Clone + PartialEq + Send + Sync {
    /// The states in either set.
    #[must_use]
    fn union(&self, other: &Self) -> Self;
    /// The states in both sets.
    #[must_use]
    fn intersection(&self, other: &Self) -> Self;
    /// The states in this set alone.
    #[must_use]
    fn difference(&self, other: &Self) -> Self;
    /// Whether there is no state.
    fn is_empty(&self) -> bool;
}

/// An action for some states. The default has none.
pub trait Strategy: Clone + Default + Send {
    /// Takes the actions of `other` in the states that have none yet.
    fn fill_from(&mut self, other: Self);

    /// The same, where `other` is needed again. A large strategy can spare the copy.
    fn fill_from_ref(&mut self, other: &Self) {
        self.fill_from(other.clone());
    }
}

/// A persistence set, the `p` of `◇□p`: where a play may stay for ever and win.
#[derive(Debug)]
pub enum Refuge<'a, Set> {
    /// In a set of states, such as a target.
    States(&'a Set),
    /// In a progress group: a set of actions that no real run takes for ever.
    Group(usize),
}

impl<Set> Refuge<'_, Set> {
    /// The progress group, if it is one.
    pub(crate) fn group(self) -> Option<usize> {
        if let Self::Group(group) = self { Some(group) } else { None }
    }
}

impl<Set> Clone for Refuge<'_, Set> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Set> Copy for Refuge<'_, Set> {}

/// A game graph.
pub trait Game: Sync {
    /// Its sets of states.
    type Set: StateSet;
    /// Its memoryless strategies.
    type Strategy: Strategy;

    /// Every state.
    fn states(&self) -> Self::Set;

    /// The empty set.
    fn no_states(&self) -> Self::Set {
        let all = self.states();
        all.difference(&all)
    }

    /// `among ∩ Pre(into)`, the controllable predecessor: the states with an action whose
    /// successors all lie in `into`. With a `group`, only its actions count.
    fn pre(&self, among: &Self::Set, into: &Self::Set, group: Option<usize>) -> Self::Set;

    /// Starts to win the states of `open`, given that those of `won` are won. The two are disjoint.
    ///
    /// [`PreLayers`](crate::PreLayers) does this for any game. Write your own only for speed, or
    /// for another form of strategy.
    fn layers(&self, open: Self::Set, won: Self::Set) -> impl Layers<Self::Set, Self::Strategy>;

    /// The number of progress groups.
    fn progress_groups(&self) -> usize {
        0
    }

    /// Whether some action may lead from one set into the other. Saying yes is always safe.
    fn may_lead(&self, _from: &Self::Set, _into: &Self::Set) -> bool {
        true
    }

    /// The uncontrollable exits: the states outside `mode` in which a play may arrive although the
    /// controller did not steer out of it. They decide which strategy is preferred, never who wins.
    fn blameless_exits(&self, _mode: &Self::Set) -> Self::Set {
        self.no_states()
    }
}

/// A won set `Y` that grows layer by layer into an open set.
///
/// Each state keeps the action with which it joined. That action leads to an earlier layer, or
/// stays in the state's own layer and persistence set. So a play ends up in one layer, and cannot
/// hop between persistence sets for ever.
pub trait Layers<Set, Strategy> {
    /// `Y ← μY'. Y ∪ (open ∩ Pre(Y'))`, the attractor of `Y`. Returns whether `Y` grew.
    fn attract(&mut self) -> bool;

    /// `Y ← νX. Y ∪ (open ∩ refuge ∩ Pre(X))`: the states that can stay in the persistence set
    /// until they enter `Y`, or for ever. Returns whether `Y` grew.
    fn hold(&mut self, refuge: Refuge<Set>) -> bool;

    /// `Y ← Y ∪ states`, for states that were never open.
    fn admit(&mut self, states: &Set);

    /// The states that are still open.
    fn open(&self) -> Set;

    /// The actions of the states that joined, and the number of `Pre` steps taken.
    fn finish(self) -> (Strategy, u64);
}
