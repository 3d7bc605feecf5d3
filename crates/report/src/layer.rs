//! A number for each cell, packed for the browser.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use modetarget_abstraction::{CellMap, CellSet, Grid, must};
use modetarget_math::Predicate;

/// Where a layer's numbers come from. Those of a set are 0 and 1.
pub(crate) enum Layer<'a> {
    Numbers(&'a CellMap),
    Set(&'a CellSet),
    /// The cells that lie wholly where a predicate holds in a location.
    Within(Predicate, usize),
    /// The other cells.
    NotWithin(Predicate, usize),
}

impl Layer<'_> {
    /// The numbers at `bits`, as zlib in base64: all the low bytes, then any high bytes.
    pub(crate) fn pack(&self, grid: &Grid, bits: &[usize]) -> io::Result<String> {
        let members = |set: &CellSet| bits.iter().map(|&bit| u8::from(set.contains(bit))).collect();
        let bytes: Vec<u8> = match self {
            Self::Numbers(map) => {
                let numbers: Vec<_> = bits.iter().map(|&bit| map.get(bit) as u16).collect();
                let is_wide = numbers.iter().any(|&number| number > 255);
                let high = numbers.iter().take_while(|_| is_wide).map(|number| number >> 8);
                numbers.iter().copied().chain(high).map(|number| number as u8).collect()
            }
            Self::Set(set) => members(set),
            Self::Within(predicate, location) => members(&must(grid, predicate, *location)),
            Self::NotWithin(predicate, location) => {
                members(&must(grid, predicate, *location).complement(grid))
            }
        };
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&bytes)?;
        Ok(BASE64_STANDARD.encode(encoder.finish()?))
    }
}

/// The largest number in a map, found for 64 cells at a time from the top bit down.
pub(crate) fn highest(map: &CellMap) -> u32 {
    let of_word = |planes: &[u64]| {
        let narrow = |(leaders, number): (u64, u32), plane: &u64| match leaders & plane {
            0 => (leaders, number << 1),
            ahead => (ahead, number << 1 | 1),
        };
        planes.iter().rev().fold((u64::MAX, 0), narrow).1
    };
    map.words().chunks(map.planes()).map(of_word).max().unwrap_or(0)
}
