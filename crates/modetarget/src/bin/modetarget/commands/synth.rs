use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use modetarget_synthesis::{Options, Statistics};
use modetarget_wording::{counted, grouped};
use serde_json::json;

use super::Verdict;
use crate::input::Game;
use crate::output::Output;
use crate::solving::{Remarks, synthesize};
use crate::terminal::note;

const EXAMPLES: &str = "\
Examples:
  modetarget synth cleaning_robot.ron
  modetarget synth vehicle.ron --set eta=0.1 -o fine.mtc --json";

#[derive(Clone, Copy, Default, ValueEnum)]
enum Algorithm {
    /// The mode-target fixed point, organised for speed
    #[default]
    Fast,
    /// The plain mode-target algorithm
    Mt,
    /// The embedding in a GR(1) game
    Gr1Emb,
}

impl From<Algorithm> for modetarget_solver::Algorithm {
    fn from(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Fast => Self::Fast,
            Algorithm::Mt => Self::Mt,
            Algorithm::Gr1Emb => Self::Gr1Emb,
        }
    }
}

/// Synthesise a controller, or say why there is none
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Synth {
    /// The problem file
    #[arg(value_name = "PROBLEM.ron")]
    problem: PathBuf,
    /// The controller file [default: PROBLEM.mtc in the current folder]
    #[arg(short, long, value_name = "OUT.mtc")]
    output: Option<PathBuf>,
    #[command(flatten)]
    game: Game,
    /// The solver; all find the same winning set
    #[arg(long, value_enum, default_value_t)]
    algorithm: Algorithm,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Synth {
    pub(super) fn run(&self) -> Result<Verdict> {
        let start = Instant::now();
        let problem = self.game.constants.read_problem(&self.problem)?;
        let path = self.output.clone().unwrap_or_else(|| named_after(&self.problem));
        let output = Output::new(&path, [&*self.problem])?;
        let options = Options { algorithm: self.algorithm.into(), ..self.game.options() };
        let synthesis =
            synthesize(&problem, &options).with_context(|| self.problem.display().to_string())?;
        let remarks = Remarks::about(&synthesis);

        let succeeded = synthesis.succeeded();
        if succeeded {
            output.write(|out| synthesis.controller.write_to(out))?;
        } else if !output.is_standard() && path.is_file() {
            note(format_args!("{} is from an earlier run, and is left as it was", path.display()));
        }
        let summary = Summary {
            statistics: synthesis.statistics,
            remarks,
            written: succeeded.then_some(output.path()),
            seconds: start.elapsed().as_secs_f64(),
        };
        output.say(if self.json { summary.json() } else { summary.text() })?;
        Ok(Verdict::of(succeeded))
    }
}

fn named_after(problem: &Path) -> PathBuf {
    let mut name = problem.file_stem().unwrap_or_default().to_owned();
    name.push(".mtc");
    name.into()
}

struct Summary<'a> {
    statistics: Statistics,
    remarks: Remarks,
    written: Option<&'a Path>,
    seconds: f64,
}

impl Summary<'_> {
    fn text(&self) -> String {
        let Statistics { cells, inputs, states, winning, won_by_leaving, .. } = self.statistics;
        // Rounded down, so that 100% means all.
        let share = (1000.0 * winning as f64 / states.max(1) as f64).floor() / 10.0;
        let mut lines = vec![
            format!("grid     {}, {}", counted(cells, "cell"), counted(inputs, "input")),
            format!("winning  {} of {} ({share}%)", grouped(winning), counted(states, "state")),
        ];
        if won_by_leaving > 0 {
            lines.push(format!("         {} only by leaving their mode", grouped(won_by_leaving)));
        }
        lines.push(format!("time     {:.3} s", self.seconds));
        lines.extend(self.written.map(|path| format!("wrote    {}", path.display())));
        lines.join("\n")
    }

    fn json(&self) -> String {
        let statistics = &self.statistics;
        let findings = self.remarks.diagnosis.findings.iter().map(|finding| {
            json!({
                "kind": finding.kind.name(),
                "message": finding.message,
                "suggestions": finding.suggestions,
            })
        });
        let warnings = (self.remarks.warnings.iter())
            .map(|warning| json!({ "kind": warning.kind, "message": warning.message }));
        let object = json!({
            "succeeded": self.written.is_some(),
            "output": self.written.map(Path::to_string_lossy),
            "cells": statistics.cells,
            "inputs": statistics.inputs,
            "states": statistics.states,
            "winning": statistics.winning,
            "won_by_leaving": statistics.won_by_leaving,
            "undefined_pairs": statistics.undefined_pairs,
            "pre_steps": statistics.pre_steps,
            "warnings": warnings.collect::<Vec<_>>(),
            "diagnosis": findings.collect::<Vec<_>>(),
            "seconds": {
                "abstraction": statistics.abstraction_seconds,
                "solve": statistics.solve_seconds,
                "total": self.seconds,
            },
        });
        object.to_string()
    }
}
