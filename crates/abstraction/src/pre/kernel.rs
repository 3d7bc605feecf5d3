//! The inner loop: for 64 cells at once, whether a box lies in a set.

use std::ops::Range;

use super::footprint::Footprint;
use super::landing::WINDOW;
use super::moves::{Block, Move};
use super::{Moves, Patch, Query};
use crate::cell_set::bit_range;
use crate::{CellMap, Groups};

/// Which machine code a pass runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Instructions {
    /// The best that the processor has, found at run time.
    #[default]
    Best,
    /// Only what every processor of the build's target has.
    Portable,
}

/// The part of a record that belongs to the rows of one pass. It has no planes if nothing is noted.
pub(super) struct Notes<'a> {
    pub(super) codes: &'a mut [u64],
    pub(super) planes: usize,
    pub(super) first_code: u32,
}

pub(super) fn pass(
    moves: &Moves,
    query: &Query,
    rows: Range<usize>,
    notes: &mut Notes,
) -> Vec<Patch> {
    match query.instructions {
        Instructions::Best => dispatched(moves, query, rows, notes),
        Instructions::Portable => rows_pass(moves, query, rows, notes),
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn dispatched(moves: &Moves, query: &Query, rows: Range<usize>, notes: &mut Notes) -> Vec<Patch> {
    rows_pass(moves, query, rows, notes)
}

#[inline(always)]
fn rows_pass(moves: &Moves, query: &Query, rows: Range<usize>, notes: &mut Notes) -> Vec<Patch> {
    let (row_words, marks) = (moves.grid.row_words(), query.marks);
    let mut found = Vec::new();
    // Dividing for each row would cost as much as trying a move.
    let (mut class, mut next_class_at) = (0, 0);
    for (row, &row_marks) in rows.clone().zip(&marks.words[rows.clone()]) {
        if row_marks == 0 {
            continue;
        }
        for column in marks.columns(row_marks, row_words) {
            let word = row * row_words + column;
            let zone = query.zone.map_or(u64::MAX, |zone| zone.words()[word]);
            let cells = query.cells.words()[word] & zone & marks.cells(row_marks, column);
            if cells == 0 {
                continue;
            }
            if row >= next_class_at {
                class = row / moves.class_rows;
                next_class_at = (class + 1) * moves.class_rows;
            }
            let block = &moves.blocks[class >> moves.block_size];
            let [from, to] =
                block.lists[(class & ((1 << moves.block_size) - 1)) * row_words + column];
            let list = &block.moves[from as usize..to as usize];
            let byte = moves.margins.row_starts[row] + 8 * column;
            let failed = without_move(query, block, list, byte, cells, |bits, choice| {
                if notes.planes > 0 {
                    let first = (word - rows.start * row_words) * notes.planes;
                    let codes = &mut notes.codes[first..first + notes.planes];
                    CellMap::fill_planes(codes, bits, notes.first_code + u32::from(choice));
                }
            });
            let bits = if query.failures { failed } else { cells & !failed };
            if bits != 0 {
                found.push(Patch { row, column, bits });
            }
        }
    }
    found
}

/// The `cells` of the word at `byte` for which no move fits. It notes the first that fits the others.
#[inline(always)]
fn without_move(
    query: &Query,
    block: &Block,
    list: &[Move],
    byte: usize,
    mut cells: u64,
    mut note: impl FnMut(u64, u16),
) -> u64 {
    let landing = &query.landing.bytes[..];
    for step in list {
        if !Groups(step.packed as u32).includes(query.groups) {
            continue;
        }
        let (at, shift) = split(byte, (step.packed >> Move::OFFSET_AT) as isize);
        let run = bit_range(step.run[0].into(), step.run[1].into());
        let first = window(landing, at);
        if (first >> shift) as u64 & cells & run == 0 {
            continue;
        }
        let shape = &block.shapes[step.shape as usize];
        let mut fitting = fit(landing, at, shift, first, &shape.cells, cells & run);
        if fitting == 0 {
            continue;
        }
        if let (Some(passable), Some((bits, swept))) = (query.passable, &shape.swept) {
            let (at, shift) = split(byte, *bits);
            fitting = fit(&passable.bytes, at, shift, window(&passable.bytes, at), swept, fitting);
        }
        note(fitting, step.choice);
        cells &= !fitting;
        if cells == 0 {
            break;
        }
    }
    cells
}

/// The `cells` whose box, with its first window `all` at `at`, lies in the landing.
#[inline(always)]
fn fit(
    landing: &[u8],
    at: usize,
    shift: u32,
    mut all: u128,
    footprint: &Footprint,
    cells: u64,
) -> u64 {
    for (index, &offset) in footprint.others.iter().enumerate() {
        all &= window(landing, at.wrapping_add_signed(offset));
        if index % 16 == 15 && (all >> shift) as u64 & cells == 0 {
            return 0;
        }
    }
    // Each round doubles the number of neighbours that a bit stands for.
    all &= all >> u32::from(footprint.width > 1);
    let mut covered = 2;
    while covered < footprint.width {
        let jump = covered.min(footprint.width - covered);
        all &= all >> (jump & 63);
        covered += jump;
    }
    (all >> shift) as u64 & cells
}

/// The byte and the bit that lie `bits` after the start of `byte`.
#[inline(always)]
fn split(byte: usize, bits: isize) -> (usize, u32) {
    (byte.wrapping_add_signed(bits >> 3), bits as u32 & 7)
}

#[inline(always)]
fn window(landing: &[u8], at: usize) -> u128 {
    let mut bytes = [0; WINDOW];
    bytes.copy_from_slice(&landing[at..at + WINDOW]);
    u128::from_le_bytes(bytes)
}
