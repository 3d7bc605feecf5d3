//! Remarks that change no result.

use std::fmt;

/// Something about a problem or its controller that is allowed, but seldom meant. It displays as a
/// sentence for the user, whose wording may change.
///
/// ```
/// let problem = modetarget::Problem::parse(
///     r#"Problem(
///         states: [(name: "x", range: (0, 1), cells: 10)],
///         disturbances: [(name: "wind", range: (-1, 1))],
///         dynamics: Map({"x": "x"}),
///     )"#,
/// )?;
/// assert_eq!(problem.warnings()[0].kind(), "unused-disturbance");
/// # Ok::<(), modetarget::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) modetarget_problem::Warning);

impl Warning {
    /// A name that programs can test for. The manual's page on diagnosis lists them, and later
    /// releases may add more.
    pub fn kind(&self) -> &str {
        self.0.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
