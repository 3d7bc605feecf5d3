//! The fixed point of [`crate::mt`], organised for speed, with its strategies.
//!
//! Each `μY` is solved on its own open states alone, side by side with the others: `Z ∩ Mᵢ` with
//! `Z ∖ Mᵢ` taken as won, or `Z ∖ gᵢ` with `Z ∩ gᵢ` taken as won. Its layers grow by attractors, and
//! a `νX` is tried only when those stall. What stays open is lost, and leaves `Z`.
//!
//! # Why it finds the same set
//!
//! Let `W` be the winning set, which is what `mt` computes.
//!
//! - **The order of the layers does not matter.** `μY` is the least set to which neither `Pre` nor
//!   any `νX` adds a state. Each of those is monotone, so applying them in any order until none
//!   adds a state arrives at that set.
//! - **`W ⊆ Z` throughout.** A winning strategy never leaves `W`. So while `W ⊆ Z`, it takes each
//!   state of `W` to an exit in `Z` or keeps it in a persistence set, and the state is in its `μY`.
//!   Nor does a safety pass, `Z ← νX. Z ∩ Pre(X)`, remove it.
//! - **`Z ⊆ W` at the end.** Then every state of `Z` has an action that stays in `Z`, which is the
//!   `Pre(Z)` that `mt` asks of an exit. An open state's action leads to an exit, or to a layer no
//!   later than its own. So a play meets exits for ever, or ends up in one layer and its persistence
//!   set. That is the goal.
//!
//! A mode's layers are kept from one `Z` to the next unless they may lead to a state that was lost
//! since, so the last point holds for them too.

use rayon::prelude::*;

use crate::{Game, Gr1, Layers, Mode, Refuge, Solution, StateSet, Strategy};

/// What became of some open states.
struct Outcome<G: Game> {
    lost: G::Set,
    won_by_leaving: G::Set,
    strategy: G::Strategy,
    steps: u64,
}

impl<G: Game> Outcome<G> {
    /// `unsettled` was still open before the controller was allowed to steer out of its mode.
    fn new(layers: impl Layers<G::Set, G::Strategy>, unsettled: Option<G::Set>) -> Self {
        let lost = layers.open();
        let won_by_leaving = unsettled.as_ref().unwrap_or(&lost).difference(&lost);
        let (strategy, steps) = layers.finish();
        Self { lost, won_by_leaving, strategy, steps }
    }
}

/// Solves a mode-target game whose winning set lies within `z`.
pub(crate) fn mode_target<G: Game>(
    game: &G,
    modes: &[Mode<G::Set>],
    mut z: G::Set,
) -> Solution<G::Set, G::Strategy> {
    let in_no_mode = modes.iter().fold(z.clone(), |rest, mode| rest.difference(&mode.states));
    let parts: Vec<_> = modes.iter().map(|mode| &mode.states).chain([&in_no_mode]).collect();
    let solve = |i: usize, z: &G::Set| match modes.get(i) {
        Some(mode) => settle_or_leave(game, mode, z),
        None => stay_within(game, &z.intersection(&in_no_mode), z),
    };

    let mut outcomes: Vec<Option<Outcome<G>>> = parts.iter().map(|_| None).collect();
    let mut pre_steps = 0;
    while outcomes.iter().any(Option::is_none) {
        let unsolved = outcomes.par_iter_mut().enumerate().filter(|(_, known)| known.is_none());
        pre_steps += unsolved.map(|(i, known)| known.insert(solve(i, &z)).steps).sum::<u64>();
        let mut next_z = outcomes.iter().flatten().fold(z.clone(), |z, o| z.difference(&o.lost));

        // A part is solved again only if it may have counted on an exit that is now lost.
        let is_stale = |part: &G::Set, next_z: &G::Set| {
            let lost_exits = z.difference(next_z).difference(part);
            !lost_exits.is_empty() && game.may_lead(&part.intersection(next_z), &lost_exits)
        };
        if parts.iter().any(|part| is_stale(part, &next_z)) {
            // Cheaper than letting the modes wear each other down a step at a time.
            let safety = stay_within(game, &next_z, &next_z);
            (next_z, pre_steps) = (next_z.difference(&safety.lost), pre_steps + safety.steps);
            for (known, part) in outcomes.iter_mut().zip(&parts) {
                known.take_if(|_| {
                    is_stale(part, &next_z) || !part.intersection(&safety.lost).is_empty()
                });
            }
        }
        z = next_z;
    }

    let (mut strategy, mut won_by_leaving) = (G::Strategy::default(), game.no_states());
    for outcome in outcomes.into_iter().flatten() {
        strategy.fill_from(outcome.strategy);
        won_by_leaving = won_by_leaving.union(&outcome.won_by_leaving);
    }
    Solution { winning: z, won_by_leaving, strategies: vec![strategy], pre_steps }
}

