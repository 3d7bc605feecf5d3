//! The one error type.

use std::fmt::Display;
use std::io;
use std::path::Path;

use modetarget_controller::write_atomically;

/// Why a call failed. It displays as a message for the user, whose wording may change.
///
/// ```
/// use modetarget::{ErrorKind, Problem};
///
/// let error = Problem::parse("Problem(stats: [])").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Problem);
/// assert!(error.to_string().contains("did you mean `states`?"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A problem or a scenario cannot be read or is not valid, or a name is not in the problem.
    Problem,
    /// The problem does not fit in this machine's memory.
    TooLarge,
    /// No state wins, or `initial` is not covered. The message says why, and what to try.
    NoController,
    /// A controller file cannot be read, is damaged, or comes from a later release.
    ControllerFile,
    /// A controller does not keep its promise. The message names a state at fault.
    Verification,
    /// A start is outside the table, a run too long, or a scenario against the problem's rules.
    Simulation,
    /// A file cannot be written, or its format cannot hold the controller.
    Output,
}

impl Error {
    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl ErrorKind {
    // Not `From`, which would make the other crates' error types a part of this interface.
    pub(crate) fn because(self, cause: impl Display) -> Error {
        Error { kind: self, message: cause.to_string() }
    }
}

/// Writes a file whole or not at all.
pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
) -> Result<(), Error> {
    write_atomically(path, fill).map_err(|cause| {
        ErrorKind::Output.because(format_args!("cannot write {}: {cause}", path.display()))
    })
}
