//! Each feature of the problem file in closed loop.

use modetarget_abstraction::{Abstraction, lay_out};
use modetarget_controller::Controller;
use modetarget_validation::{Outcome, Run};

use crate::probe::Probe;
use crate::support::{cart, creeper, parse, run, solve, verified, winning};

fn runs(controller: &Controller, state: &[f64], steps: usize) -> Vec<Run> {
    (0..10).map(|seed| run(controller, state, seed, steps)).collect()
}

fn values(run: &Run, axis: usize) -> impl Iterator<Item = f64> {
    run.samples.iter().map(move |sample| sample.state[axis])
}

#[test]
fn a_wrapped_angle_takes_the_way_across_the_seam() {
    let controller = verified(
        r#"(states: [(name: "angle", range: ("-pi", "pi"), cells: 60, ends: Wrap)],
            inputs: [(name: "u", values: [-1, 0, 1])], disturbances: [(name: "w", range: (-0.2, 0.2))],
            sampling_time: 0.2, dynamics: Ode({"angle": "u + w"}),
            safe: "abs(angle) >= 0.5", goal: ReachAndStay("-2.5 <= angle <= -1.5"))"#,
    );
    for run in runs(&controller, &[1.0], 60) {
        assert!(run.goal_met().is_some() && values(&run, 0).all(|angle| angle.abs() >= 0.5));
    }
}

#[test]
fn a_clamp_holds_a_variable_that_would_leave_the_grid() {
    let goal = r#"goal: ReachAndStay("x >= 7")"#;
    assert_eq!(winning(&creeper("", goal)), 0);
    let controller = verified(&creeper("ends: Clamp", goal).source.text);
    let run = run(&controller, &[0.25, 0.5], 0, 20);
    assert_eq!((run.goal_met(), values(&run, 0).last()), (Some(14.0), Some(8.0)));
}

#[test]
fn the_dynamics_depend_on_the_location() {
    let controller = verified(
        &cart(
            r#"automaton: (locations: ["ahead", "astern"], edges: [(from: "ahead", to: ["astern"])]),
               goal: ReachAndStay("4 <= x < 6")"#,
        )
        .replace(r#""x": "u""#, r#""x": "if(ahead, u, -u)""#),
    );
    let runs = runs(&controller, &[0.5], 20);
    assert!(runs.iter().all(|run| run.goal_met() == Some(4.0)));
    let climbing = runs.iter().flat_map(|run| &run.samples[..4]);
    assert!(climbing.clone().any(|sample| sample.location == 1));
    assert!(climbing.clone().all(|s| s.input == Some(vec![[1.0, -1.0][s.location]])));
}

#[test]
fn the_plant_recovers_from_resets() {
    let controller = verified(&cart(
        r#"automaton: (locations: ["calm", "hit"], edges: [
               (from: "calm", to: ["hit"], reset: ["x"], into: "x >= 6"), (from: "hit", to: ["calm"])]),
           goal: ModeTarget([(name: "calm", targets: ["x < 1"]), (name: "hit", targets: ["x < 3"])])"#,
    ));
    let runs = runs(&controller, &[0.5], 60);
    assert!(runs.iter().all(|run| run.goal_met().is_some()));
    assert!(runs.iter().any(|run| values(run, 0).any(|x| x >= 6.0)));
}

#[test]
fn edges_that_end_alike_each_keep_their_guard() {
    let crash = |when| format!(r#"(from: "whole", to: ["broken"], when: "{when}")"#);
    let edges = ["x < 2", "4 <= x < 5", "x >= 9"].map(crash).join(", ");
    let rest =
        format!(r#"automaton: (locations: ["whole", "broken"], edges: [{edges}]), safe: "whole""#);
    assert_eq!(verified(&cart(&rest)).winning(), 6);
}

#[test]
fn a_chaotic_map_is_held_at_its_fixed_point() {
    let controller = verified(
        r#"(states: [(name: "x", range: (0, 1), cells: 400)],
            inputs: [(name: "u", range: (-0.1, 0.1), step: 0.01)],
            disturbances: [(name: "w", range: (-0.002, 0.002))],
            dynamics: Map({"x": "3.9 * x * (1 - x) + u + w"}), goal: ReachAndStay("0.72 <= x <= 0.77"))"#,
    );
    for run in runs(&controller, &[0.1], 60) {
        assert!(run.goal_met().is_some_and(|time| time < 30.0));
    }
}

#[test]
fn a_noisy_sensor_changes_the_input_and_keeps_the_promise() {
    let controller = verified(
        r#"(states: [(name: "x", range: (0, 10), cells: 50, error: 0.3)],
            inputs: [(name: "u", values: [-1, 1])], sampling_time: 1, dynamics: Ode({"x": "u"}),
            safe: "2 <= x <= 8")"#,
    );
    let runs = runs(&controller, &[5.1], 100);
    assert!(runs.iter().all(|run| values(run, 0).all(|x| (2.0..=8.0).contains(&x))));
    let samples: Vec<_> = runs.iter().flat_map(|run| &run.samples).collect();
    let same_state = |a: f64, b: f64| (a - b).abs() < 1e-9;
    assert!(samples.iter().any(|a| {
        samples.iter().any(|b| same_state(a.state[0], b.state[0]) && a.input != b.input)
    }));
}