/// One mode's `μY`. The formula is also won by running away from the mode, but users want the
/// target, so the exits that take steering are offered last.
fn settle_or_leave<G: Game>(game: &G, mode: &Mode<G::Set>, z: &G::Set) -> Outcome<G> {
    let exits = z.difference(&mode.states);
    let uncontrollable = exits.intersection(&game.blameless_exits(&mode.states));
    let targets: Vec<_> = mode.targets.iter().map(Refuge::States).collect();
    let groups: Vec<_> = groups(game).collect();

    let mut layers = game.layers(z.intersection(&mode.states), uncontrollable.clone());
    targets.iter().for_each(|&target| _ = layers.hold(target));
    // A later layer in a target may be left after any time, so a run through it has no deadline.
    exhaust_before(&mut layers, &groups, &targets);
    let unsettled = layers.open();
    if !unsettled.is_empty() && exits != uncontrollable {
        layers.admit(&exits);
        exhaust_before(&mut layers, &groups, &targets);
    }
    Outcome::new(layers, Some(unsettled))
}

/// Solves a GR(1) game whose winning set lies within `z`.
pub(crate) fn gr1<G: Game>(
    game: &G,
    goal: &Gr1<G::Set>,
    mut z: G::Set,
) -> Solution<G::Set, G::Strategy> {
    let (violations, groups) = (goal.violations(&z), groups(game).collect::<Vec<_>>());
    let (violations, mut pre_steps) = (Vec::from_iter(violations.iter().map(Refuge::States)), 0);
    loop {
        let safety = stay_within(game, &z, &z);
        z = z.difference(&safety.lost);
        let pursue = |guarantee: &G::Set| {
            let mut layers = game.layers(z.difference(guarantee), z.intersection(guarantee));
            // Defeating an assumption is the last resort.
            exhaust_before(&mut layers, &groups, &violations);
            Outcome::<G>::new(layers, None)
        };
        let outcomes: Vec<_> = goal.guarantees.par_iter().map(pursue).collect();
        pre_steps += safety.steps + outcomes.iter().map(|outcome| outcome.steps).sum::<u64>();
        if outcomes.iter().all(|outcome| outcome.lost.is_empty()) {
            let mut strategies: Vec<_> = outcomes.into_iter().map(|o| o.strategy).collect();
            strategies.resize_with(strategies.len().max(1), G::Strategy::default);
            strategies.iter_mut().for_each(|strategy| strategy.fill_from_ref(&safety.strategy));
            return Solution {
                winning: z,
                won_by_leaving: safety.won_by_leaving,
                strategies,
                pre_steps,
            };
        }
        z = outcomes.iter().fold(z, |z, outcome| z.difference(&outcome.lost));
    }
}

/// `νX. open ∩ Pre(X ∪ (z − open))`.
fn stay_within<G: Game>(game: &G, open: &G::Set, z: &G::Set) -> Outcome<G> {
    let mut layers = game.layers(open.clone(), z.difference(open));
    layers.hold(Refuge::States(open));
    Outcome::new(layers, None)
}

/// Adds layers until neither `Pre` nor any persistence set gives more.
fn exhaust<Set, Strategy>(
    layers: &mut impl Layers<Set, Strategy>,
    persistence_sets: &[Refuge<Set>],
) {
    layers.attract();
    let (mut turns, mut tried_in_vain) = (persistence_sets.iter().cycle(), 0);
    while let Some(&set) = turns.next().filter(|_| tried_in_vain < persistence_sets.len()) {
        // A persistence set has nothing more to give until something else has grown.
        tried_in_vain =
            if layers.hold(set) { usize::from(!layers.attract()) } else { tried_in_vain + 1 };
    }
}

/// [`exhaust`], in which a set of `last_resorts` is tried only when nothing else gives more.
fn exhaust_before<Set, Strategy>(
    layers: &mut impl Layers<Set, Strategy>,
    persistence_sets: &[Refuge<Set>],
    last_resorts: &[Refuge<Set>],
) {
    exhaust(layers, persistence_sets);
    while last_resorts.iter().any(|&set| layers.hold(set)) {
        exhaust(layers, persistence_sets);
    }
}

fn groups<'a, G: Game>(game: &G) -> impl Iterator<Item = Refuge<'a, G::Set>> + use<'a, G>
where
    G::Set: 'a,
{
    (0..game.progress_groups()).map(Refuge::Group)
}
