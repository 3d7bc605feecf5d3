//! The three algorithms on the same problems.

use std::sync::atomic::{AtomicU64, Ordering};

use modetarget_controller::{Controller, Sheet};
use rayon::prelude::*;

use crate::folder::Folder;
use crate::measurement::{Contender, Job, Measurement};
use crate::{StudyError, Worker};

/// Where a study runs its problems and puts its files.
pub(crate) struct Bench<'a> {
    pub(crate) folder: Folder,
    pub(crate) worker: Option<&'a Worker>,
    pub(crate) progress: &'a (dyn Fn(u64, u64) + Sync),
}

/// A problem to compare the algorithms on.
pub(crate) struct Instance {
    /// The name of its file.
    pub(crate) file: String,
    pub(crate) text: String,
    pub(crate) progress_groups: bool,
}

/// The costs of one winning set, on which all the algorithms agree.
pub(crate) struct Comparison {
    /// In the order of [`Contender::ALL`].
    pub(crate) measurements: Vec<Measurement>,
    /// The table that `fast` made.
    pub(crate) controller: Controller,
}

impl Bench<'_> {
    /// Writes each instance's file and solves it in every way. Winning sets that differ are an error.
    pub(crate) fn compare(&self, instances: &[Instance]) -> Result<Vec<Comparison>, StudyError> {
        for instance in instances {
            self.folder.text(&instance.file, &instance.text)?;
        }
        let (done, total) = (AtomicU64::new(0), (instances.len() * Contender::ALL.len()) as u64);
        (self.progress)(0, total);
        let compare = |instance| {
            let runs = Contender::ALL.into_par_iter().map(|algorithm| {
                let run = self.solve(instance, algorithm);
                (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, total);
                run
            });
            Comparison::of(&instance.file, runs.collect::<Result<_, _>>()?)
        };
        instances.par_iter().with_max_len(1).map(compare).collect()
    }

    fn solve(
        &self,
        instance: &Instance,
        algorithm: Contender,
    ) -> Result<(Measurement, Controller), StudyError> {
        let Instance { file, text, progress_groups } = instance;
        let job = Job { problem: text.clone(), algorithm, progress_groups: *progress_groups };
        let run = self.worker.map_or_else(|| job.measure(), |worker| worker.measure(&job));
        run.map_err(|cause| StudyError::Unsolved {
            problem: file.clone(),
            cause: cause.to_string(),
        })
    }
}

impl Comparison {
    /// What the runs cost, if each has the winning set of the first.
    pub(crate) fn of(
        file: &str,
        mut runs: Vec<(Measurement, Controller)>,
    ) -> Result<Self, StudyError> {
        let measurements: Vec<_> = runs.iter().map(|(measurement, _)| *measurement).collect();
        let (reference, controller) = runs.remove(0);
        for (measurement, other) in &runs {
            if measurement.winning != reference.winning || !same_support(other, &controller) {
                let algorithm = measurement.algorithm.label();
                return Err(StudyError::Disagreement { problem: file.to_owned(), algorithm });
            }
        }
        Ok(Self { measurements, controller })
    }

    pub(crate) fn by(&self, algorithm: Contender) -> &Measurement {
        &self.measurements[algorithm as usize]
    }

    /// How many times more of a cost GR(1)-Emb has than MT.
    pub(crate) fn ratio(&self, cost: impl Fn(&Measurement) -> f64) -> f64 {
        cost(self.by(Contender::Gr1Emb)) / cost(self.by(Contender::Mt))
    }
}

fn same_support(first: &Controller, second: &Controller) -> bool {
    let support = |sheet: &Sheet| (sheet.context, sheet.memory, sheet.codes.support());
    first.grid == second.grid
        && first.sheets.iter().map(support).eq(second.sheets.iter().map(support))
}
