//! The controllable predecessor of the symbolic model, for 512 cells at once.
//!
//! ```text
//! Pre(S)   = {c : ∃u. Post(c, u) ⊆ S}        Pre_G(S) = {c : ∃u. (c, u) ∈ G and Post(c, u) ⊆ S}
//! ```
//!
//! Only available inputs count, and with `safe_between_samples` only those whose swept box is safe.
//! Neighbouring cells mostly have the same *stencil* `B`, the offsets with `Post(c, u) = c + B`.
//! For those, `{c : c + B ⊆ S} = ⋂_{b ∈ B} (S − b)`, the erosion of `S` by `B`: an AND of shifted
//! words. When `S` changes by `Δ`, only the cells of `Δ − B` can change their answer. A *dirty set*
//! holds those.

mod bands;
mod builder;
mod by_parts;
mod dirty_set;
mod encoding;
mod halo;
mod kernel;
mod layout;
mod news;
mod outlines;
mod padded_set;
mod pass;
mod planes;
mod search;
mod shapes;
mod size;
mod stack;
mod stencil;
mod stencils;
mod stored;
mod update;
mod windows;
mod words;

use modetarget_math::Instructions;
use rayon::prelude::*;

pub(crate) use self::bands::LANES;
pub use self::dirty_set::DirtySet;
pub use self::padded_set::PaddedSet;
use self::pass::{Notes, Pass};
pub(crate) use self::size::Sizes;
pub use self::stencils::{Stencils, Storage};
use crate::{CellMap, CellSet, Grid, Groups};

/// A pass that tries fewer stencils than this is over before a second thread has woken.
const WORTH_SHARING: usize = 20_000;
/// Each thread gets several shares, since the work is rarely spread evenly over the rows.
const SHARES_PER_THREAD: usize = 16;

/// Some cells of one word of a cell set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patch {
    /// The row.
    pub row: usize,
    /// The word within the row.
    pub column: usize,
    /// The cells.
    pub bits: u64,
}

impl Patch {
    /// The index of the word in its cell set.
    #[inline]
    pub fn word(&self, grid: &Grid) -> usize {
        self.row * grid.row_words() + self.column
    }
}

/// One pass of `Pre`.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// The cells to try.
    pub cells: &'a CellSet,
    /// Of those, only these.
    pub region: Option<&'a CellSet>,
    /// And only those whose number in this map is at most this one.
    pub ceiling: Option<(&'a CellMap, u32)>,
    /// And only where a box may meet a change.
    pub dirty: &'a DirtySet,
    /// The choices to try and their order, in place of all in the order of preference. Their
    /// stencils are built afresh, since those that are kept leave out what no preference can reach.
    pub order: Option<&'a [usize]>,
    /// Where the box must lie.
    pub into: &'a PaddedSet,
    /// Where the cells passed on the way must lie, if that matters. It must not vary along an axis
    /// that `safe` does not read.
    pub passable: Option<&'a PaddedSet>,
    /// The progress groups that the pair must be in.
    pub groups: Groups,
    /// Whether to report the cells that have no such input, instead of those that have one.
    pub failures: bool,
    /// Whether, before `into` last changed, all of `cells` had such an input if `failures` is set,
    /// and none if it is not. Then only the boxes that hold a change need to be tried.
    pub is_incremental: bool,
    /// The instructions to use. The result is the same with any.
    pub instructions: Instructions,
}

/// Where a pass notes each cell's most preferred input that fits.
pub struct Record<'a> {
    /// The numbers of the cells.
    pub codes: &'a mut CellMap,
    /// The number of choice 0. The sum with a choice may wrap around.
    pub first_code: u32,
}

impl Stencils {
    /// Answers a query, line after line. The order of the patches within a line is open.
    pub fn pre(&self, query: &Query, record: Option<Record>) -> Vec<Patch> {
        let bands = query.dirty.bands();
        let (planes, first_code, codes) = match record {
            Some(Record { codes, first_code }) => (codes.planes(), first_code, codes.words_mut()),
            None => (0, 0, &mut [][..]),
        };
        let codes_before =
            |band: usize| self.layout.bands.band(band).row * self.layout.grid.row_words() * planes;
        let mut codes = &mut codes[codes_before(bands.start)..codes_before(bands.end)];
        let pass = |bands, codes: &mut [u64]| {
            kernel::run(Pass::new(self, query, bands, Notes { codes, planes, first_code }))
        };
        let threads = rayon::current_num_threads();
        if threads == 1 || query.dirty.dirty_bands() * self.per_band < WORTH_SHARING {
            return pass(bands, codes);
        }
        let size = bands.len().div_ceil(threads * SHARES_PER_THREAD);
        let share = |start: usize| {
            let end = bands.end.min(start + size);
            (
                start..end,
                codes.split_off_mut(..codes_before(end) - codes_before(start)).unwrap_or_default(),
            )
        };
        let shares: Vec<_> = bands.clone().step_by(size).map(share).collect();
        let shares = shares.into_par_iter().with_max_len(1);
        shares.map(|(bands, codes)| pass(bands, codes)).collect::<Vec<_>>().concat()
    }
}
