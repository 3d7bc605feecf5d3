use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use modetarget_controller::Controller;
use modetarget_report::{Finding, Page, write_page};
use modetarget_synthesis::{Options, Synthesis};
use modetarget_wording::Bytes;

use super::Verdict;
use crate::input::{Game, Input};
use crate::output::Output;
use crate::solving::{Remarks, synthesize};
use crate::terminal::{note, warn};

const EXAMPLES: &str = "\
Examples:
  modetarget report cleaning_robot.mtc -o robot.html
  modetarget report vehicle.ron -o vehicle.html";

/// Write an HTML page that shows a controller, or why there is none
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Report {
    /// A controller file or a problem file
    #[arg(value_name = "CONTROLLER.mtc|PROBLEM.ron")]
    input: PathBuf,
    /// The page, which needs no other file and no network
    #[arg(short, long, value_name = "REPORT.html")]
    output: PathBuf,
    #[command(flatten)]
    game: Game,
}

impl Report {
    pub(super) fn run(&self) -> Result<Verdict> {
        let output = Output::new(&self.output, [&*self.input])?;
        let options = Options { record_ranks: true, ..self.game.options() };
        match self.game.read(&self.input)? {
            Input::Controller(controller) => show_stored(&controller, options, &output),
            Input::Problem(problem) => {
                let synthesis = synthesize(&problem, &options);
                let synthesis = synthesis.with_context(|| self.input.display().to_string())?;
                show_synthesis(&synthesis, &output)
            }
        }
    }
}

/// A controller file keeps neither ranks nor timings, so its problem is solved again for them.
fn show_stored(controller: &Controller, options: Options, output: &Output) -> Result<Verdict> {
    controller.problem.warnings().iter().for_each(warn);
    let options = Options { progress_groups: controller.progress_groups, ..options };
    let cause = match synthesize(&controller.problem, &options) {
        Ok(again) if again.controller.sheets == controller.sheets => {
            return show_synthesis(&again, output);
        }
        Ok(_) => "solving its problem again gives another table".to_owned(),
        Err(too_large) => too_large.to_string(),
    };
    let omission =
        format!("the stored table is shown without its progress map, timings and checks: {cause}");
    note(&omission);
    let warnings = controller.problem.warnings().iter().map(ToString::to_string);
    let warnings = warnings.chain([omission]).collect();
    show(&Page { warnings, ..Page::new(controller) }, output)
}

fn show_synthesis(synthesis: &Synthesis, output: &Output) -> Result<Verdict> {
    let Remarks { warnings, diagnosis } = Remarks::about(synthesis);
    let findings = diagnosis.findings.iter().map(|finding| Finding {
        message: &finding.message,
        suggestions: &finding.suggestions,
        sets: &finding.sets,
    });
    let statistics = &synthesis.statistics;
    let page = Page {
        controller: &synthesis.controller,
        ranks: synthesis.ranks.as_deref(),
        solved: synthesis.succeeded(),
        pre_steps: Some(statistics.pre_steps),
        timings: vec![
            ("Abstraction".to_owned(), statistics.abstraction_seconds),
            ("Solving".to_owned(), statistics.solve_seconds),
        ],
        warnings: warnings.iter().map(ToString::to_string).collect(),
        findings: findings.collect(),
    };
    show(&page, output)
}

fn show(page: &Page, output: &Output) -> Result<Verdict> {
    if let Some(written) = output.write(|out| write_page(page, out))? {
        written.thinned.iter().for_each(note);
        output.say(format_args!(
            "wrote {} ({})",
            output.path().display(),
            Bytes(written.bytes as u64)
        ))?;
    }
    Ok(Verdict::of(page.solved))
}
