//! The experiments of Balkan, Vardi and Tabuada, "Mode-Target Games".
//!
//! This crate is a part of `modetarget` and has no stable interface of its own.

mod hotel;
mod rectangle;

pub use hotel::cleaning_robot;
