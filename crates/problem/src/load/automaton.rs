//! The locations and edges, as written or as an outside signal implies them.

use rustc_hash::FxHashMap;

use super::Loader;
use crate::error::Result;
use crate::limits::{EDGES, LOCATIONS, MODES, check_count};
use crate::syntax::{Literal, check_distinct, schema};
use crate::{Automaton, Condition, Edge, Switching};

/// The modes, if an outside signal sets them.
pub(super) fn signal_modes<'a>(file: &'a schema::Problem<'a>) -> &'a [schema::Mode<'a>] {
    match (&file.automaton, &file.goal) {
        (None, Some(schema::Goal::ModeTarget(modes))) if modes.iter().all(|m| m.when.is_none()) => {
            modes
        }
        _ => &[],
    }
}

impl Loader<'_> {
    pub(super) fn automaton(&self) -> Result<Automaton> {
        match (&self.file.automaton, signal_modes(self.file)) {
            (Some(automaton), _) => self.written_automaton(automaton),
            (None, []) => {
                let locations = vec![String::new()];
                Ok(Automaton { switching: Switching::None, locations, edges: Vec::new() })
            }
            (None, modes) => signal(modes),
        }
    }

    fn written_automaton(&self, automaton: &schema::Automaton) -> Result<Automaton> {
        let schema::Automaton { locations, edges } = automaton;
        if locations.is_empty() {
            return self.field("locations").fail("an automaton needs at least one location");
        }
        check_count(locations, LOCATIONS, "locations", Literal::span)?;
        check_count(edges, EDGES, "edges", |edge| edge.from.span())?;
        let names = locations.iter().map(Literal::text);
        let index_of: FxHashMap<&str, usize> = names.clone().zip(0..).collect();
        let location = |name: &Literal| match index_of.get(name.name()?) {
            Some(&index) => Ok(index),
            None => name.position_in("location", names.clone()),
        };
        Ok(Automaton {
            switching: Switching::Automaton,
            edges: edges.iter().map(|edge| self.edge(edge, location)).collect::<Result<_>>()?,
            locations: names.map(str::to_owned).collect(),
        })
    }

    fn edge(
        &self,
        edge: &schema::Edge,
        location: impl Fn(&Literal) -> Result<usize>,
    ) -> Result<Edge> {
        if edge.to.is_empty() {
            return edge.from.span().fail("this edge leads nowhere; list a location in `to`");
        }
        check_distinct(&edge.to, "location")?;
        check_distinct(&edge.reset, "state")?;
        let states = self.file.states.iter().map(|state| state.name.text());
        let state = |name: &Literal| name.position_in("state", states.clone());
        Ok(Edge {
            from: location(&edge.from)?,
            to: edge.to.iter().map(location).collect::<Result<_>>()?,
            when: self.condition_or_true(edge.when.as_ref(), "`when`")?,
            reset: edge.reset.iter().map(state).collect::<Result<_>>()?,
            into: self.condition_or_true(edge.into.as_ref(), "`into`")?,
        })
    }
}

/// One location for each mode, with an edge to all the others.
fn signal(modes: &[schema::Mode]) -> Result<Automaton> {
    check_count(modes, MODES, "modes", |mode| mode.name.span())?;
    let edge = |from| Edge {
        from,
        to: (0..modes.len()).filter(|&to| to != from).collect(),
        when: Condition::always(),
        reset: Vec::new(),
        into: Condition::always(),
    };
    Ok(Automaton {
        switching: Switching::Signal,
        locations: modes.iter().map(|mode| mode.name.text().to_owned()).collect(),
        edges: (0..modes.len()).map(edge).filter(|edge| !edge.to.is_empty()).collect(),
    })
}
