//! Any text, as an equation, a mode's predicate or an argument, loads or gets a placed error.

#![no_main]

use modetarget_problem::{Problem, parse_setting, parse_state};

fn with(equation: &str, when: &str) -> Option<Problem> {
    let text = format!(
        r#"(
        constants: {{"k": 2}},
        states: [(name: "x", range: (0, 1), step: 0.5), (name: "θ", range: (-3, 3), cells: 4)],
        inputs: [(name: "u", values: [0, 1])],
        disturbances: [(name: "w", range: (0, 1))],
        terms: {{"t": "k * u + x"}},
        regions: {{"r": "x <= θ"}},
        automaton: (locations: ["p", "q"]),
        dynamics: Map({{"x": {equation:?}, "θ": 0}}),
        goal: ModeTarget([(name: "p", targets: [true]), (name: "m", when: {when:?}, targets: [true])]),
    )"#
    );
    let placed = |error: &modetarget_problem::ProblemError| {
        assert!(error.position().is_some() && error.to_string().contains('^'), "{error}");
    };
    Problem::parse(&text, &[]).inspect_err(placed).ok()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(problem) = with(text, "q") {
        let bracketed = with(&format!("({text})"), "q");
        assert!(bracketed.is_none_or(|b| b.dynamics.equations == problem.dynamics.equations));
    }
    with("0", text);
    assert!(parse_setting(text).ok().is_none_or(|(_, value)| value.is_finite()));
    if text.contains('=') {
        let state = parse_state(&with("0", "q").unwrap(), text);
        assert!(state.ok().is_none_or(|state| state.len() == 2));
    }
});
