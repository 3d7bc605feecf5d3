//! A problem at a limit loads. One past it is refused, with what it needed and the limit.

use modetarget_math::Point;
use modetarget_problem::{Problem, limits};

use crate::{BASE, GOAL, edited, load, refusal};

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_says(text: &str, wanted: &str) {
    let error = refusal(text);
    assert!(error.cause().contains(wanted), "wanted {wanted:?} in\n{error}");
}

#[track_caller]
fn assert_limit(limit: usize, what: &str, problem: impl Fn(usize) -> String) {
    load(&problem(limit));
    assert_says(&problem(limit + 1), &format!("{} {what}, and the limit is {limit}", limit + 1));
}

#[test]
fn file_size() {
    let padded = |bytes: usize| format!("{BASE}{}", " ".repeat(bytes - BASE.len()));
    assert_limit(limits::FILE_BYTES, "bytes", padded);
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 30).unwrap();
    assert!(Problem::read(file.path(), &[]).unwrap_err().cause().contains("has 1073741824 bytes"));
}

#[test]
fn lengths_of_lists() {
    assert_limit(limits::AXES, "states", |n| {
        let states = list(n, |i| format!(r#"(name: "x{i}", range: (0, 1), cells: 2)"#));
        let equations = list(n, |i| format!(r#""x{i}": 0"#));
        format!("(states: [{states}], dynamics: Map({{{equations}}}))")
    });
    assert_limit(limits::INPUTS, "inputs", |n| {
        let more = list(n - 1, |i| format!(r#"(name: "u{i}", values: [0])"#));
        edited(&[("inputs: [", &format!("inputs: [{more}, "))])
    });
    assert_limit(limits::DISTURBANCES, "disturbances", |n| {
        let more = list(n - 1, |i| format!(r#"(name: "w{i}", range: (0, 1))"#));
        edited(&[("disturbances: [", &format!("disturbances: [{more}, "))])
    });
    assert_limit(limits::INPUT_CHOICES, "input choices", |n| {
        edited(&[("values: [-1, 0, 1]", &format!("range: (1, {n}), step: 1"))])
    });
    assert_limit(limits::LOCATIONS, "locations", |n| {
        edited(&[(
            GOAL,
            &format!("automaton: (locations: [{}])", list(n, |i| format!(r#""q{i}""#))),
        )])
    });
    assert_limit(limits::EDGES, "edges", |n| {
        let edges = list(n, |_| r#"(from: "q", to: ["q"])"#.to_owned());
        edited(&[(GOAL, &format!(r#"automaton: (locations: ["q"], edges: [{edges}])"#))])
    });
    assert_limit(limits::MODES, "modes", |n| {
        let modes = list(n, |i| format!(r#"(name: "m{i}", targets: ["home"])"#));
        edited(&[(GOAL, &format!("goal: ModeTarget([{modes}])"))])
    });
    assert_limit(limits::GOAL_SETS, "guarantees", |n| {
        edited(&[(GOAL, &format!("goal: Gr1(guarantee: [{}])", list(n, |_| "true".to_owned())))])
    });
}

#[test]
fn grids() {
    assert_limit(limits::AXIS_CELLS, "cells", |n| edited(&[("cells: 4", &format!("cells: {n}"))]));
    assert_says(&edited(&[("0.25", "1e-50")]), "this axis has 1e50 cells");
    assert_says(
        &edited(&[("0.25", "1e-8"), ("cells: 4", "cells: 1e9")]),
        "100000001 × 1000000000 = 1.00e17 cells, and the limit is 1.76e13",
    );
    assert_says(&edited(&[("(0, 1)", "(1e12, 1000000000001)")]), "a step of 0.25 is too fine");
    assert_says(&edited(&[("(-1, 1)", "(-1e308, 1e308)")]), "past the limit of ±1e100");
    let two = r#"range: (1, 200), step: 1), (name: "v", range: (1, 200), step: 1"#;
    assert_says(&edited(&[("values: [-1, 0, 1]", two)]), "there are 40000 input choices");
}

#[test]
fn depth_fits_the_stack_of_a_spawned_thread() {
    let check = || {
        let forms =
            [("(", ")"), ("sin(", ")"), ("-", ""), ("x^", ""), ("x * ", ""), ("1 + (", ")")];
        for (open, close) in forms {
            let nested =
                |n| edited(&[("mass * x", &format!("{}x{}", open.repeat(n), close.repeat(n)))]);
            let deepest = load(&nested(limits::EXPRESSION_DEPTH - 1));
            let point = Point { state: &[1.0, 0.0], ..Point::default() };
            assert!(deepest.dynamics.equations[1].value(&point).is_finite());
            for depth in [limits::EXPRESSION_DEPTH + 1, 100_000] {
                assert_says(&nested(depth), &format!(" {}", limits::EXPRESSION_DEPTH));
            }
        }
        assert_says(&edited(&[("x <= 1", &"!".repeat(100_000))]), "nests deeper");
        assert_says(&edited(&[("0.25", &"[".repeat(100_000))]), "nest too deeply");
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn expansion_of_terms() {
    let chain = |count, body: &str| {
        let term = |i| format!(r#""t{}": "{}""#, i + 1, body.replace('@', &format!("t{i}")));
        edited(&[("terms: {", &format!(r#"terms: {{{}, "t0": "x", "#, list(count, term)))])
    };
    assert_says(&chain(64, "@ + @"), "this has 131071 parts, and the limit is 100000");
    assert_says(&chain(1_000, "sin(@)"), "levels of nesting");
    load(&chain(20_000, "@"));

    let uses = list(100, |i| format!(r#""s{i}": "t15""#));
    assert_says(
        &chain(15, "@ + @").replace("terms: {", &format!("terms: {{{uses}, ")),
        "for a file",
    );
    let prefer = format!(r#"prefer: "u{}""#, " + u".repeat(limits::PREFERENCE_SIZE));
    assert_says(&edited(&[(GOAL, &prefer)]), "parts, and the limit is 1000");
}
