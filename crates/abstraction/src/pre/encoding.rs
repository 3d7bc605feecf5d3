//! A cell's successor box as a few numbers, to which each state adds its own share.
//!
//! | plane | what the states' shares add up to |
//! | --- | --- |
//! | 0 | the [`Offset`](super::stencil::Offset) of the box's corner |
//! | 1 | the progress groups, or at least [`UNAVAILABLE`] if the box may leave the grid |
//! | 2 and on | the *key* of its shape: bit fields for its size, and for where a seam cuts it |
//!
//! All are whole numbers below 2⁵², held in `f64` lanes. So the parts of a plant are combined by
//! vector additions, and two cells have the same stencil exactly if they have the same numbers.

use modetarget_math::Ends;

use super::halo::Halo;
use crate::enclosure::{NO_ENCLOSURE, Steps};
use crate::lanes::{larger, smaller};
use crate::span::Span;
use crate::successors::Sweep;
use crate::{Grid, Groups};

pub(super) const UNAVAILABLE: f64 = Groups::IMPOSSIBLE.0 as f64;
pub(super) const FIRST_KEY_PLANE: usize = 2;
/// The most planes: five fields for each axis, and no field is split.
pub(super) const MAX_PLANES: usize = FIRST_KEY_PLANE + 5 * modetarget_math::MAX_AXES;

/// The numbers of a word's cells, and room for a last vector that starts at its last cell.
pub(super) type Plane = [f64; 64 + 8];

#[derive(Debug)]
pub(super) struct Encoding {
    pub(super) axes: Vec<AxisEncoding>,
    pub(super) planes: usize,
    pub(super) with_sweep: bool,
}

#[derive(Debug)]
pub(super) struct AxisEncoding {
    ends: Ends,
    cells: f64,
    /// Whether a padded set has a halo along it. If not, a box is cut or wrapped for its own cell.
    pub(super) has_halo: bool,
    /// The offset that one cell is worth, and what 64 of them along the row are worth beyond that.
    stride: f64,
    per_column: f64,
    /// What the state's progress is multiplied by.
    groups: f64,
    pub(super) size: SizeFields,
    /// With `safe_between_samples`, how far below the cell the swept box starts, and its size. If
    /// `safe` does not read an axis without a halo, the cell's own index stands for the rest.
    pub(super) swept: Option<(Field, SizeFields)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SizeFields {
    /// The last offset less the first.
    pub(super) extent: Field,
    /// How many of the cells lie past the seam, on a `Wrap` axis without a halo.
    pub(super) past_seam: Option<Field>,
}

/// Some bits of a key, which hold `value + bias`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    plane: usize,
    unit: f64,
    bits: u32,
    bias: f64,
}

impl Field {
    pub(super) fn read(&self, key: &[u64]) -> i64 {
        (key[self.plane - FIRST_KEY_PLANE] / self.unit as u64 % (1 << self.bits)) as i64
            - self.bias as i64
    }
}

impl Encoding {
    pub(super) fn new(
        grid: &Grid,
        halo: &Halo,
        reach: &[Span],
        shared: &[usize],
        sweep: Option<Sweep>,
    ) -> Self {
        let (mut plane, mut used) = (FIRST_KEY_PLANE, 0);
        let mut field = |least: i64, most: i64| {
            let bits = (most - least).max(1).ilog2() + 1;
            if used + bits > 52 {
                (plane, used) = (plane + 1, 0);
            }
            used += bits;
            Field { plane, unit: (1u64 << (used - bits)) as f64, bits, bias: -least as f64 }
        };
        let mut axes = Vec::new();
        for (d, axis) in grid.axes().iter().enumerate() {
            let (is_row, cells) = (d == grid.row_axis(), i64::from(axis.cells));
            let (has_halo, widest) =
                (is_row || shared.contains(&d), (reach[d].last - reach[d].first).min(2 * cells));
            let mut size = || SizeFields {
                extent: field(0, widest),
                past_seam: (axis.ends == Ends::Wrap && !has_halo).then(|| field(0, widest)),
            };
            let is_swept = sweep.is_some_and(|sweep| has_halo || sweep.matters_along(d));
            let (size, swept) = (size(), is_swept.then(size));
            axes.push(AxisEncoding {
                ends: axis.ends,
                cells: cells as f64,
                has_halo,
                stride: if is_row { 1.0 } else { 64.0 * halo.strides[d] as f64 },
                per_column: if is_row { 64.0 * (halo.column_stride - 1) as f64 } else { 0.0 },
                groups: f64::from(Groups::only(2 * d).0),
                size,
                swept: swept.map(|size| (field(-cells, cells), size)),
            });
        }
        Self { axes, planes: plane + 1, with_sweep: sweep.is_some() }
    }
}

