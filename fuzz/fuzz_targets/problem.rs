//! Any bytes give an error or a consistent problem, whose source loads to the same source.

#![no_main]

use modetarget_problem::{Problem, Scenario};

fn check(problem: &Problem) {
    for axis in &problem.axes {
        for cell in [0, axis.cells / 2, axis.cells - 1] {
            assert!(axis.border(cell) < axis.border(cell + 1), "{axis:?}");
            assert_eq!(axis.locate(axis.centre(cell)), Some(cell), "{axis:?}");
            assert_eq!(axis.locate(axis.border(cell)), Some(cell), "{axis:?}");
        }
    }
    assert!(problem.inputs.iter().flat_map(|input| &input.values).all(|value| value.is_finite()));
    assert_eq!(problem.preference.len(), problem.choices());
    assert_eq!(problem.dynamics.equations.len(), problem.axes.len());
    assert_eq!(Problem::parse(&problem.source.text, &[]).unwrap().source, problem.source);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A form feed starts a scenario for the problem before it.
    let mut parts = bytes.splitn(2, |&byte| byte == b'\x0c');
    let outcome = Problem::from_bytes(parts.next().unwrap_or_default(), &[]).and_then(|problem| {
        check(&problem);
        Scenario::parse(&String::from_utf8_lossy(parts.next().unwrap_or(b"()")), &problem)
    });
    assert!(outcome.err().is_none_or(|error| !error.to_string().is_empty()));
});
