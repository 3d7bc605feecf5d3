//! Which cells the maps show, when they cannot show all.

use modetarget_abstraction::Grid;

/// No map has pixels for more cells along an axis.
const MAX_SIDE: u32 = 1_024;

/// Cuts each axis into blocks of `stride` cells, each shown by its middle cell.
#[derive(Clone, Debug)]
pub(crate) struct Thinning<'a> {
    grid: &'a Grid,
    pub(crate) strides: Vec<u32>,
}

impl<'a> Thinning<'a> {
    pub(crate) fn least(grid: &'a Grid) -> Self {
        Self {
            grid,
            strides: grid.axes().iter().map(|axis| axis.cells.div_ceil(MAX_SIDE)).collect(),
        }
    }

    /// Thins whichever axis shows the most, until at most `cells` are left, or only one.
    pub(crate) fn limit_to(&mut self, cells: u64) {
        while self.cells() > cells.max(1) {
            let longest = (0..self.strides.len()).max_by_key(|&axis| self.blocks(axis));
            let axis = longest.unwrap_or_default();
            self.strides[axis] = self.grid.axes()[axis].cells.div_ceil(self.blocks(axis) - 1);
        }
    }

    pub(crate) fn blocks(&self, axis: usize) -> u32 {
        self.grid.axes()[axis].cells.div_ceil(self.strides[axis])
    }

    /// The number of cells shown.
    pub(crate) fn cells(&self) -> u64 {
        (0..self.strides.len()).map(|axis| u64::from(self.blocks(axis))).product()
    }

    /// The cells shown along an axis.
    pub(crate) fn picks(&self, axis: usize) -> impl Iterator<Item = u32> + use<> {
        let (cells, stride) = (self.grid.axes()[axis].cells, self.strides[axis]);
        (0..cells).step_by(stride as usize).map(move |first| first + stride.min(cells - first) / 2)
    }

    /// The positions of the cells shown, in the grid's own order, which is the quickest to read.
    pub(crate) fn bits(&self) -> Vec<usize> {
        let outermost_first = self.grid.order().iter().rev();
        outermost_first.fold(vec![0], |starts, &axis| {
            let pitch = self.grid.bit_stride(axis);
            let line = |start| self.picks(axis).map(move |pick| start + pick as usize * pitch);
            starts.into_iter().flat_map(line).collect()
        })
    }

    /// How far apart in [`Self::bits`] two neighbours along `axis` are.
    pub(crate) fn pitch(&self, axis: usize) -> u32 {
        let inner = self.grid.order().iter().take_while(|&&other| other != axis);
        inner.map(|&other| self.blocks(other)).product()
    }

    /// A sentence that says what is left out, if anything is.
    pub(crate) fn describe(&self) -> Option<String> {
        let thinned = self.grid.axes().iter().zip(&self.strides).filter(|(_, stride)| **stride > 1);
        let parts: Vec<_> = thinned
            .map(|(axis, stride)| format!("1 cell in {stride} along `{}`", axis.name))
            .collect();
        (!parts.is_empty()).then(|| {
            let parts = parts.join(", ");
            format!("The maps are thinned: they show {parts}, so narrow features may be missing.")
        })
    }
}
