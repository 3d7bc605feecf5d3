//! Evenly spaced numbers that come out as a person would type them.

/// The marks `(base + i * stride) / scale`.
///
/// For decimal inputs the three fields are integers, so that the only rounding is the division
/// and the third mark of a ruler with step 0.1 is `0.3`, not `0.30000000000000004`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruler {
    /// The numerator of mark 0.
    pub base: f64,
    /// What each mark adds to the numerator.
    pub stride: f64,
    /// The denominator.
    pub scale: f64,
}

impl Ruler {
    /// Marks at `first`, `first + step`, and so on.
    pub fn stepping(first: f64, step: f64) -> Self {
        let ([base, stride], scale) = over_power_of_ten([first, step]);
        Self { base, stride, scale }
    }

    /// Marks that cut `lo..hi` into `parts` equal parts.
    pub(crate) fn dividing(lo: f64, hi: f64, parts: u32) -> Self {
        let ([lo, hi], scale) = over_power_of_ten([lo, hi]);
        let parts = f64::from(parts);
        Self { base: lo * parts, stride: hi - lo, scale: scale * parts }
    }

    /// How many of `lo`, `lo + step`, … lie at or below `hi`. Rounding never drops the one at `hi`.
    pub(crate) fn count(lo: f64, hi: f64, step: f64) -> f64 {
        let rounding = 8.0 * f64::EPSILON * lo.abs().max(hi.abs()) / step;
        ((hi - lo) / step + rounding.clamp(1e-9, 1e-3)).floor() + 1.0
    }

    /// The mark at `position`, which may be fractional.
    pub fn mark(&self, position: f64) -> f64 {
        (self.base + position * self.stride) / self.scale
    }

    /// [`Self::mark`], but exactly zero where only rounding keeps it from being so.
    pub(crate) fn tidy_mark(&self, position: f64) -> f64 {
        let mark = self.mark(position);
        let rounding = 8.0 * f64::EPSILON * (self.base / self.scale).abs();
        if mark.abs() <= rounding { 0.0 } else { mark }
    }
}

/// The values as integers over one power of ten, or over 1 if they are no short decimals.
fn over_power_of_ten(values: [f64; 2]) -> ([f64; 2], f64) {
    const LARGEST_NUMERATOR: f64 = 1e11;
    let mut scale = 1.0;
    for _ in 0..=15 {
        let numerators = values.map(|value| (value * scale).round());
        let exact = |i: usize| {
            numerators[i].abs() <= LARGEST_NUMERATOR && numerators[i] / scale == values[i]
        };
        if exact(0) && exact(1) {
            return (numerators, scale);
        }
        scale *= 10.0;
    }
    (values, 1.0)
}
