//! One state variable and its cells.

pub use modetarget_math::Ends;

use crate::Ruler;

/// One state variable. Cell `i` is the half-open interval from `border(i)` to `border(i + 1)`.
///
/// The abstraction, the look-up and the exports all take their borders from here.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// The state's name.
    pub name: String,
    /// The number of cells.
    pub cells: u32,
    /// The width of a cell.
    pub step: f64,
    /// The lower border of the first cell.
    pub lo: f64,
    /// The upper border of the last cell.
    pub hi: f64,
    /// Mark `i` is the lower border of cell `i`, for `0 < i < cells`.
    pub borders: Ruler,
    /// What happens at the ends.
    pub ends: Ends,
    /// How far the sensor may be off.
    pub error: f64,
}

impl Axis {
    /// A reading on a `Wrap` axis may be this many periods away from the range.
    pub const MAX_TURNS: f64 = 1e9;

    /// An axis with `cells` centres at `first`, `first + step`, and so on.
    pub(crate) fn centred(name: String, first: f64, step: f64, cells: u32) -> Self {
        let centres = Ruler::stepping(first, step);
        let borders = Ruler { base: centres.base - 0.5 * centres.stride, ..centres };
        let (lo, hi) = (borders.mark(0.0), borders.mark(cells.into()));
        Self { name, cells, step, lo, hi, borders, ends: Ends::Bounded, error: 0.0 }
    }

    /// An axis whose `cells` cells tile `lo..hi`.
    pub fn tiled(name: String, lo: f64, hi: f64, cells: u32, ends: Ends) -> Self {
        let borders = Ruler::dividing(lo, hi, cells);
        let step = borders.stride / borders.scale;
        Self { name, cells, step, lo, hi, borders, ends, error: 0.0 }
    }

    /// The lower border of cell `index`, for `index <= cells`.
    pub fn border(&self, index: u32) -> f64 {
        match index {
            0 => self.lo,
            _ if index == self.cells => self.hi,
            _ => self.borders.mark(index.into()),
        }
    }

    /// The centre of cell `index`.
    pub fn centre(&self, index: u32) -> f64 {
        self.borders.tidy_mark(f64::from(index) + 0.5)
    }

    /// The largest absolute value on the axis, which sets the size of rounding errors.
    pub fn magnitude(&self) -> f64 {
        self.lo.abs().max(self.hi.abs()) + self.error
    }

    /// The cell that owns a sensor reading, if any does.
    ///
    /// A `Clamp` axis accepts readings up to `error` past its ends. The generated C and Rust
    /// repeat these steps one for one.
    pub fn locate(&self, reading: f64) -> Option<u32> {
        let x = match self.ends {
            Ends::Bounded => (self.lo <= reading && reading < self.hi).then_some(reading)?,
            Ends::Clamp => (self.lo - self.error <= reading && reading <= self.hi + self.error)
                .then_some(reading)?,
            Ends::Wrap => self.wrapped(reading)?,
        };
        let last = self.cells - 1;
        let guess = (((x - self.lo) / self.step).max(0.0) as u32).min(last);
        Some(if guess > 0 && x < self.border(guess) {
            guess - 1
        } else if guess < last && x >= self.border(guess + 1) {
            guess + 1
        } else {
            guess
        })
    }

    /// `x` moved by whole periods into `lo..=hi`; it is `hi` only by rounding from below.
    pub fn wrapped(&self, x: f64) -> Option<f64> {
        if self.lo <= x && x < self.hi {
            return Some(x);
        }
        let period = self.hi - self.lo;
        let turns = (x - self.lo) / period;
        (turns.abs() <= Self::MAX_TURNS).then(|| {
            let turns = if x < self.lo { turns.floor().min(-1.0) } else { turns.floor().max(1.0) };
            (x - turns * period).clamp(self.lo, self.hi)
        })
    }
}
