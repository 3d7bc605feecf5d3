//! Random plants, modes and targets, drawn as in the paper's last appendix.

use fastrand::Rng;
use nalgebra::{Matrix2, Vector2};

use crate::rectangle::Rectangle;

const STATES: [&str; 2] = ["x1", "x2"];

/// The disjoint boxes from which the modes are drawn.
const MODE_SETS: [Rectangle; 15] = [
    Rectangle([(-5.0, -3.25), (-1.0, 2.0)]),
    Rectangle([(-2.0, 0.2), (1.0, 4.0)]),
    Rectangle([(3.0, 6.0), (-2.0, -0.25)]),
    Rectangle([(-5.0, -2.5), (3.25, 5.0)]),
    Rectangle([(3.5, 5.0), (0.0, 2.5)]),
    Rectangle([(0.0, 2.0), (4.5, 6.0)]),
    Rectangle([(-2.0, 0.0), (-2.0, -1.25)]),
    Rectangle([(-2.0, 0.0), (-1.0, 0.5)]),
    Rectangle([(0.25, 2.0), (-1.0, 0.5)]),
    Rectangle([(0.7, 2.0), (1.5, 4.0)]),
    Rectangle([(3.5, 5.0), (-6.0, -3.0)]),
    Rectangle([(-6.0, -3.0), (-6.0, -3.0)]),
    Rectangle([(0.25, 2.0), (-6.0, -3.0)]),
    Rectangle([(3.0, 6.0), (3.0, 6.0)]),
    Rectangle([(-2.0, 0.0), (-6.0, -3.0)]),
];

/// The game of one system with some modes, of which the last has extra targets.
pub(super) struct Game {
    a: Matrix2<f64>,
    b: Vector2<f64>,
    /// Each mode and its targets.
    modes: Vec<(Rectangle, Vec<Rectangle>)>,
}

impl Game {
    /// The plant depends on `system` alone, and more extra targets add to those that fewer give.
    /// So the games along one curve differ in nothing else.
    pub(super) fn draw(system: u64, modes: usize, extra_targets: usize) -> Self {
        let mut rng = Rng::with_seed(system);
        let mut entry = |_, _| rounded(uniform(&mut rng, -1.0, 1.0));
        let (a, b) = (Matrix2::from_fn(&mut entry), Vector2::from_fn(&mut entry));

        let mut rng = Rng::with_seed(rng.u64(..).wrapping_add(modes as u64));
        let scale = uniform(&mut rng, 0.75, 0.8);
        let mut unused = MODE_SETS.to_vec();
        let draw_mode = |_| {
            // Drawing a `usize` would make the games depend on the machine's word size.
            let mode = unused.remove(rng.u32(..unused.len() as u32) as usize);
            (mode, vec![mode.scaled(scale).map(rounded)])
        };
        let mut modes: Vec<_> = (0..modes).map(draw_mode).collect();
        if let Some((mode, targets)) = modes.last_mut() {
            targets.extend((0..extra_targets).map(|_| {
                let scaled = mode.scaled(uniform(&mut rng, 0.3, 0.9));
                scaled.map(|bound| rounded(bound + uniform(&mut rng, -0.4, 0.4)))
            }));
        }
        Self { a, b, modes }
    }

    /// The problem file, for cells of side `step`.
    pub(super) fn problem(&self, name: &str, step: f64) -> String {
        let a = [0, 1].map(|row| [self.a[(row, 0)], self.a[(row, 1)]]);
        let b = [0, 1].map(|row| [self.b[row]]);
        let modes: String = self.modes.iter().zip(1..).map(mode_text).collect();
        format!(
            r#"// A random linear plant, with the sets of Balkan, Vardi and Tabuada, "Mode-Target Games".
// The grid, the input's step and the sampling time are this project's choices.
Problem(
    name: "{name}",
    states: [
        (name: "x1", range: (-6, 6), step: {step}),
        (name: "x2", range: (-6, 6), step: {step}),
    ],
    inputs: [(name: "u", range: (-4, 4), step: 0.5)],
    sampling_time: 0.5,
    dynamics: Linear(a: {a:?}, b: {b:?}),
    goal: ModeTarget([
{modes}    ]),
)
"#
        )
    }
}

fn mode_text(((mode, targets), number): (&(Rectangle, Vec<Rectangle>), usize)) -> String {
    let line = |target: &Rectangle| format!("            \"{}\",\n", target.predicate(STATES));
    let (when, targets) = (mode.predicate(STATES), targets.iter().map(line).collect::<String>());
    format!("        (name: \"mode{number}\", when: \"{when}\", targets: [\n{targets}        ]),\n")
}

fn uniform(rng: &mut Rng, lo: f64, hi: f64) -> f64 {
    lo + (hi - lo) * f64::from(rng.u32(..)) / f64::from(u32::MAX)
}

/// Three decimals keep the files readable.
fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

#[cfg(test)]
mod tests {
    use modetarget_problem::Problem;

    use super::*;

    #[test]
    fn all_the_mode_sets_fit_in_one_problem() {
        // The loader refuses modes that overlap.
        let problem = Problem::parse(&Game::draw(1, 15, 10).problem("", 0.5), &[]).unwrap();
        let targets: Vec<_> = problem.modes().iter().map(|mode| mode.targets.len()).collect();
        assert_eq!(targets, [[1; 14].as_slice(), &[11]].concat());
    }

    #[test]
    fn games_along_a_curve_differ_only_in_their_extra_targets() {
        let (few, mut many) = (Game::draw(7, 6, 2), Game::draw(7, 6, 10));
        many.modes[5].1.truncate(3);
        assert_eq!(few.problem("", 0.1), many.problem("", 0.1));
        assert_eq!((few.a, few.b), (Game::draw(7, 9, 0).a, Game::draw(7, 3, 0).b));
        assert_ne!(few.a, Game::draw(8, 6, 2).a);
    }

    #[test]
    fn draws_keep_to_the_papers_ranges() {
        for game in (1..=20).map(|system| Game::draw(system, 9, 0)) {
            assert!(game.a.amax() <= 1.0 && game.b.amax() <= 1.0);
            for (mode, targets) in game.modes {
                for ((lo, hi), (from, to)) in mode.0.into_iter().zip(targets[0].0) {
                    assert!((0.748..=0.802).contains(&((to - from) / (hi - lo))));
                    assert!((from + to - lo - hi).abs() < 0.002);
                }
            }
        }
    }
}
