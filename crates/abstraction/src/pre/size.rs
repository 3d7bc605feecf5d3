//! How much memory stencils take, and whether to keep them.

use modetarget_math::Instructions;

use super::builder::Builder;
use super::layout::Layout;
use super::stencil::Stencil;
use super::stencils::Storage;
use crate::enclosure::Dynamics;

/// Stencils that take no more than this, over all dynamics, are kept if half of the free memory holds
/// them.
const AFFORDABLE_BYTES: f64 = (2u64 << 30) as f64;
/// Below this, asking the system what is free takes longer than it is worth.
const SMALL_BYTES: f64 = (32 << 20) as f64;
/// So are those that take no more than this many times what their outlines would.
const LEAST_SAVING: f64 = 4.0;
/// Where a stencil serves fewer cells than this, a search cell by cell loses little.
const SHORT_RUN: f64 = 4.0;
/// If the parts' shares are this many times smaller than the stencils, they are the faster too.
const SAVING_BY_PARTS: f64 = 16.0;
const SAMPLES: usize = 256;

/// What the storage of a game's stencils depends on. The counts are over all its dynamics.
pub(crate) struct Sizes {
    pub(crate) stencils: f64,
    /// The pairs of a block and a choice, and of a cell and a choice.
    pub(crate) outlines: f64,
    pub(crate) pairs: f64,
    /// The tilings of all parts together, for each choice.
    pub(crate) tilings_per_choice: f64,
    pub(crate) axes: usize,
}

impl Sizes {
    /// The storage to use, and the bytes that it takes.
    pub(crate) fn storage(&self) -> (Storage, f64) {
        let kept = self.stencils * size_of::<Stencil>() as f64;
        let by_parts = self.pairs * self.tilings_per_choice * size_of::<u32>() as f64;
        let on_demand = self.outlines * (self.axes * size_of::<[u32; 2]>()) as f64;
        let is_affordable = |bytes: f64| {
            let half_free = || modetarget_watch::room().map(|room| 0.5 * room.free as f64);
            bytes <= SMALL_BYTES.max(LEAST_SAVING * on_demand)
                || bytes <= AFFORDABLE_BYTES && half_free().is_none_or(|free| bytes <= free)
        };
        let suits_parts = self.pairs < SHORT_RUN * self.stencils && self.tilings_per_choice < 0.5;
        let prefers_parts = suits_parts && kept > SMALL_BYTES.max(SAVING_BY_PARTS * by_parts);
        if !prefers_parts && is_affordable(kept) {
            (Storage::Kept, kept)
        } else if suits_parts && is_affordable(by_parts) {
            (Storage::ByParts, by_parts)
        } else {
            (Storage::OnDemand, on_demand)
        }
    }
}

/// Decides by the stencils of a sample of the blocks.
pub(super) fn storage(layout: &Layout, dynamics: &Dynamics, copies: usize) -> Storage {
    let (grid, choices) = (&layout.grid, (dynamics.choices() * copies) as f64);
    let decide = |per_list: f64| {
        let sizes = Sizes {
            stencils: (layout.classes() * layout.own_columns.len()) as f64 * choices * per_list,
            outlines: (layout.bands.count() * grid.row_words()) as f64 * choices,
            pairs: grid.rows() as f64 * f64::from(grid.row_cells()) * choices,
            tilings_per_choice: dynamics.tilings.len() as f64 / dynamics.choices() as f64,
            axes: grid.axes().len(),
        };
        sizes.storage().0
    };
    if decide(512.0) == Storage::Kept {
        return Storage::Kept;
    }
    let (mut builder, mut stencils) =
        (Builder::new(layout, dynamics, Instructions::Best), Vec::new());
    for sample in 0..SAMPLES {
        let pick =
            |dimension: usize, count: usize| crate::sampling::index(sample, dimension, count);
        let band = layout.bands.band(pick(0, layout.classes()) * layout.class_bands);
        let cells = builder.move_to(band, layout.own_columns[pick(2, layout.own_columns.len())]);
        builder.add(pick(1, dynamics.choices()), &cells, &mut stencils);
    }
    decide(stencils.len() as f64 / SAMPLES as f64)
}
