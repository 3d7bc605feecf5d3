//! Scenario files.

use modetarget_problem::{Event, Problem, Scenario};

use crate::{BASE, GOAL, assert_points, edited, load};

fn switched() -> Problem {
    load(&edited(&[(GOAL, r#"automaton: (locations: ["on", "off"])"#)]))
}

#[test]
fn names_become_indices() {
    let text = r#"Scenario(location: "off", events: [
        (at: 0, disturbances: {"w": -5}),
        (at: "2 * mass", switch: "on", reset: {"y": 0.5, "x": "k"}),
    ])"#;
    let events = vec![
        Event { disturbances: vec![(0, -5.0)], ..Event::default() },
        Event { at: 6.0, switch: Some(0), reset: vec![(1, 0.5), (0, 2.0)], disturbances: vec![] },
    ];
    assert_eq!(Scenario::parse(text, &switched()).unwrap(), Scenario { location: Some(1), events });
}

#[test]
fn mistakes_are_refused_at_their_place() {
    for (event, cause) in [
        (r#"at: 2, switch: ‸"of""#, "did you mean `off`?"),
        (r#"at: 2, ‸swich: "on""#, "did you mean `switch`?"),
        (r#"at: 2, reset: {‸"z": 1}"#, "unknown state `z`"),
        (r#"at: 2, reset: {"x": 1, ‸"x": 2}"#, "repeated"),
        (r#"at: 2, disturbances: {"w": ‸NaN}"#, "not a finite number"),
        (r#"at: ‸2,5, switch: "on""#, "decimal comma"),
        (r#"at: ‸-1, switch: "on""#, "cannot be negative"),
        (r#"at: ‸0.5, switch: "on""#, "in order of time"),
        ("at: ‸2", "does nothing"),
    ] {
        let marked = format!("(events: [\n(at: 1, switch: \"off\"),\n({event})])");
        let error = Scenario::parse(&marked.replace('‸', ""), &switched()).unwrap_err();
        assert_points(&error, &marked, cause);
    }
}

#[test]
fn a_file_is_decoded_and_named_in_errors() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, b"\xef\xbb\xbf// caf\xe9\r\n(location: \"off\")").unwrap();
    assert_eq!(Scenario::read(&file, &switched()).unwrap().location, Some(1));
    let message = Scenario::read(&file, &load(BASE)).unwrap_err().to_string();
    assert!(message.starts_with(&format!("{}:2:12: there is no location", file.path().display())));
}
