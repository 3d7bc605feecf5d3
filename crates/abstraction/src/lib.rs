//! The plant on a grid: cell sets, successor boxes, progress groups and the plant's `Pre`.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod cell_map;
mod cell_set;
mod grid;

pub use cell_map::CellMap;
pub use cell_set::CellSet;
pub use grid::{Cell, Grid};
