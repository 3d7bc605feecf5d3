//! Directed rounding of single operations, without changing the processor's rounding mode.

/// At least the next number after `x`, without a branch.
#[inline]
pub(crate) fn above(x: f64) -> f64 {
    x + (x.abs() * f64::EPSILON + f64::MIN_POSITIVE)
}

/// An upper bound on `a + b`. Knuth's two-sum gives the rounding error exactly.
#[inline]
pub(crate) fn sum_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let b_part = sum - a;
    let error = (a - (sum - b_part)) + (b - b_part);
    if error <= 0.0 { sum } else { above(sum) }
}

#[inline]
pub(crate) fn product_up(a: f64, b: f64) -> f64 {
    if is_exact_product(a, b) { a * b } else { above(a * b) }
}

#[inline]
pub(crate) fn product_down(a: f64, b: f64) -> f64 {
    -product_up(-a, b)
}

pub(crate) fn quotient_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if is_exact_product(quotient, b) && quotient * b == a { quotient } else { above(quotient) }
}

/// Whether the lower half of the significand is clear, as in one factor of every exact product.
#[inline]
pub(crate) fn is_short(x: f64) -> bool {
    x.to_bits() << 38 == 0
}

/// A sufficient test that needs no fused multiply-add: the significands together fit in one.
#[inline]
pub(crate) fn is_exact_product(a: f64, b: f64) -> bool {
    let spare_bits = |x: f64| (x.to_bits() | 1 << 52).trailing_zeros();
    let (spare_a, spare_b) = (spare_bits(a), spare_bits(b));
    let fits = (spare_a + spare_b >= 53) | (spare_a == 52) | (spare_b == 52);
    fits & ((a * b).abs() > f64::MIN_POSITIVE) | (a == 0.0) | (b == 0.0)
}
