//! From the tiles of one input to the stencils of one block.
//!
//! Neighbouring cells of a row with the same box make one stencil, and the rows of the band that
//! have that very stencil share it. If all cells of a row have the same step, the block's first
//! column of cells stands for the rest.

use modetarget_math::Instructions;

use super::bands::{Band, Block, LANES};
use super::encoding::{FIRST_KEY_PLANE, Plane, UNAVAILABLE};
use super::layout::Layout;
use super::planes::{self, Room, Stretch, eight, run_starts};
use super::shapes::Shapes;
use super::stencil::Stencil;
use crate::enclosure::Dynamics;
use crate::{Cell, Groups};

/// The shares of this many tilings are remembered for the other choices that have them.
const REMEMBERED: usize = 256;

pub(super) struct Builder<'a> {
    layout: &'a Layout,
    dynamics: &'a Dynamics,
    instructions: Instructions,
    pub(super) shapes: Shapes,
    /// The first cell of the block at hand, and its lanes that need stencils of their own.
    pub(super) start: Cell,
    lanes: usize,
    remembered: Vec<Remembered>,
    planes: Vec<Plane>,
    room: Box<Room>,
    /// The positions of the stencils of the lane before the one at hand, and of that one.
    neighbours: [Vec<usize>; 2],
}

