//! One input's successor box for some cells of a block, as offsets into a padded set.

use std::sync::Arc;

use fearless_simd::prelude::*;

use super::bands::{Block, LANES};
use super::windows::{Corner, Windows};
use super::words::{Wide, Words};
use crate::Groups;
use crate::cell_set::bit_range;

/// It holds for a run of cells along the row, in some lanes. Sixteen bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stencil {
    /// In the low bits the progress groups, and above them the [`Offset`] of the box's corner.
    packed: i64,
    /// In the low byte the lanes, and above them the number of the box's shape.
    shape_and_lanes: u32,
    pub(super) choice: u16,
    /// The first and the last cell of the run.
    pub(super) run: [u8; 2],
}

/// 64 times the words from a block to another place in a padded set, plus the bits into that word.
pub(super) type Offset = i64;

/// All that a stencil needs once its corner has passed.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) cells: Windows,
    pub(super) swept: Option<Swept>,
}

/// The cells passed on the way. They may have thousands of rows, which are kept as a product.
#[derive(Clone, Debug)]
pub(super) struct Swept {
    pub(super) corner: Offset,
    /// The part of the box that lies along the first axes.
    pub(super) layer: Windows,
    /// The words from that layer to each of the others.
    pub(super) other_layers: Arc<[isize]>,
}

impl Swept {
    /// Those of `cells` whose whole box is in the set, if there are any.
    #[inline(always)]
    pub(super) fn fits<W: Words>(&self, corner: Corner, mut cells: W) -> Option<W> {
        for &layer in [0].iter().chain(&*self.other_layers) {
            let word = corner.word.wrapping_add_signed(layer);
            cells = Corner { word, ..corner }.fits(&self.layer, cells)?;
        }
        Some(cells)
    }
}

/// For each set of lanes, all cells of those lanes.
static WHOLE_LANES: [Block; 1 << LANES] = {
    let (mut table, mut entry) = ([[0; LANES]; 1 << LANES], 0);
    while entry < LANES << LANES {
        let (lanes, lane) = (entry / LANES, entry % LANES);
        table[lanes][lane] = 0u64.wrapping_sub(lanes as u64 >> lane & 1);
        entry += 1;
    }
    table
};

const GROUP_BITS: u32 = Groups::IMPOSSIBLE.0.ilog2();

impl Stencil {
    /// A stencil for no lane yet.
    #[inline(always)]
    pub(super) fn new(
        corner: Offset,
        shape: u32,
        groups: Groups,
        choice: usize,
        run: [u8; 2],
    ) -> Self {
        assert!(shape < 1 << 24, "more shapes than fit in memory");
        Self {
            packed: corner << GROUP_BITS | i64::from(groups.0),
            shape_and_lanes: shape << 8,
            choice: choice as u16,
            run,
        }
    }

    #[inline(always)]
    pub(super) fn corner(&self) -> Offset {
        self.packed >> GROUP_BITS
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> Groups {
        Groups(self.packed as u32 & (Groups::IMPOSSIBLE.0 - 1))
    }

    #[inline(always)]
    pub(super) fn shape(&self) -> usize {
        self.shape_and_lanes as usize >> 8
    }

    #[inline(always)]
    pub(super) fn lanes(&self) -> u8 {
        self.shape_and_lanes as u8
    }

    #[inline(always)]
    pub(super) fn add_lanes(&mut self, lanes: u8) {
        self.shape_and_lanes |= u32::from(lanes);
    }

    /// The cells of the run, within a word.
    #[inline(always)]
    pub(super) fn cells(&self) -> u64 {
        bit_range(self.run[0].into(), self.run[1].into())
    }

    /// The cells of the run, in the stencil's lanes.
    #[inline(always)]
    pub(super) fn block<S: Simd>(&self, simd: S) -> Wide<S> {
        Wide::load_array_ref(simd, &WHOLE_LANES[usize::from(self.lanes())]) & self.cells()
    }

    pub(super) fn for_any_choice(self) -> Self {
        Self { choice: 0, ..self }
    }

    /// Whether the two have the same box and groups.
    #[inline(always)]
    pub(super) fn acts_like(&self, other: &Self) -> bool {
        self.packed == other.packed && self.shape() == other.shape()
    }
}
