//! Motions that look like progress, and are none.

use crate::support::{creeper, run, verified, winning};

#[test]
fn an_angle_that_spins_for_ever_makes_no_progress() {
    assert_eq!(winning(&creeper("ends: Wrap", r#"goal: Reach("y >= 1")"#)), 8);
    assert_eq!(winning(&creeper("ends: Wrap", r#"goal: ReachAndStay("x < 6")"#)), 0);
    // Short of the seam the group holds, and carries the angle into a target.
    assert_eq!(winning(&creeper("ends: Wrap", r#"goal: Reach("x >= 7")"#)), 16);
}

#[test]
fn a_variable_pushed_against_its_clamp_makes_no_progress() {
    assert_eq!(winning(&creeper("ends: Clamp", r#"goal: Reach("y >= 1")"#)), 8);
    assert_eq!(winning(&creeper("ends: Clamp", r#"goal: ReachAndStay("x < 7")"#)), 0);
}

#[test]
fn a_reset_undoes_the_progress_along_its_own_axis_only() {
    let resetting = |axis: &str, into: &str| {
        let rest = format!(
            r#"automaton: (locations: ["a"], edges: [
                   (from: "a", to: ["a"], when: "4 <= x < 5", reset: ["{axis}"], into: "{into}")]),
               goal: Reach("x >= 7")"#
        );
        winning(&creeper("", &rest))
    };
    assert_eq!(resetting("x", "x < 1"), 6);
    assert_eq!(resetting("y", "y < 1"), 16);
}

#[test]
fn the_rounding_in_a_right_angle_is_no_progress() {
    let controller = verified(
        r#"(states: [(name: "x", range: (0, 10), cells: 10), (name: "y", range: (0, 10), cells: 10)],
            inputs: [(name: "heading", values: ["-pi / 2", "pi / 2", 0])], prefer: "-abs(heading)",
            sampling_time: 0.5, dynamics: Ode({"x": "cos(heading)", "y": "sin(heading)"}),
            goal: Reach("x >= 8"))"#,
    );
    assert_eq!(run(&controller, &[1.5, 5.2], 0, 100).goal_met(), Some(6.5));
}
