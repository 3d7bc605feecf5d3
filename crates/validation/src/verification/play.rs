//! The moves that stay within one obligation, as a graph that is walked but never stored.

use modetarget_abstraction::{Cell, CellBox, CellSet};
use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::closure::Step;
use super::components::{Cursor, Graph};
use super::obligation::Obligation;
use super::{GameState, boxes};

/// The graph. Node `slot * bits + bit` is a cell of the obligation's sheet number `slot`.
///
/// The slots after the sheets hold hubs, one slot for each memory and each arrival that resets. A state leads to
/// a hub for each value of the other axes, and the hub to every cell that the reset may choose.
/// So a reset costs the sum of its sources and its destinations, not their product.
pub(super) struct Play<'a> {
    pub(super) arena: &'a Arena<'a>,
    pub(super) obligation: &'a Obligation<'a>,
    bits: usize,
    sheets: Vec<Moves>,
    /// For each slot of hubs, its arrival and the slot that it leads to.
    hubs: Vec<(usize, usize)>,
    /// For each arrival, the slot that it leads to with the first memory, unless it leaves the
    /// obligation. Those of the other memories follow.
    slots: Vec<Option<usize>>,
    /// The distinct shapes of steps, which are few.
    shapes: Vec<Shape>,
    shape_numbers: FxHashMap<Shape, u32>,
}

/// All of a step but the corner of its box.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    count: Cell,
    groups: u32,
    /// The next memory, among those that pursue the same guarantee.
    memory: usize,
    /// The choice that the plant receives, if there are updates to read it.
    received: usize,
}

/// The successor boxes of one sheet, by position. Pages without a state are never touched.
struct Moves {
    /// The states that go on owing the same thing.
    owing: CellSet,
    firsts: Vec<usize>,
    shapes: Vec<u32>,
}

impl<'a> Play<'a> {
    pub(super) fn new(arena: &'a Arena, obligation: &'a Obligation) -> Self {
        let grid = &arena.controller.grid;
        let (bits, memories) = (grid.words() * 64, arena.controller.problem.game_memories());
        let moves =
            |_| Moves { owing: CellSet::empty(grid), firsts: vec![0; bits], shapes: vec![0; bits] };
        let sheets: Vec<_> = obligation.sheets.iter().map(moves).collect();
        let (mut hubs, mut slots) = (Vec::new(), Vec::new());
        for (index, arrival) in arena.arrivals.iter().enumerate() {
            let slot =
                obligation.sheets.iter().position(|s| s.context.location == arrival.location);
            slots.push(slot.map(|slot| {
                if arrival.reset.is_empty() {
                    return slot;
                }
                hubs.extend((0..memories).map(|memory| (index, slot + memory)));
                sheets.len() + hubs.len() - memories
            }));
        }
        let (shapes, shape_numbers) = Default::default();
        Self { arena, obligation, bits, sheets, hubs, slots, shapes, shape_numbers }
    }

    /// Adds checked states of the sheet in `slot`.
    pub(super) fn record(&mut self, slot: usize, steps: &[Step]) {
        let controller = self.arena.controller;
        let memories = controller.problem.game_memories();
        for (bit, step) in steps {
            let Some((successor, command)) = step else { continue };
            if command.next.1.guarantee != self.obligation.guarantee
                || self.obligation.discharged[slot].contains(*bit)
            {
                continue;
            }
            let shape = Shape {
                count: successor.cells.count,
                groups: successor.groups.0,
                memory: command.next.0 % memories,
                received: if controller.problem.updates.is_empty() { 0 } else { command.received },
            };
            let moves = &mut self.sheets[slot];
            moves.owing.insert(*bit);
            moves.firsts[*bit] = controller.grid.bit_of(&successor.cells.first);
            moves.shapes[*bit] = *self.shape_numbers.entry(shape).or_insert_with(|| {
                self.shapes.push(shape);
                self.shapes.len() as u32 - 1
            });
        }
    }

    /// The slot of a node, and its position in a cell set.
    pub(super) fn place(&self, node: usize) -> (usize, usize) {
        (node / self.bits, node % self.bits)
    }

    /// The inverse of [`Self::place`].
    pub(super) fn node(&self, slot: usize, bit: usize) -> usize {
        slot * self.bits + bit
    }

