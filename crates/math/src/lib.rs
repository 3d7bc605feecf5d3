//! Intervals, expressions, derivatives and validated flow enclosures.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod expr;
mod point;

pub use expr::{Binary, Comparison, Expr, Predicate, Unary, Variable};
pub use point::Point;

/// The most state variables that a plant may have.
pub const MAX_AXES: usize = 12;
