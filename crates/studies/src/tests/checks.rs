use modetarget_controller::Controller;

use crate::comparison::Comparison;
use crate::drive::Drive;
use crate::measurement::{Contender, Job, Measurement};
use crate::worker::read_answer;
use crate::{Study, StudyError, Worker, run, serve};

/// The upper half of a line wins, and drifts into the target.
const PROBLEM: &str = r#"Problem(
    states: [(name: "x", range: (0, 9), step: 1)],
    inputs: [(name: "u", values: [0, 1])],
    dynamics: Map({"x": "x + u"}),
    safe: "x >= 4.5",
    goal: ReachAndStay("x >= 8.5"),
)"#;

fn job(problem: &str, algorithm: Contender) -> Job {
    Job { problem: problem.to_owned(), algorithm, progress_groups: true }
}

fn runs() -> Vec<(Measurement, Controller)> {
    Contender::ALL.map(|algorithm| job(PROBLEM, algorithm).measure().unwrap()).into()
}

fn served(job: &Job) -> Vec<u8> {
    let mut answer = Vec::new();
    serve(serde_json::to_vec(job).unwrap().as_slice(), &mut answer).unwrap();
    answer
}

#[test]
fn winning_sets_of_one_size_can_still_disagree() {
    assert_eq!(Comparison::of("line.ron", runs()).unwrap().by(Contender::Mt).winning, 5);
    let mut runs = runs();
    let codes = &mut runs[2].1.sheets[0].codes;
    codes.set(4, codes.get(5));
    codes.set(5, 0);
    assert_eq!(runs[2].1.winning(), 5);
    let error = Comparison::of("line.ron", runs).err().unwrap();
    assert!(error.is_failed_check());
    assert_eq!(
        error.to_string(),
        "`GR(1)-Emb` and `fast` have different winning sets for line.ron"
    );
}

#[test]
fn a_drive_that_does_not_settle_fails_its_check() {
    let controller = runs().remove(0).1;
    let play = |seconds| Drive::play(&controller, "Scenario(events: [])".into(), &[5.0], seconds);
    assert_eq!(play(6.0).unwrap().since, 4.0);
    assert!(play(2.0).err().unwrap().is_failed_check());
}

#[test]
fn a_worker_answers_with_the_table_and_its_peak_memory() {
    let (measurement, controller) = read_answer(&served(&job(PROBLEM, Contender::Mt))).unwrap();
    let (expected, table) = runs().remove(1);
    assert_eq!((measurement.pre_steps, controller.sheets), (expected.pre_steps, table.sheets));
    if cfg!(target_os = "linux") {
        assert!(measurement.peak_mebibytes().unwrap() > 1.0);
    }
}

#[test]
fn a_worker_passes_on_why_it_has_no_result() {
    let answer = served(&job(&PROBLEM.replace("x + u", "x + typo"), Contender::Fast));
    assert!(read_answer(&answer).unwrap_err().to_string().contains("typo"));
    assert!(matches!(serve(&b"no job"[..], Vec::new()), Err(StudyError::Pipe(_))));
}

#[test]
fn a_missing_worker_and_an_unusable_folder_are_named() {
    let directory = tempfile::TempDir::new().unwrap();
    let worker = Worker::new(directory.path().join("absent"), ["argument"]);
    let attempt = |out| run(Study::CleaningRobot, out, Some(&worker), &|_, _| {}).unwrap_err();
    let error = attempt(directory.path());
    assert!(error.to_string().contains("absent") && !error.is_failed_check());
    let file = directory.path().join("rooms_2.ron");
    assert!(matches!(attempt(&file), StudyError::Write { path, .. } if path == file));
}
