use std::io;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use modetarget_controller::{self as controller, ExportError, ExportOptions};
use modetarget_synthesis::{SlugsError, write_slugs};

use super::Verdict;
use crate::input::{Game, Input};
use crate::output::Output;
use crate::progress::Bar;
use crate::terminal::counted;

const EXAMPLES: &str = "\
Examples:
  modetarget export cleaning_robot.mtc --format csv -o table.csv
  modetarget export cleaning_robot.mtc --format c -o robot.h
  modetarget export cleaning_robot.ron --format slugs -o robot.slugsin";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// One row for each winning state
    Csv,
    /// A self-contained C99 header
    C,
    /// A no_std Rust module
    Rust,
    /// Dense arrays for NumPy
    Npz,
    /// Static controllers for SCOTS v0.2, one file for each mode
    Scots,
    /// The CSV dialect of dtControl
    Dtcontrol,
    /// The game of a problem file, as a GR(1) specification for slugs
    Slugs,
}

/// Write a controller as source code or in another tool's format
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Export {
    /// The controller file, or for slugs the problem file
    #[arg(value_name = "CONTROLLER.mtc|PROBLEM.ron")]
    input: PathBuf,
    /// The format
    #[arg(long, value_enum)]
    format: Format,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What each name in a C header starts with [default: from the file's name]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    #[command(flatten)]
    game: Game,
}

impl Export {
    pub(super) fn run(&self) -> Result<Verdict> {
        ensure!(self.prefix.is_none() || self.format == Format::C, "--prefix is for --format c");
        let output = Output::new(&self.output, [&*self.input])?;
        match self.format {
            Format::Csv => self.table(controller::Format::Csv, &output),
            Format::C => self.table(controller::Format::C, &output),
            Format::Rust => self.table(controller::Format::Rust, &output),
            Format::Npz => self.table(controller::Format::Npz, &output),
            Format::Scots => self.table(controller::Format::Scots, &output),
            Format::Dtcontrol => self.table(controller::Format::DtControl, &output),
            Format::Slugs => self.specification(&output),
        }?;
        Ok(Verdict::Done)
    }

    fn specification(&self, output: &Output) -> Result<()> {
        let mut options = self.game.options();
        let problem = match self.game.read(&self.input)? {
            Input::Problem(problem) => problem,
            Input::Controller(controller) => {
                options.progress_groups = controller.progress_groups;
                controller.problem
            }
        };
        // A refusal passes as an I/O error, so that the unfinished file is dropped.
        let written = output.write(|out| {
            write_slugs(&problem, &options, out).map_err(|error| match error {
                SlugsError::Io(cause) => cause,
                refusal => io::Error::other(refusal),
            })
        })?;
        written.map_or(Ok(()), |()| output.say(format_args!("wrote {}", output.path().display())))
    }

    fn table(&self, format: controller::Format, output: &Output) -> Result<()> {
        let controller = self.game.read_controller(&self.input)?;
        let result = {
            let bar = Bar::new();
            let progress = bar.track("exporting");
            let options =
                ExportOptions { prefix: self.prefix.as_deref(), progress: Some(&progress) };
            controller.export(format, output.path(), &options)
        };
        let exported = match result {
            Err(ExportError::Io { path, cause }) if path == output.path() => {
                return output.check::<()>(Err(cause)).map(drop);
            }
            result => result?,
        };
        for file in &exported.files {
            output.say(format_args!("wrote {}", file.display()))?;
        }
        exported.table_bytes.map_or(Ok(()), |bytes| {
            output.say(format_args!("the table takes {}", counted(bytes as u64, "byte")))
        })
    }
}
