//! The liveness half of the check: each component with a cycle lies in a persistence set or
//! a progress group.
//!
//! The environment can visit all of a component again and again, so nothing less will do.

use std::collections::VecDeque;
use std::fmt::Write;

use modetarget_abstraction::CellSet;
use rustc_hash::FxHashMap;

use super::components::{self, Cursor, Graph};
use super::deadline::Deadlines;
use super::play::Play;
use super::{Fault, FaultKind, closure};

/// How many states of a cycle a message lists.
const SHOWN: usize = 12;

/// The steps of a component are refined before it is blamed, those of one cycle first. If
/// `is_timed`, a play that passes comes with its deadlines.
pub(super) fn check<'a>(
    play: &mut Play<'a>,
    is_timed: bool,
) -> Result<Option<Deadlines<'a>>, Fault> {
    let (mut suspects, mut deadlines) = (Vec::new(), is_timed.then(|| Deadlines::new(play)));
    components::for_each(play, |component| {
        if is_at_fault(play, component, deadlines.as_mut()) {
            // The first is enough to blame a table that is plainly wrong.
            let walk = if suspects.is_empty() { tour(play, component) } else { Vec::new() };
            suspects.push((walk, component.to_vec()));
        }
        Ok::<(), Fault>(())
    })?;
    let Some((walk, _)) = suspects.first() else { return Ok(deadlines) };
    refine(play, walk.iter().copied())?;
    let has_edge = |(&from, &to): (&usize, &usize)| {
        play.search(from, &mut Cursor::default(), |next| next == to).is_some()
    };
    if Enclosing::of(play, walk).count() == 0
        && walk.iter().zip(walk.iter().cycle().skip(1)).all(has_edge)
    {
        return Err(fault(play, walk));
    }
    refine(play, suspects.into_iter().flat_map(|(_, component)| component))?;
    deadlines = deadlines.map(|_| Deadlines::new(play));
    components::for_each(play, |component| {
        match is_at_fault(play, component, deadlines.as_mut()) {
            true => Err(fault(play, &tour(play, component))),
            false => Ok(()),
        }
    })?;
    Ok(deadlines)
}

/// With `deadlines`, it times the component too, in the same walk over its edges.
fn is_at_fault(play: &Play, component: &[usize], deadlines: Option<&mut Deadlines>) -> bool {
    let loops = |node| play.search(node, &mut Cursor::default(), |next| next == node).is_some();
    let has_cycle = deadlines.map(|deadlines| deadlines.add(play, component));
    has_cycle != Some(false)
        && Enclosing::of(play, component).count() == 0
        && has_cycle.unwrap_or_else(|| component.len() > 1 || loops(component[0]))
}

/// Replaces the steps of some nodes by refined ones.
fn refine(play: &mut Play, nodes: impl Iterator<Item = usize>) -> Result<(), Fault> {
    let (arena, sheets) = (play.arena, &play.obligation.sheets);
    let mut cells: Vec<Option<CellSet>> = vec![None; sheets.len()];
    for (slot, bit) in nodes.map(|node| play.place(node)).filter(|&(slot, _)| slot < sheets.len()) {
        cells[slot].get_or_insert_with(|| CellSet::empty(&arena.controller.grid)).insert(bit);
    }
    for (slot, cells) in cells.iter().enumerate() {
        let Some(cells) = cells else { continue };
        closure::check_sheet(arena, sheets[slot], cells, true, |steps| play.record(slot, steps))?;
    }
    Ok(())
}

/// The persistence sets and the progress groups that hold all of some nodes.
struct Enclosing<'a> {
    persistence_sets: Vec<&'a Vec<CellSet>>,
    groups: u32,
}

impl<'a> Enclosing<'a> {
    fn of(play: &Play<'a>, nodes: &[usize]) -> Self {
        let holds_all = |set: &&Vec<_>| nodes.iter().all(|&node| play.is_in(set, node));
        Self {
            persistence_sets: play.obligation.persistence_sets.iter().filter(holds_all).collect(),
            groups: nodes.iter().fold(u32::MAX, |groups, &node| groups & play.groups(node)),
        }
    }

    fn count(&self) -> usize {
        self.persistence_sets.len() + self.groups.count_ones() as usize
    }
}

/// A short closed walk that lies in no persistence set or group, in a component that lies in none.
fn tour(play: &Play, component: &[usize]) -> Vec<usize> {
    let start = component.iter().min_by_key(|&&node| Enclosing::of(play, &[node]).count());
    let start = *start.expect("a component has a node");
    let mut walk = path(play, component, start, |node| node == start);
    while let left = Enclosing::of(play, &walk)
        && left.count() > 0
    {
        let spoils = |node| {
            left.groups & !play.groups(node) != 0
                || left.persistence_sets.iter().any(|set| !play.is_in(set, node))
        };
        walk.extend(path(play, component, start, spoils));
        walk.extend(path(play, component, walk[walk.len() - 1], |node| node == start));
    }
    walk.rotate_right(1);
    walk
}

/// A shortest path of at least one step within the component, without its first node.
fn path(play: &Play, component: &[usize], from: usize, end: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut parents: FxHashMap<_, _> = component.iter().map(|&node| (node, None)).collect();
    let mut queue = VecDeque::from([from]);
    let last = loop {
        let node = queue.pop_front().expect("every node of a component reaches every other");
        let found = play.search(node, &mut Cursor::default(), |next| {
            let Some(parent @ None) = parents.get_mut(&next) else { return false };
            *parent = Some(node);
            queue.push_back(next);
            end(next)
        });
        if let Some(last) = found {
            break last;
        }
    };
    let back = |node: &usize| parents[node].filter(|&parent| parent != from);
    let mut path: Vec<_> = std::iter::successors(Some(last), back).collect();
    path.reverse();
    path
}

fn fault(play: &Play, walk: &[usize]) -> Fault {
    let states: Vec<_> = walk.iter().filter_map(|&node| play.state(node)).collect();
    let mut message =
        format!("the plant may repeat this cycle for ever {}:", play.obligation.breach);
    for state in states.iter().take(SHOWN) {
        _ = write!(message, "\n  {}", state.describe_with_input(play.arena.controller));
    }
    if states.len() > SHOWN {
        _ = write!(message, "\n  and {} more states", states.len() - SHOWN);
    }
    Fault { kind: FaultKind::Cycle, states, message }
}
