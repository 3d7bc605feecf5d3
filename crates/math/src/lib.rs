//! Intervals, expressions, derivatives and validated flow enclosures.
//!
//! Everything here *encloses*: for a function `f` and a box `X`, the result holds
//! `{f(x) : x ∈ X}` in exact arithmetic, or else is undefined. Only [`Expr::value`] and
//! [`Predicate::holds`] work in plain floating point.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

// Loops over lanes use indices, and calls in them use closures, so that they become vector code.
#![allow(clippy::needless_range_loop, clippy::redundant_closure)]

mod bounds;
mod derivative;
mod elementary;
mod expr;
mod flow;
mod instructions;
mod interval;
mod lanes;
mod linear;
mod node;
mod operations;
mod point;
mod power;
mod program;
mod region;
mod rounding;
mod sinc;
mod step;
mod substitution;
mod table;
mod tape;
mod taylor;

pub use expr::{Binary, Comparison, Expr, Predicate, Unary, Variable};
pub use flow::{
    CellMotion, Domain, Enclosure, Ends, Flow, INEQUALITIES_MAY_BE_TIGHTER, Motion, Obstacle,
    Outcome, Path, Plant, TaylorEnclosure, TaylorMotion,
};
pub use instructions::{Instructions, Kernel};
pub use interval::Interval;
pub use lanes::BATCH;
pub use operations::counting;
pub use point::Point;
pub use region::{Placement, Region};
pub use step::Step;
pub use table::Table;

/// The most state variables that a plant may have.
pub const MAX_AXES: usize = 12;

/// `x` rounded down. Without CPU flags `f64::floor` is a call, and this is two instructions.
#[inline]
pub fn floor(x: f64) -> i64 {
    let truncated = x as i64;
    truncated.saturating_sub(i64::from(truncated as f64 > x))
}
