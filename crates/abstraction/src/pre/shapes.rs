//! The distinct shapes of some stencils.
//!
//! A shape depends on a box's size and on where a seam cuts it, not on where it lies.

use std::sync::Arc;

use modetarget_math::MAX_AXES;
use rustc_hash::FxHashMap;

use super::encoding::{AxisEncoding, SizeFields};
use super::layout::Layout;
use super::stencil::{Offset, Shape, Swept};
use super::windows::Windows;

/// Along one axis, a box's number of cells and how many of them come before a seam.
type Length = (usize, [isize; 2]);

pub(super) struct Shapes {
    pub(super) list: Vec<Shape>,
    /// Along each axis, the most that the last offset of a box is past the first.
    pub(super) extents: [u32; MAX_AXES],
    /// Shapes that differ in width, or in the way to them, share their lists of rows.
    rows: FxHashMap<Vec<Length>, Arc<[isize]>>,
    numbers: FxHashMap<Vec<u64>, u32>,
    /// Recent keys of one plane, with their numbers, each in the slot that its hash gives.
    recent: [(u64, u32); 256],
    key: Vec<u64>,
}

impl Shapes {
    pub(super) fn new() -> Self {
        Self {
            list: Vec::new(),
            extents: [0; MAX_AXES],
            rows: FxHashMap::default(),
            numbers: FxHashMap::default(),
            recent: [(u64::MAX, 0); 256],
            key: Vec::new(),
        }
    }

    /// The number of the shape with a key of one plane.
    #[inline(always)]
    pub(super) fn number(&mut self, layout: &Layout, key: u64) -> u32 {
        let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        if self.recent[slot].0 != key {
            self.recent[slot] = (key, self.look_up(layout, &mut std::iter::once(key)));
        }
        self.recent[slot].1
    }

    /// The number of the shape with a key of any length.
    #[inline(never)]
    pub(super) fn look_up(&mut self, layout: &Layout, key: &mut dyn Iterator<Item = u64>) -> u32 {
        self.key.clear();
        self.key.extend(key);
        if let Some(&number) = self.numbers.get(&self.key) {
            return number;
        }
        let (axes, key, order) = (&layout.encoding.axes, &self.key, layout.grid.order());
        let length = |d: usize, size: Option<SizeFields>| {
            let count = 1 + size.map_or(0, |size| size.extent.read(key));
            let past_seam = size.and_then(|size| size.past_seam).map_or(0, |field| field.read(key));
            (d, [count as isize, (count - past_seam) as isize])
        };
        let mut rows = |lengths: &[Length]| {
            self.rows.entry(lengths.to_vec()).or_insert_with(|| other_rows(layout, lengths)).clone()
        };
        let lengths: Vec<_> = order.iter().map(|&d| length(d, Some(axes[d].size))).collect();
        for &(d, [count, _]) in &lengths {
            self.extents[d] = self.extents[d].max(count as u32 - 1);
        }
        let cells = Windows { others: rows(&lengths[1..]), width: lengths[0].1[0] as u32 };
        let swept = layout.encoding.with_sweep.then(|| {
            let size = |d: usize| axes[d].swept.map(|(_, size)| size);
            let lengths: Vec<_> = order.iter().map(|&d| length(d, size(d))).collect();
            let offset = |axis: &AxisEncoding| {
                axis.swept.map_or(0, |(first, _)| axis.offset(first.read(key) as f64) as Offset)
            };
            let (inner, outer) = lengths[1..].split_at(lengths.len() / 2);
            Swept {
                corner: axes.iter().map(offset).sum(),
                layer: Windows { others: rows(inner), width: lengths[0].1[0] as u32 },
                other_layers: rows(outer),
            }
        });
        self.list.push(Shape { cells, swept });
        self.numbers.insert(self.key.clone(), self.list.len() as u32 - 1);
        self.list.len() as u32 - 1
    }
}

/// The words from a box's first row to each of the others.
fn other_rows(layout: &Layout, lengths: &[Length]) -> Arc<[isize]> {
    let mut rows = vec![0];
    for &(d, [count, before_seam]) in lengths {
        let (stride, cells) =
            (layout.halo.strides[d] as isize, layout.grid.axes()[d].cells as isize);
        let offsets = (0..count).map(|i| stride * if i < before_seam { i } else { i - cells });
        rows = offsets.flat_map(|offset| rows.iter().map(move |row| row + offset)).collect();
    }
    // The far corner goes first: with the near one, it rules out most boxes that do not fit.
    rows[1..].iter().rev().copied().collect()
}
