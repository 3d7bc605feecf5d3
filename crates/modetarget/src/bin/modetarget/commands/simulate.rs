use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use modetarget_problem::{Problem, Scenario, parse_location, parse_state};
use modetarget_validation::{DEFAULT_STEPS, Environment, MAX_STEPS, Outcome, Start, simulate};
use modetarget_wording::{counted, quoted};

use super::Verdict;
use crate::input::read_controller;
use crate::output::Output;
use crate::terminal::{note, say, warn};

const EXAMPLES: &str = "\
Examples:
  modetarget simulate cleaning_robot.mtc --from x=1.5,y=6,theta=0 --location dirty12 -o run.csv
  modetarget simulate cleaning_robot.mtc --from x=6,y=6,theta=pi/2 --steps 1000 --seed 7";

/// Run the real plant under a controller, and say whether it meets the goal
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Simulate {
    /// The controller file
    #[arg(value_name = "CONTROLLER.mtc")]
    controller: PathBuf,
    /// The value of each state at the start
    #[arg(long, value_name = "NAME=VALUE,...")]
    from: String,
    /// The location at the start, or the mode if that is an outside signal [default: the first]
    #[arg(long, visible_alias = "mode", value_name = "NAME")]
    location: Option<String>,
    /// The number of samples [default: 200, counted from a scenario's last event]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    steps: Option<usize>,
    /// The seed of the random environment [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// A file of timed switches, resets and disturbances, in place of the random environment
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Write the trace to this file
    #[arg(short, long, value_name = "RUN.csv")]
    output: Option<PathBuf>,
}

impl Simulate {
    pub(super) fn run(&self) -> Result<Verdict> {
        let controller = read_controller(&self.controller)?;
        let problem = &controller.problem;
        let inputs = self.scenario.as_deref().into_iter().chain([&*self.controller]);
        let output = self.output.as_ref().map(|path| Output::new(path, inputs)).transpose()?;
        let scenario = self.scenario.as_ref().map(|path| Scenario::read(path, problem));
        let scenario = scenario.transpose()?;
        let start = Start {
            location: self.location(problem, scenario.as_ref())?,
            state: parse_state(problem, &self.from).context("--from")?,
        };
        if scenario.is_some() && self.seed.is_some() {
            warn("--seed has no effect, since a scenario leaves nothing to chance");
        }
        let random = Environment::Random { seed: self.seed.unwrap_or_default() };
        let environment = scenario.as_ref().map_or(random, Environment::Scripted);
        let steps = self.steps.unwrap_or_else(|| default_steps(problem, scenario.as_ref()));

        let run = simulate(&controller, &start, environment, steps)?;
        let summary = run.summary(problem);
        if let (Some(scenario), Some(last)) = (&scenario, run.samples.last()) {
            warn_of_later_events(scenario, last.time);
        }
        match output {
            Some(output) => {
                output.write(|out| run.write_csv(problem, out))?;
                output.say(format_args!("{summary}\nwrote {}", output.path().display()))?;
            }
            None => say(summary)?,
        }
        let cut_short = run.failed() || run.outcome == Outcome::TooStiff;
        Ok(Verdict::of(!cut_short))
    }

    fn location(&self, problem: &Problem, scenario: Option<&Scenario>) -> Result<usize> {
        let names = &problem.automaton.locations;
        let scripted = scenario.and_then(|scenario| scenario.location);
        let Some(name) = &self.location else {
            if scripted.is_none() && names.len() > 1 {
                note(format_args!(
                    "the run starts in {}; --location chooses another",
                    quoted(&names[0])
                ));
            }
            return Ok(scripted.unwrap_or(0));
        };
        let location = parse_location(problem, name)?;
        match scripted {
            Some(scripted) if scripted != location => {
                bail!(
                    "--location is {}, but the scenario starts in {}",
                    quoted(name),
                    quoted(&names[scripted])
                )
            }
            _ => Ok(location),
        }
    }
}

fn warn_of_later_events(scenario: &Scenario, end: f64) {
    let later = scenario.events.iter().filter(|event| event.at > end).count();
    if later > 0 {
        let events = counted(later as u64, "event");
        warn(format_args!("the run ends at {end} s, before {events} of the scenario"));
    }
}

fn default_steps(problem: &Problem, scenario: Option<&Scenario>) -> usize {
    let last_event = scenario.and_then(|scenario| scenario.events.last());
    let scripted = last_event.map_or(0.0, |event| (event.at / problem.sampling_time).ceil());
    DEFAULT_STEPS.saturating_add(scripted as usize).min(MAX_STEPS)
}
