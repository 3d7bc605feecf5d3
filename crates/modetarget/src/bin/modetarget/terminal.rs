//! Results on standard output and diagnostics on standard error. Unlike `println!`, neither panics.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};

/// Prints a result.
pub(crate) fn say(result: impl Display) -> Result<()> {
    let written = io::stdout().write_all(format!("{result}\n").as_bytes());
    unless_unread(written).map(drop).context("cannot write to standard output")
}

/// Prints a diagnostic. If that fails, there is nowhere left to say so.
pub(crate) fn tell(diagnostic: impl Display) {
    io::stderr().write_all(format!("{diagnostic}\n").as_bytes()).ok();
}

pub(crate) fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

pub(crate) fn note(note: impl Display) {
    tell(format_args!("note: {note}"));
}

/// A reader that has seen enough, such as `head`, is no fault and does not change the verdict.
pub(crate) fn unless_unread<T>(written: io::Result<T>) -> io::Result<Option<T>> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(None),
        written => written.map(Some),
    }
}

/// A number with its thousands marked.
pub(crate) fn count(number: u64) -> impl Display {
    indicatif::HumanCount(number)
}

/// A number and a noun that agrees with it.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A name from a file, which must not steer the terminal.
pub(crate) fn printable(name: &str) -> String {
    name.replace(char::is_control, " ")
}
