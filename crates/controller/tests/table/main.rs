//! The file and the exports, on tables made by hand or at random.

mod atomic;
mod file;
mod tables;
