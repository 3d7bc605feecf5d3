//! How much memory and time a problem needs, and refusing one that cannot fit.

use modetarget_abstraction::{CellMap, Estimate, Grid, Slices, Stencils, Storage};
use modetarget_controller::Coding;
use modetarget_problem::Problem;
use modetarget_watch::{Room, room};
use modetarget_wording::Bytes;

use crate::pace::pace;

/// The program itself, its stacks and the problem.
const FIXED_BYTES: u64 = 6 << 20;
/// The cell sets that the solver holds for each context at its peak.
const SETS_PER_CONTEXT: u64 = 12;
/// What each row costs while a context is solved: its place and its marks.
const BYTES_PER_ROW: u64 = 16;

const FIXED_SECONDS: f64 = 0.015;
/// Where stencils are not kept, each pass builds only a few of them, which costs about this share.
const SHARE_IF_NOT_KEPT: f64 = 0.45;

/// Processor seconds, at a [`pace`] of one. Those of `Pre` stand for all the passes, whose number
/// only solving reveals: most of them touch a thin front.
struct Prices {
    stencil_built: f64,
    stretch: f64,
    /// For each stencil that one pass would try, and for each row under it.
    stencil_tried: [f64; 2],
    /// For each game state, and for each row under its box.
    state: [f64; 2],
}

/// Fitted to the benchmark's cases.
const USUAL: Prices = Prices {
    stencil_built: 20e-9,
    stretch: 30e-9,
    stencil_tried: [90e-9, 0.0],
    state: [8e-9, 1.6e-9],
};
/// For a search among layouts, which meets many that are worse than any that a user would keep.
const CAUTIOUS: Prices = Prices {
    stencil_built: 55e-9,
    stretch: 800e-9,
    stencil_tried: [0.0, 65e-9],
    state: [10e-9, 0.0],
};

/// What the `fast` algorithm is expected to take.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// The peak memory, in bytes.
    pub bytes: u64,
    /// The time on the threads of the current pool.
    pub seconds: f64,
    /// A cautious price of the sets, and of the stencils if all are kept. It rests on counts alone, so it never varies.
    pub counted_seconds: f64,
}

/// A problem that this machine cannot solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TooLarge {
    /// It needs more memory than there is.
    #[error(
        "the grid has {cells} cells and needs about {} of memory, but only {} is available of {}; \
         use larger steps or narrower ranges", Bytes(*needed), Bytes(room.free), room.limit
    )]
    Memory {
        /// The number of cells.
        cells: u64,
        /// The estimate, in bytes.
        needed: u64,
        /// What is free under the tightest limit.
        room: Room,
    },
    /// It has more cells than any machine could address.
    #[error(
        "the grid has {cells} cells and needs about {} of memory; the limit is {} cells, \
         with each row rounded up to 64", Bytes(*needed), Stencils::MAX_CELLS
    )]
    Cells {
        /// The number of cells.
        cells: u64,
        /// The estimate, in bytes.
        needed: u64,
    },
}

/// Estimates the demand from a sample of the symbolic model.
pub fn demand(problem: &Problem, grid: &Grid) -> Demand {
    let (frozen, slice) = Slices::first(problem, grid);
    let (model, slices) = (Estimate::new(&frozen, &slice), Slices::count(problem) as f64);
    let share = if model.storage == Storage::Kept { 1.0 } else { SHARE_IF_NOT_KEPT };
    let games = contexts(problem) * problem.game_memories() as f64;
    let states = games * problem.cells() as f64;
    let price = |prices: &Prices, share: f64| {
        let with_rows = |[own, per_row]: [f64; 2]| own + per_row * model.rows_per_box;
        let building = prices.stencil_built * model.stencils + prices.stretch * model.stretches;
        let trying = with_rows(prices.stencil_tried) * model.stencils_per_pass;
        share * slices * (building + games * trying) + with_rows(prices.state) * states
    };
    let (_, guiding) = modetarget_guidance::demand(problem, states);
    let work = slices * model.enclosing_seconds + pace() * (price(&USUAL, share) + guiding);
    Demand {
        bytes: memory_for_sets(problem, grid).saturating_add((model.bytes * slices) as u64),
        seconds: pace() * FIXED_SECONDS + work / rayon::current_num_threads() as f64,
        counted_seconds: price(&CAUTIOUS, 1.0),
    }
}

/// The pairs of a location and a mode that can hold in it.
fn contexts(problem: &Problem) -> f64 {
    let per_location = 1 + problem.modes().iter().filter(|mode| mode.location().is_none()).count();
    (problem.automaton.locations.len() * per_location) as f64
}

/// The peak memory without the symbolic model, in bytes.
fn memory_for_sets(problem: &Problem, grid: &Grid) -> u64 {
    let planes = CellMap::planes_for(Coding::of(problem).largest()) as f64;
    let memories = problem.memories() as f64;
    let set = 8.0 * grid.rows() as f64 * grid.row_words() as f64;
    let sets = contexts(problem) * memories * (planes + SETS_PER_CONTEXT as f64) * set;
    let rows = BYTES_PER_ROW as f64 * grid.rows() as f64;
    let states = contexts(problem) * problem.game_memories() as f64 * 8.0 * set;
    let (guiding, _) = modetarget_guidance::demand(problem, states);
    FIXED_BYTES.saturating_add((sets + rows + guiding) as u64)
}

/// Refuses a problem that is sure not to fit.
pub fn check_size(problem: &Problem, grid: &Grid) -> Result<(), TooLarge> {
    let (cells, needed) = (problem.cells(), memory_for_sets(problem, grid));
    if (grid.words() as u64).saturating_mul(64) > Stencils::MAX_CELLS {
        return Err(TooLarge::Cells { cells, needed });
    }
    let Some(room) = room() else { return Ok(()) };
    // The program itself is in memory already. Sampling the model takes longer than a small problem.
    let fits = |needed: u64| needed.saturating_sub(FIXED_BYTES) <= room.free;
    let most = Estimate::most_bytes(&problem.frozen(0)) * Slices::count(problem) as f64;
    let is_open = fits(needed) && !fits(needed.saturating_add(most as u64));
    let needed = if is_open { demand(problem, grid).bytes } else { needed };
    if fits(needed) { Ok(()) } else { Err(TooLarge::Memory { cells, needed, room }) }
}
