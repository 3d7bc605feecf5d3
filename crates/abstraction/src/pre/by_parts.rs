//! For a plant of several parts whose cells share no stencils: the share of each part, kept.
//!
//! Four parts with five inputs each have 625 stencils in a cell, but only twenty shares. A pass adds
//! them up cell by cell. Neighbouring inputs often have the same share, so there are fewer distinct
//! sums than choices, and a cell for which none of the sums fits is ruled out soon.

use std::ops::Add;
use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};

use fearless_simd::Simd;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bands::{Band, LANES};
use super::encoding::{FIRST_KEY_PLANE, UNAVAILABLE};
use super::layout::Layout;
use super::planes::{Room, Stretch};
use super::search::Search;
use super::shapes::Shapes;
use super::stencil::{Offset, Stencil};
use crate::Groups;
use crate::enclosure::Dynamics;

/// The most choices of a list that is simply tried from its start.
const FEW_CHOICES: usize = 8;

/// One cell's numbers in the three planes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Share {
    corner: Offset,
    groups: u32,
    key: u64,
}

impl Add for Share {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (corner, key) = (self.corner + other.corner, self.key + other.key);
        Self { corner, groups: self.groups | other.groups, key }
    }
}

/// The shares in the rows of one line.
#[derive(Debug)]
pub(super) struct LineShares {
    /// The distinct ones.
    palette: Vec<Share>,
    /// For each row, cell and tiling, its place in the palette.
    codes: Vec<u32>,
}

/// The shares of one dynamics, for one list of choices.
#[derive(Debug)]
pub(super) struct ByParts {
    lines: Arc<[LineShares]>,
    preference: Vec<usize>,
    /// For each cell, the rank of the choice that served it last, unless the choices are few. A
    /// search for which any input will do starts there, which changes its time but not its result.
    hints: Vec<AtomicU16>,
}

/// What a pass works in.
pub(super) struct Adder<'a> {
    layout: &'a Layout,
    dynamics: &'a Dynamics,
    shapes: Shapes,
    /// The distinct shares of one part, and their sums over the parts before it.
    shares: Vec<Share>,
    sums: Vec<Share>,
}

impl LineShares {
    /// Whether the keys of a layout fit a share, and its segments run along the rows.
    pub(super) fn suit(layout: &Layout, dynamics: &Dynamics) -> bool {
        layout.encoding.planes == FIRST_KEY_PLANE + 1
            && dynamics.dependence.line == layout.grid.row_axis()
    }

    pub(super) fn all(layout: &Layout, dynamics: &Dynamics) -> Arc<[Self]> {
        let lines = (0..layout.bands.lines).into_par_iter();
        lines.map(|line| Self::new(layout, dynamics, line)).collect()
    }

    fn new(layout: &Layout, dynamics: &Dynamics, line: usize) -> Self {
        let (grid, rows, tilings) = (&layout.grid, layout.bands.line_rows, dynamics.tilings.len());
        let (mut room, mut planes, cells) = (Room::new(), [[0.0; _]; 3], grid.row_cells() as usize);
        let (mut palette, mut places) = (Vec::new(), FxHashMap::default());
        let mut codes = vec![0; rows * cells * tilings];
        for (index, codes) in codes.chunks_mut(cells * tilings).enumerate() {
            modetarget_watch::checkpoint();
            let mut first = grid.row_start(line * rows + index);
            for codes in codes.chunks_mut(64 * tilings) {
                let stretch = Stretch { first, from: 0, to: codes.len() / tilings };
                for (number, tiling) in dynamics.tilings.iter().enumerate() {
                    room.encode(layout, (tiling, grid.row_axis()), &stretch, &mut planes);
                    for (at, codes) in codes.chunks_mut(tilings).enumerate() {
                        let [corner, groups, key] = [0, 1, 2].map(|plane| planes[plane][at]);
                        let groups = groups.min(UNAVAILABLE) as u32;
                        let share = Share { corner: corner as Offset, groups, key: key as u64 };
                        codes[number] = *places.entry(share).or_insert_with(|| {
                            palette.push(share);
                            palette.len() as u32 - 1
                        });
                    }
                }
                first[grid.row_axis()] += 64;
            }
        }
        Self { palette, codes }
    }
}

impl ByParts {
    pub(super) fn new(layout: &Layout, lines: Arc<[LineShares]>, preference: &[usize]) -> Self {
        let cells = layout.grid.rows() * layout.grid.row_cells() as usize;
        let hints = if preference.len() > FEW_CHOICES { cells } else { 0 };
        let hints = (0..hints).map(|_| AtomicU16::new(0)).collect();
        Self { lines, preference: preference.to_vec(), hints }
    }

