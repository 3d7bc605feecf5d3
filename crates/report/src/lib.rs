//! Pictures of a controller: SVG figures and the HTML report.
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod page;
pub mod plot;

pub use page::{Finding, Page, Written, write_page};
