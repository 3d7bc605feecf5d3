//! A script for the environment in a simulation.

use std::path::Path;

use crate::arguments::location;
use crate::error::{self};
use crate::expression::Scope;
use crate::syntax::{self, Entries, Literal, check_distinct, schema};
use crate::{Problem, ProblemError, decode};

/// What the environment does, and when.
///
/// Its names and numbers are checked. Whether it keeps to the problem's edges and ranges depends
/// on the run, so the simulator judges that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    /// The location to start in.
    pub location: Option<usize>,
    /// The events, in order of time.
    pub events: Vec<Event>,
}

/// What the environment does at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Event {
    /// Seconds from the start.
    pub at: f64,
    /// The location to enter.
    pub switch: Option<usize>,
    /// The axes that jump, with their new values.
    pub reset: Vec<(usize, f64)>,
    /// The disturbances that change, with the values that they hold until changed again.
    pub disturbances: Vec<(usize, f64)>,
}

impl Scenario {
    /// Reads a scenario file for `problem`, in UTF-8 or UTF-16.
    pub fn read(path: impl AsRef<Path>, problem: &Problem) -> Result<Self, ProblemError> {
        let path = path.as_ref();
        let text = decode::read(path).and_then(|bytes| decode::decode(&bytes));
        text.and_then(|text| Self::parse(&text, problem)).map_err(|error| error.in_file(path))
    }

    /// Reads the text of a scenario file. Its numbers may use the problem's constants.
    pub fn parse(text: &str, problem: &Problem) -> Result<Self, ProblemError> {
        let text = decode::normalise(text)?;
        let reader = Reader { problem, scope: Scope::with_constants(&problem.constants) };
        reader.scenario(&text).map_err(|fault| fault.within(&text))
    }
}

struct Reader<'a> {
    problem: &'a Problem,
    scope: Scope<'a>,
}

impl Reader<'_> {
    fn scenario(&self, text: &str) -> error::Result<Scenario> {
        let file: schema::Scenario = syntax::parse(text)?;
        let location = self.location(file.location.as_ref())?;
        let mut events: Vec<Event> = Vec::new();
        for event in &file.events {
            events.push(self.event(event, events.last().map(|previous| previous.at))?);
        }
        Ok(Scenario { location, events })
    }

    fn event(&self, written: &schema::Event, previous: Option<f64>) -> error::Result<Event> {
        let states = self.problem.axes.iter().map(|axis| axis.name.as_str());
        let disturbances = self.problem.disturbances.iter().map(|w| w.name.as_str());
        let event = Event {
            at: self.scope.number(&written.at)?,
            switch: self.location(written.switch.as_ref())?,
            reset: self.values(&written.reset, "state", states)?,
            disturbances: self.values(&written.disturbances, "disturbance", disturbances)?,
        };
        let cause = if event.at < 0.0 {
            "a time cannot be negative".to_owned()
        } else if let Some(previous) = previous.filter(|&previous| event.at < previous) {
            format!("events must be in order of time, but the one before is at {previous}")
        } else if event.switch.is_none() && event.reset.is_empty() && event.disturbances.is_empty()
        {
            "this event does nothing; give it `switch`, `reset` or `disturbances`".to_owned()
        } else {
            return Ok(event);
        };
        written.at.span().fail(cause)
    }

    fn location(&self, name: Option<&Literal>) -> error::Result<Option<usize>> {
        name.map(|name| location(self.problem, name)).transpose()
    }

    fn values<'n>(
        &self,
        Entries(entries): &Entries,
        kind: &str,
        names: impl Iterator<Item = &'n str> + Clone,
    ) -> error::Result<Vec<(usize, f64)>> {
        check_distinct(entries.iter().map(|(name, _)| name), kind)?;
        let entry = |(name, value): &(Literal, Literal)| {
            Ok((name.position_in(kind, names.clone())?, self.scope.number(value)?))
        };
        entries.iter().map(entry).collect()
    }
}