    /// Searches a block.
    #[inline(always)]
    pub(super) fn search(
        &self,
        adder: &mut Adder,
        search: &mut Search<impl Simd>,
        band: Band,
        column: usize,
    ) {
        modetarget_watch::checkpoint();
        let LineShares { palette, codes } = &self.lines[band.line];
        let (cells, tilings) =
            (adder.layout.grid.row_cells() as usize, adder.dynamics.tilings.len());
        for lane in 0..LANES {
            let mut left = search.open[lane];
            while left != 0 {
                let bit = left.trailing_zeros() as usize;
                left &= left - 1;
                let place = |row: usize| (row + lane) * cells + 64 * column + bit;
                let shares = (&palette[..], &codes[place(band.index) * tilings..][..tilings]);
                self.search_cell(
                    adder,
                    search,
                    shares,
                    [lane, bit],
                    self.hints.get(place(band.row)),
                );
            }
        }
    }

    #[inline(always)]
    fn search_cell(
        &self,
        adder: &mut Adder,
        search: &mut Search<impl Simd>,
        (palette, codes): (&[Share], &[u32]),
        cell: [usize; 2],
        hint: Option<&AtomicU16>,
    ) {
        let (dynamics, choices) = (adder.dynamics, self.preference.len());
        let last = hint.filter(|_| !search.is_ordered()).map(|hint| hint.load(Ordering::Relaxed));
        for (turn, rank) in last.map(usize::from).into_iter().chain(0..choices).enumerate() {
            let is_first_in_order = turn == usize::from(last.is_some());
            if is_first_in_order
                && hint.is_some()
                && !adder.any_fits(search, (palette, codes), cell)
            {
                return;
            }
            let (choice, mut sum) = (self.preference[rank], Share::default());
            for &number in dynamics.tilings_of(choice) {
                sum = sum + palette[codes[number] as usize];
            }
            if adder.fits(search, sum, cell) {
                hint.inspect(|hint| hint.store(rank as u16, Ordering::Relaxed));
                return search.settle(choice as u16, cell[0], 1 << cell[1]);
            }
        }
    }
}

impl<'a> Adder<'a> {
    pub(super) fn new(layout: &'a Layout, dynamics: &'a Dynamics) -> Self {
        Self { layout, dynamics, shapes: Shapes::new(), shares: Vec::new(), sums: Vec::new() }
    }

    /// Whether any sum of one share of each part fits.
    #[inline(always)]
    fn any_fits(
        &mut self,
        search: &Search<impl Simd>,
        (palette, codes): (&[Share], &[u32]),
        cell: [usize; 2],
    ) -> bool {
        self.sums.clear();
        self.sums.push(Share::default());
        self.shares.clear();
        for part in &self.dynamics.parts {
            // The sums so far take in the shares of the part before.
            let count = self.sums.len();
            if let Some((&first, others)) = self.shares.split_first() {
                for &share in others {
                    self.sums.extend_from_within(..count);
                    self.sums.iter_mut().rev().take(count).for_each(|sum| *sum = *sum + share);
                }
                self.sums[..count].iter_mut().for_each(|sum| *sum = *sum + first);
            }
            self.shares.clear();
            let (wanted, mut before) = (Groups(search.query.groups.0 & part.groups.0), None);
            for &code in &codes[part.tilings.clone()] {
                let share = palette[code as usize];
                if before.replace(code) != Some(code) && share.is_available_in(wanted) {
                    self.shares.push(share);
                }
            }
            if self.shares.is_empty() {
                return false;
            }
        }
        for position in 0..self.shares.len() {
            let (share, mut from) = (self.shares[position], 0);
            let is_admitted = |sum: &Share| search.holds(cell, sum.corner + share.corner);
            while let Some(skipped) = self.sums[from..].iter().position(is_admitted) {
                from += skipped + 1;
                if self.fits(search, self.sums[from - 1] + share, cell) {
                    return true;
                }
            }
        }
        false
    }

    #[inline(always)]
    fn fits(&mut self, search: &Search<impl Simd>, sum: Share, [lane, bit]: [usize; 2]) -> bool {
        if !sum.is_available_in(search.query.groups) || !search.holds([lane, bit], sum.corner) {
            return false;
        }
        let shape = self.shapes.number(self.layout, sum.key);
        let stencil = Stencil::new(sum.corner, shape, Groups(sum.groups), 0, [bit as u8; 2]);
        search.fitting(&stencil, &self.shapes.list, lane, 1u64 << bit).is_some()
    }
}

impl Share {
    #[inline(always)]
    fn is_available_in(&self, groups: Groups) -> bool {
        self.groups < Groups::IMPOSSIBLE.0 && Groups(self.groups).includes(groups)
    }
}