#[test]
fn a_fast_vehicle_no_longer_jumps_a_thin_wall() {
    let text = |between| {
        format!(
            r#"(states: [(name: "x", range: (0, 12), cells: 24), (name: "y", range: (0, 12), cells: 24)],
                inputs: [(name: "vx", values: [-2, 0, 2]), (name: "vy", values: [-2, 0, 2])],
                sampling_time: 1, dynamics: Ode({{"x": "vx", "y": "vy"}}),
                safe: "!(6.1 <= x <= 6.2 && y <= 8)", safe_between_samples: {between},
                goal: Reach("x >= 9 && y <= 3"))"#
        )
    };
    let [jumps, goes_round] =
        [false, true].map(|between| run(&verified(&text(between)), &[1.2, 1.2], 0, 50));
    assert_eq!(jumps.goal_met(), Some(4.0));
    assert!(goes_round.goal_met().is_some() && values(&goes_round, 1).any(|y| y > 8.0));
}

#[test]
fn a_robot_patrols_three_corners() {
    let controller = verified(
        r#"(states: [(name: "x", range: (0, 6), cells: 24), (name: "y", range: (0, 6), cells: 24)],
            inputs: [(name: "vx", values: [-1, 0, 1]), (name: "vy", values: [-1, 0, 1])],
            disturbances: [(name: "w", range: (-0.2, 0.2))],
            sampling_time: 0.25, dynamics: Ode({"x": "vx + w", "y": "vy"}),
            safe: "!(2 <= x <= 4 && 2 <= y <= 4)",
            goal: Gr1(assume: [], guarantee: ["x <= 1 && y <= 1", "x >= 5 && y >= 5", "x >= 5 && y <= 1"]))"#,
    );
    for run in runs(&controller, &[1.1, 5.1], 400) {
        assert!(matches!(run.outcome, Outcome::Rounds { count: 4.., .. }), "{:?}", run.outcome);
        assert!(run.samples.windows(2).all(|s| (s[1].memory + 3 - s[0].memory) % 3 <= 1));
    }
}

#[test]
fn a_patrol_needs_its_assumption_that_the_door_opens() {
    let text = |assume| {
        cart(&format!(
            r#"automaton: (locations: ["shut", "open"], edges: [
                   (from: "shut", to: ["open"]), (from: "open", to: ["shut"], when: "x < 2 || x >= 8")]),
               safe: "open || x < 4 || x >= 6",
               goal: Gr1(assume: [{assume}], guarantee: ["x < 1", "x >= 9"])"#
        ))
    };
    assert_eq!(solve(&text("")).winning(), 0);
    let runs = runs(&verified(&text(r#""open""#)), &[0.5], 1000);
    assert!(runs.iter().all(|run| matches!(run.outcome, Outcome::Rounds { count: 2.., .. })));
}

#[test]
fn a_constant_with_a_wide_enclosure_admits_no_unsafe_state() {
    let controller = solve(&cart(r#"safe: "x + atan2(0, -1) <= 5""#));
    assert!(controller.winning() <= 1);
}

#[test]
fn sets_that_read_alike_keep_their_own_cells() {
    let regions = r#"regions: {"a b": "x >= 2", "a  b": "x >= 8"}"#;
    let controller =
        verified(&cart(&format!(r#"{regions}, safe: "`a b`", goal: Reach("`a  b`")"#)));
    assert_eq!(run(&controller, &[2.5], 0, 100).goal_met(), Some(6.0));
}

#[test]
fn a_mass_sticks_under_dry_friction() {
    let controller = verified(
        r#"(states: [(name: "v", range: (-2, 2), cells: 40)], inputs: [(name: "u", values: [0])],
            disturbances: [(name: "w", range: (-0.1, 0.1))], sampling_time: 0.5,
            dynamics: Ode({"v": "u + w - if(v > 0, 0.3, -0.3)"}), goal: ReachAndStay("abs(v) <= 0.5"))"#,
    );
    let run = run(&controller, &[1.5], 0, 100);
    assert!(run.goal_met().is_some() && values(&run, 0).skip(50).all(|v| v.abs() < 0.01));
}

#[test]
fn the_way_back_from_a_clamp_is_swept() {
    // Without the clamp, x would rise and come back to where it began, and never be lower.
    let problem = parse(
        r#"(states: [(name: "x", range: (0, 20), cells: 20, ends: Clamp),
                     (name: "v", range: (-41, 41), cells: 82)],
            inputs: [(name: "u", values: [-60])], sampling_time: 1,
            dynamics: Ode({"x": "v + v^2 / 1000", "v": "u"}), safe_between_samples: true)"#,
    );
    let abstraction = Abstraction::new(&problem, &lay_out(&problem));
    assert!(Probe::new(&problem, &abstraction, 0).boxes(200).unwrap() > 30);
}
