//! The [planes](super::encoding) of one tiling in a stretch of cells, and the runs of like cells in them.

use super::encoding::{Encoding, MAX_PLANES, Plane};
use super::layout::Layout;
use crate::Cell;
use crate::enclosure::{Across, Segment, Sink, Steps, Tiling};

/// Cells that follow one another along the dynamics' line, from number `from` of the planes on.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) first: Cell,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// What a segment is computed in.
pub(super) struct Room {
    across: Across,
    common: [f64; MAX_PLANES],
}

impl Room {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self { across: Across::BLANK, common: [0.0; MAX_PLANES] })
    }

    /// Writes the shares of one tiling in a stretch of cells along `line`. It returns a bit for each
    /// cell that may differ from the one before it.
    #[inline(always)]
    pub(super) fn encode(
        &mut self,
        layout: &Layout,
        (tiling, line): (&Tiling, usize),
        stretch: &Stretch,
        planes: &mut [Plane],
    ) -> u64 {
        let (mut cell, mut start, mut changes) = (stretch.first, stretch.from, 0);
        while start < stretch.to {
            let most = (stretch.to - start) as u32;
            let segment = Segment::new(layout.grid.axes(), tiling.tile(&cell), line, &cell, most);
            let end = start + segment.length;
            let mut sums = Sums {
                encoding: &layout.encoding,
                planes,
                cells: [start, end],
                common: &mut self.common,
                is_written: false,
                changes: 1,
            };
            segment.steps(&mut self.across, &mut sums);
            sums.add_common();
            changes |= sums.changes << start;
            (cell[line], start) = (cell[line] + (end - start) as u32, end);
        }
        changes
    }
}

/// Sums the shares of one segment.
struct Sums<'a> {
    encoding: &'a Encoding,
    planes: &'a mut [Plane],
    /// Where the segment starts and ends in the planes.
    cells: [usize; 2],
    /// For each plane, the shares that are the same in all cells and are not in it yet.
    common: &'a mut [f64; MAX_PLANES],
    /// Whether the planes hold this segment's numbers, and not what was there before.
    is_written: bool,
    /// The cells of the segment that may differ from the one before.
    changes: u64,
}

impl Sums<'_> {
    #[inline(always)]
    fn add_common(&mut self) {
        let [start, end] = self.cells;
        for (plane, common) in self.planes.iter_mut().zip(&mut *self.common) {
            let (common, mut at) = (std::mem::take(common), start);
            while at < end && (common != 0.0 || !self.is_written) {
                match self.is_written {
                    true => add(plane, at, [common; 8]),
                    false => plane[at..at + 8].copy_from_slice(&[common; 8]),
                }
                at += 8;
            }
        }
        self.is_written = true;
    }
}

impl Sink<8> for Sums<'_> {
    #[inline(always)]
    fn each(&mut self, own: usize, at: usize, steps: &Steps<8>) {
        if !self.is_written {
            self.add_common();
        }
        self.changes |= 0x1fe << at;
        self.encoding.axes[own].shares(
            steps,
            self.encoding.with_sweep,
            #[inline(always)]
            |plane, shares| add(&mut self.planes[plane], self.cells[0] + at, shares),
        );
    }

    #[inline(always)]
    fn groups(&mut self, own: usize, steady: u32, steps: &Steps<8>) {
        if !self.is_written {
            self.add_common();
        }
        self.encoding.axes[own].shares(
            steps,
            self.encoding.with_sweep,
            #[inline(always)]
            |plane, shares| {
                let (plane, mut left) = (&mut self.planes[plane], steady);
                while left != 0 {
                    let group = left.trailing_zeros() as usize % 8;
                    left &= left - 1;
                    add(plane, self.cells[0] + 8 * group, [shares[group]; 8]);
                }
            },
        );
    }

    #[inline(always)]
    fn ignores_index(&self, own: usize) -> bool {
        self.encoding.axes[own].has_halo
    }

    #[inline(always)]
    fn all(&mut self, own: usize, step: &Steps<1>) {
        self.encoding.axes[own].shares(
            step,
            self.encoding.with_sweep,
            #[inline(always)]
            |plane, [share]| self.common[plane] += share,
        );
    }
}

/// A bit for the first cell of a stretch, and for each that differs from the one before it. Only the
/// cells of `changes` can.
#[inline(always)]
pub(super) fn run_starts(planes: &[Plane], stretch: &Stretch, changes: u64) -> u64 {
    let cells = u64::MAX >> (64 - stretch.to);
    let (mut starts, mut left) = (1 << stretch.from, changes & cells & !1 << stretch.from);
    while left != 0 {
        let (at, mut differences) = (left.trailing_zeros() as usize, [0.0; 8]);
        left &= !(0xff << at);
        for plane in planes {
            let (own, before) = (eight(plane, at), eight(plane, at - 1));
            for lane in 0..8 {
                differences[lane] += (own[lane] - before[lane]).abs();
            }
        }
        let mut differs = 0;
        for (lane, &difference) in differences.iter().enumerate() {
            differs |= if difference == 0.0 { 0 } else { 1u64 << lane };
        }
        starts |= differs << at;
    }
    starts & cells
}

/// Adds to eight cells of a plane.
#[inline(always)]
pub(super) fn add(plane: &mut Plane, at: usize, mut shares: [f64; 8]) {
    let sums = &mut plane[at..at + 8];
    for lane in 0..8 {
        shares[lane] += sums[lane];
    }
    sums.copy_from_slice(&shares);
}

#[inline(always)]
pub(super) fn eight(plane: &Plane, at: usize) -> [f64; 8] {
    let mut values = [0.0; 8];
    values.copy_from_slice(&plane[at..at + 8]);
    values
}
