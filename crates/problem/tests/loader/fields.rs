//! Each field reaches the model with its meaning.

use modetarget_math::{Point, Predicate, Variable};
use modetarget_problem::{Ends, Goal, Problem, Switching, Time};

use crate::{BASE, DYNAMICS, GOAL, edited, load};

fn set(pairs: &[(&str, f64)]) -> Vec<(String, f64)> {
    pairs.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

#[test]
fn axes() {
    let problem = load(&edited(&[
        ("(0, 1), step: 0.25", "(0, 0.3), step: 0.1, error: 0.01"),
        ("cells: 4", r#"cells: "0.7 / 0.1", ends: Wrap"#),
    ]));
    let [x, y] = &problem.axes[..] else { panic!("two axes") };
    assert_eq!((x.cells, x.lo, x.hi, x.centre(3)), (4, -0.05, 0.35, 0.3));
    assert_eq!((x.ends, x.error), (Ends::Bounded, 0.01));
    assert_eq!((y.cells, y.lo, y.hi, y.ends), (7, -1.0, 1.0, Ends::Wrap));
}

#[test]
fn input_ranges_come_out_as_typed_and_never_pass_their_end() {
    let values = |range| load(&edited(&[("values: [-1, 0, 1]", range)])).inputs.remove(0).values;
    assert_eq!(values("range: (-0.9, 0.9), step: 0.3"), [-0.9, -0.6, -0.3, 0.0, 0.3, 0.6, 0.9]);
    assert_eq!(values("range: (0, 1), step: 0.4"), [0.0, 0.4, 0.8]);
    assert_eq!(values(r#"range: (0, 0.3), step: "0.1 + 1e-16""#).last(), Some(&0.3));
}

#[test]
fn constants_come_in_any_order_and_follow_overrides() {
    let text = edited(&[(r#""k": 2, "mass": 3"#, r#""k": "1 / mass", "mass": "2 * z", "z": 0"#)]);
    let constants = |pairs| Problem::parse(&text, &set(pairs)).unwrap().constants;
    assert_eq!(constants(&[("z", 2.0)]), set(&[("k", 0.25), ("mass", 4.0), ("z", 2.0)]));
    assert_eq!(constants(&[("k", 7.0)]), set(&[("k", 7.0), ("mass", 0.0), ("z", 0.0)]));
}

#[test]
fn the_order_of_overrides_does_not_reach_the_source() {
    let source = |pairs| Problem::parse(BASE, &set(pairs)).unwrap().source;
    assert_eq!(source(&[("mass", 1.0), ("k", 5.0)]), source(&[("k", 5.0), ("mass", 1.0)]));
}

#[test]
fn bad_overrides_are_refused() {
    let message = |pairs| Problem::parse(BASE, &set(pairs)).unwrap_err().to_string();
    assert!(message(&[("mas", 1.0)]).ends_with("unknown constant `mas`; did you mean `mass`?"));
    assert!(message(&[("x", 1.0)]).ends_with("unknown constant `x`; expected `k` or `mass`"));
    assert!(message(&[("k", 1.0), ("k", 2.0)]).ends_with("it is set twice"));
    assert!(message(&[("k=1,mass", 2.0)]).ends_with("a `--set` of its own"));
    assert!(message(&[("k", f64::NAN)]).ends_with("not a finite number"));
}

#[test]
fn terms_and_regions_use_each_other_in_any_order() {
    let problem = load(&edited(&[
        (r#""k * u""#, r#""if(far, u, 0)", "norm": "x^2 + y^2""#),
        (r#""y >= 0""#, r#""!far", "far": "norm > 1""#),
    ]));
    let at = |state| Point { location: 0, state, input: &[5.0], disturbance: &[0.0] };
    assert_eq!(problem.dynamics.equations[0].value(&at(&[1.0, 1.0])), 5.0);
    assert_eq!(problem.dynamics.equations[0].value(&at(&[0.5, 0.5])), 0.0);
    assert!(problem.regions[0].1.predicate.holds(&at(&[0.5, 0.5])));
}

#[test]
fn a_linear_plant_reads_no_variable_with_a_zero_coefficient() {
    let linear = r#"Linear(a: [[0, -1], ["-k", 0.5]], b: [[0], [3]])"#;
    let dynamics = load(&edited(&[(DYNAMICS, linear)])).dynamics;
    assert_eq!(dynamics.texts, ["-y", "-2 * x + 0.5 * y + 3 * u"]);
    let point = Point { state: &[1.0, 10.0], input: &[100.0], ..Point::default() };
    let values: Vec<f64> = dynamics.equations.iter().map(|f| f.value(&point)).collect();
    assert_eq!(values, [-10.0, 303.0]);
    assert!(!dynamics.equations[0].reads(Variable::State(0)));
    assert!(!dynamics.equations[0].reads(Variable::Input(0)));
}

#[test]
fn a_map_needs_no_sampling_time_and_keeps_the_order_of_the_axes() {
    let problem =
        load(&edited(&[("sampling_time: 0.5,", ""), (DYNAMICS, r#"Map({"y": 1, "x": 2})"#)]));
    assert_eq!((problem.dynamics.time, problem.sampling_time), (Time::Discrete, 1.0));
    assert_eq!(problem.dynamics.texts, ["2", "1"]);
}

#[test]
fn preference_is_by_cost_and_then_by_choice() {
    let two = ("[-1, 0, 1])", r#"[-1, 0, 1]), (name: "v", values: [2, 0])"#);
    assert_eq!(load(&edited(&[two])).preference, [4, 3, 5, 1, 0, 2]);
    assert_eq!(load(&edited(&[two, (GOAL, r#"prefer: "-u * v""#)])).preference, [2, 1, 3, 4, 5, 0]);
}

#[test]
fn edges() {
    let automaton = r#"automaton: (locations: ["on", "off"], edges: [
        (from: "off", to: ["on", "off"], when: "home", reset: ["y"], into: "on ||
         y < 0")])"#;
    let automaton = load(&edited(&[(GOAL, automaton)])).automaton;
    let [edge] = &automaton.edges[..] else { panic!("one edge") };
    assert_eq!(automaton.switching, Switching::Automaton);
    assert_eq!((edge.from, &edge.to[..], &edge.reset[..]), (1, &[0, 1][..], &[1][..]));
    assert_eq!((&*edge.when.text, &*edge.into.text), ("home", "on || y < 0"));
    let holds = |location| {
        edge.into.predicate.holds(&Point { location, state: &[0.0, 1.0], ..Point::default() })
    };
    assert!(holds(0) && !holds(1));
}

#[test]
fn an_outside_signal_may_change_to_any_other_mode() {
    let goal = r#"goal: ModeTarget([
        (name: "home", targets: ["home"]), (name: "b", targets: ["x > 0"]), (name: "c", targets: [true])])"#;
    let problem = load(&edited(&[(GOAL, goal), ("x <= 1", "c")]));
    let edges: Vec<_> = problem.automaton.edges.iter().map(|e| (e.from, e.to.clone())).collect();
    assert_eq!(problem.automaton.switching, Switching::Signal);
    assert_eq!(problem.automaton.locations, ["home", "b", "c"]);
    assert_eq!(edges, [(0, vec![1, 2]), (1, vec![0, 2]), (2, vec![0, 1])]);
    assert_eq!(problem.modes()[1].when.predicate, Predicate::Location(1));
    assert_eq!(problem.modes()[0].targets[0].predicate, problem.regions[0].1.predicate);
    assert_eq!(problem.safe.predicate, Predicate::Location(2));
}

#[test]
fn goals() {
    let goal = |text| load(&edited(&[(GOAL, text)])).goal;
    assert!(matches!(goal("goal: None"), Goal::Safety));
    assert!(matches!(goal(GOAL), Goal::Reach(set) if set.text == "home"));
    assert!(matches!(goal(r#"goal: ReachAndStay("home")"#), Goal::ReachAndStay(_)));
    let Goal::Gr1 { assume, guarantee } = goal(r#"goal: Gr1(guarantee: ["home", "!home"])"#) else {
        panic!("a Gr1 goal")
    };
    assert_eq!((assume.len(), guarantee.len()), (0, 2));
}
