//! The plant on a grid: cell sets, successor boxes, progress groups and the plant's `Pre`.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod cell_box;
mod cell_map;
mod cell_set;
mod grid;
mod groups;
mod labelling;
mod law;
mod layout;
mod pre;
mod span;
mod successors;
mod tiler;
mod tiling;

pub use cell_box::CellBox;
pub use cell_map::CellMap;
pub use cell_set::CellSet;
pub use grid::{Cell, Grid};
pub use groups::Groups;
pub use labelling::{may, must};
pub use layout::lay_out;
pub use pre::{Instructions, Landing, Marks, Moves, Patch, Query, Record};
pub use successors::{Abstraction, Successor};
