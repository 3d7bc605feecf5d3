//! Walking over a box of cells, from any point within it.

use modetarget_abstraction::{Cell, CellBox, Grid};

/// The positions of the box's cells in a cell set, without the first `skip`.
pub(super) fn bits(grid: &Grid, cells: CellBox, skip: usize) -> impl Iterator<Item = usize> {
    let mut offset = Cell::default();
    let (mut rest, mut volume) = (skip, 1);
    for &axis in grid.order() {
        let count = cells.count[axis] as usize;
        if rest > 0 {
            (offset[axis], rest) = ((rest % count) as u32, rest / count);
        }
        volume *= count;
    }
    (skip..volume).map(move |_| {
        let (mut bit, mut carry) = (0, true);
        for &axis in grid.order() {
            let (index, size) = (cells.first[axis] + offset[axis], grid.axes()[axis].cells);
            bit += grid.bit_stride(axis) * if index < size { index } else { index - size } as usize;
            if carry {
                carry = offset[axis] + 1 == cells.count[axis];
                offset[axis] = if carry { 0 } else { offset[axis] + 1 };
            }
        }
        bit
    })
}

/// The box with each of `axes` shrunk to its first cell.
pub(super) fn flattened(mut cells: CellBox, axes: &[usize]) -> CellBox {
    for &axis in axes {
        (cells.first[axis], cells.count[axis]) = (0, 1);
    }
    cells
}

/// The box with each of `axes` stretched over the whole grid.
pub(super) fn stretched(grid: &Grid, mut cells: CellBox, axes: &[usize]) -> CellBox {
    for &axis in axes {
        (cells.first[axis], cells.count[axis]) = (0, grid.axes()[axis].cells);
    }
    cells
}
