//! The states that rounding cannot tell from a real state.

use modetarget_math::{Point, Predicate};
use modetarget_problem::Axis;

use crate::plant::confine;

/// A state this close to a border, in cells, is on it: the grid is ideal, and floats are not.
const ON_BORDER: f64 = 1e-9;

/// Moves each coordinate that is within rounding of a border onto it.
pub(crate) fn snap(axes: &[Axis], state: &mut [f64]) {
    for (axis, x) in axes.iter().zip(state) {
        let nearest = ((*x - axis.lo) / axis.step).round().clamp(0.0, axis.cells.into());
        let border = axis.border(nearest as u32);
        if (*x - border).abs() <= distance(axis, ON_BORDER) {
            *x = confine(axis, border);
        }
    }
}

/// `state` itself, and then each state that is `slack` cells away from it along some axes.
pub(crate) fn nearby<'a>(
    axes: &'a [Axis],
    state: &'a [f64],
    slack: f64,
) -> impl Iterator<Item = Vec<f64>> + 'a {
    (0..3_usize.pow(axes.len() as u32)).map(move |mut digits| {
        let nudge = |(axis, x): (&Axis, &f64)| {
            let direction = [0.0, -1.0, 1.0][digits % 3];
            digits /= 3;
            confine(axis, x + direction * distance(axis, slack))
        };
        axes.iter().zip(state).map(nudge).collect()
    })
}

/// Whether the predicate holds at `state`, or fails there by no more than `slack` cells.
pub(crate) fn nearly_holds(
    predicate: &Predicate,
    axes: &[Axis],
    location: usize,
    state: &[f64],
    slack: f64,
) -> bool {
    nearby(axes, state, slack)
        .any(|state| predicate.holds(&Point { location, state: &state, ..Point::default() }))
}

/// A length in cells in the axis's own unit, and no less than its floats can resolve.
pub(crate) fn distance(axis: &Axis, cells: f64) -> f64 {
    cells * axis.step + 8.0 * f64::EPSILON * axis.magnitude()
}
