//! A scripted run of the real plant.

use modetarget_controller::Controller;
use modetarget_problem::Scenario;
use modetarget_validation::{Environment, Outcome, Run, Start, simulate};

use crate::StudyError;
use crate::folder::Folder;

/// A run that ends settled in a target, and the scenario file behind it.
pub(crate) struct Drive {
    scenario: String,
    pub(crate) run: Run,
    /// When the run entered its last target.
    pub(crate) since: f64,
    /// That target's index within its mode.
    pub(crate) target: usize,
}

impl Drive {
    /// Plays a scenario from the state `from`. A run that does not settle is an error.
    pub(crate) fn play(
        controller: &Controller,
        scenario: String,
        from: &[f64],
        seconds: f64,
    ) -> Result<Self, StudyError> {
        let problem = &controller.problem;
        let script = Scenario::parse(&scenario, problem).map_err(failed)?;
        let start = Start { location: 0, state: from.to_vec() };
        let steps = (seconds / problem.sampling_time).round() as usize;
        let run =
            simulate(controller, &start, Environment::Scripted(&script), steps).map_err(failed)?;
        match run.outcome {
            Outcome::Settled { since, target } => Ok(Self { scenario, run, since, target }),
            _ => Err(failed(run.summary(problem))),
        }
    }

    pub(crate) fn write(&self, controller: &Controller, folder: &Folder) -> Result<(), StudyError> {
        folder.text("scenario.ron", &self.scenario)?;
        folder.write("run.csv", |out| self.run.write_csv(&controller.problem, out))
    }
}

fn failed(cause: impl ToString) -> StudyError {
    StudyError::ClosedLoop(cause.to_string())
}
