//! The paper's two examples that are not studies.

use modetarget_controller::Controller;
use modetarget_problem::{Problem, Scenario};
use modetarget_synthesis::{Options, synthesize};
use modetarget_validation::{Environment, Start, simulate, verify};

fn verified(name: &str) -> Controller {
    let problem = Problem::read(format!("../../configs/{name}.ron"), &[]).unwrap();
    let synthesis = synthesize(&problem, &Options::default()).unwrap();
    assert!(synthesis.succeeded());
    assert_eq!(synthesis.statistics.won_by_leaving, 0);
    let trials = verify(&synthesis.controller, &|_, _| {}).unwrap().trials;
    assert_eq!(trials.met, trials.runs);
    synthesis.controller
}

/// The true states of a run that meets its goal.
fn states(controller: &Controller, from: &[f64], scenario: &str, steps: usize) -> Vec<Vec<f64>> {
    let scenario = Scenario::parse(scenario, &controller.problem).unwrap();
    let start = Start { location: 0, state: from.to_vec() };
    let run = simulate(controller, &start, Environment::Scripted(&scenario), steps).unwrap();
    assert!(run.goal_met().is_some(), "{}", run.summary(&controller.problem));
    run.samples.into_iter().map(|sample| sample.state).collect()
}

#[test]
fn the_air_fuel_ratio_settles_in_each_band_as_the_load_changes() {
    let scenario = r#"Scenario(location: "startup", events: [
        (at: 0, disturbances: {"load": 0.95, "spread": 1}),
        (at: 3, switch: "normal", disturbances: {"load": 0.45}),
        (at: 6, switch: "power", disturbances: {"load": 0.95, "spread": -1}),
        (at: 9, switch: "fault", disturbances: {"load": 0.45}),
    ])"#;
    let states = states(&verified("air_fuel"), &[10.0, 0.45], scenario, 240);
    let bands = [(14.7, 0.1), (14.7, 0.02), (12.5, 0.2), (14.7, 0.1)];
    for (stretch, (reference, share)) in states.chunks(60).zip(bands) {
        assert!(stretch[40..].iter().all(|state| (state[0] / reference - 1.0).abs() <= share));
    }
}

#[test]
fn the_reactor_settles_in_each_mode_and_uses_both_cold_targets() {
    let controller = verified("reactor");
    let scenario = r#"Scenario(location: "startup", events: [
        (at: "24 * hour", switch: "hot"),
        (at: "48 * hour", switch: "cold"),
    ])"#;
    let run = states(&controller, &[4.0, 1.5, 0.02, 0.28], scenario, 144);
    assert!(run[36..48].iter().all(|state| state[3] < 0.1 && state[2] > 0.1));
    assert!(run[84..96].iter().all(|state| 15.0 < state[0] && state[0] < 50.0));

    let cold = r#"Scenario(location: "cold", events: [])"#;
    let shut_down = |from| states(&controller, from, cold, 48).remove(48);
    assert!(shut_down(&[65.0, 0.1, 0.15, 0.05])[0] > 50.0);
    assert!(shut_down(&[4.0, 1.7, 0.02, 0.05])[1] > 1.0);
}
