//! What users of TuLiP, slugs, gr1c and Dionysos ran into. Each test names one complaint.

use std::collections::BTreeSet;

use modetarget::{Answer, Controller};
use serde_json::Value;

use crate::folder::Folder;
use crate::{HEATER, edited};

/// The first finding's kind for a problem that has no controller.
fn cause(problem: &str, options: &str) -> String {
    let folder = Folder::with(problem);
    let ran = folder.run(&format!("modetarget synth p.ron --json {options}")).ends(1);
    assert_eq!(folder.files(), ["p.ron"]);
    let finding = &ran.json()["diagnosis"][0];
    ran.tells(finding["message"].as_str().unwrap())
        .tells(finding["suggestions"][0].as_str().unwrap());
    finding["kind"].as_str().unwrap().to_owned()
}

#[test]
fn a_state_on_a_border_is_put_in_different_cells_by_the_abstraction_and_the_look_up() {
    let folder = Folder::with(
        r#"(constants: {"border": 0}, states: [(name: "x", range: (0, 1), cells: 10)],
            dynamics: Map({"x": "x"}), safe: "x >= border")"#,
    );
    // Most tenths are no floats, and 0.3 / 0.1 is less than 3.
    for tenths in 1..10_u8 {
        let border = f64::from(tenths) / 10.0;
        folder.run(&format!("modetarget synth p.ron --set border={border}")).ends(0);
        let controller = Controller::open(folder.path("p.mtc")).unwrap();
        assert_eq!(controller.winning(), u64::from(10 - tenths));
        assert_ne!(controller.look_up(0, None, 0, &[border]), Answer::Outside);
        assert_eq!(controller.look_up(0, None, 0, &[border.next_down()]), Answer::Outside);
        folder.run(&format!("modetarget simulate p.mtc --from x={border}")).ends(0);
    }
}

