//! A parsed expression, with the measures that the limits need.

use modetarget_math::{Expr, Predicate};

#[derive(Clone, Debug)]
pub(super) enum Tree {
    Number(Expr),
    Truth(Predicate),
}

/// A number or a predicate. Terms share subtrees, so its measures are kept rather than counted.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(super) tree: Tree,
    pub(super) measure: Measure,
}

impl From<Expr> for Value {
    fn from(leaf: Expr) -> Self {
        Self { tree: Tree::Number(leaf), measure: Measure::LEAF }
    }
}

impl From<Predicate> for Value {
    fn from(leaf: Predicate) -> Self {
        Self { tree: Tree::Truth(leaf), measure: Measure::LEAF }
    }
}

/// The depth and the number of nodes of a tree, with shared subtrees counted at each use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measure {
    pub(super) depth: usize,
    pub(super) size: usize,
}

impl Measure {
    pub(super) const LEAF: Self = Self { depth: 1, size: 1 };

    /// The measure of this node once it has one more child.
    pub(super) fn with(self, child: Self) -> Self {
        Self { depth: self.depth.max(child.depth + 1), size: self.size.saturating_add(child.size) }
    }
}
