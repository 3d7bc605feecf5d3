//! How fast this processor is, so that prices fitted on one machine serve on another.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Instant;

/// What [`time_to_sort`] gave on the machine on which the prices were fitted.
const REFERENCE_SECONDS: f64 = 28e-6;
const TRIES: usize = 5;

/// How many times as long this machine takes. Processors differ by no more than the bounds, and a
/// build without optimisation or a coarse clock says nothing about them.
pub(crate) fn pace() -> f64 {
    static PACE: LazyLock<f64> = LazyLock::new(|| {
        let best = (0..TRIES).map(|_| time_to_sort()).fold(f64::INFINITY, f64::min);
        (best / REFERENCE_SECONDS).clamp(0.25, 8.0)
    });
    *PACE
}

/// Like `Pre`, sorting is loads and integer work within the caches.
fn time_to_sort() -> f64 {
    let scrambled = |n: u64| (n * n).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let (mut words, start) = (Vec::from_iter((1..=4096).map(scrambled)), Instant::now());
    black_box(&mut words).sort_unstable();
    black_box(&words);
    start.elapsed().as_secs_f64()
}
