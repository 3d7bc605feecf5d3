//! Walking over a box of cells, from any point within it.

use modetarget_abstraction::{CellBox, Grid};
use modetarget_math::MAX_AXES;

/// The first of the box's cells that is `wanted`, as its position in a cell set. The walk goes row by
/// row, and leaves out the first `skip` cells.
#[inline(always)]
pub(super) fn find(
    grid: &Grid,
    cells: &CellBox,
    skip: usize,
    mut wanted: impl FnMut(usize) -> bool,
) -> Option<usize> {
    let (mut wheels, mut rest, mut bit) = ([Wheel::default(); MAX_AXES], skip, 0usize);
    for (wheel, &axis) in wheels.iter_mut().zip(grid.order()) {
        let (count, size) = (cells.count[axis] as usize, grid.axes()[axis].cells as usize);
        let (first, stride, mut taken) = (cells.first[axis] as usize, grid.bit_stride(axis), 0);
        if rest > 0 {
            (taken, rest) = (rest % count, rest / count);
        }
        *wheel = Wheel { taken, count, before_seam: size - first, stride, turn: size * stride };
        bit += first * stride;
        bit = bit.wrapping_add(wheel.offset(taken));
    }
    let [row, across @ ..] = &mut wheels;
    let (across, mut start) =
        (&mut across[..grid.order().len() - 1], bit.wrapping_sub(row.offset(row.taken)));
    let mut is_done = rest > 0;
    while !is_done {
        for taken in std::mem::take(&mut row.taken)..row.count {
            let bit = start.wrapping_add(row.offset(taken));
            if wanted(bit) {
                return Some(bit);
            }
        }
        is_done = across.iter_mut().all(|wheel| {
            let next = if wheel.taken + 1 == wheel.count { 0 } else { wheel.taken + 1 };
            start = start.wrapping_sub(wheel.offset(wheel.taken)).wrapping_add(wheel.offset(next));
            wheel.taken = next;
            next == 0
        });
    }
    None
}

/// Calls `visit` with the position of each of the box's cells.
#[inline(always)]
pub(super) fn for_each(grid: &Grid, cells: &CellBox, mut visit: impl FnMut(usize)) {
    find(grid, cells, 0, |bit| {
        visit(bit);
        false
    });
}

/// One axis of a box, as a wheel of an odometer.
#[derive(Clone, Copy, Default)]
struct Wheel {
    taken: usize,
    count: usize,
    before_seam: usize,
    /// The positions from one cell to the next, and once round the axis.
    stride: usize,
    turn: usize,
}

impl Wheel {
    /// What some steps from the box's first cell add to the position. Past a seam, it wraps around.
    #[inline(always)]
    fn offset(&self, steps: usize) -> usize {
        (steps * self.stride).wrapping_sub(if steps < self.before_seam { 0 } else { self.turn })
    }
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

#[cfg(test)]
mod tests {
    use modetarget_problem::Problem;

    use super::*;

    #[test]
    fn a_walk_from_any_point_gives_the_rest_of_the_box() {
        let text = r#"(states: [(name: "a", range: (0, 1), cells: 5, ends: Wrap),
            (name: "b", range: (0, 1), cells: 70, ends: Wrap), (name: "c", range: (0, 1), cells: 3, ends: Wrap)],
            dynamics: Map({"a": "a", "b": "b", "c": "c"}))"#;
        let (axes, mut rng) =
            (Problem::parse(text, &[]).unwrap().axes, fastrand::Rng::with_seed(1));
        for _ in 0..200 {
            let (mut order, mut cells) = (vec![0, 1, 2], CellBox::single([0; MAX_AXES]));
            rng.shuffle(&mut order);
            for (d, axis) in axes.iter().enumerate() {
                (cells.first[d], cells.count[d]) = (rng.u32(..axis.cells), rng.u32(1..=axis.cells));
            }
            let grid = Grid::new(axes.clone(), order);
            let walk = |skip| {
                let mut seen = Vec::new();
                find(&grid, &cells, skip, |bit| {
                    seen.push(bit);
                    false
                });
                seen
            };
            let mut all = walk(0);
            for skip in [rng.usize(..all.len()), all.len()] {
                assert_eq!(walk(skip), all[skip..]);
            }
            let mut expected = Vec::from_iter(cells.cells(&grid).map(|cell| grid.bit_of(&cell)));
            all.sort_unstable();
            expected.sort_unstable();
            assert_eq!(all, expected);
        }
    }
}
