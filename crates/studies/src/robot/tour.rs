//! The robot cleans the whole hotel once.

use modetarget_controller::Controller;

use super::hotel::Dirty;
use crate::StudyError;
use crate::drive::Drive;

const START: [f64; 3] = [6.5, 6.75, 3.0];
const CLEANING_SECONDS: f64 = 5.0;
/// Far more than any way from one room to another takes.
const PATIENCE_SECONDS: f64 = 300.0;

/// A run in which each room is reported clean once the robot has settled in it for a while.
pub(super) struct Tour {
    pub(super) drive: Drive,
    /// The number of each room and the time at which it was clean, in order of time.
    pub(super) stops: Vec<(usize, f64)>,
}

impl Tour {
    /// The controller picks the rooms, so the script grows by one event for each trial run.
    pub(super) fn of(controller: &Controller, rooms: usize) -> Result<Self, StudyError> {
        let mut dirty = Dirty((1..=rooms).collect());
        let (first_mode, mut events) = (dirty.name(), String::new());
        let play = |events: &str, seconds| {
            let scenario = format!(
                "// A room is reported clean {CLEANING_SECONDS} s after the robot has settled in it.\n\
                 Scenario(\n    location: \"{first_mode}\",\n    events: [\n{events}    ],\n)\n"
            );
            Drive::play(controller, scenario, &START, seconds)
        };
        let (mut stops, mut now) = (Vec::new(), 0.0);
        loop {
            let trial = play(&events, now + PATIENCE_SECONDS)?;
            let room = dirty.0[trial.target];
            now = trial.since + CLEANING_SECONDS;
            stops.push((room, now));
            dirty = dirty.without(room);
            if dirty.0.is_empty() {
                return Ok(Self { drive: play(&events, now)?, stops });
            }
            events += &format!("        (at: {now}, switch: \"{}\"),\n", dirty.name());
        }
    }
}
