//! Correct-by-construction lookup-table controllers for nonlinear plants.
//!
//! A [`Problem`] is a plant, its environment and a goal. Synthesis turns it into a [`Controller`].
//! From every real state in its table, whatever the environment does, the real plant stays in the
//! table, is safe at every sample and meets the goal.
//!
//! ```
//! use modetarget::{Answer, Problem, Simulation};
//!
//! let problem = Problem::parse(
//!     r#"Problem(
//!         states: [(name: "temp", range: (10, 26), step: 0.05)],
//!         inputs: [(name: "heat", values: [0, 0.5])],
//!         disturbances: [(name: "draught", range: (-0.02, 0.02))],
//!         sampling_time: 1,
//!         dynamics: Ode({"temp": "0.02 * (8 - temp) + heat + draught"}),
//!         goal: ModeTarget([
//!             (name: "day", targets: ["20 <= temp <= 22"]),
//!             (name: "night", targets: ["15 <= temp <= 17"]),
//!         ]),
//!     )"#,
//! )?;
//! let controller = problem.synthesize()?.controller;
//! controller.verify()?;
//!
//! // At 18 degrees it heats by day and rests by night.
//! for (signal, heat) in [("day", 0.5), ("night", 0.0)] {
//!     let location = problem.location(signal)?;
//!     let mode = problem.active_mode(location, &[18.0]);
//!     let Answer::Apply { input, .. } = controller.look_up(location, mode, 0, &[18.0]) else {
//!         panic!("18 degrees is a winning state");
//!     };
//!     assert_eq!(input, [heat]);
//! }
//!
//! let run = controller.simulate(&Simulation::new([12.0]))?;
//! assert!(run.goal_met().is_some());
//! # Ok::<(), modetarget::Error>(())
//! ```
//!
//! States, inputs, locations and modes count from 0 in the order of the problem file. Long work
//! runs on the current `rayon` thread pool, and no result depends on the number of threads.
//!
//! For a game on a graph of your own, with no plant, use the [`solver`] alone.

mod controller;
mod error;
mod export;
mod problem;
mod simulation;
mod synthesis;
mod warning;

pub use controller::{Answer, Controller};
pub use error::{Error, ErrorKind};
pub use export::Format;
pub use modetarget_solver as solver;
pub use modetarget_solver::Algorithm;
pub use problem::Problem;
pub use simulation::{Run, Sample, Scenario, Simulation};
pub use synthesis::{Options, Synthesis};
pub use warning::Warning;