    /// Whether a node is a game state, and not a hub.
    pub(super) fn is_state(&self, node: usize) -> bool {
        node < self.sheets.len() * self.bits
    }

    /// The game state at a node, unless it is a hub.
    pub(super) fn state(&self, node: usize) -> Option<GameState> {
        let sheet = self.obligation.sheets.get(node / self.bits)?;
        let cell = self.arena.controller.grid.cell_at(node % self.bits);
        Some(GameState { context: sheet.context, memory: sheet.memory, cell })
    }

    /// Whether a node is in a persistence set. A hub is no sample of a run, so it is in all.
    pub(super) fn is_in(&self, set: &[CellSet], node: usize) -> bool {
        set.get(node / self.bits).is_none_or(|cells| cells.contains(node % self.bits))
    }

    /// The progress groups of a node, as bits. A hub undoes the progress along its reset axes.
    pub(super) fn groups(&self, node: usize) -> u32 {
        let (slot, bit) = (node / self.bits, node % self.bits);
        match self.sheets.get(slot) {
            _ if !self.arena.controller.progress_groups => 0,
            Some(moves) => self.shapes[moves.shapes[bit] as usize].groups,
            None => {
                let reset = &self.arena.arrivals[self.hubs[slot - self.sheets.len()].0].reset;
                reset.iter().fold(u32::MAX, |groups, axis| groups & !(0b11 << (2 * axis)))
            }
        }
    }

    /// Searches the part of a box that `arrival` admits, from its cell number `skip`, in `slot`.
    fn search_box(
        &self,
        (cells, skip): (CellBox, usize),
        (arrival, slot): (usize, usize),
        wanted: &mut impl FnMut(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let admitted = &self.arena.arrivals[arrival].cells;
        let owing = self.sheets.get(slot).map(|moves| &moves.owing);
        let is_node = |bit| owing.is_none_or(|owing| owing.contains(bit) && admitted.contains(bit));
        let (first_node, mut next) = (slot * self.bits, skip);
        let found = boxes::find(&self.arena.controller.grid, &cells, skip, |bit| {
            next += 1;
            is_node(bit) && wanted(first_node + bit)
        })?;
        Some((first_node + found, next))
    }
}

impl Graph for Play<'_> {
    fn size(&self) -> usize {
        (self.sheets.len() + self.hubs.len()) * self.bits
    }

    fn roots(&self) -> impl Iterator<Item = usize> {
        let slots = self.sheets.iter().enumerate();
        slots.flat_map(move |(slot, moves)| {
            moves.owing.iter().map(move |bit| slot * self.bits + bit)
        })
    }

    fn search(
        &self,
        node: usize,
        cursor: &mut Cursor,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (grid, arrivals) = (&self.arena.controller.grid, &self.arena.arrivals);
        let (slot, bit) = (node / self.bits, node % self.bits);
        let Some(moves) = self.sheets.get(slot) else {
            let hub = self.hubs[slot - self.sheets.len()];
            let cells = CellBox::single(grid.cell_at(bit));
            let cells = boxes::stretched(grid, cells, &arrivals[hub.0].reset);
            let (found, next) = self.search_box((cells, cursor.item), hub, &mut wanted)?;
            cursor.item = next;
            return Some(found);
        };
        let first = grid.cell_at(moves.firsts[bit]);
        let Shape { count, memory, received, .. } = self.shapes[moves.shapes[bit] as usize];
        let location = self.obligation.sheets[slot].context.location;
        let boxes =
            self.arena.updated((location, bit), received, CellBox { first, count }).flatten();
        let ends =
            boxes.flat_map(|cells| self.arena.enabled(location, bit).map(move |a| (cells, a)));
        for (cells, arrival) in ends.skip(cursor.list) {
            let rest = (boxes::flattened(cells, &arrivals[arrival].reset), cursor.item);
            let search = |slot| self.search_box(rest, (arrival, slot + memory), &mut wanted);
            if let Some((found, next)) = self.slots[arrival].and_then(search) {
                cursor.item = next;
                return Some(found);
            }
            *cursor = Cursor { list: cursor.list + 1, item: 0 };
        }
        None
    }
}
