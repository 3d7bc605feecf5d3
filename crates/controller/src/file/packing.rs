//! The words of one sheet, packed in a single pass.
//!
//! Neighbouring rows mostly agree, so each word is replaced by its XOR with the same word of the
//! row before. These differences go in blocks of 64: a mask of those that are not zero, then those.

use std::io::{self, Write};

use super::envelope::{BodyReader, BodyWriter};
use super::{FileError, require};

const BLOCK_WORDS: usize = 64;

/// The fewest bytes that `words` words pack into, which bounds what a file can make us allocate.
pub(super) fn fewest_bytes(words: usize) -> usize {
    words.div_ceil(BLOCK_WORDS) * 8
}

/// Writes `words`, which come in rows of `row` words.
pub(super) fn pack(words: &[u64], row: usize, out: &mut BodyWriter<impl Write>) -> io::Result<()> {
    // The checksum and the system call are both much faster on long runs.
    const BATCH_WORDS: usize = 8192;
    let mut batch = vec![[0; 8]; BATCH_WORDS + 1 + BLOCK_WORDS];
    let mut filled = 0;
    for (start, block) in (0..).step_by(BLOCK_WORDS).zip(words.chunks(BLOCK_WORDS)) {
        let packed = &mut batch[filled..];
        filled += if start >= row {
            pack_block(block, words[start - row..].iter().copied(), packed)
        } else {
            let zeros = std::iter::repeat_n(0, row - start);
            pack_block(block, zeros.chain(words.iter().copied()), packed)
        };
        if filled >= BATCH_WORDS {
            out.bytes(batch[..filled].as_flattened())?;
            filled = 0;
        }
    }
    out.bytes(batch[..filled].as_flattened())
}

/// Packs one block into the start of `packed`, and returns how many words that took.
fn pack_block(block: &[u64], before: impl Iterator<Item = u64>, packed: &mut [[u8; 8]]) -> usize {
    let (mut mask, mut filled) = (0_u64, 1);
    for (index, (word, before)) in block.iter().zip(before).enumerate() {
        // Always store and only sometimes keep: a branch here would be unpredictable.
        packed[filled] = (word ^ before).to_le_bytes();
        filled += usize::from(*word != before);
        mask |= u64::from(*word != before) << index;
    }
    packed[0] = mask.to_le_bytes();
    filled
}

/// Reads what [`pack`] wrote into `words`, which must be all zero.
pub(super) fn unpack(
    words: &mut [u64],
    row: usize,
    body: &mut BodyReader,
) -> Result<(), FileError> {
    for block in words.chunks_mut(BLOCK_WORDS) {
        let mut mask = body.word()?;
        require(mask >> (block.len() - 1) <= 1, "a sheet is longer than the grid")?;
        while mask != 0 {
            block[mask.trailing_zeros() as usize] = body.word()?;
            mask &= mask - 1;
        }
    }
    for index in row..words.len() {
        words[index] ^= words[index - row];
    }
    Ok(())
}
