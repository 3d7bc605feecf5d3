//! Every algorithm against a search through all strategies and all loops, on tiny games.

use fastrand::Rng;
use modetarget_solver::explicit::{Actions, Graph, States};
use modetarget_solver::{Algorithm, Error, Gr1, Mode, solve_gr1, solve_mode_target};

const ALGORITHMS: [Algorithm; 3] = [Algorithm::Fast, Algorithm::Mt, Algorithm::Gr1Emb];

/// A set of states, or of (memory, state) pairs.
type Bits = u32;

#[derive(Clone, Copy)]
struct Action {
    successors: Bits,
    groups: Bits,
}

struct Tiny(Vec<Vec<Action>>);

fn members(set: Bits) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |state| set >> state & 1 == 1)
}

impl Tiny {
    fn random(random: &mut Rng, states: usize) -> Self {
        let action = |random: &mut Rng| Action {
            successors: (0..random.usize(1..=2))
                .fold(0, |set, _| set | 1 << random.usize(..states)),
            groups: random.u32(..4) & random.u32(..4),
        };
        let actions =
            |_| (0..[0, 1, 2, 2, 2, 2, 2, 2][random.usize(..8)]).map(|_| action(random)).collect();
        Self((0..states).map(actions).collect())
    }

    fn graph(&self) -> Graph {
        let (mut graph, mut groups) = (Graph::new(self.0.len()), [Vec::new(), Vec::new()]);
        for (state, actions) in self.0.iter().enumerate() {
            for action in actions {
                let index = graph.add_action(state, members(action.successors));
                members(action.groups).for_each(|group| groups[group].push((state, index)));
            }
        }
        groups.into_iter().for_each(|pairs| graph.add_progress_group(pairs));
        graph
    }

    /// The game on (memory, state) pairs, in which the memory moves on at its guarantee.
    fn with_memory(&self, guarantees: &[Bits]) -> Self {
        let lifted = |memory: usize, state: usize| {
            let next = (memory + (guarantees[memory] >> state & 1) as usize) % guarantees.len();
            let lift =
                |a: &Action| Action { successors: a.successors << (next * self.0.len()), ..*a };
            self.0[state].iter().map(lift).collect()
        };
        Self(
            (0..guarantees.len())
                .flat_map(|m| (0..self.0.len()).map(move |s| lifted(m, s)))
                .collect(),
        )
    }

    /// The states from which a strategy never gets stuck and every possible loop `is_good`.
    fn won_by(
        &self,
        strategy: impl Fn(usize) -> Option<usize>,
        is_good: &impl Fn(Bits) -> bool,
    ) -> Bits {
        let all: Bits = (1 << self.0.len()) - 1;
        let chosen: Vec<_> = members(all).map(|s| self.0[s].get(strategy(s)?).copied()).collect();
        let next =
            |set| members(set).filter_map(|s| chosen[s]).fold(0, |next, a| next | a.successors);
        let after = |state: usize, within: Bits| {
            (0..self.0.len()).fold(0, |seen, _| seen | next(seen | 1 << state) & within)
        };
        let is_loop = |set| members(set).all(|state| after(state, set) == set);
        let is_real =
            |set| members(set).filter_map(|s| chosen[s]).fold(!0, |g, a| g & a.groups) == 0;
        let stuck = members(all).filter(|&s| chosen[s].is_none()).map(|s| 1 << s);
        let bad_loops = (1..=all).filter(|&set| !is_good(set) && is_real(set) && is_loop(set));
        let bad = stuck.chain(bad_loops).fold(0, |bad, set| bad | set);
        members(all).filter(|&s| (after(s, all) | 1 << s) & bad == 0).fold(0, |won, s| won | 1 << s)
    }

    fn won_by_any(&self, is_good: &impl Fn(Bits) -> bool) -> Bits {
        let strategies = 0..1usize << self.0.len();
        strategies.fold(0, |won, bits| won | self.won_by(|state| Some(bits >> state & 1), is_good))
    }
}

fn bits(states: &States) -> Bits {
    states.iter().fold(0, |set, state| set | 1 << state)
}

