//! The language inside strings: arithmetic and predicates.

mod build;
mod function;
mod lexer;
mod parser;
mod scope;
mod value;

pub(crate) use lexer::{names_in, spelled};
pub(crate) use scope::{Footprint, Kind, Role, Scope};
