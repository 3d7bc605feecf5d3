//! The data of the maps, against the table and against sets worked out by hand.

use modetarget_abstraction::{Cell, CellMap, CellSet, Grid};
use modetarget_controller::{Controller, Sheet};
use modetarget_problem::Context;
use modetarget_report::{Finding, Page};
use serde_json::Value;

use crate::pages::{FIELD, Report, index, list, page, problem, shipped, solve};

fn assert_set(report: &Report, layer: &Value, expected: impl Fn(u32, u32) -> bool) {
    for (cell, number) in report.layer(layer) {
        assert_eq!(number, u32::from(expected(cell[0], cell[1])), "{cell:?}");
    }
}

/// Returns how many cells the layer shows.
fn assert_shows(report: &Report, layer: &Value, grid: &Grid, map: &CellMap) -> u64 {
    let check = |(cell, number): (Cell, u32)| {
        assert_eq!(number, map.get(grid.bit_of(&cell)), "{cell:?}");
        1
    };
    report.layer(layer).map(check).sum()
}

/// A plant in which `x0` moves, on axes with these numbers of cells.
fn plant(cells: &[u32], inputs: u32, rest: &str) -> String {
    let axes = cells.iter().enumerate();
    let axes = axes.map(|(d, n)| format!(r#"(name: "x{d}", range: (0, {n}), cells: {n}),"#));
    let still = (1..cells.len()).map(|d| format!(r#""x{d}": "x{d}","#));
    format!(
        r#"Problem(states: [{}], inputs: [(name: "u", range: (-1, {}), step: 1)],
            dynamics: Map({{"x0": "x0 + u", {}}}), {rest})"#,
        String::from_iter(axes),
        inputs - 2,
        String::from_iter(still),
    )
}

#[test]
fn the_maps_hold_every_entry_and_rank() {
    let reach = r#"goal: Reach("x0 <= 1")"#;
    let patrol = r#"goal: Gr1(assume: [], guarantee: ["x0 <= 1", "x0 >= 4"])"#;
    let twelve_axes = plant(&[3, 2, 2, 1, 2, 2, 3, 2, 2, 2, 2, 2], 3, reach);
    let small = [plant(&[400], 3, reach), plant(&[5, 3], 3, patrol), twelve_axes];
    for text in small.into_iter().chain([FIELD.to_owned(), shipped("cleaning_robot")]) {
        let synthesis = solve(&text);
        let Controller { problem, grid, sheets, .. } = &synthesis.controller;
        let report = Report::of(&page(&synthesis));
        assert_eq!((report.sheets().len(), &report.written.thinned), (sheets.len(), &None));
        let ranks = synthesis.ranks.as_ref().unwrap();
        for ((shown, sheet), ranks) in report.sheets().iter().zip(sheets).zip(ranks) {
            assert_eq!(assert_shows(&report, &shown["codes"], grid, &sheet.codes), problem.cells());
            assert_shows(&report, &shown["ranks"], grid, ranks);
            let highest = grid.cells().map(|cell| ranks.get(grid.bit_of(&cell))).max();
            assert_eq!(highest, Some(index(&shown["highestRank"]) as u32));
        }
    }
}

#[test]
fn the_sets_are_labelled_as_the_game_labels_them() {
    let report = Report::of(&page(&solve(FIELD)));
    let sheet = |label: &str| report.sheets().iter().find(|s| s["label"] == label).unwrap();
    let (south, north) = (sheet("south"), sheet("north"));
    assert_set(&report, &south["targets"][0]["layer"], |_, y| y < 3);
    assert_set(&report, &south["targets"][1]["layer"], |x, y| x >= 8 && y < 9);
    assert_set(&report, &north["targets"][0]["layer"], |_, y| y >= 66);
    assert_set(&report, &south["inactive"], |_, y| y > 30);
    assert_set(&report, &north["inactive"], |_, y| y < 30);
    assert_set(&report, &north["unsafe"], |x, y| x < 2 && y >= 60);
    assert_set(&report, &south["initial"], |x, y| (3..=4).contains(&x) && (10..=12).contains(&y));
}

#[test]
fn targets_that_read_alike_keep_their_own_cells() {
    let rest = r#"regions: {"a b": "x0 <= 2", "a  b": "x0 >= 8"},
        goal: ModeTarget([(name: "m", targets: ["`a b`", "`a  b`"])])"#;
    let report = Report::of(&page(&solve(&plant(&[10], 3, rest))));
    assert_set(&report, &report.sheets()[0]["targets"][1]["layer"], |x, _| x >= 8);
}

#[test]
fn a_finding_shows_its_sets_in_their_own_context() {
    let synthesis = solve(FIELD);
    let Controller { grid, sheets, .. } = &synthesis.controller;
    let mut diagonal = CellSet::empty(grid);
    grid.cells().filter(|c| c[0] == c[1]).for_each(|cell| diagonal.insert(grid.bit_of(&cell)));
    let sets = [("stuck".to_owned(), vec![(sheets[1].context, diagonal)])];
    let finding = Finding { message: "It is stuck.", suggestions: &[], sets: &sets };
    let report = Report::of(&Page { findings: vec![finding], ..page(&synthesis) });
    assert!(list(&report.sheets()[0]["evidence"]).is_empty());
    assert_set(&report, &report.sheets()[1]["evidence"][0]["layer"], |x, y| x == y);
}

#[test]
fn a_table_of_noise_is_thinned_to_fit_and_says_so() {
    let problem = problem(&plant(&[256, 197, 190], 254, ""));
    let grid = Grid::new(problem.axes.clone(), vec![0, 2, 1]);
    let (mut codes, mut rng) = (CellMap::zeros(&grid, 255), fastrand::Rng::with_seed(1));
    codes.words_mut().fill_with(|| rng.u64(..));
    let sheets = vec![Sheet { context: Context { location: 0, mode: None }, memory: 0, codes }];
    let controller = Controller { problem, grid, progress_groups: true, sheets };

    let report = Report::of(&Page::new(&controller));
    assert!(report.html.len() < 10_000_000 && report.written.bytes == report.html.len());
    assert!(report.written.thinned.as_ref().unwrap().contains("1 cell in 2 along `x0`"));
    assert!(report.html.contains("1 cell in 2 along <code>x0</code>"));
    let (layer, codes) = (&report.sheets()[0]["codes"], &controller.sheets[0].codes);
    assert!(assert_shows(&report, layer, &controller.grid, codes) > 2_000_000);
}

#[test]
fn whatever_is_left_out_is_named() {
    let omitted = |cells, rest: &str| {
        Report::of(&page(&solve(&plant(&[cells], 3, rest)))).written.thinned.unwrap()
    };
    let names = |count| String::from_iter((0..count).map(|index| format!("\"p{index}\",")));
    let locations = format!("automaton: (locations: [{}], edges: [])", names(600));
    let targets =
        format!(r#"goal: ModeTarget([(name: "m", targets: [{}])])"#, "\"x0<1\",".repeat(40));
    assert!(omitted(5_000, "").contains("1 cell in 5"));
    assert!(omitted(3, &locations).contains("first 512 of the table's 600"));
    assert!(omitted(3, &targets).contains("first 32 targets"));
}
