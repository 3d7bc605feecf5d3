//! Turns `ron`'s errors into messages about what the writer probably meant.

use ron::Error;
use ron::error::{Position, SpannedError};

use crate::error::{Fault, Span};
use crate::suggest::unknown;

pub(super) fn fault(text: &str, error: &SpannedError) -> Fault {
    let at = offset(text, error.span.start);
    Span::of(&text[at..at]).fault(match &error.code {
        Error::NoSuchStructField { expected, found, .. } => {
            unknown("field", found, expected.iter().copied())
        }
        code => code.to_string(),
    })
}

fn offset(text: &str, position: Position) -> usize {
    let line: usize = text.split_inclusive('\n').take(position.line - 1).map(str::len).sum();
    line + text[line..].chars().take(position.col - 1).map(char::len_utf8).sum::<usize>()
}
