//! The controller table: look-up, its file and its exports.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod entry;
mod table;

pub use entry::{Coding, Entry};
pub use table::{Controller, Sheet};
