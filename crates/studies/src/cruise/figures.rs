//! The figures of the cruise controller.

use modetarget_controller::{Controller, Entry};
use modetarget_problem::{Context, Problem};
use modetarget_report::plot::{Chart, Colour, Map, Panel, Scale, Series, Style};
use modetarget_validation::Sample;

use super::{HEADWAY, LEAD_SPEED, SPEED, TIMEGAP, time_headway};

/// The half-width of both targets, which the problem file writes out as a number.
const TOLERANCE: f64 = 1.0;
const LIMIT: Colour = Colour::RED;
const TARGET: Colour = Colour::GREEN;

/// The winning speeds and headways behind lead cars of a few speeds. The sets are nested.
pub(super) fn winning_set(controller: &Controller) -> Map {
    let problem = &controller.problem;
    let (speeds, headways) = (&problem.axes[SPEED], &problem.axes[HEADWAY]);
    let following = Context { location: TIMEGAP, mode: Some(TIMEGAP) };
    let mut map = Map::new("Cruise control: the winning set behind a lead car", speeds, headways)
        .scales(Scale::linear("speed v (m/s)"), Scale::linear("headway h (m)"));
    for (lead_speed, colour) in [(20.0, Colour::SKY), (12.0, Colour::BLUE), (4.0, Colour::BLACK)] {
        let wins = |column, row| {
            let state = [speeds.centre(column), headways.centre(row), lead_speed];
            controller.look_up(following, 0, &state) != Entry::Outside
        };
        map = map.cells(format!("lead car at {lead_speed} m/s"), colour, wins);
    }
    let ray = |seconds: f64| [speeds.lo, speeds.hi].map(|speed| (speed, seconds * speed));
    let safe = ray(constant(problem, "tau_safe"));
    map.series(Series::new("least safe headway", LIMIT, Style::Line, safe))
}

/// Speeds, headway, time headway and force. Each limit is drawn while it applies.
pub(super) fn drive(problem: &Problem, samples: &[Sample]) -> Chart {
    let trace = |label: &str, colour, style, value: &dyn Fn(&Sample) -> Option<f64>| {
        let point = |sample: &Sample| (sample.time, value(sample).unwrap_or(f64::NAN));
        Series::new(label, colour, style, samples.iter().map(point))
    };
    let follows = |sample: &Sample| sample.location == TIMEGAP;
    let behind_lead = |label, colour, value: &dyn Fn(&Sample) -> f64| {
        trace(label, colour, Style::Line, &|sample| follows(sample).then(|| value(sample)))
    };
    let with_target = |panel: Panel, name, when_following| {
        [-TOLERANCE, TOLERANCE].into_iter().fold(panel, |panel, offset| {
            let bound = constant(problem, name) + offset;
            let value = |sample: &Sample| (follows(sample) == when_following).then_some(bound);
            panel.series(trace("target", TARGET, Style::Dashed, &value))
        })
    };
    let tau_safe = constant(problem, "tau_safe");

    let speeds = Panel::new(Scale::linear("speed (m/s)"))
        .series(trace("own car", Colour::BLUE, Style::Line, &|sample| Some(sample.state[SPEED])))
        .series(behind_lead("lead car", Colour::ORANGE, &|sample| sample.state[LEAD_SPEED]));
    let headway = Panel::new(Scale::linear("headway (m)"))
        .series(behind_lead("", Colour::BLUE, &|sample| sample.state[HEADWAY]))
        .series(behind_lead("safety limit", LIMIT, &|sample| tau_safe * sample.state[SPEED]));
    let time_gap = Panel::new(Scale::linear("time headway (s)"))
        .series(behind_lead("", Colour::BLUE, &time_headway))
        .series(behind_lead("safety limit", LIMIT, &|_| tau_safe));
    let forces = &problem.inputs[0].values;
    let force = Panel::new(Scale::linear("force (kN)"))
        .series(trace("", Colour::BLUE, Style::Steps, &|sample| {
            Some(sample.input.as_ref()?[0] / 1e3)
        }))
        .series(trace("input limits", LIMIT, Style::Line, &|_| Some(forces.first()? / 1e3)))
        .series(trace("input limits", LIMIT, Style::Line, &|_| Some(forces.last()? / 1e3)));

    let mut chart = Chart::new("Cruise control in closed loop", Scale::linear("time (s)"))
        .panel(with_target(speeds, "v_des", false))
        .panel(headway)
        .panel(with_target(time_gap, "tau_des", true))
        .panel(force);
    let stretches = samples.chunk_by(|first, second| first.location == second.location);
    for stretch in stretches.filter(|stretch| follows(&stretch[0])) {
        let end = stretch[stretch.len() - 1].time + problem.sampling_time;
        chart =
            chart.band("time-gap mode (unshaded: speed mode)", Colour::GREY, stretch[0].time, end);
    }
    chart
}

fn constant(problem: &Problem, name: &str) -> f64 {
    let found = problem.constants.iter().find(|(known, _)| known == name);
    found.expect("the cruise controller's file defines its limits").1
}
