//! `--set` and `--from`.

use std::f64::consts::PI;

use modetarget_problem::{parse_setting, parse_state};

use crate::{BASE, load};

#[test]
fn settings() {
    assert_eq!(parse_setting("eta=0.1").unwrap(), ("eta".to_owned(), 0.1));
    assert_eq!(parse_setting(" θ = −pi / 2 ").unwrap(), ("θ".to_owned(), -PI / 2.0));
    for (text, message) in [
        ("eta", "in `eta`: expected NAME=VALUE"),
        ("=1", "in `=1`: a name cannot be empty"),
        ("eta=0,1", "decimal comma"),
        ("eta=", "found the end"),
        ("eta=nan", "not a finite number"),
        ("eta=1/0", "not a finite number"),
        ("eta=fine", "unknown name `fine`"),
    ] {
        let error = parse_setting(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn states() {
    let problem = load(BASE);
    assert_eq!(parse_state(&problem, "x=1.5,y=6").unwrap(), [1.5, 6.0]);
    assert_eq!(parse_state(&problem, "y = max(k, 1), x = pi,").unwrap(), [PI, 2.0]);
    for (text, message) in [
        ("x=1", "the state `y` needs a value"),
        ("x=1,y=2,x=3", "the state `x` is repeated"),
        ("x=1,Y=2", "did you mean `y`?"),
        ("x=1,5,y=2", "decimal comma"),
        ("1,2", "expected NAME=VALUE"),
        ("x=1,y=inf", "not a finite number"),
    ] {
        let error = parse_state(&problem, text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn states_with_odd_names() {
    let problem = load(
        r#"(states: [(name: "=a,b(", range: (0, 1), cells: 1), (name: "=a", range: (0, 1), cells: 1)],
            dynamics: Map({"=a,b(": 0, "=a": 0}))"#,
    );
    assert_eq!(parse_state(&problem, "=a=1,=a,b(=2").unwrap(), [2.0, 1.0]);
}
