//! The library, where its doc examples do not reach: errors, odd arguments, and the command line.

use modetarget::{Answer, Controller, ErrorKind, Format, Problem, Scenario, Simulation};

use crate::folder::{Folder, project};
use crate::{HEATER, edited};

fn heater() -> Controller {
    Problem::parse(HEATER).unwrap().synthesize().unwrap().controller
}

#[test]
fn it_writes_the_same_files_as_the_command_line() {
    let problem = edited(HEATER, "cells: 100", "step: 0.1");
    let (ours, theirs) = (Folder::with(&problem), Folder::with(&problem));
    let problem = Problem::read_with(ours.path("p.ron"), &[("power", 0.8)]).unwrap();
    let controller = problem.synthesize().unwrap().controller;
    controller.save(ours.path("p.mtc")).unwrap();
    theirs.run("modetarget synth p.ron --set power=0.8").ends(0);

    let simulation = Simulation::new([5.0]).location(1).seed(4).steps(30);
    controller.simulate(&simulation).unwrap().save_csv(ours.path("run")).unwrap();
    theirs
        .run("modetarget simulate p.mtc --from x=5 --mode high --seed 4 --steps 30 -o run")
        .ends(0);

    for format in
        [Format::Csv, Format::C, Format::Rust, Format::Npz, Format::Scots, Format::DtControl]
    {
        let name = format!("{format:?}").to_lowercase();
        controller.export(format, ours.path(&format!("{name}.scs"))).unwrap();
        theirs.run(&format!("modetarget export p.mtc --format {name} -o {name}.scs")).ends(0);
    }
    assert_eq!(ours.files(), theirs.files());
    for file in ours.files() {
        assert!(ours.bytes(&file) == theirs.bytes(&file), "{file}");
    }
}

#[test]
fn a_look_up_with_arguments_that_do_not_fit_is_outside() {
    let controller = heater();
    assert!(matches!(
        controller.look_up(1, Some(1), 0, &[5.0]),
        Answer::Apply { input: [1.0], .. }
    ));
    let misfits: [(_, _, _, &[f64]); 7] = [
        (2, Some(1), 0, &[5.0]),
        (1, Some(0), 0, &[5.0]),
        (1, None, 0, &[5.0]),
        (1, Some(1), usize::MAX, &[5.0]),
        (1, Some(1), 0, &[]),
        (1, Some(1), 0, &[5.0, 5.0]),
        (1, Some(1), 0, &[f64::NAN]),
    ];
    for (location, mode, memory, state) in misfits {
        assert_eq!(controller.look_up(location, mode, memory, state), Answer::Outside);
    }
}

#[test]
fn the_active_mode_is_the_first_that_holds_after_wrapping() {
    let problem = Problem::parse(
        r#"(states: [(name: "x", range: (0, 10), cells: 10, ends: Wrap)], dynamics: Map({"x": "x"}),
            goal: ModeTarget([(name: "a", when: "x <= 3", targets: ["true"]),
                              (name: "b", when: "3 <= x <= 6", targets: ["true"])]))"#,
    )
    .unwrap();
    let modes = [3.0, 4.0, 7.0, 12.0, -5.0, f64::NAN].map(|x| problem.active_mode(0, &[x]));
    assert_eq!(modes, [Some(0), Some(1), None, Some(0), Some(1), None]);
    assert_eq!(problem.active_mode(0, &[]), None);
}

#[test]
fn each_failure_has_its_kind() {
    let (controller, folder) = (heater(), Folder::empty());
    let windy = Problem::parse_with(HEATER, &[("gust", 2.0)]).unwrap();
    let huge = Problem::read_with(project("configs/vehicle.ron"), &[("eta", 0.0005)]).unwrap();
    let foreign = Simulation::new([5.0]).scenario(Scenario::parse("(events: [])", &windy).unwrap());
    let failures = [
        (Problem::parse_with(HEATER, &[("power", f64::NAN)]).err(), ErrorKind::Problem, "power"),
        (windy.location("warm").err(), ErrorKind::Problem, "warm"),
        (huge.synthesize().err(), ErrorKind::TooLarge, "TiB"),
        (windy.synthesize().err(), ErrorKind::NoController, "grid"),
        (Controller::open(folder.path("no.mtc")).err(), ErrorKind::ControllerFile, "no.mtc"),
        (Controller::from_bytes(b"text").err(), ErrorKind::ControllerFile, "not a controller"),
        (controller.simulate(&Simulation::new([11.0])).err(), ErrorKind::Simulation, "nearest"),
        (controller.simulate(&foreign).err(), ErrorKind::Simulation, "another problem"),
        (controller.save(folder.path("no/p.mtc")).err(), ErrorKind::Output, "no/p.mtc"),
    ];
    for (error, kind, passage) in failures {
        let error = error.unwrap_or_else(|| panic!("no error about {passage}"));
        assert!(error.kind() == kind && error.to_string().contains(passage), "{error:?}");
    }
}

#[test]
fn a_controller_can_be_shared_between_threads() {
    let controller = heater();
    let winning = std::thread::scope(|scope| scope.spawn(|| controller.winning()).join().unwrap());
    assert_eq!(winning, 200);
}
