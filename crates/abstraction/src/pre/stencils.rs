//! The successor boxes of one dynamics, in the form that `Pre` reads.
//!
//! They are kept if they fit in a modest amount of memory. Otherwise each pass computes those that
//! it needs, from the shares of the plant's parts or from the tiles. The result is the same.

use std::sync::Arc;

use modetarget_math::{Instructions, MAX_AXES};
use rayon::prelude::*;

use super::by_parts::{ByParts, LineShares};
use super::layout::Layout;
use super::outlines::Outlines;
use super::stored::Stored;
use super::{DirtySet, PaddedSet};
use crate::enclosure::Dynamics;
use crate::{Abstraction, CellSet};

/// Where a pass gets its stencils.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// They are built once.
    Kept,
    /// The share of each part of the plant is built once, and each pass adds them up.
    ByParts,
    /// They are built in each pass, for the cells and the inputs that may matter.
    OnDemand,
}

#[derive(Debug)]
pub(super) enum Source {
    Kept(Stored),
    ByParts(ByParts),
    OnDemand(Outlines),
}

/// The stencils of every cell.
#[derive(Debug)]
pub struct Stencils {
    pub(super) layout: Arc<Layout>,
    pub(super) dynamics: Arc<Dynamics>,
    pub(super) source: Source,
    /// Roughly how many stencils a pass may try for one band.
    pub(super) per_band: usize,
    /// The largest extents of the boxes, if news of changes is of use.
    pub(super) extents: Option<[u32; MAX_AXES]>,
}

impl Stencils {
    /// The most cells that a grid may have, so that a stencil has room for any offset.
    pub const MAX_CELLS: u64 = 1 << 34;

    /// The stencils of one of an abstraction's distinct dynamics.
    pub fn new(abstraction: &Abstraction, dynamics: usize) -> Self {
        Self::with(abstraction, dynamics, None, Instructions::Best)
    }

    /// [`Self::new`], with the choices that it would make itself.
    pub fn with(
        abstraction: &Abstraction,
        dynamics: usize,
        storage: Option<Storage>,
        instructions: Instructions,
    ) -> Self {
        let (all, copies) =
            (std::slice::from_ref(&abstraction.preference), abstraction.dynamics.len());
        Self::build(abstraction, dynamics, all, copies, storage, instructions).remove(0)
    }

    /// [`Self::new`] for each of some lists that share the choices out, in a game with `copies`
    /// dynamics in all. They have one layout, and so can share padded sets and dirty sets.
    pub(crate) fn of_bundles(
        abstraction: &Abstraction,
        dynamics: usize,
        bundles: &[Vec<usize>],
        copies: usize,
    ) -> Vec<Self> {
        Self::build(abstraction, dynamics, bundles, copies, None, Instructions::Best)
    }

    fn build(
        abstraction: &Abstraction,
        dynamics: usize,
        bundles: &[Vec<usize>],
        copies: usize,
        storage: Option<Storage>,
        instructions: Instructions,
    ) -> Vec<Self> {
        let (grid, dynamics) = (&abstraction.grid, &abstraction.dynamics[dynamics]);
        let layout = Arc::new(Layout::new(grid, dynamics, abstraction.sweep, true));
        let storage = storage.unwrap_or_else(|| super::size::storage(&layout, dynamics, copies));
        if storage == Storage::Kept {
            let stored: Vec<_> = bundles
                .par_iter()
                .map(|preference| Stored::new(&layout, dynamics, preference, instructions))
                .collect();
            let extents = Stored::extents(&stored);
            let kept = |stored: Stored| {
                let per_band =
                    stored.count() / layout.classes() * grid.row_words() / layout.own_columns.len();
                let (layout, dynamics) = (layout.clone(), dynamics.clone());
                Self { layout, dynamics, source: Source::Kept(stored), per_band, extents }
            };
            return stored.into_iter().map(kept).collect();
        }
        let layout = Arc::new(Layout::new(grid, dynamics, abstraction.sweep, false));
        let shares = (storage == Storage::ByParts && LineShares::suit(&layout, dynamics))
            .then(|| LineShares::all(&layout, dynamics));
        let unkept = |preference: &Vec<usize>| {
            let per_band = 64 * grid.row_words() * preference.len();
            let source = match &shares {
                Some(shares) => Source::ByParts(ByParts::new(&layout, shares.clone(), preference)),
                None => Source::OnDemand(Outlines::new(&layout, dynamics, preference)),
            };
            Self {
                layout: layout.clone(),
                dynamics: dynamics.clone(),
                source,
                per_band,
                extents: None,
            }
        };
        bundles.iter().map(unkept).collect()
    }

    /// Where they come from. Shares that cannot be kept by parts are built on demand.
    pub fn storage(&self) -> Storage {
        match self.source {
            Source::Kept(_) => Storage::Kept,
            Source::ByParts(_) => Storage::ByParts,
            Source::OnDemand(_) => Storage::OnDemand,
        }
    }

    /// `set` in the form that [`Self::pre`] reads, and the cells that may have an input into it. No
    /// box is empty, so `Pre(∅) = ∅`, and a small set is a change to the empty one.
    pub fn padded_and_readers(&self, set: &CellSet) -> (PaddedSet, DirtySet) {
        let (grid, mut dirty) = (&self.layout.grid, DirtySet::all(&self.layout.grid));
        if set.words().iter().filter(|&&word| word != 0).count() > grid.words() / 16 {
            return (self.padded(set), dirty);
        }
        let mut padded = PaddedSet::empty(&self.layout.halo);
        dirty.clear();
        self.update(&mut padded, &mut dirty, &set.patches(grid), &|patch| patch.bits);
        (padded, dirty)
    }

    /// `set` in the form that [`Self::pre`] reads.
    pub fn padded(&self, set: &CellSet) -> PaddedSet {
        PaddedSet::new(&self.layout.grid, &self.layout.halo, set)
    }
}
