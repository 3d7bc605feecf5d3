//! Errors that point into the text they are about.

use std::fmt;
use std::path::Path;

use modetarget_wording::{printable, quoted, shortened};
use unicode_width::UnicodeWidthStr;

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// A stretch of the text being loaded.
///
/// `ron` gives values no positions, but it lends slices of its input. So a span holds a slice's
/// address, which becomes a position once the whole text is at hand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// For a fault that lies in no text.
    pub(crate) const NOWHERE: Self = Self { start: 0, end: 0 };

    pub(crate) fn of(slice: &str) -> Self {
        let start = slice.as_ptr().addr();
        Self { start, end: start + slice.len() }
    }

    /// From the start of `self` to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// Whether `next` starts right where `self` ends.
    pub(crate) fn touches(self, next: Self) -> bool {
        self.end == next.start
    }

    pub(crate) fn fault(self, cause: impl Into<String>) -> Fault {
        Fault { span: self, cause: cause.into() }
    }

    pub(crate) fn fail<T>(self, cause: impl Into<String>) -> Result<T> {
        Err(self.fault(cause))
    }

    /// The parts of `text` before the span, in it and after it.
    pub(crate) fn split(self, text: &str) -> Option<[&str; 3]> {
        let (before, rest) =
            text.split_at_checked(self.start.checked_sub(text.as_ptr().addr())?)?;
        let (inside, after) = rest.split_at_checked(self.end.checked_sub(self.start)?)?;
        Some([before, inside, after])
    }
}

/// A cause and its place, not yet tied to a line.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) span: Span,
    pub(crate) cause: String,
}

impl Fault {
    /// The error for a fault in `text`, which must be the very string that the span came from.
    pub(crate) fn within(self, text: &str) -> ProblemError {
        let place = self.span.split(text).map(|parts| Box::new(Place::new(parts)));
        ProblemError { file: None, place, cause: printable(&self.cause) }
    }
}

/// Why a problem, a scenario or an argument was refused.
///
/// It displays as `file:line:column: cause`, then the line with the place marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProblemError {
    file: Option<String>,
    place: Option<Box<Place>>,
    cause: String,
}

impl ProblemError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Span::NOWHERE.fault(cause).within("")
    }

    /// The same error, naming the file that the text came from.
    #[must_use]
    pub fn in_file(self, path: impl AsRef<Path>) -> Self {
        Self { file: Some(path.as_ref().display().to_string()), ..self }
    }

    /// The same error for a command-line argument, which has no line worth numbering.
    pub(crate) fn in_argument(self) -> Self {
        let Some(place) = &self.place else { return self };
        let argument = format!("{}{}{}", place.before, place.marked, place.after);
        Self::new(format!("in {}: {}", quoted(&argument), self.cause))
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line and the column in characters, both from 1, if the fault has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl fmt::Display for ProblemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (None, Some((line, column))) => write!(f, "{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)?;
        self.place.as_ref().map_or(Ok(()), |place| write!(f, "\n{place}"))
    }
}

impl std::error::Error for ProblemError {}

/// A position, and its line cut to a readable length.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    marked: String,
    after: String,
}

impl Place {
    const CONTEXT: usize = 100;

    fn new([before, marked, after]: [&str; 3]) -> Self {
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let before = match before.char_indices().nth_back(Self::CONTEXT) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let shown = Self::head(marked);
        let after = if shown == marked { Self::head(after) } else { String::new() };
        let [before, marked, after] = [before, shown, after].map(|part| printable(&part));
        Self { line, column, before, marked, after }
    }

    fn head(text: &str) -> String {
        shortened(text.split('\n').next().unwrap_or_default(), Self::CONTEXT)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, before, marked, after, .. } = self;
        let gutter = " ".repeat(line.to_string().len());
        let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
        write!(f, " {line} | {before}{marked}{after}\n {gutter} | {indent}{carets}")
    }
}
