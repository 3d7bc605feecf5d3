//! What `Pre` does to cells, for the 64 of one word or the 512 of a block.

use std::ops::{BitAnd, BitXor};

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::bands::LANES;

/// A block in vector registers.
pub(super) type Wide<S> = u64x8<S>;

/// One word in each of some lanes.
pub(super) trait Words:
    Copy + BitAnd<Output = Self> + BitAnd<u64, Output = Self> + BitXor<Output = Self>
{
    /// As many words as this has, from `at` on.
    fn load(self, words: &[u64], at: usize) -> Self;

    /// As many words as this has, all zero.
    fn none(self) -> Self;

    fn any(self) -> bool;

    /// In each lane, the 64 bits from bit `shift` on of the 128 in this and `high`.
    fn funnel(self, high: Self, shift: u32) -> Self;
}

impl Words for u64 {
    #[inline(always)]
    fn load(self, words: &[u64], at: usize) -> Self {
        words[at]
    }

    #[inline(always)]
    fn none(self) -> Self {
        0
    }

    #[inline(always)]
    fn any(self) -> bool {
        self != 0
    }

    #[inline(always)]
    fn funnel(self, high: Self, shift: u32) -> Self {
        self >> (shift & 63) | (high << 1) << (!shift & 63)
    }
}

impl<S: Simd> Words for Wide<S> {
    #[inline(always)]
    fn load(self, words: &[u64], at: usize) -> Self {
        Self::from_slice(self.simd, &words[at..at + LANES])
    }

    #[inline(always)]
    fn none(self) -> Self {
        Self::splat(self.simd, 0)
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.simd_eq(0).any_false()
    }

    #[inline(always)]
    fn funnel(self, high: Self, shift: u32) -> Self {
        self >> (shift & 63) | (high + high) << (!shift & 63)
    }
}

/// A bit for each lane that has a cell.
#[inline(always)]
pub(super) fn lanes_of<S: Simd>(cells: Wide<S>) -> u8 {
    !cells.simd_eq(0).to_bitmask() as u8
}

#[inline(always)]
pub(super) fn in_any_lane(words: &[u64; LANES]) -> u64 {
    words.iter().fold(0, |all, word| all | word)
}

/// The positions of the bits that are set.
#[inline(always)]
pub(super) fn ones(mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