/// The planes of one tiling in the block at hand.
#[derive(Clone, Default)]
struct Remembered {
    /// The lanes that it has. The planes of each follow one another.
    lanes: u8,
    planes: Vec<Plane>,
    /// In each lane, the cells that may differ from the one before.
    changes: Block,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        layout: &'a Layout,
        dynamics: &'a Dynamics,
        instructions: Instructions,
    ) -> Self {
        let shared = if dynamics.tilings_of(0).len() > 1 {
            dynamics.tilings.len().min(REMEMBERED)
        } else {
            0
        };
        Self {
            layout,
            dynamics,
            instructions,
            shapes: Shapes::new(),
            start: Cell::default(),
            lanes: 0,
            remembered: vec![Remembered::default(); shared],
            planes: vec![[0.0; _]; 2 * layout.encoding.planes],
            room: Room::new(),
            neighbours: Default::default(),
        }
    }

    /// Turns to a block, and returns its cells. If the lane axis is shared, one lane stands for all.
    pub(super) fn move_to(&mut self, band: Band, column: usize) -> Block {
        let grid = &self.layout.grid;
        self.start = grid.row_start(band.row);
        self.start[grid.row_axis()] = 64 * column as u32;
        self.remembered.iter_mut().for_each(|tiling| tiling.lanes = 0);
        let width = (grid.row_cells() as usize - 64 * column).min(64);
        self.lanes = if self.layout.shared.is_empty() { band.lanes } else { 1 };
        std::array::from_fn(|lane| if lane < self.lanes { u64::MAX >> (64 - width) } else { 0 })
    }

    /// Appends the stencils of one choice, for at least `cells`. Within a block, those of each
    /// lane may only shrink, or be left out.
    #[inline(never)]
    pub(super) fn add(&mut self, choice: usize, cells: &Block, stencils: &mut Vec<Stencil>) {
        let from = stencils.len();
        self.instructions.run(
            #[inline(always)]
            || {
                let (grid, is_by_rows) = (
                    &self.layout.grid,
                    self.dynamics.dependence.includes(self.layout.grid.row_axis()),
                );
                let lanes = self.lanes;
                self.neighbours[0].clear();
                for lane in 0..if is_by_rows { lanes } else { 1 } {
                    let mut stretch = Stretch { first: self.start, from: 0, to: lanes };
                    if is_by_rows {
                        let Some(last) = cells[lane].checked_ilog2() else { continue };
                        (stretch.from, stretch.to) =
                            (cells[lane].trailing_zeros() as usize, last as usize + 1);
                        stretch.first[grid.row_axis()] += stretch.from as u32;
                        grid.lane_axis().into_iter().for_each(|d| stretch.first[d] += lane as u32);
                    }
                    let changes = self.encode(choice, lane, &stretch);
                    self.emit(choice, is_by_rows.then_some(lane), (&stretch, changes), stencils);
                }
            },
        );
        if !self.layout.shared.is_empty() {
            stencils[from..].iter_mut().for_each(|stencil| stencil.add_lanes(u8::MAX));
        }
    }

    /// Fills the first planes with the sum of the shares of the choice's tilings. It returns the cells
    /// that may differ from the one before.
    #[inline(always)]
    fn encode(&mut self, choice: usize, lane: usize, stretch: &Stretch) -> u64 {
        let (count, numbers) = (self.layout.encoding.planes, self.dynamics.tilings_of(choice));
        let ((sum, spare), mut all_changes) = (self.planes.split_at_mut(count), 0);
        for (position, &number) in numbers.iter().enumerate() {
            let (planes, changes, is_known) = match self.remembered.get_mut(number) {
                Some(Remembered { lanes, planes, changes }) => {
                    planes.resize(planes.len().max((lane + 1) * count), [0.0; _]);
                    let is_known = *lanes >> lane & 1 == 1;
                    *lanes |= 1 << lane;
                    (&mut planes[lane * count..][..count], &mut changes[lane], is_known)
                }
                None if numbers.len() == 1 => (&mut *sum, &mut 0, false),
                None => (&mut *spare, &mut 0, false),
            };
            if !is_known {
                let tiling = (&self.dynamics.tilings[number], self.dynamics.dependence.line);
                *changes = self.room.encode(self.layout, tiling, stretch, planes);
            }
            all_changes |= *changes;
            if numbers.len() > 1 {
                let planes =
                    self.remembered.get(number).map_or(&*spare, |own| &own.planes[lane * count..]);
                for (sum, plane) in sum.iter_mut().zip(planes) {
                    for at in (stretch.from..stretch.to).step_by(8) {
                        match position {
                            0 => sum[at..at + 8].copy_from_slice(&plane[at..at + 8]),
                            _ => planes::add(sum, at, eight(plane, at)),
                        }
                    }
                }
            }
        }
        all_changes
    }

    /// Appends a stencil for each run of like cells: along the row of `lane`, or else across the lanes.
    #[inline(always)]
    fn emit(
        &mut self,
        choice: usize,
        lane: Option<usize>,
        (stretch, changes): (&Stretch, u64),
        stencils: &mut Vec<Stencil>,
    ) {
        let planes = &self.planes[..self.layout.encoding.planes];
        let mut starts = run_starts(planes, stretch, changes);
        let [before, own] = &mut self.neighbours;
        let mut candidates = &before[..];
        own.clear();
        while starts != 0 {
            let first = starts.trailing_zeros() as usize;
            starts &= starts - 1;
            let last = (starts.trailing_zeros() as usize).min(stretch.to) - 1;
            if planes[1][first] >= UNAVAILABLE {
                continue;
            }
            let (run, lanes) = match lane {
                Some(lane) => ([first as u8, last as u8], 1 << lane),
                None => ([0, 63], u8::MAX << first & u8::MAX >> (LANES - 1 - last)),
            };
            let shape = match &planes[FIRST_KEY_PLANE..] {
                [only] => self.shapes.number(self.layout, only[first] as i64 as u64),
                keys => {
                    self.shapes.look_up(self.layout, &mut keys.iter().map(|key| key[first] as u64))
                }
            };
            let mut stencil = Stencil::new(
                planes[0][first] as i64,
                shape,
                Groups(planes[1][first] as u32),
                choice,
                run,
            );
            // A short run seldom has a twin in the lane before, and two lanes cost more than one.
            if last - first >= LANES {
                while let [at, rest @ ..] = candidates
                    && stencils[*at].run[0] < run[0]
                {
                    candidates = rest;
                }
                if let Some(&at) = candidates.first()
                    && stencils[at].run == run
                    && stencils[at].acts_like(&stencil)
                {
                    stencils[at].add_lanes(lanes);
                    own.push(at);
                    continue;
                }
                own.push(stencils.len());
            }
            stencil.add_lanes(lanes);
            stencils.push(stencil);
        }
        std::mem::swap(before, own);
    }
}