/// Some spans after the axis's ends, with the cells of each that lie past the seam. The span is
/// empty where it cannot be on the grid, and `lost` is then [`UNAVAILABLE`].
struct Placed<const W: usize> {
    first: [f64; W],
    extent: [f64; W],
    past_seam: [f64; W],
    lost: [f64; W],
}

impl AxisEncoding {
    /// The offset from a cell to the one that is `cells` further along this axis.
    #[inline(always)]
    pub(super) fn offset(&self, cells: f64) -> f64 {
        cells * self.stride + (cells * (1.0 / 64.0)).floor() * self.per_column
    }

    /// With a halo, a span stands for all cells, and is only made no wider than that.
    #[inline(always)]
    fn place<const W: usize>(&self, index: &[f64; W], [first, last]: &[[f64; W]; 2]) -> Placed<W> {
        let mut placed =
            Placed { first: [0.0; W], extent: [0.0; W], past_seam: [0.0; W], lost: [0.0; W] };
        let (top, own) = (self.cells - 1.0, if self.has_halo { 0.0 } else { 1.0 });
        let (mut lowest, mut highest) = ([0.0; W], [0.0; W]);
        for lane in 0..W {
            (lowest[lane], highest[lane]) =
                ((own - 1.0) * top - own * index[lane], top - own * index[lane]);
        }
        match self.ends {
            Ends::Bounded => {
                for lane in 0..W {
                    let fits = (lowest[lane] <= first[lane])
                        & (last[lane] <= highest[lane])
                        & (last[lane] - first[lane] <= top);
                    placed.first[lane] = if fits { first[lane] } else { 0.0 };
                    placed.extent[lane] = if fits { last[lane] - first[lane] } else { 0.0 };
                    placed.lost[lane] = if fits { 0.0 } else { UNAVAILABLE };
                }
            }
            Ends::Clamp => {
                for lane in 0..W {
                    placed.first[lane] = smaller(larger(first[lane], lowest[lane]), highest[lane]);
                    placed.extent[lane] = smaller(larger(last[lane], lowest[lane]), highest[lane])
                        - placed.first[lane];
                }
            }
            Ends::Wrap => {
                for lane in 0..W {
                    let is_inside = (lowest[lane] <= first[lane]) & (first[lane] <= highest[lane]);
                    let turns = ((own * index[lane] + first[lane] + 0.5) / self.cells).floor();
                    placed.first[lane] =
                        if is_inside { first[lane] } else { first[lane] - turns * self.cells };
                    placed.extent[lane] = smaller(last[lane] - first[lane], top);
                    placed.past_seam[lane] =
                        larger(placed.first[lane] + placed.extent[lane] - highest[lane], 0.0);
                }
            }
        }
        placed
    }

    /// Calls `add` with a plane and the state's share in it, for each plane that it has a share in.
    #[inline(always)]
    pub(super) fn shares<const W: usize>(
        &self,
        steps: &Steps<W>,
        with_sweep: bool,
        mut add: impl FnMut(usize, [f64; W]),
    ) {
        let placed = self.place(&steps.index, &steps.cells);
        let (mut corner, mut groups) = ([0.0; W], [0.0; W]);
        for lane in 0..W {
            corner[lane] = self.offset(placed.first[lane]);
            let progress = steps.progress[lane];
            groups[lane] = placed.lost[lane]
                + if progress == NO_ENCLOSURE { UNAVAILABLE } else { progress * self.groups };
        }
        add(0, corner);
        add(1, groups);
        self.size.write(&placed, &mut add);
        if with_sweep {
            let placed = self.place(&steps.index, &steps.swept());
            add(1, placed.lost);
            if let Some((first, size)) = &self.swept {
                first.write(placed.first, &mut add);
                size.write(&placed, &mut add);
            }
        }
    }
}

impl Field {
    #[inline(always)]
    fn write<const W: usize>(&self, mut values: [f64; W], add: &mut impl FnMut(usize, [f64; W])) {
        for value in &mut values {
            *value = (*value + self.bias) * self.unit;
        }
        add(self.plane, values);
    }
}

impl SizeFields {
    #[inline(always)]
    fn write<const W: usize>(&self, placed: &Placed<W>, add: &mut impl FnMut(usize, [f64; W])) {
        self.extent.write(placed.extent, add);
        if let Some(past_seam) = &self.past_seam {
            past_seam.write(placed.past_seam, add);
        }
    }
}
