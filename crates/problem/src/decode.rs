//! From a file's bytes to its text, however an editor saved it.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::ProblemError;
use crate::error::Span;
use crate::limits::FILE_BYTES;
use crate::syntax::scan::{self, Piece};

/// UTF-16 with CRLF takes up to four bytes for one byte of text.
const SAVED_BYTES: usize = 4 * FILE_BYTES + 2;

const NOT_TEXT: &str = "this is not a text file in UTF-8 or UTF-16";

/// Reads a file, but no more of it than could be within the limit.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, ProblemError> {
    let unreadable = |error| ProblemError::new(format!("cannot read the file: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    (&file).take(SAVED_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > SAVED_BYTES {
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        return Err(too_large(length.max(bytes.len() as u64)));
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, and Windows-1252 in comments.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, ProblemError> {
    if bytes.len() > SAVED_BYTES {
        return Err(too_large(bytes.len() as u64));
    }
    // A file starts with an ASCII character, so a zero byte there gives UTF-16 away.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => return eight_bit(bytes),
    };
    text.filter(|text| !text.contains('\0')).ok_or_else(|| ProblemError::new(NOT_TEXT))
}

/// The text without a byte-order mark, with `\n` line ends, and with plain signs and spaces
/// outside its strings and comments.
pub(crate) fn normalise(text: &str) -> Result<String, ProblemError> {
    let text = unify_line_ends(text.trim_start_matches('\u{feff}'));
    if text.len() > FILE_BYTES {
        return Err(too_large(text.len() as u64));
    }
    Ok(if text.is_ascii() { text } else { scan::pieces(&text).map(plain).collect() })
}

/// RON knows neither the minus sign nor the no-break spaces that come with pasted numbers.
fn plain((piece, slice): (Piece, &str)) -> Cow<'_, str> {
    match piece {
        Piece::Mark if slice == "−" => "-".into(),
        Piece::Space => slice.replace(|c: char| !c.is_ascii(), " ").into(),
        _ => slice.into(),
    }
}

fn unify_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn too_large(bytes: u64) -> ProblemError {
    ProblemError::new(format!("the file has {bytes} bytes, and the limit is {FILE_BYTES}"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// UTF-8, with stray bytes read as Windows-1252. That is a guess, so only comments may need it.
fn eight_bit(bytes: &[u8]) -> Result<String, ProblemError> {
    let mut text = String::with_capacity(bytes.len());
    let mut guesses = Vec::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(&unify_line_ends(chunk.valid()));
        for &byte in chunk.invalid() {
            guesses.push((text.len(), byte));
            text.push(windows_1252(byte));
        }
    }
    if let Some(at) = text.find('\0') {
        let cause = format!("{NOT_TEXT}: it has a zero byte here");
        return Err(Span::of(&text[at..=at]).fault(cause).within(&text));
    }
    let mut guesses = guesses.into_iter().peekable();
    let mut end = 0;
    for (piece, slice) in scan::pieces(&text) {
        end += slice.len();
        if guesses.peek().is_none() {
            break;
        }
        while let Some((offset, byte)) = guesses.next_if(|&(offset, _)| offset < end) {
            if piece != Piece::Comment {
                let cause = format!(
                    "the byte 0x{byte:02X} is not UTF-8, and its meaning depends on the code \
                     page; save the file as UTF-8"
                );
                return Err(Span::of(&text[offset..offset]).fault(cause).within(&text));
            }
        }
    }
    Ok(text)
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    FROM_0X80.chars().nth(usize::from(byte & 0x7f)).unwrap_or(char::from(byte))
}
