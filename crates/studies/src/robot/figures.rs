//! The figures of the cleaning robot.

use modetarget_problem::Problem;
use modetarget_report::plot::{Chart, Colour, Map, Panel, Scale, Series, Style};

use super::tour::Tour;
use super::{ROOMS, Size};
use crate::measurement::{Contender, Measurement};

/// Steps, time and memory against the number of rooms.
pub(super) fn costs(results: &[(Size, Measurement)]) -> Chart {
    let panel = |scale, cost: fn(&Measurement) -> Option<f64>| {
        Contender::ALL.into_iter().rev().fold(Panel::new(scale), |panel, algorithm| {
            let own = results.iter().filter(|(_, run)| run.algorithm == algorithm);
            let points = own.filter_map(|(size, run)| Some((size.rooms as f64, cost(run)?)));
            panel.series(Series::new(algorithm.label(), algorithm.colour(), Style::Marked, points))
        })
    };
    let mut rooms: Vec<_> = results.iter().map(|(size, _)| size.rooms as f64).collect();
    rooms.dedup();
    let chart =
        Chart::new("Cleaning robot: the cost of synthesis", Scale::linear("rooms").ticks(rooms))
            .panel(panel(Scale::linear("Pre steps"), |run| Some(run.pre_steps as f64)))
            .panel(panel(Scale::linear("solving (CPU s)"), |run| Some(run.solve_cpu_seconds)));
    if results.iter().all(|(_, run)| run.peak_memory_bytes.is_none()) {
        return chart;
    }
    chart.panel(panel(Scale::linear("peak memory (MiB)"), Measurement::peak_mebibytes))
}

/// The rooms, each in the colour of the way that leads to it.
pub(super) fn floor_plan(problem: &Problem, tour: &Tour) -> Map {
    let samples = &tour.drive.run.samples;
    let way = |from: f64, to: f64| {
        let between = samples.iter().filter(move |sample| (from..=to).contains(&sample.time));
        between.map(|sample| (sample.state[0], sample.state[1]))
    };
    let title = format!("The robot cleans {} rooms", tour.stops.len());
    let mut map = Map::new(title, &problem.axes[0], &problem.axes[1]).square();
    let mut departure = 0.0;
    for (leg, &(room, clean)) in tour.stops.iter().enumerate() {
        let (colour, [x, y]) = (Colour::nth(leg), ROOMS[room - 1].0);
        map = map
            .rectangle(format!("room {room}, clean at {clean} s"), colour, x, y)
            .series(Series::new("", colour, Style::Line, way(departure, clean)))
            .series(Series::new("", colour, Style::Markers, way(clean, clean)));
        departure = clean;
    }
    map.series(Series::new("start", Colour::BLACK, Style::Markers, way(0.0, 0.0)))
}