#[test]
fn realizable_with_an_empty_initial_set_or_a_target_too_thin_for_a_cell() {
    assert_eq!(cause(&edited(HEATER, "goal:", r#"initial: "x > 11", goal:"#), ""), "empty-initial");
    assert_eq!(cause(&edited(HEATER, "7 <= x <= 9", "7.01 <= x <= 7.09"), ""), "empty-target");
}

#[test]
fn realizable_with_a_vacuous_controller() {
    let plant = HEATER.split_once("goal:").unwrap().0;
    for (goal, warning, kind) in [
        (
            r#"ModeTarget([(name: "hot", when: "x > 20", targets: ["x > 5"])])"#,
            "is never active",
            "mode-never-active",
        ),
        (
            r#"ModeTarget([(name: "hot", when: "x > 8", targets: ["x < 1"])])"#,
            "only by leaving",
            "won-by-leaving",
        ),
        (r#"Gr1(assume: ["x > 8"], guarantee: ["x > 20"])"#, "assumption", "defeated-assumption"),
    ] {
        let folder = Folder::with(&format!("{plant} goal: {goal})"));
        let json = folder.run("modetarget synth p.ron --json").ends(0).tells(warning).json();
        let is_it =
            |found: &Value| found["kind"] == kind && found["message"].to_string().contains(warning);
        assert!(json["warnings"].as_array().unwrap().iter().any(is_it), "{json}");
    }
}

#[test]
fn unrealizable_as_silence_or_a_crash() {
    assert_eq!(cause(HEATER, "--set gust=2"), "leaves-grid");
    assert_eq!(cause(HEATER, "--set power=6"), "target-not-held");
    assert_eq!(cause(&edited(HEATER, "u + w", "sqrt(-1 - x) + u + w"), ""), "undefined-dynamics");
}

#[test]
fn the_verdict_is_right_but_the_controller_cycles_and_never_reaches_its_goal() {
    // Two targets invite hopping between them, and slow steps invite waiting for ever.
    let problem = edited(HEATER, r#"["7 <= x <= 9"]"#, r#"["4 <= x <= 4.5", "4.5 <= x <= 5"]"#);
    let folder = Folder::with(&problem);
    folder.write("s.ron", r#"Scenario(location: "high", events: [])"#);
    folder.run("modetarget synth p.ron --set power=0.1 --set gust=0.01").ends(0);
    folder.run("modetarget verify p.mtc").ends(0);
    for start in [0.0, 3.9, 4.5, 5.1, 9.99] {
        let line =
            format!("modetarget simulate p.mtc --from x={start} --scenario s.ron --steps 400 -o -");
        let trace = folder.run(&line).ends(0).stdout;
        let x = |row: &str| row.split(',').nth(2).unwrap().parse::<f64>().unwrap();
        let tail: Vec<_> = trace.lines().skip(200).map(x).collect();
        let stays = |lo: f64| tail.iter().all(|x| (lo..=lo + 0.5).contains(x));
        assert!(tail.len() > 200 && (stays(4.0) || stays(4.5)), "from {start}: {tail:?}");
    }
}

#[test]
fn spare_bit_patterns_or_padding_become_states() {
    // Neither 3 modes, 3 inputs nor 65 cells fill their bits.
    let third = r#"(name: "mid", targets: ["4 <= x <= 6"]), (name: "high""#;
    let folder = Folder::with(&edited(
        &edited(HEATER, "cells: 100", "cells: 65"),
        r#"(name: "high""#,
        third,
    ));
    let json = folder.run("modetarget synth p.ron --json").ends(0).json();
    assert_eq!([&json["states"], &json["winning"]], [195, 195]);

    let table = folder.run("modetarget export p.mtc --format csv -o -").ends(0).stdout;
    let mut states = BTreeSet::new();
    for row in table.lines().skip(1) {
        let [mode, x, u] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        assert!(["low", "mid", "high"].contains(&mode) && ["-1", "0", "1"].contains(&u), "{row}");
        assert!(
            (0.0..10.0).contains(&x.parse::<f64>().unwrap()) && states.insert((mode, x)),
            "{row}"
        );
    }
    assert_eq!(states.len(), 195);
}

#[test]
fn a_default_silently_changes_the_plant() {
    for (old, new, passage) in [
        ("sampling_time: 0.5,", "", "sampling_time"),
        (", cells: 100", "", "`step`"),
        (r#"{"x": "u + w"}"#, "{}", "`x`"),
        ("cells: 100", "cells: 100, wrap: true", "`wrap`"),
    ] {
        Folder::with(&edited(HEATER, old, new)).run("modetarget synth p.ron").refuses(passage);
    }
}

#[test]
fn a_declared_disturbance_is_silently_ignored() {
    Folder::with(HEATER).run("modetarget synth p.ron --set gust=1.01").ends(1);

    let folder = Folder::with(&edited(HEATER, "u + w", "u"));
    for command in ["check p.ron", "synth p.ron", "report p.mtc -o r.html"] {
        folder.run(&format!("modetarget {command}")).ends(0).tells("warning: ").tells("`w`");
    }
}

#[test]
fn an_export_behaves_differently_from_the_controller_it_came_from() {
    let folder = Folder::with(&edited(HEATER, "goal:", r#"safe: "x <= 9.3", goal:"#));
    folder.write(
        "main.c",
        r#"#include <stdio.h>
        #include "p.h"
        int main(void) {
            for (int mode = 0; mode < 2; mode++)
                for (int i = -5; i < 205; i++) {
                    double x = i / 20.0, u;
                    if (p_look_up(mode, &x, &u) == P_APPLY) printf("%g\n", u); else puts("outside");
                }
        }"#,
    );
    folder.run("modetarget synth p.ron && modetarget export p.mtc --format c -o p.h").ends(0);
    let from_c = folder.run("cc -std=c99 main.c -o main && ./main").ends(0).stdout;

    let controller = Controller::open(folder.path("p.mtc")).unwrap();
    let answer = |mode, x| match controller.look_up(mode, Some(mode), 0, &[x]) {
        Answer::Apply { input, .. } => input[0].to_string(),
        _ => "outside".to_owned(),
    };
    let sweep = |mode| (-5..205).map(move |i| answer(mode, f64::from(i) / 20.0));
    assert_eq!(from_c.lines().collect::<Vec<_>>(), (0..2).flat_map(sweep).collect::<Vec<_>>());

    let table = folder.run("modetarget export p.mtc --format csv -o -").ends(0).stdout;
    assert_eq!(table.lines().count(), 1 + 2 * 93);
    for row in table.lines().skip(1) {
        let [mode, x, u] = row.split(',').collect::<Vec<_>>()[..] else { panic!("{row}") };
        assert_eq!(answer(usize::from(mode == "high"), x.parse().unwrap()), u);
    }
}

#[test]
fn two_runs_give_different_results() {
    let starts = [
        ("cleaning_robot", "x=6,y=6,theta=0"),
        ("vehicle", "x=0.4,y=0.4,theta=0"),
        ("pendulum", "angle=0,rate=0"),
    ];
    for (problem, start) in starts {
        let [one, two] = [1, 2].map(|threads| {
            let folder = Folder::empty();
            for command in [
                &format!(r#"synth "$CONFIGS/{problem}.ron" -o p.mtc"#),
                &format!("simulate p.mtc --from {start} --seed 3 -o run.csv"),
                "export p.mtc --format npz -o p.npz",
            ] {
                folder.run(&format!("modetarget {command} --threads {threads}")).ends(0);
            }
            ["p.mtc", "run.csv", "p.npz"].map(|file| folder.bytes(file))
        });
        assert!(one == two, "{problem}");
    }
}

#[test]
fn nobody_can_see_what_was_won() {
    let folder = Folder::empty();
    folder
        .run(r#"modetarget synth "$CONFIGS/cleaning_robot.ron""#)
        .ends(0)
        .says("63,423 of 63,423");
    folder.run("modetarget report cleaning_robot.mtc -o r.html").ends(0);
    let page = folder.text("r.html");
    assert!(["63,423", "dirty12", "<figure"].iter().all(|passage| page.contains(passage)));
}
