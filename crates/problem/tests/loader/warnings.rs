//! What a valid file is warned about.

use crate::{BASE, DYNAMICS, GOAL, edited, load};

/// The kinds of the warnings, each of which the manual must list.
fn kinds(edits: &[(&str, &str)]) -> Vec<&'static str> {
    let manual = std::fs::read_to_string("../../docs/diagnosis.md").unwrap();
    let kinds: Vec<_> =
        load(&edited(edits)).warnings().iter().map(|warning| warning.kind).collect();
    assert!(kinds.iter().all(|kind| manual.contains(&format!("| `{kind}` |"))), "{kinds:?}");
    kinds
}

#[test]
fn whatever_has_no_effect_is_warned_about() {
    assert_eq!(load(BASE).warnings(), []);
    let goal = r#"goal: ModeTarget([(name: "up", targets: ["up"])])"#;
    let edits = [(DYNAMICS, r#"Ode({"x": 0, "y": 0})"#), (GOAL, goal)];
    assert_eq!(kinds(&edits).len(), 6);
    assert_eq!(
        Vec::from_iter(load(&edited(&edits)).warnings().iter().map(ToString::to_string)),
        [
            "the input `u` is not read by the dynamics, so it has no effect",
            "the disturbance `w` is not read by the dynamics, so the controller does not allow for it",
            "the constant `mass` is never used",
            "the term `push` is never used",
            "the region `home` is never used",
            "the mode `up` has itself as a target, which always holds; is a region missing?",
        ]
    );
}

#[test]
fn a_name_that_repeats_a_csv_column() {
    let named = |name: &str, goal| {
        kinds(&[
            (r#"name: "w""#, &format!("name: {name:?}")),
            ("+ w", &format!("+ {name}")),
            (GOAL, goal),
        ])
    };
    assert_eq!(named("time", GOAL), ["repeated-column"]);
    assert_eq!(named("memory", r#"goal: Gr1(guarantee: ["home"])"#), ["repeated-column"]);
    assert!(named("memory", GOAL).is_empty() && named("mode", GOAL).is_empty());
}

#[test]
fn an_initial_set_that_the_grid_cuts_off() {
    for (y, initial, is_cut) in [
        ("", "-5 <= y <= 0 && x == 0", true),
        ("", "x^2 + y^2 <= 0.25", true),
        (", ends: Wrap", "0.9 <= y <= 1.1", true),
        (", error: 0.1", "y == -1", true),
        (", error: 0.1", "y >= 0", true),
        (", error: 0.1", "abs(y) <= 0.9", false),
        (", ends: Clamp, error: 0.1", "abs(y) <= 5", false),
        ("", "-1 <= y <= 1 && (x - 0.5)^2 + y^2 <= 0.25", false),
        ("", "y <= 0", false),
        ("", "y >= 0.5 * x", false),
    ] {
        let edits =
            [("cells: 4", format!("cells: 4{y}")), (GOAL, format!("{GOAL}, initial: {initial:?}"))];
        let found = kinds(&edits.each_ref().map(|(old, new)| (*old, new.as_str())));
        assert_eq!(found, Vec::from_iter(is_cut.then_some("initial-off-grid")), "{initial}");
    }
}

#[test]
fn an_edge_that_the_grid_cuts_off() {
    for (edge, kind) in [
        (r#"when: "y >= 1""#, Some("edge-never-taken")),
        (r#"when: "b""#, Some("edge-never-taken")),
        (r#"reset: ["y"], into: "y == y - 3""#, Some("edge-never-taken")),
        (r#"reset: ["y"], into: "0 <= y <= 3""#, Some("reset-off-grid")),
        (r#"reset: ["y"], into: "y >= 0 && abs(x) <= 3""#, None),
        (r#"when: "a && y <= -1", into: "b""#, None),
    ] {
        let automaton = format!(
            r#"{GOAL}, automaton: (locations: ["a", "b"], edges: [(from: "a", to: ["a", "b"], {edge})])"#
        );
        assert_eq!(kinds(&[(GOAL, &automaton)]), Vec::from_iter(kind), "{edge}");
    }
}
