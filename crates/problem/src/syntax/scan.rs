//! Tells code from strings and comments, in text that need not be valid RON.

use crate::error::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Comment,
    String,
    /// A run of letters, digits and underscores.
    Word,
    Space,
    /// Any other single character.
    Mark,
}

/// Cuts all of `text` into pieces. An unclosed string or comment runs to the end.
pub(crate) fn pieces(mut text: &str) -> impl Iterator<Item = (Piece, &str)> {
    std::iter::from_fn(move || {
        let (piece, length) = first_piece(text)?;
        let (slice, rest) = text.split_at(length.unwrap_or(text.len()));
        text = rest;
        Some((piece, slice))
    })
}

impl Piece {
    pub(crate) fn is_code(self) -> bool {
        !matches!(self, Self::Space | Self::Comment)
    }
}

/// `text` without the space and the comments around it.
pub(crate) fn trim(text: &str) -> &str {
    let (mut start, mut end, mut at) = (None, 0, 0);
    for (piece, slice) in pieces(text) {
        if piece.is_code() {
            start.get_or_insert(at);
            end = at + slice.len();
        }
        at += slice.len();
    }
    &text[start.unwrap_or(0)..end]
}

/// Where a field is first named: the place for a fault in a list, which may have no leaf.
pub(crate) fn field(text: &str, name: &str) -> Span {
    let found = pieces(text).map(|(_, slice)| slice).find(|&slice| slice == name);
    Span::of(found.unwrap_or(&text[..0]))
}

fn first_piece(text: &str) -> Option<(Piece, Option<usize>)> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    // RON counts the marks of writing direction as space.
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}');
    Some(match text.chars().next()? {
        '/' if text.starts_with("//") => (Piece::Comment, text.find('\n')),
        '/' if text.starts_with("/*") => (Piece::Comment, block_comment(text)),
        '"' => (Piece::String, string(text)),
        'r' if text[1..].trim_start_matches('#').starts_with('"') => {
            (Piece::String, raw_string(text))
        }
        c if in_word(c) => (Piece::Word, text.find(|c| !in_word(c))),
        c if is_space(c) => (Piece::Space, text.find(|c| !is_space(c))),
        c => (Piece::Mark, Some(c.len_utf8())),
    })
}

fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

fn string(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => 2,
            _ => 1,
        };
    }
}

fn raw_string(text: &str) -> Option<usize> {
    let quote = text.find('"')?;
    let closing = format!("\"{}", &text[1..quote]);
    Some(quote + 1 + text[quote + 1..].find(&closing)? + closing.len())
}
