//! Diagnoses, warnings and the slugs export, each on problems small enough to check by eye.

mod diagnoses;
mod manual;
mod problems;
mod slugs;
mod slugsin;
mod suggestions;
mod warnings;

use modetarget_problem::Problem;
use modetarget_synthesis::{Diagnosis, Options, Synthesis, diagnose, synthesize};

fn parse(text: &str) -> Problem {
    Problem::parse(text, &[]).unwrap_or_else(|error| panic!("{error}"))
}

fn solve(problem: &Problem, options: &Options) -> Synthesis {
    synthesize(problem, options).expect("the problem is small")
}

fn diagnosis_of(text: &str, options: &Options) -> Diagnosis {
    diagnose(&solve(&parse(text), options))
}

fn without_groups() -> Options {
    Options { progress_groups: false, ..Options::default() }
}

/// A point on ten cells of width 1 that moves at the given speed, with `u` in -1, 0, 1.
fn line(speed: &str, rest: &str) -> String {
    format!(
        r#"Problem(
            states: [(name: "x", range: (0, 10), cells: 10)],
            inputs: [(name: "u", values: [-1, 0, 1])],
            sampling_time: 1,
            dynamics: Ode({{"x": "{speed}"}}),
            {rest}
        )"#
    )
}
