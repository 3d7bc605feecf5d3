//! The cleaning robot: what more rooms cost each algorithm.

mod figures;
mod hotel;
mod tour;

use serde::Serialize;

pub(crate) use hotel::{ROOMS, problem};

use crate::comparison::{Bench, Instance};
use crate::measurement::Measurement;
use crate::{StudyError, Summary};
use tour::Tour;

/// The size of a game.
#[derive(Clone, Copy, Serialize)]
struct Size {
    rooms: usize,
    modes: usize,
    /// Over all the modes.
    targets: usize,
}

/// Runs the hotels of two to `most_rooms` rooms, and sends the robot through the largest.
pub(crate) fn run(bench: &Bench, most_rooms: usize) -> Result<Summary, StudyError> {
    let instance = |rooms| Instance {
        file: format!("rooms_{rooms}.ron"),
        text: problem(rooms),
        progress_groups: true,
    };
    let comparisons = bench.compare(&(2..=most_rooms).map(instance).collect::<Vec<_>>())?;
    let mut results = Vec::new();
    for (rooms, comparison) in (2..).zip(&comparisons) {
        let modes = comparison.controller.problem.modes();
        let targets = modes.iter().map(|mode| mode.targets.len()).sum();
        let size = Size { rooms, modes: modes.len(), targets };
        results.extend(comparison.measurements.iter().map(|&measurement| (size, measurement)));
    }
    bench.folder.csv("results.csv", &results)?;
    bench.folder.text("costs.svg", figures::costs(&results))?;

    let controller = &comparisons[most_rooms - 2].controller;
    let tour = Tour::of(controller, most_rooms)?;
    tour.drive.write(controller, &bench.folder)?;
    bench.folder.text("cleaning.svg", figures::floor_plan(&controller.problem, &tour))?;

    let header = ["rooms"].into_iter().chain(Measurement::COLUMNS);
    let row = |(size, measurement): &(Size, Measurement)| {
        [size.rooms.to_string()].into_iter().chain(measurement.fields())
    };
    Ok(Summary::table(header, results.iter().map(row))
        .finding("The three algorithms agree on every winning set.")
        .finding(format!(
            "The robot enters the last of {most_rooms} rooms after {} s.",
            tour.drive.since
        )))
}
