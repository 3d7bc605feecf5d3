//! The liveness half of the check: each component with a cycle lies in a haven or a group.
//!
//! The environment can visit all of a component again and again, so nothing less will do.

use std::collections::VecDeque;
use std::fmt::Write;

use modetarget_abstraction::CellSet;
use rustc_hash::FxHashMap;

use super::components::{self, Cursor, Graph};
use super::play::Play;
use super::{Fault, FaultKind};

/// How many states of a cycle a message lists.
const SHOWN: usize = 12;

pub(super) fn check(play: &Play) -> Result<(), Fault> {
    components::for_each(play, |component| {
        let loops = |node| play.search(node, &mut Cursor::default(), |next| next == node).is_some();
        if Excuses::of(play, component).count() > 0
            || (component.len() == 1 && !loops(component[0]))
        {
            return Ok(());
        }
        Err(fault(play, &tour(play, component)))
    })
}

/// The havens and the progress groups that hold all of some nodes.
struct Excuses<'a> {
    havens: Vec<&'a Vec<CellSet>>,
    groups: u32,
}

impl<'a> Excuses<'a> {
    fn of(play: &Play<'a>, nodes: &[usize]) -> Self {
        let holds_all = |haven: &&Vec<_>| nodes.iter().all(|&node| play.in_haven(haven, node));
        Self {
            havens: play.obligation.havens.iter().filter(holds_all).collect(),
            groups: nodes.iter().fold(u32::MAX, |groups, &node| groups & play.groups(node)),
        }
    }

    fn count(&self) -> usize {
        self.havens.len() + self.groups.count_ones() as usize
    }
}

/// A short closed walk without an excuse, in a component without one.
fn tour(play: &Play, component: &[usize]) -> Vec<usize> {
    let start = component.iter().min_by_key(|&&node| Excuses::of(play, &[node]).count());
    let start = *start.expect("a component has a node");
    let mut walk = path(play, component, start, |node| node == start);
    while let left = Excuses::of(play, &walk)
        && left.count() > 0
    {
        let spoils = |node| {
            left.groups & !play.groups(node) != 0
                || left.havens.iter().any(|haven| !play.in_haven(haven, node))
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
