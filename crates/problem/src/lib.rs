//! From the text of a problem file to a checked [`Problem`].
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod arguments;
mod axis;
mod condition;
mod decode;
mod error;
mod expression;
pub mod limits;
mod load;
mod model;
mod ruler;
mod scenario;
mod settings;
mod suggest;
mod syntax;
mod warning;

pub use arguments::{parse_location, parse_setting, parse_state};
pub use axis::{Axis, Ends};
pub use condition::Condition;
pub use error::ProblemError;
pub use model::{
    Automaton, Context, Disturbance, Dynamics, Edge, Goal, Input, Mode, Problem, Source, Switching,
    Time,
};
pub use ruler::Ruler;
pub use scenario::{Event, Scenario};
pub use settings::{AxisSettings, Settings, Written};
pub use warning::Warning;