#[test]
fn mode_target_games() {
    let mut partly_won = 0;
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let states = random.usize(2..=6);
        let (game, all) = (Tiny::random(&mut random, states), (1 << states) - 1);
        let (first, second) = (random.u32(..=all), random.u32(..=all));
        let modes = [first, second & !first].map(|mode| {
            (mode, (0..random.usize(..3)).map(|_| random.u32(..=all)).collect::<Vec<_>>())
        });
        let is_good = |cycle: Bits| {
            let within = |set: &Bits| cycle & !set == 0;
            modes.iter().all(|(mode, targets)| !within(mode) || targets.iter().any(within))
        };
        let expected = game.won_by_any(&is_good);
        partly_won += usize::from(expected != 0 && expected != all);

        let graph = game.graph();
        let set = |&set: &Bits| graph.set(members(set));
        let goal = modes
            .each_ref()
            .map(|(mode, targets)| Mode::new(set(mode), targets.iter().map(set).collect()));
        for algorithm in ALGORITHMS {
            let solution = solve_mode_target(&graph, &goal, algorithm).unwrap();
            assert_eq!(bits(&solution.winning), expected, "seed {seed}, {algorithm:?}");
            let achieved = game.won_by(|state| solution.strategies[0].action(state), &is_good);
            assert_eq!(achieved, expected, "strategy of seed {seed}, {algorithm:?}");
        }
    }
    assert!(partly_won > 80, "only {partly_won} games were won in part");
}

#[test]
fn gr1_games() {
    let mut partly_won = 0;
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let states = random.usize(2..=4);
        let (game, all) = (Tiny::random(&mut random, states), (1 << states) - 1);
        let assumptions: Vec<_> = (0..random.usize(..3)).map(|_| random.u32(..=all)).collect();
        let guarantees: Vec<_> = (0..random.usize(1..=2)).map(|_| random.u32(..=all)).collect();
        let is_good = |cycle: Bits| {
            let visits = |set: &Bits| (cycle | cycle >> states) & set != 0;
            !assumptions.iter().all(visits) || guarantees.iter().all(visits)
        };
        let product = game.with_memory(&guarantees);
        let expected = product.won_by_any(&is_good) & all;
        partly_won += usize::from(expected != 0 && expected != all);

        let graph = game.graph();
        let sets = |sets: &[Bits]| sets.iter().map(|&set| graph.set(members(set))).collect();
        for algorithm in ALGORITHMS {
            let solution =
                solve_gr1(&graph, &Gr1::new(sets(&assumptions), sets(&guarantees)), algorithm);
            assert_eq!(bits(&solution.winning), expected, "seed {seed}, {algorithm:?}");
            let action =
                |pair: usize| Actions::action(&solution.strategies[pair / states], pair % states);
            assert_eq!(product.won_by(action, &is_good) & all, expected, "strategy of seed {seed}");
        }
    }
    assert!(partly_won > 30, "only {partly_won} games were won in part");
}

#[test]
fn settling_is_preferred_to_leaving() {
    // State 0 can leave the mode at once or settle in two steps. State 4 can only leave.
    let mut graph = Graph::new(5);
    graph.add_action(0, [3]);
    let settle = graph.add_action(0, [1]);
    for (state, next) in [(1, 2), (2, 2), (3, 3), (4, 3)] {
        graph.add_action(state, [next]);
    }
    let modes = [Mode::new(graph.set([0, 1, 2, 4]), vec![graph.set([2])])];
    for algorithm in ALGORITHMS {
        let solution = solve_mode_target(&graph, &modes, algorithm).unwrap();
        assert_eq!(solution.strategies[0].action(0), Some(settle));
        assert_eq!(solution.won_by_leaving, graph.set([4]));
    }
}

#[test]
fn an_environment_that_cannot_move_loses() {
    let mut graph = Graph::new(2);
    graph.add_action(0, [0]);
    let corner = graph.add_action(0, []);
    for algorithm in ALGORITHMS {
        let modes = [Mode::new(graph.set(0..2), Vec::new())];
        let solution = solve_mode_target(&graph, &modes, algorithm).unwrap();
        assert_eq!((bits(&solution.winning), solution.strategies[0].action(0)), (1, Some(corner)));
    }
}

#[test]
fn overlapping_modes_are_refused() {
    let graph = Graph::new(3);
    let modes = [[0], [1], [1]].map(|states| Mode::new(graph.set(states), Vec::new()));
    let refusal = solve_mode_target(&graph, &modes, Algorithm::Mt).err();
    assert_eq!(refusal, Some(Error::OverlappingModes(1, 2)));
}
