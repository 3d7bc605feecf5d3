use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use modetarget_abstraction::lay_out;
use modetarget_problem::{Axis, Ends, Goal, Input, Problem, Switching};
use modetarget_synthesis::{check_size, memory_needed};
use modetarget_wording::{Bytes, counted, first_and_last, printable, rounded, shown};

use super::Verdict;
use crate::input::Constants;
use crate::terminal::say;

const EXAMPLES: &str = "\
Examples:
  modetarget check vehicle.ron
  modetarget check vehicle.ron --set eta=0.02";

/// Validate a problem file, and print its grid and the memory that it will need
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Check {
    /// The problem file
    #[arg(value_name = "PROBLEM.ron")]
    problem: PathBuf,
    #[command(flatten)]
    constants: Constants,
}

impl Check {
    pub(super) fn run(&self) -> Result<Verdict> {
        let problem = self.constants.read_problem(&self.problem)?;
        let grid = lay_out(&problem);
        check_size(&problem, &grid).with_context(|| self.problem.display().to_string())?;

        let mut lines =
            Vec::from_iter(problem.name.as_ref().map(|name| format!("problem  {name}")));
        lines.push(format!("grid     {}", counted(problem.cells(), "cell")));
        lines.extend(problem.axes.iter().map(|axis| format!("         {}", describe_axis(axis))));
        lines.push(format!("inputs   {}", counted(problem.choices() as u64, "choice")));
        lines.extend(
            problem.inputs.iter().map(|input| format!("         {}", describe_input(input))),
        );
        if problem.automaton.switching == Switching::Automaton {
            let locations = counted(problem.automaton.locations.len() as u64, "location");
            let edges = counted(problem.automaton.edges.len() as u64, "edge");
            lines.push(format!("hybrid   {locations}, {edges}"));
        }
        lines.push(format!("goal     {}", describe_goal(&problem)));
        lines.push(format!("memory   about {}", Bytes(memory_needed(&problem, &grid))));
        say(lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n"))?;
        Ok(Verdict::Done)
    }
}

fn describe_axis(axis: &Axis) -> String {
    let ends = match axis.ends {
        Ends::Bounded => ")",
        Ends::Wrap => "), periodic",
        Ends::Clamp => "], saturating",
    };
    let [step, lo, hi] = [axis.step, axis.lo, axis.hi].map(tidy);
    let cells = counted(axis.cells.into(), "cell");
    let error =
        if axis.error > 0.0 { format!(", sensor error {}", axis.error) } else { String::new() };
    format!("{}: {cells} of {step} over [{lo}, {hi}{ends}{error}", axis.name)
}

fn describe_input(input: &Input) -> String {
    format!("{}: {}", input.name, first_and_last(input.values.iter().map(|&value| tidy(value))))
}

/// Eight digits hide the rounding in a computed number.
fn tidy(value: f64) -> String {
    shown(rounded(value, 8))
}

fn describe_goal(problem: &Problem) -> String {
    match &problem.goal {
        Goal::Safety => "stay safe".to_owned(),
        Goal::Reach(target) => format!("reach `{}`", target.text),
        Goal::ReachAndStay(target) => format!("reach and stay in `{}`", target.text),
        Goal::ModeTarget(modes) => {
            let targets = modes.iter().map(|mode| mode.targets.len() as u64).sum();
            format!("{} with {}", counted(modes.len() as u64, "mode"), counted(targets, "target"))
        }
        Goal::Gr1 { assume, guarantee } => format!(
            "GR(1) with {} and {}",
            counted(assume.len() as u64, "assumption"),
            counted(guarantee.len() as u64, "guarantee")
        ),
    }
}
