//! A cell set with margins, so that any box can be read without a test for the grid's edge.

use modetarget_math::{Ends, MAX_AXES};

use super::Patch;
use crate::span::Span;
use crate::{CellSet, Grid};

/// How many bytes one read takes in: 64 cells, a box's width and any alignment.
pub(super) const WINDOW: usize = 16;

/// Where the rows of a [`Landing`] lie.
///
/// A margin along a `Bounded` axis is empty, so a box that leaves the grid never fits. The margins
/// of a `Wrap` row repeat it, and those of a `Clamp` row repeat its end cells. Other `Wrap` and
/// `Clamp` axes need none, because each move is built for one index along them.
#[derive(Clone, Debug)]
pub(super) struct Margins {
    /// The bytes from one cell to the next along each axis; zero for the row axis.
    pub(super) strides: [usize; MAX_AXES],
    /// The byte at which each row starts.
    pub(super) row_starts: Vec<usize>,
    bytes: usize,
    /// The offsets along the row that a box may have.
    along_row: Span,
}

impl Margins {
    pub(super) fn new(grid: &Grid, reach: &[Span], shared: &[usize]) -> Self {
        let along_row = reach[grid.row_axis()];
        let before = margin_bytes(along_row);
        let after = (grid.row_cells() as usize + along_row.last as usize).div_ceil(8);
        let (mut origin, mut stride) = (before, before + after.max(8 * grid.row_words()));
        let (mut strides, mut tail) = ([0; MAX_AXES], 0);
        let mut row_starts = vec![0];
        for &d in &grid.order()[1..] {
            let Span { first, last } = if shared.contains(&d) { reach[d] } else { Span::default() };
            let (cells, rows) = (grid.axes()[d].cells as usize, row_starts.len());
            for index in 1..cells {
                row_starts.extend_from_within(..rows);
                row_starts[index * rows..].iter_mut().for_each(|start| *start += index * stride);
            }
            strides[d] = stride;
            origin += first.unsigned_abs() as usize * stride;
            tail += last as usize * stride;
            // One margin serves the line before it and the line after it.
            stride *= cells + last.max(-first) as usize;
        }
        row_starts.iter_mut().for_each(|start| *start += origin);
        Self { strides, row_starts, bytes: origin + stride + tail + 2 * WINDOW, along_row }
    }
}

/// The bytes of margin before each row.
fn margin_bytes(along_row: Span) -> usize {
    (along_row.first.unsigned_abs() as usize).div_ceil(8)
}

/// A set in the form that [`Moves::pre`](super::Moves::pre) reads.
#[derive(Clone, Debug)]
pub struct Landing {
    pub(super) bytes: Vec<u8>,
}

impl Landing {
    pub(super) fn new(grid: &Grid, margins: &Margins, set: &CellSet) -> Self {
        let mut landing = Self { bytes: vec![0; margins.bytes] };
        for (words, &start) in set.words().chunks(grid.row_words()).zip(&margins.row_starts) {
            if words.iter().any(|&word| word != 0) {
                let slots = landing.bytes[start..].chunks_exact_mut(8);
                slots.zip(words).for_each(|(slot, word)| slot.copy_from_slice(&word.to_le_bytes()));
                landing.rows().fill_margins(grid, margins, start);
            }
        }
        landing
    }

    pub(super) fn rows(&mut self) -> Rows<'_> {
        Rows { bytes: &mut self.bytes, skipped: 0 }
    }
}

/// Consecutive rows of a landing, with their margins.
pub(super) struct Rows<'a> {
    bytes: &'a mut [u8],
    /// The bytes of the landing that come before these.
    skipped: usize,
}

impl Rows<'_> {
    /// The rows before `row`, and the rest.
    pub(super) fn split_at(&mut self, margins: &Margins, row: usize) -> (Rows<'_>, Rows<'_>) {
        let border = margins.row_starts[row] - margin_bytes(margins.along_row);
        let (low, high) = self.bytes.split_at_mut(border - self.skipped);
        (Rows { bytes: low, skipped: self.skipped }, Rows { bytes: high, skipped: border })
    }

    /// Replaces one word, and returns the cells that changed.
    #[inline(always)]
    pub(super) fn replace(&mut self, grid: &Grid, margins: &Margins, word: Patch) -> u64 {
        let start = margins.row_starts[word.row] - self.skipped;
        let slot = &mut self.bytes[start + 8 * word.column..][..8];
        let cells = (grid.row_cells() as usize - 64 * word.column).min(64);
        let old = u64::from_le_bytes(std::array::from_fn(|byte| slot[byte]));
        let changed = (old ^ word.bits) & u64::MAX >> (64 - cells);
        if changed != 0 {
            slot.copy_from_slice(&(old ^ changed).to_le_bytes());
            let first = 64 * word.column as i64 + i64::from(changed.trailing_zeros());
            let last = 64 * word.column as i64 + i64::from(changed.ilog2());
            let Span { first: below, last: above } = margins.along_row;
            let reach = match grid.axes()[grid.row_axis()].ends {
                Ends::Wrap => above.max(-below),
                Ends::Clamp => 1,
                Ends::Bounded => 0,
            };
            if first < reach || last + reach >= grid.row_cells().into() {
                self.fill_margins(grid, margins, start);
            }
        }
        changed
    }

    fn fill_margins(&mut self, grid: &Grid, margins: &Margins, start: usize) {
        let axis = &grid.axes()[grid.row_axis()];
        if axis.ends == Ends::Bounded {
            return;
        }
        let (cells, origin) = (i64::from(axis.cells), 8 * start as i64);
        for index in (margins.along_row.first..0).chain(cells..cells + margins.along_row.last) {
            let source = match axis.ends {
                Ends::Wrap => index.rem_euclid(cells),
                _ => index.clamp(0, cells - 1),
            };
            let (from, to) = ((origin + source) as usize, (origin + index) as usize);
            let bit = self.bytes[from / 8] >> (from % 8) & 1;
            self.bytes[to / 8] = self.bytes[to / 8] & !(1 << (to % 8)) | bit << (to % 8);
        }
    }
}
