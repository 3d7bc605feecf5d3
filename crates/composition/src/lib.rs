//! The game of a gridded plant and its mode automaton.
//!
//! A game state is a context and a cell. The product is never built: each context keeps a cell
//! set, and the plant's `Pre` runs on the cells in which a step may safely end.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod front;
mod game;
mod growth;
mod labels;
mod plan;
mod states;
mod view;
mod zones;

pub use game::{Composition, Settings};
pub use labels::Labels;
pub use plan::Plan;
pub use states::States;
pub use zones::{Arrival, Zone, zones};
