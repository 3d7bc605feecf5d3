//! From the text of a problem file to a checked [`Problem`].
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod axis;
mod model;
mod ruler;

pub use axis::{Axis, Ends};
pub use model::{
    Automaton, Condition, Context, Disturbance, Dynamics, Edge, Goal, Input, Mode, Problem, Source,
    Switching, Time,
};
pub use ruler::Ruler;
