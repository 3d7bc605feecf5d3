//! The shipped problem files load, with the grids that their sources state.

use modetarget_problem::Problem;

#[test]
fn every_shipped_problem_loads_without_warnings() {
    for entry in std::fs::read_dir("../../configs").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "ron") {
            let problem = Problem::read(&path, &[]).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(problem.warnings(), [], "{}", path.display());
        }
    }
}

#[test]
fn grids_and_inputs_have_the_published_sizes() {
    for (name, cells, choices) in [
        ("cleaning_robot", 21_141, 6),
        ("vehicle", 51 * 51 * 35, 49),
        ("dcdc", 801 * 801, 2),
        ("engine", 501 * 501, 44),
        ("cruise_control", 120 * 400 * 32, 11),
        ("pendulum", 256 * 281, 17),
    ] {
        let problem = Problem::read(format!("../../configs/{name}.ron"), &[]).unwrap();
        assert_eq!((problem.cells(), problem.choices()), (cells, choices), "{name}");
    }
}
