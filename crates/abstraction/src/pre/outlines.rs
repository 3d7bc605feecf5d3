//! For stencils too many to keep: a span for each block, input and axis that rules most inputs out.
//!
//! An *outline* `O` holds the true shift, rounded down, from anywhere in the block. So the plant goes
//! from the lower corner of cell `c` into `c + O`, and from its upper corner into `c + O + 1`. Both
//! places are in `Post(c, u)`. If either of those boxes misses `S`, then `Post(c, u) ⊈ S`, and the
//! cell's stencil need not be computed.

use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::Simd;
use modetarget_math::{Ends, MAX_AXES};
use rayon::prelude::*;

use super::bands::{Band, Block, LANES};
use super::builder::Builder;
use super::layout::Layout;
use super::padded_set::PaddedSet;
use super::search::Search;
use super::stencil::Stencil;
use super::words::in_any_lane;
use crate::cell_set::bit_range;
use crate::enclosure::{Across, Dynamics};
use crate::span::Span;
use crate::{Cell, CellBox, Groups};

/// No axis is longer, so an offset that is means no more than this one.
const FAR: i64 = 1 << 30;

#[derive(Debug)]
pub(super) struct Outlines {
    preference: Vec<usize>,
    /// For each band, column and choice in that order, the first and the last offset along each axis
    /// in the layout's order.
    spans: Vec<Vec<[i32; 2]>>,
    /// For each block, the rank of the choice that served it last. A search for which any input will
    /// do starts there, which changes its time but not its result.
    hints: Vec<AtomicUsize>,
}

impl Outlines {
    pub(super) fn new(layout: &Layout, dynamics: &Dynamics, preference: &[usize]) -> Self {
        let of_band = |number: usize| {
            let (band, grid, mut across) = (layout.bands.band(number), &layout.grid, Across::BLANK);
            let mut outlines =
                Vec::with_capacity(grid.row_words() * preference.len() * grid.axes().len());
            let mut of_tilings = vec![None; dynamics.tilings.len()];
            let mut block = CellBox::single(grid.row_start(band.row));
            grid.lane_axis().into_iter().for_each(|d| block.count[d] = band.lanes as u32);
            for first in (0..grid.row_cells()).step_by(64) {
                modetarget_watch::checkpoint();
                (block.first[grid.row_axis()], block.count[grid.row_axis()]) =
                    (first, (grid.row_cells() - first).min(64));
                // Many choices share the tiling of a part, which reads only some of the inputs.
                of_tilings.fill(None);
                for &choice in preference {
                    let mut spans = [Span::NOTHING; MAX_AXES];
                    for &number in dynamics.tilings_of(choice) {
                        let of_part = of_tilings[number].get_or_insert_with(|| {
                            let mut spans = [Span::NOTHING; MAX_AXES];
                            dynamics.tilings[number].visit(&block, &mut |tile, cells| {
                                tile.widen_by_shifts(grid.axes(), cells, &mut across, &mut spans);
                            });
                            spans
                        });
                        grid.order().iter().for_each(|&d| spans[d] = spans[d].hull(of_part[d]));
                    }
                    outlines.extend(grid.order().iter().map(|&d| match spans[d] {
                        Span { first, last } if -FAR < first && last < FAR && first <= last => {
                            [first as i32, last as i32]
                        }
                        _ => [-FAR as i32, FAR as i32],
                    }));
                }
            }
            outlines
        };
        let hints = (0..layout.bands.count() * layout.grid.row_words())
            .map(|_| AtomicUsize::new(0))
            .collect();
        Self {
            preference: preference.to_vec(),
            spans: (0..layout.bands.count()).into_par_iter().map(of_band).collect(),
            hints,
        }
    }

    /// Searches a block, with stencils that are built into `list` for each choice that is not ruled out.
    #[inline(always)]
    pub(super) fn search(
        &self,
        layout: &Layout,
        search: &mut Search<impl Simd>,
        (number, band, column): (usize, Band, usize),
        builder: &mut Builder,
        list: &mut Vec<Stencil>,
    ) {
        modetarget_watch::checkpoint();
        builder.move_to(band, column);
        let (axes, choices, hint) = (
            layout.grid.axes().len(),
            self.preference.len(),
            &self.hints[number * layout.grid.row_words() + column],
        );
        let first = if search.is_ordered() { 0 } else { hint.load(Ordering::Relaxed) };
        for rank in (first..choices).chain(0..first) {
            let outline = &self.spans[number][(column * choices + rank) * axes..][..axes];
            if !may_progress(layout, outline, search.query.groups) {
                continue;
            }
            let Some(cells) =
                hopeful(layout, outline, &builder.start, *search.open, search.query.into)
            else {
                continue;
            };
            list.clear();
            builder.add(self.preference[rank], &cells, list);
            let before = *search.open;
            search.try_all(list, &builder.shapes.list, None);
            if *search.open != before {
                hint.store(rank, Ordering::Relaxed);
            }
            if search.is_done() {
                break;
            }
        }
    }
}

