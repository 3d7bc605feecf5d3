//! One pass of `Pre` over some bands: which cells of a block it asks about, and what becomes of the answers.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::bands::{Band, LANES};
use super::search::Search;
use super::words::{Wide, Words, lanes_of, ones};
use super::{Patch, Query, Stencils};

/// More than the bits of any code.
pub(super) const MAX_PLANES: usize = 20;

/// The part of a record that belongs to the rows of one pass. It has no planes if nothing is noted.
pub(super) struct Notes<'a> {
    pub(super) codes: &'a mut [u64],
    pub(super) planes: usize,
    pub(super) first_code: u32,
}

pub(super) struct Pass<'a> {
    pub(super) stencils: &'a Stencils,
    pub(super) query: &'a Query<'a>,
    pub(super) bands: Range<usize>,
    pub(super) notes: Notes<'a>,
    pub(super) row_words: usize,
    /// The row at which the notes start.
    first_row: usize,
    pub(super) found: Vec<Patch>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        stencils: &'a Stencils,
        query: &'a Query,
        bands: Range<usize>,
        notes: Notes<'a>,
    ) -> Self {
        let layout = &stencils.layout;
        let (row_words, first_row) = (layout.grid.row_words(), layout.bands.band(bands.start).row);
        Self { stencils, query, bands, notes, row_words, first_row, found: Vec::new() }
    }

    /// Lets `search_block` loose on each dirty block that has cells to try, and collects what it finds.
    #[inline(always)]
    pub(super) fn each_block<S: Simd>(
        mut self,
        simd: S,
        mut search_block: impl FnMut(&mut Search<S>, usize, Band, usize),
    ) -> Vec<Patch> {
        let (layout, dirty, bands) = (&self.stencils.layout, self.query.dirty, self.bands.clone());
        let mut planes = [Wide::splat(simd, 0); MAX_PLANES];
        let planes = &mut planes[..self.notes.planes];
        for (number, &marks) in bands.clone().zip(&dirty.words[bands]) {
            if marks == 0 {
                continue;
            }
            let band = layout.bands.band(number);
            for column in dirty.columns(marks, self.row_words) {
                let Some(cells) = self.cells(simd, marks, band, column) else { continue };
                let mut search = self.search(band, column, cells, planes);
                search_block(&mut search, number, band, column);
                let open = search.open;
                self.collect(band, column, [cells, open], planes);
            }
        }
        self.found
    }

    /// The cells to try in a block whose band has these dirty `marks`, if there are any.
    #[inline(always)]
    pub(super) fn cells<S: Simd>(
        &self,
        simd: S,
        marks: u64,
        band: Band,
        column: usize,
    ) -> Option<Wide<S>> {
        let (query, stride) = (self.query, self.row_words);
        let (marked, first) = (query.dirty.cells(marks, column), band.row * stride + column);
        if marked == 0 {
            return None;
        }
        let mut cells = gather(simd, &query.cells.words()[first..], stride, band.lanes) & marked;
        if let Some(region) = query.region {
            cells &= gather(simd, &region.words()[first..], stride, band.lanes);
        }
        if let Some((map, limit)) = query.ceiling {
            let mut low = [0; LANES];
            for (lane, low) in low.iter_mut().enumerate().take(band.lanes) {
                *low = map.at_most(first + lane * stride, limit);
            }
            cells &= cells.load(&low, 0);
        }
        cells.any().then_some(cells)
    }

    #[inline(always)]
    pub(super) fn search<'s, S: Simd>(
        &self,
        band: Band,
        column: usize,
        open: Wide<S>,
        planes: &'s mut [Wide<S>],
    ) -> Search<'s, S>
    where
        'a: 's,
    {
        let (halo, first_code) = (&self.stencils.layout.halo, self.notes.first_code);
        let word = halo.line_starts[band.line] + column * halo.column_stride + band.index;
        let (query, column_stride) = (self.query, halo.column_stride);
        Search { query, column_stride, word, open, planes, first_code }
    }

    /// Takes the answer for the `cells` of a block, of which the `open` ones have no input. It clears
    /// the `planes` of the others' codes.
    #[inline(always)]
    pub(super) fn collect<S: Simd>(
        &mut self,
        band: Band,
        column: usize,
        [cells, open]: [Wide<S>; 2],
        planes: &mut [Wide<S>],
    ) {
        let fitted = cells & !open;
        if !planes.is_empty() && fitted.any() {
            for lane in ones(lanes_of(fitted)) {
                let word = (band.row + lane - self.first_row) * self.row_words + column;
                let codes = &mut self.notes.codes[word * planes.len()..][..planes.len()];
                for (code, plane) in codes.iter_mut().zip(&*planes) {
                    *code = *code & !fitted[lane] | plane[lane];
                }
            }
            planes.fill(fitted.none());
        }
        let bits = if self.query.failures { open } else { fitted };
        for lane in ones(lanes_of(bits)) {
            self.found.push(Patch { row: band.row + lane, column, bits: bits[lane] });
        }
    }
}

/// A block of a cell set, whose words are a `stride` apart.
#[inline(always)]
fn gather<S: Simd>(simd: S, words: &[u64], stride: usize, lanes: usize) -> Wide<S> {
    // Rows of up to 128 cells are common, and with a known stride the block is a shuffle of whole vectors.
    match (stride, words.first_chunk::<{ 2 * LANES }>()) {
        (1, Some(words)) if lanes == LANES => Wide::from_slice(simd, &words[..LANES]),
        (2, Some(words)) if lanes == LANES => {
            let (low, high) = words.split_at(LANES);
            Wide::from_slice(simd, low).unzip_low(Wide::from_slice(simd, high))
        }
        _ => Wide::from_fn(
            simd,
            #[inline(always)]
            |lane| if lane < lanes { words[lane * stride] } else { 0 },
        ),
    }
}
