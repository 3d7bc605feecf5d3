//! The controller table: look-up, its file and its exports.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod atomic;
mod entry;
mod export;
mod file;
mod table;

pub use atomic::{directory_of, write_atomically};
pub use entry::{Coding, Entry};
pub use export::{ExportError, ExportOptions, Exported, Format, csv_field};
pub use file::FileError;
pub use table::{Controller, Sheet};
