use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Verdict;
use crate::Cli;
use crate::terminal::say;

const EXAMPLES: &str = "\
Examples:
  source <(modetarget completions bash)
  modetarget completions zsh > _modetarget";

/// Print a script that completes commands and options in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Result<Verdict> {
        // The generator panics if a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "modetarget", &mut script);
        say(String::from_utf8_lossy(&script).trim_end())?;
        Ok(Verdict::Done)
    }
}
