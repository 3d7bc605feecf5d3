//! From a problem to a controller, or to the reason why there is none.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod diagnosis;
mod goal;
mod memory;
mod phrases;
mod pipeline;
mod slugs;
mod subgame;
mod table;
mod warnings;

pub use diagnosis::{Diagnosis, Finding, Kind, diagnose};
pub use memory::{TooLarge, check_size, memory_needed};
pub use modetarget_solver::Algorithm;
pub use pipeline::{
    Options, Progress, Statistics, Synthesis, synthesize, synthesize_with_progress,
};
pub use slugs::{SlugsError, write_slugs};
pub use warnings::warnings;
