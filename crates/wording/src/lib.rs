//! Numbers, lists and users' names, as messages show them.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod numbers;
mod text;

pub use numbers::{Bytes, counted, grouped, rounded, shown};
pub use text::{first_and_last, listed, printable, quoted, shortened};
