//! Modes may touch, but not overlap.

use modetarget_math::Point;
use modetarget_problem::{limits, parse_state};

use crate::{BASE, GOAL, edited, load, refusal};

/// A problem with the locations `q0`, `q1`, … and the modes `m0`, `m1`, ….
fn with_modes(locations: usize, whens: &[impl AsRef<str>]) -> String {
    let mode = |(index, when)| format!("\n(name: \"m{index}\", when: {when:?}, targets: [true]),");
    let modes: String = whens.iter().map(AsRef::as_ref).enumerate().map(mode).collect();
    let names: String = (0..locations).map(|index| format!(r#""q{index}","#)).collect();
    let automaton =
        if locations == 0 { "None".to_owned() } else { format!("(locations: [{names}])") };
    edited(&[(GOAL, &format!("automaton: {automaton}, goal: ModeTarget([{modes}])"))])
}

#[test]
fn touching_is_allowed() {
    for whens in [
        ["x <= 0.3", "x >= 0.3"],
        ["x + y <= 0.1", "0.1 <= y + x"],
        ["x^2 + y^2 <= 0.5", "x^2 + y^2 >= 0.5"],
        ["x >= 5", "x >= 6"],
        ["q0", "q1"],
        ["q0 && home", "!q0 || !home"],
    ] {
        load(&with_modes(2, &whens));
    }
}

#[test]
fn an_overlap_names_both_modes_and_a_point_in_both() {
    for [a, b] in [
        ["x <= 0.5", "x >= 0.4"],
        ["x <= 0.300001", "x >= 0.3"],
        ["true", "(x - 0.7)^2 + (y - 0.2)^2 <= 1e-4"],
        ["y >= sin(3 * x)", "y <= 0.2 && x > 0.5"],
    ] {
        let error = refusal(&with_modes(0, &[a, "false", b]));
        let (cause, point) = error.cause().split_once(": both hold at ").unwrap();
        assert_eq!(cause, "the modes `m0` and `m2` overlap");
        assert_eq!(error.position(), Some((18, 8)));
        let state = &parse_state(&load(BASE), point).unwrap();
        let both = load(&edited(&[("x <= 1", &format!("({a}) && ({b})"))])).safe.predicate;
        assert!(both.holds(&Point { state, ..Point::default() }), "{error}");
    }
}

#[test]
fn every_location_is_searched() {
    for whens in [["home", "q2 && x > 0"], ["q2 || q1", "!q1"], ["if(q2, 1, 0) > x + 0.5", "home"]]
    {
        let error = refusal(&with_modes(3, &whens));
        assert!(
            error.cause().contains("overlap: both hold in the location `q2` at x = "),
            "{error}"
        );
    }
}

#[test]
fn the_search_has_a_limit() {
    let strips = |extra: &str| -> Vec<String> {
        (0..limits::MODES).map(|i| format!("{i} <= 256 * x <= {} {extra}", i + 1)).collect()
    };
    load(&with_modes(limits::LOCATIONS, &strips("")));
    let error = refusal(&with_modes(limits::LOCATIONS, &strips("&& !q0")));
    assert!(error.cause().ends_with("and the limit is 2000000"), "{error}");
}
