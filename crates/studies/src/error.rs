//! Why a study stops.

use std::io;
use std::path::PathBuf;

/// Why a study stopped. The files that it had finished stay.
#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    /// A file or the folder could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file or the folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A synthesis gave no result.
    #[error("cannot solve {problem}: {cause}")]
    Unsolved {
        /// The problem's file, within the study's folder.
        problem: String,
        /// What went wrong.
        cause: String,
    },
    /// Two algorithms found different winning sets.
    #[error("`{algorithm}` and `fast` have different winning sets for {problem}")]
    Disagreement {
        /// The problem's file, within the study's folder.
        problem: String,
        /// The algorithm that differs from `fast`.
        algorithm: &'static str,
    },
    /// The real plant did not meet its goal under the controller.
    #[error("the closed-loop run failed: {0}")]
    ClosedLoop(String),
    /// A worker process could not read its job or send its answer.
    #[error("the worker lost touch with its study: {0}")]
    Pipe(io::Error),
}

impl StudyError {
    /// Whether the study ran, and one of its checks said no.
    pub fn is_failed_check(&self) -> bool {
        matches!(self, Self::Disagreement { .. } | Self::ClosedLoop(_))
    }
}
