//! GR(1) games, and the paper's embedding of mode-target games in them.
//!
//! ```text
//! νZ. ⋂ᵢ μY. ⋃ⱼ νX. (¬aⱼ ∩ Pre(X)) ∪ E        where E = (gᵢ ∩ Pre(Z)) ∪ Pre(Y)
//! ```
//!
//! This is the fixed point of [`crate::mt`], with the same refuges for every `i`.

use crate::fixed_point::Pre;
use crate::mt::{SimpleGame, win_all};
use crate::{Game, Gr1, Mode, StateSet};

/// The winning set: meet each guarantee `gᵢ` again and again, or end up staying in some `¬aⱼ`.
pub(crate) fn winning_set<G: Game>(pre: &Pre<G>, goal: &Gr1<G::Set>) -> G::Set {
    let refuges = goal.violations(&pre.game.states());
    let simple_game = |g: &G::Set| SimpleGame { exits: g.clone(), refuges: refuges.clone() };
    win_all(pre, &goal.guarantees.iter().map(simple_game).collect::<Vec<_>>())
}

/// The GR(1) goal with `gᵢ = ¬Mᵢ` and `aⱼ = ¬⋃ᵢ (Mᵢ ∩ Tᵢⱼ)`. A target that a mode lacks is empty.
pub(crate) fn embedding<Set: StateSet>(all: &Set, modes: &[Mode<Set>]) -> Gr1<Set> {
    let assumption = |j: usize| {
        modes.iter().fold(all.clone(), |rest, mode| match mode.targets.get(j) {
            Some(target) => rest.difference(&mode.states.intersection(target)),
            None => rest,
        })
    };
    let most_targets = modes.iter().map(|mode| mode.targets.len()).max().unwrap_or(0);
    let guarantees = modes.iter().map(|mode| all.difference(&mode.states));
    Gr1::new((0..most_targets).map(assumption).collect(), guarantees.collect())
}
