//! Any bytes give an error, or a controller that can be looked up and written again.
//!
//! Random bytes would all stop at the checksum. So they also serve as a patch to a valid file,
//! whose checksum is then computed afresh.

#![no_main]

use std::sync::LazyLock;

use modetarget_abstraction::{CellMap, Grid};
use modetarget_controller::{Coding, Controller, Entry, Sheet};
use modetarget_problem::{Context, Problem};

/// The signature, the version and the length of the problem's text.
const HEAD_BYTES: usize = 16;
/// The checksum and the end mark.
const TAIL_BYTES: usize = 12;

const GOALS: [&str; 4] = [
    "None",
    r#"Reach("x > 0")"#,
    r#"Gr1(guarantee: ["x > 0", "x < 0"])"#,
    r#"ModeTarget([(name: "a", targets: [true]), (name: "b", targets: [true])])"#,
];

/// For each goal, a valid file and the length of its problem's text.
static FILES: LazyLock<[(Vec<u8>, usize); 4]> = LazyLock::new(|| GOALS.map(valid_file));

fn valid_file(goal: &str) -> (Vec<u8>, usize) {
    let text = format!(
        r#"(constants: {{"n": 3}}, inputs: [(name: "u", values: [0, 1, 2])],
        states: [(name: "x", range: (-1, 1), cells: 70), (name: "y", range: (0, 1), cells: "n")],
        dynamics: Map({{"x": "u", "y": 0}}), goal: {goal})"#
    );
    let problem = Problem::parse(&text, &[("n".to_owned(), 2.0)]).unwrap();
    let grid = Grid::new(problem.axes.clone(), vec![0, 1]);
    let codes = CellMap::zeros(&grid, Coding::of(&problem).largest());
    let context = Context { location: 0, mode: None };
    let sheet = |memory| Sheet { context, memory, codes: codes.clone() };
    let sheets = (0..problem.memories()).map(sheet).collect();
    let file = written(&Controller { problem, grid, progress_groups: true, sheets });
    assert!(Controller::from_bytes(&file).is_ok());
    (file, text.len())
}

fn written(controller: &Controller) -> Vec<u8> {
    let mut file = Vec::new();
    controller.write_to(&mut file).unwrap();
    file
}

fn patched(choice: u8, cut: u8, patch: &[u8]) -> Vec<u8> {
    let (file, text_bytes) = &FILES[usize::from(choice) % GOALS.len()];
    let (content, tail) = file.split_at(file.len() - TAIL_BYTES);
    let start = if choice < 224 { HEAD_BYTES + text_bytes } else { 0 };
    let mut content = content.to_vec();
    content.resize(content.len().max(start + patch.len()), 0);
    content[start..].iter_mut().zip(patch).for_each(|(byte, change)| *byte ^= change);
    content.truncate(content.len().saturating_sub(cut.into()));
    [&content, &crc32fast::hash(&content).to_le_bytes()[..], &tail[4..]].concat()
}

fn check(file: &[u8]) {
    let Ok(controller) = Controller::from_bytes(file) else { return };
    assert_eq!(Controller::from_bytes(&written(&controller)).unwrap().sheets, controller.sheets);
    let Problem { axes, .. } = &controller.problem;
    for sheet in &controller.sheets {
        for index in 0..100 {
            let state: Vec<f64> = axes.iter().map(|axis| axis.centre(index % axis.cells)).collect();
            if let Entry::Apply { choice, .. } =
                controller.look_up(sheet.context, sheet.memory, &state)
            {
                assert!(choice < controller.problem.choices());
            }
        }
    }
    assert!(controller.winning() <= controller.problem.cells() * controller.sheets.len() as u64);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes);
    if let [choice, cut, patch @ ..] = bytes {
        check(&patched(*choice, *cut, patch));
    }
});
