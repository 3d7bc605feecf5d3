//! A process for each synthesis.
//!
//! An allocator keeps what earlier work has freed, so only a fresh process has a peak of memory
//! that belongs to one synthesis. The job goes in as JSON. One line of JSON comes back, and after
//! it the controller's file.

use std::ffi::OsString;
use std::fs;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use modetarget_controller::Controller;

use crate::StudyError;
use crate::measurement::{Cause, Job, Measurement};

/// The first line of a worker's answer.
type Verdict = Result<Measurement, String>;

/// A command that does nothing but call [`serve`] on its standard input and output.
#[derive(Clone, Debug)]
pub struct Worker {
    program: PathBuf,
    arguments: Vec<OsString>,
}

impl Worker {
    /// The command with this program and these arguments.
    pub fn new(
        program: impl Into<PathBuf>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Self {
        Self { program: program.into(), arguments: arguments.into_iter().map(Into::into).collect() }
    }

    pub(crate) fn measure(&self, job: &Job) -> Result<(Measurement, Controller), Cause> {
        let program = self.program.display();
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child =
            command.spawn().map_err(|error| format!("cannot start {program}: {error}"))?;
        let request = serde_json::to_vec(job)?;
        let sent = child.stdin.take().map_or(Ok(()), |mut input| input.write_all(&request));
        let output = child.wait_with_output()?;
        if !output.status.success() {
            return Err(format!("{program} ended with {}", output.status).into());
        }
        sent?;
        read_answer(&output.stdout)
    }
}

/// Does one job for the study that started this process as its [`Worker`].
pub fn serve(input: impl Read, output: impl Write) -> Result<(), StudyError> {
    answer(input, BufWriter::new(output)).map_err(StudyError::Pipe)
}

fn answer(input: impl Read, mut output: impl Write) -> io::Result<()> {
    let job: Job = serde_json::from_reader(input)?;
    let result = job.measure();
    let verdict: Verdict = match &result {
        Ok((measurement, _)) => {
            Ok(Measurement { peak_memory_bytes: peak_memory(), ..*measurement })
        }
        Err(cause) => Err(cause.to_string()),
    };
    writeln!(output, "{}", serde_json::to_string(&verdict)?)?;
    if let Ok((_, controller)) = result {
        controller.write_to(&mut output)?;
    }
    output.flush()
}

pub(crate) fn read_answer(mut answer: &[u8]) -> Result<(Measurement, Controller), Cause> {
    let mut line = String::new();
    answer.read_line(&mut line)?;
    let verdict: Verdict = serde_json::from_str(&line)?;
    Ok((verdict?, Controller::from_bytes(answer)?))
}

/// The most bytes that this process has had resident, where the system tells, as Linux does.
fn peak_memory() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = field.trim().strip_suffix("kB")?.trim().parse().ok()?;
    Some(kibibytes * 1024)
}