/// Whether a shift within an outline can be in all of `groups`.
#[inline(always)]
fn may_progress(layout: &Layout, outline: &[[i32; 2]], groups: Groups) -> bool {
    let of_axis = |(&d, &[first, last]): (&usize, &[i32; 2])| {
        (u32::from(last >= 0) | u32::from(first < 0) << 1) << (2 * d)
    };
    Groups(layout.grid.order().iter().zip(outline).map(of_axis).sum()).includes(groups)
}

/// The lanes of `cells`, of the block at `start`, that an outline does not rule out, if any.
#[inline(always)]
fn hopeful(
    layout: &Layout,
    outline: &[[i32; 2]],
    start: &Cell,
    mut cells: Block,
    set: &PaddedSet,
) -> Option<Block> {
    let (lowest, highest) =
        (cells.iter().position(|&word| word != 0)?, cells.iter().rposition(|&word| word != 0)?);
    if !may_fit(layout, outline, start, in_any_lane(&cells), [lowest, highest], set) {
        return None;
    }
    for lane in (0..LANES).filter(|_| lowest < highest) {
        if cells[lane] != 0 && !may_fit(layout, outline, start, cells[lane], [lane; 2], set) {
            cells[lane] = 0;
        }
    }
    (in_any_lane(&cells) != 0).then_some(cells)
}

#[inline(always)]
fn may_fit(
    layout: &Layout,
    outline: &[[i32; 2]],
    start: &Cell,
    cells: u64,
    lanes: [usize; 2],
    set: &PaddedSet,
) -> bool {
    let within = [[cells.trailing_zeros(), cells.ilog2()], lanes.map(|lane| lane as u32)];
    for corner in [0, 1] {
        let mut spans = [[0; 2]; MAX_AXES];
        for (position, (&d, &[down, up])) in layout.grid.order().iter().zip(outline).enumerate() {
            let (axis, [from, to]) =
                (&layout.grid.axes()[d], within.get(position).copied().unwrap_or_default());
            let (first, last) = (
                i64::from(start[d] + from) + i64::from(down) + corner,
                i64::from(start[d] + to) + i64::from(up) + corner,
            );
            let top = i64::from(axis.cells) - 1;
            spans[position] = match axis.ends {
                Ends::Bounded if last < 0 || first > top => return false,
                Ends::Wrap if first < 0 || last > top => [0, top as usize],
                _ => [first.clamp(0, top) as usize, last.clamp(0, top) as usize],
            };
        }
        if !meets(layout, &spans[..outline.len()], set) {
            return false;
        }
    }
    true
}

/// Whether the set has a cell between these first and last indices, in the layout's order.
#[inline(always)]
fn meets(layout: &Layout, spans: &[[usize; 2]], set: &PaddedSet) -> bool {
    let (halo, order, [first, last]) = (&layout.halo, layout.grid.order(), spans[0]);
    let rows = spans.get(1).map_or(1, |[first, last]| last - first + 1);
    let mut start = halo.line_starts[0];
    for (&[first, _], &d) in spans.iter().zip(order) {
        start += first * halo.strides[d];
    }
    let mut taken = [0; MAX_AXES];
    loop {
        for column in first / 64..last / 64 + 1 {
            let cells = bit_range(first.saturating_sub(64 * column), (last - 64 * column).min(63));
            if set.words[start + column * halo.column_stride..][..rows]
                .iter()
                .any(|word| word & cells != 0)
            {
                return true;
            }
        }
        let has_more =
            |&position: &usize| spans[position][0] + taken[position] < spans[position][1];
        let Some(position) = (2..spans.len()).find(has_more) else { return false };
        for earlier in 2..position {
            start -= std::mem::take(&mut taken[earlier]) * halo.strides[order[earlier]];
        }
        taken[position] += 1;
        start += halo.strides[order[position]];
    }
}
