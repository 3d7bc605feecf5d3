//! Changing a landing, and marking the cells that may read the change.

use super::landing::{Landing, Rows};
use super::{Marks, Moves, Patch};

/// Fewer words than this are changed by one thread.
const WORTH_SHARING: usize = 4096;

impl Moves {
    /// Sets the words that `patches` name, in ascending order, to `bits` of them. It marks the
    /// cells of the same rows that may read a change.
    pub fn update(
        &self,
        landing: &mut Landing,
        marks: &mut Marks,
        patches: &[Patch],
        bits: &(impl Fn(Patch) -> u64 + Sync),
    ) {
        if let (Some(first), Some(last)) = (patches.first(), patches.last()) {
            let (grain, marks) = marks.open_rows(first.row..last.row + 1);
            self.update_rows(landing.rows(), grain, marks, patches, bits);
        }
    }

    /// `marks` starts at the row of the first patch.
    fn update_rows(
        &self,
        mut rows: Rows,
        grain: u32,
        marks: &mut [u64],
        patches: &[Patch],
        bits: &(impl Fn(Patch) -> u64 + Sync),
    ) {
        let (first, middle) = (patches[0].row, patches[patches.len() / 2].row);
        if patches.len() >= WORTH_SHARING && middle > first {
            let (low, high) = patches.split_at(patches.partition_point(|patch| patch.row < middle));
            let (low_rows, high_rows) = rows.split_at(&self.margins, middle);
            let (low_marks, high_marks) = marks.split_at_mut(middle - first);
            rayon::join(
                || self.update_rows(low_rows, grain, low_marks, low, bits),
                || self.update_rows(high_rows, grain, high_marks, high, bits),
            );
            return;
        }
        let reach = self.reach[self.grid.row_axis()];
        for &patch in patches {
            let bits =
                rows.replace(&self.grid, &self.margins, Patch { bits: bits(patch), ..patch });
            if bits != 0 {
                marks[patch.row - first] |=
                    Marks::readers(&self.grid, grain, reach, Patch { bits, ..patch });
            }
        }
    }

    /// After [`Self::update`], marks the cells of the other rows that may read a change.
    pub fn spread(&self, marks: &mut Marks) {
        if !marks.is_empty() {
            marks.spread(&self.grid, &self.reach);
        }
    }
}
