//! Something that is allowed, but seldom meant.

use std::fmt;

/// A remark about a problem or its controller, which changes neither.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// A name for programs, such as `unused-input`. `docs/diagnosis.md` lists them all.
    pub kind: &'static str,
    /// One sentence for the user.
    pub message: String,
}

impl Warning {
    /// A warning of this kind.
    pub fn new(kind: &'static str, message: String) -> Self {
        Self { kind, message }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
