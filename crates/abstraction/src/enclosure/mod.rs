//! From enclosures of the flow to the successor box of each cell.
//!
//! For each of the plant's `parts` and each input, the grid is cut into *tiles*. A tile bounds the step from all its cells in one
//! of three ways, of which the first that is tight enough is taken:
//!
//! | form | where | a cell's box costs |
//! | --- | --- | --- |
//! | `affine` | the equations are affine; exact shifts stay exact | a dot product |
//! | `polynomial` | they are smooth | a few Horner steps |
//! | `listed` | near a jump, a kink or a `Clamp` end, or they are stiff | an enclosure of its own |
//!
//! Boxes are computed for a *segment* of up to 64 neighbouring cells at once, in vector lanes.

mod affine;
mod budget;
mod candidates;
mod dynamics;
mod forms;
mod judge;
mod limits;
mod line;
mod listed;
mod parts;
mod polynomial;
mod scale;
mod segment;
mod single_cell;
mod steps;
mod tile;
mod tiler;
mod tiling;

pub(crate) use self::candidates::candidate_steps;
pub(crate) use self::dynamics::{Dependence, Dynamics};
pub(crate) use self::limits::LEAST_PROGRESS;
pub(crate) use self::parts::{Part, plant};
pub(crate) use self::polynomial::Across;
pub(crate) use self::scale::true_states;
pub(crate) use self::segment::{Segment, Sink};
pub(crate) use self::steps::{NO_ENCLOSURE, Steps};
pub(crate) use self::tile::Tile;
pub(crate) use self::tiling::Tiling;
