//! `check` and `synth`: from a problem file to a controller.

use serde_json::json;

use crate::folder::Folder;
use crate::{HEATER, edited};

const ROBOT: &str = r#"modetarget synth "$CONFIGS/cleaning_robot.ron""#;

#[test]
fn the_robot_wins_every_state_and_its_controller_lands_in_the_current_folder() {
    let folder = Folder::empty();
    let ran = folder.run(ROBOT).ends(0).says("21,141 cells, 6 inputs").says("63,423 of 63,423");
    assert_eq!(ran.stderr, "");
    assert_eq!(folder.files(), ["cleaning_robot.mtc"]);
    folder.run("modetarget verify cleaning_robot.mtc").ends(0).says("all 63,423 states");
}

#[test]
fn json_has_the_sizes_and_the_times() {
    let json = Folder::empty().run(&format!("{ROBOT} --json -o r.mtc")).ends(0).json();
    let sizes = ["cells", "inputs", "states", "winning"].map(|key| json[key].as_u64().unwrap());
    assert_eq!(sizes, [21_141, 6, 63_423, 63_423]);
    assert_eq!([&json["succeeded"], &json["output"]], [&json!(true), &json!("r.mtc")]);
    assert!(json["pre_steps"].as_u64().unwrap() > 0);
    let [abstraction, solve, total] =
        ["abstraction", "solve", "total"].map(|key| json["seconds"][key].as_f64().unwrap());
    assert!(0.0 < abstraction && 0.0 < solve && abstraction + solve <= total);
}

#[test]
fn without_progress_groups_the_robot_wins_nothing_and_an_earlier_controller_stays() {
    let folder = Folder::empty();
    folder.write("cleaning_robot.mtc", "earlier");
    let ran = folder.run(&format!("{ROBOT} --no-progress-groups --json")).ends(1);
    let json = ran.tells("There is no controller").tells("is from an earlier run").json();
    assert_eq!([&json["winning"], &json["states"]], [&json!(0), &json!(63_423)]);
    assert_eq!([&json["succeeded"], &json["output"]], [&json!(false), &json!(null)]);
    assert_eq!(json["diagnosis"][0]["kind"], "progress-groups-off");
    assert_eq!(folder.files(), ["cleaning_robot.mtc"]);
    assert_eq!(folder.text("cleaning_robot.mtc"), "earlier");
}

#[test]
fn an_initial_set_that_is_not_covered_gives_no_controller() {
    let folder =
        Folder::with(&edited(HEATER, "goal:", r#"safe: "x <= 9.5", initial: "x >= 9", goal:"#));
    let json = folder.run("modetarget synth p.ron --json").ends(1).json();
    assert_eq!(json["winning"], 190);
    assert_eq!(folder.files(), ["p.ron"]);
}

#[test]
fn the_algorithms_win_the_same_states_in_their_own_number_of_steps() {
    let folder =
        Folder::with(&edited(HEATER, r#""7 <= x <= 9""#, r#""7 <= x <= 9", "4 <= x <= 6""#));
    let steps = ["fast", "mt", "gr1-emb"].map(|algorithm| {
        let line = format!("modetarget synth p.ron --json --algorithm {algorithm}");
        let json = folder.run(&line).ends(0).json();
        assert_eq!(json["winning"], 200);
        folder.run("modetarget verify p.mtc").ends(0);
        json["pre_steps"].as_u64().unwrap()
    });
    assert!(steps[0] != steps[1] && steps[1] != steps[2], "{steps:?}");
}

#[test]
fn set_changes_a_constant_and_travels_with_the_controller() {
    let folder = Folder::with(HEATER);
    folder.run("modetarget synth p.ron --set power=3/4 --set gust=0").ends(0);
    folder
        .run("rm p.ron; modetarget export p.mtc --format csv -o -")
        .ends(0)
        .says("high,0.05,0.75\n");
}

#[test]
fn the_default_output_keeps_the_dots_in_a_name() {
    let folder = Folder::with(HEATER);
    folder.run("mv p.ron 'my plant.v2.ron'; modetarget synth my*").ends(0);
    assert_eq!(folder.files(), ["my plant.v2.mtc", "my plant.v2.ron"]);
}

#[test]
fn check_prints_the_grid_and_the_memory_and_writes_nothing() {
    let folder = Folder::with(HEATER);
    let ran = folder.run("modetarget check p.ron").ends(0);
    ran.says("x: 100 cells of 0.1 over [0, 10)").says("3 choices").says("u: -1, 0, 1").says("MiB");
    assert_eq!(folder.files(), ["p.ron"]);
}

#[test]
fn a_mistake_gives_the_file_the_line_and_the_cause() {
    let overlapping = r#"(name: "low", when: "x <= 6", targets: ["x <= 3"]),
        (name: "high", when: "x >= 5", targets: ["x >= 7"]),"#;
    let modes = &HEATER[HEATER.find("(name: \"low\"").unwrap()..HEATER.rfind("\n    ])").unwrap()];
    let second_state = r#"cells: 100), (name: "y", range: (0, 1), cells: 2)"#;
    let mistakes: [(_, _, &[_]); 4] = [
        ("sampling_time", "sampling_tme", &["p.ron:6:", "did you mean `sampling_time`?"]),
        ("u + w", "u + wind", &["p.ron:7:", "`wind`"]),
        ("cells: 100)", second_state, &["p.ron:7:", "`y`"]),
        (modes, overlapping, &["p.ron:10:", "`low`", "`high`", "overlap", "x = 5."]),
    ];
    for (old, new, passages) in mistakes {
        let folder = Folder::with(&edited(HEATER, old, new));
        for command in ["check p.ron", "synth p.ron --json", "report p.ron -o r.html"] {
            let ran = folder.run(&format!("modetarget {command}"));
            passages.iter().fold(ran, |ran, passage| ran.refuses(passage));
        }
        assert_eq!(folder.files(), ["p.ron"]);
    }
}

#[test]
fn a_bad_argument_is_refused() {
    let folder = Folder::with_controller();
    for (arguments, passage) in [
        ("synth p.ron --set powr=2", "did you mean `power`?"),
        ("synth p.ron --set power", "NAME=VALUE"),
        ("synth p.ron --algorithm quick", "fast, mt, gr1-emb"),
        ("synth missing.ron", "missing.ron: cannot read"),
        ("synth p.mtc -o q.mtc", "this is a controller file"),
        ("synth p.ron -o nowhere/p.mtc", "there is no folder nowhere"),
        ("synth p.ron -o .", "it is a folder"),
        ("verify p.ron", "p.ron: not a controller file"),
        ("export p.ron --format csv -o t.csv", "`modetarget synth` makes one"),
        ("export p.mtc --format csv --prefix x -o t.csv", "--prefix is for --format c"),
        ("export p.mtc --format csv --set power=2 -o t.csv", "are for a problem file"),
        ("report p.mtc --no-progress-groups -o r.html", "are for a problem file"),
    ] {
        folder.run(&format!("modetarget {arguments}")).refuses(passage);
    }
    assert_eq!(folder.files(), ["p.mtc", "p.ron"]);
}
