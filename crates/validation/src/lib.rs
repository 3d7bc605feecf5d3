//! Closed-loop simulation and the independent checker. Neither knows anything of the solver.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod names;
mod plant;
mod point;
mod simulation;

pub use plant::{Hold, Motion, NoMotion, Plant};
pub use simulation::{
    Environment, Failure, MAX_STEPS, Outcome, Run, Sample, SimulationError, Start, simulate,
};
