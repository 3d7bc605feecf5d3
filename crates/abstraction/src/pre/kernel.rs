//! One pass of `Pre` over some bands: a `search` in each dirty block, and what becomes of its result.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bands::{Band, LANES};
use super::builder::Builder;
use super::by_parts::Adder;
use super::search::{Search, lanes_of};
use super::stencils::Source;
use super::stored::Lists;
use super::{Patch, Query, Stencils};

/// More than the bits of any code.
const MAX_PLANES: usize = 20;

/// The part of a record that belongs to the rows of one pass. It has no planes if nothing is noted.
pub(super) struct Notes<'a> {
    pub(super) codes: &'a mut [u64],
    pub(super) planes: usize,
    pub(super) first_code: u32,
}

pub(super) fn pass(
    stencils: &Stencils,
    query: &Query,
    bands: Range<usize>,
    notes: &mut Notes,
) -> Vec<Patch> {
    let (layout, instructions) = (&stencils.layout, query.instructions);
    if let Some(order) = query.order {
        return pass_in_order(stencils, query, order, bands, notes);
    }
    match &stencils.source {
        Source::Kept(stored) => instructions.run(
            #[inline(always)]
            || {
                // Dividing for each band would cost as much as trying a stencil.
                let (mut class, mut next_class_at) = (0, 0);
                each_block(
                    stencils,
                    query,
                    bands,
                    notes,
                    #[inline(always)]
                    |search, number, _, column| {
                        if number >= next_class_at {
                            class = number / layout.class_bands;
                            next_class_at = (class + 1) * layout.class_bands;
                        }
                        match stored.of_block(layout, class, column) {
                            Lists { starts: &[from, to], stencils, shapes, .. } => {
                                search.try_list(&stencils[from..to], shapes)
                            }
                            lists => search.try_by_groups(&lists),
                        }
                    },
                )
            },
        ),
        Source::ByParts(shares) => instructions.run(
            #[inline(always)]
            || {
                let mut adder = Adder::new(layout, &stencils.dynamics);
                each_block(
                    stencils,
                    query,
                    bands,
                    notes,
                    #[inline(always)]
                    |search, _, band, column| shares.search(&mut adder, search, band, column),
                )
            },
        ),
        Source::OnDemand(outlines) => instructions.run(
            #[inline(always)]
            || {
                let (mut builder, mut list) =
                    (Builder::new(layout, &stencils.dynamics, instructions), Vec::new());
                each_block(
                    stencils,
                    query,
                    bands,
                    notes,
                    #[inline(always)]
                    |search, number, band, column| {
                        outlines.search(
                            layout,
                            search,
                            (number, band, column),
                            &mut builder,
                            &mut list,
                        );
                    },
                )
            },
        ),
    }
}

/// A pass that tries some choices in a given order.
fn pass_in_order(
    stencils: &Stencils,
    query: &Query,
    order: &[usize],
    bands: Range<usize>,
    notes: &mut Notes,
) -> Vec<Patch> {
    let layout = &stencils.layout;
    let mut builder = Builder::new(layout, &stencils.dynamics, query.instructions);
    // The stencils of the class at hand, by list and choice.
    let (mut built, mut class) = (FxHashMap::<_, Vec<_>>::default(), 0);
    each_block(stencils, query, bands, notes, |search, number, band, column| {
        if number / layout.class_bands != class {
            class = number / layout.class_bands;
            built.clear();
        }
        let block = builder.move_to(band, column);
        let is_shared = !layout.shared.is_empty() || layout.alike.len() > 1;
        for &choice in order {
            let list = built.entry((layout.list_of(column), choice)).or_insert_with(|| {
                let mut list = Vec::new();
                builder.add(choice, if is_shared { &block } else { &search.open }, &mut list);
                list
            });
            search.try_all(list, &builder.shapes.list, None);
            if search.open_lanes == 0 {
                break;
            }
        }
    })
}

/// Lets `search` loose on each dirty block that has cells to try, and collects what it finds.
#[inline(always)]
fn each_block(
    stencils: &Stencils,
    query: &Query,
    bands: Range<usize>,
    notes: &mut Notes,
    mut search_block: impl FnMut(&mut Search, usize, Band, usize),
) -> Vec<Patch> {
    let (layout, dirty) = (&stencils.layout, query.dirty);
    let (row_words, column_stride) = (layout.grid.row_words(), layout.halo.column_stride);
    let first_word = layout.bands.band(bands.start).row * row_words;
    let (mut found, mut planes) = (Vec::new(), [[0; LANES]; MAX_PLANES]);
    for (number, &marks) in bands.clone().zip(&dirty.words[bands]) {
        if marks == 0 {
            continue;
        }
        let band = layout.bands.band(number);
        for column in dirty.columns(marks, row_words) {
            let (marked, mut cells) = (dirty.cells(marks, column), [0; LANES]);
            if marked == 0 {
                continue;
            }
            let word = |lane: usize| (band.row + lane) * row_words + column;
            for (lane, cells) in cells.iter_mut().enumerate().take(band.lanes) {
                *cells = query.cells.words()[word(lane)]
                    & marked
                    & query.region.map_or(u64::MAX, |region| region.words()[word(lane)]);
                if let Some((map, limit)) = query.ceiling {
                    *cells &= map.at_most(word(lane), limit);
                }
            }
            let open_lanes = lanes_of(cells);
            if open_lanes == 0 {
                continue;
            }
            let at = layout.halo.line_starts[band.line] + column * column_stride + band.index;
            let (planes, first_code) = (&mut planes[..notes.planes], notes.first_code);
            let mut search = Search {
                query,
                column_stride,
                word: at,
                open: cells,
                open_lanes,
                planes,
                first_code,
            };
            search_block(&mut search, number, band, column);
            let open = search.open;
            if !query.failures && open == cells {
                continue;
            }
            for lane in 0..band.lanes {
                let fitted = cells[lane] & !open[lane];
                if fitted != 0 && notes.planes > 0 {
                    let codes = &mut notes.codes[(word(lane) - first_word) * notes.planes..]
                        [..notes.planes];
                    for (code, plane) in codes.iter_mut().zip(&mut *planes) {
                        *code = *code & !fitted | std::mem::take(&mut plane[lane]);
                    }
                }
                let bits = if query.failures { open[lane] } else { fitted };
                if bits != 0 {
                    found.push(Patch { row: band.row + lane, column, bits });
                }
            }
        }
    }
    found
}
