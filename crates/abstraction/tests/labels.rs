//! Which cells count for a predicate.

use modetarget_abstraction::{CellSet, lay_out, may, must};
use modetarget_problem::Problem;

/// The cells of a one-axis problem that satisfy `predicate` wholly, and those that may in part.
fn labels(axis: &str, predicate: &str) -> (Vec<usize>, Vec<usize>) {
    let text = format!(
        r#"(states: [(name: "x", {axis})], inputs: [(name: "u", values: [0])],
            dynamics: Map({{"x": "x + u"}}), safe: "{predicate}")"#
    );
    let problem = Problem::parse(&text, &[]).unwrap();
    let (grid, safe) = (lay_out(&problem), &problem.safe.predicate);
    let cells = |set: CellSet| set.iter().collect();
    (cells(must(&grid, safe, 0)), cells(may(&grid, safe, 0)))
}

const TENTHS: &str = "range: (0, 0.5), cells: 5";

#[test]
fn a_bound_on_a_border_counts_as_on_it() {
    // A cell owns its lower border, so cell 3 holds one point of `x <= 0.3`.
    for bound in ["x <= 0.3", "x <= 0.1 + 0.2", "3 * x <= 0.9", "x^2 <= 0.09", "-x >= -0.3"] {
        assert_eq!(labels(TENTHS, bound), (vec![0, 1, 2], vec![0, 1, 2, 3]), "{bound}");
    }
    assert_eq!(labels(TENTHS, "x < 0.3"), (vec![0, 1, 2], vec![0, 1, 2]));
    assert_eq!(labels(TENTHS, "x > 0.3"), (vec![4], vec![3, 4]));
    assert_eq!(labels(TENTHS, "abs(x - 0.3) <= 0.1").0, [2, 3]);
    // At x = 0.5 the left side is 0.32 on paper, and one ulp more in floating point.
    assert_eq!(labels("range: (0, 2), cells: 4", "2 * ((x - 1) / 1.25)^2 <= 0.32").0, [1, 2]);
}

#[test]
fn touching_pieces_cover_a_cell_together() {
    assert_eq!(labels(TENTHS, "x <= 0.25 || x >= 0.25").0, [0, 1, 2, 3, 4]);
    assert_eq!(labels(TENTHS, "x < 0.25 || x > 0.25").0, [0, 1, 3, 4]);
    assert_eq!(labels(TENTHS, "x < 0.25 && x > 0.25").1, [0usize; 0]);
}

#[test]
fn the_last_cell_of_a_clamp_includes_the_end() {
    assert_eq!(labels(TENTHS, "x < 0.5").0, [0, 1, 2, 3, 4]);
    assert_eq!(labels("range: (0, 0.5), cells: 5, ends: Clamp", "x < 0.5").0, [0, 1, 2, 3]);
}

#[test]
fn the_sensor_error_widens_cells_even_across_a_seam() {
    let noisy = "range: (0, 0.5), cells: 5, error: 0.01, ends: Wrap";
    assert_eq!(labels(noisy, "x <= 0.3"), (vec![1], vec![0, 1, 2, 3, 4]));
}

#[test]
fn an_undefined_or_vague_comparison_is_never_certain() {
    assert_eq!(labels(TENTHS, "sqrt(x - 0.25) < 9"), (vec![3, 4], vec![0, 1, 2, 3, 4]));
    assert_eq!(labels(TENTHS, "x + atan2(x - x, -1) <= 1").0, [0usize; 0]);
}
