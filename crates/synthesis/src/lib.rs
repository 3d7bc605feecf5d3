//! From a problem to a controller: abstract, compose, solve, and fill the table.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod demand;
mod filter;
mod formula;
mod goal;
mod guided;
mod harmless;
mod pace;
mod permits;
mod pipeline;
mod subgame;
mod table;
mod undefined;
mod vacuity;

pub use demand::{Demand, TooLarge, check_size, demand};
pub use filter::filter;
pub use formula::IdleTrigger;
pub use modetarget_solver::Algorithm;
pub use pipeline::{
    Options, Progress, Statistics, Synthesis, settings, synthesize, synthesize_with_progress,
};
pub use subgame::Subgame;
pub use undefined::undefined_states;
pub use vacuity::{Avoidance, ModeVacuity, Vacuity};
