//! Arguments that several commands share, and loading what they name.

use std::path::Path;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use modetarget_controller::Controller;
use modetarget_problem::{Problem, parse_setting};
use modetarget_synthesis::{Options, Progress, Synthesis, synthesize_with_progress};

use crate::progress::Bar;
use crate::terminal;

#[derive(Args)]
pub(crate) struct Constants {
    /// Override a constant of the problem; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_setting)]
    overrides: Vec<(String, f64)>,
}

impl Constants {
    /// Reads a problem file, and prints its warnings.
    pub(crate) fn read_problem(&self, path: &Path) -> Result<Problem> {
        let problem = Problem::read(path, &self.overrides)?;
        problem.warnings().iter().for_each(terminal::warn);
        Ok(problem)
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Algorithm {
    /// The mode-target fixed point, organised for speed
    #[default]
    Fast,
    /// The plain mode-target algorithm
    Mt,
    /// The embedding in a GR(1) game
    Gr1Emb,
}

impl From<Algorithm> for modetarget_synthesis::Algorithm {
    fn from(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Fast => Self::Fast,
            Algorithm::Mt => Self::Mt,
            Algorithm::Gr1Emb => Self::Gr1Emb,
        }
    }
}

/// What turns a problem file into a game.
#[derive(Args)]
pub(crate) struct Game {
    #[command(flatten)]
    pub(crate) constants: Constants,
    /// Do not use the fact that a bounded state cannot grow for ever
    #[arg(long)]
    no_progress_groups: bool,
}

impl Game {
    pub(crate) fn options(&self) -> Options {
        Options { progress_groups: !self.no_progress_groups, ..Options::default() }
    }
}

pub(crate) fn read_controller(path: &Path) -> Result<Controller> {
    Controller::read(path).with_context(|| path.display().to_string())
}

/// Synthesises the problem from the file at `path`, with a progress bar.
pub(crate) fn synthesize(path: &Path, problem: &Problem, options: &Options) -> Result<Synthesis> {
    let bar = Bar::new();
    let report = |progress| match progress {
        Progress::Enclosing { done, total } => bar.show("enclosing the flow", done, Some(total)),
        Progress::Solving(steps) => bar.show("solving", steps, None),
    };
    synthesize_with_progress(problem, options, &report).with_context(|| path.display().to_string())
}
