//! The MT algorithm of Balkan, Vardi and Tabuada, "Mode-Target Games".
//!
//! ```text
//! νZ. ⋂ᵢ μY. ⋃ⱼ νX. (Mᵢ ∩ Tᵢⱼ ∩ Pre(X)) ∪ E        where E = (¬Mᵢ ∩ Pre(Z)) ∪ Pre(Y)
//! ```
//!
//! νX covers the whole union. Each progress group `G` is one more `j`, with `Pre_G(X)` in place of
//! `Mᵢ ∩ Tᵢⱼ ∩ Pre(X)`.

use crate::fixed_point::{Pre, WarmStarts, greatest, least};
use crate::{Game, Mode, Refuge, StateSet};

/// One `i` of the formula, which the paper calls a simple game: visit `exits` again and again, or
/// end up staying in one of the `refuges`.
pub(crate) struct SimpleGame<Set> {
    pub(crate) exits: Set,
    pub(crate) refuges: Vec<Set>,
}

/// The winning set of a mode-target game: leave each mode `Mᵢ`, or stay in some `Mᵢ ∩ Tᵢⱼ`.
pub(crate) fn winning_set<G: Game>(pre: &Pre<G>, modes: &[Mode<G::Set>]) -> G::Set {
    let all = pre.game.states();
    let simple_game = |mode: &Mode<G::Set>| SimpleGame {
        exits: all.difference(&mode.states),
        refuges: mode.targets.iter().map(|target| target.intersection(&mode.states)).collect(),
    };
    win_all(pre, &modes.iter().map(simple_game).collect::<Vec<_>>())
}

/// `νZ. ⋂ᵢ Yᵢ`. It includes `Pre(Z)`, so that with no simple game at all the play must go on.
pub(crate) fn win_all<G: Game>(pre: &Pre<G>, games: &[SimpleGame<G::Set>]) -> G::Set {
    let all = pre.game.states();
    let groups = (0..pre.game.progress_groups()).map(Refuge::Group);
    let mut games: Vec<_> = (games.iter())
        .map(|game| {
            let refuges: Vec<_> =
                game.refuges.iter().map(Refuge::States).chain(groups.clone()).collect();
            (&game.exits, WarmStarts::new(&all, refuges.len()), refuges)
        })
        .collect();

    greatest(all.clone(), |z| {
        let pre_z = pre.of(&all, z);
        games.iter_mut().fold(pre_z.clone(), |next_z, (exits, warm, refuges)| {
            next_z.intersection(&win_one(pre, &exits.intersection(&pre_z), refuges, warm))
        })
    })
}

/// `μY. ⋃ⱼ νX. (refugeⱼ ∩ Pre(X)) ∪ E`, where `E = exits ∪ Pre(Y)`.
fn win_one<G: Game>(
    pre: &Pre<G>,
    exits: &G::Set,
    refuges: &[Refuge<G::Set>],
    warm: &mut WarmStarts<G::Set>,
) -> G::Set {
    let inside = pre.game.states().difference(exits);
    let y = least(pre.game.no_states(), |y| {
        let e = exits.union(&pre.of(&inside, y));
        refuges.iter().fold(e.clone(), |next_y, &refuge| {
            let x = warm.greatest(|x| e.union(&pre.within(refuge, &x.difference(&e), x)));
            next_y.union(&x)
        })
    });
    warm.next_round();
    y
}
