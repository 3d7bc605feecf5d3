//! How `Pre` cuts up the grid.
//!
//! The rows that differ only along the second axis of the layout, the *lane axis*, form a *line*.
//! Eight consecutive rows of a line form a *band*, and one word of each of them a *block*: 512 cells,
//! which are one AVX-512 register or two AVX2 registers.
//!
//! ```text
//!             column 0   column 1
//!           ┌──────────┬──────────┐
//!   band 0  │  block   │  block   │   8 rows, one in each lane
//!           ├──────────┼──────────┤
//!   band 1  │  block   │  block   │   the rest of the line
//!           └──────────┴──────────┘
//!             64 cells
//! ```

use crate::Grid;

/// The rows of a band.
pub(crate) const LANES: usize = 8;

/// One word from each row of a band.
pub(super) type Block = [u64; LANES];

#[derive(Clone, Copy, Debug)]
pub(super) struct Bands {
    pub(super) line_rows: usize,
    pub(super) per_line: usize,
    pub(super) lines: usize,
}

/// Where one band lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub(super) line: usize,
    /// The index of its first row along the lane axis, and in the grid.
    pub(super) index: usize,
    pub(super) row: usize,
    /// The number of its rows.
    pub(super) lanes: usize,
}

impl Bands {
    pub(super) fn of(grid: &Grid) -> Self {
        let line_rows = grid.lane_axis().map_or(1, |d| grid.axes()[d].cells as usize);
        Self { line_rows, per_line: line_rows.div_ceil(LANES), lines: grid.rows() / line_rows }
    }

    pub(super) fn count(&self) -> usize {
        self.lines * self.per_line
    }

    /// The band that comes `count` after another in the same line.
    #[inline(always)]
    pub(super) fn above(&self, band: Band, count: usize) -> Band {
        let (index, row) = (band.index + LANES * count, band.row + LANES * count);
        Band { index, row, lanes: LANES.min(self.line_rows - index), ..band }
    }

    /// The band with this number. The one past the last starts past the last row.
    #[inline(always)]
    pub(super) fn band(&self, number: usize) -> Band {
        let (line, index) = (number / self.per_line, number % self.per_line * LANES);
        Band {
            line,
            index,
            row: line * self.line_rows + index,
            lanes: LANES.min(self.line_rows - index),
        }
    }
}
