//! The file and the exports, on tables made by hand or at random.

mod atomic;
mod data;
mod device;
mod file;
mod header;
mod probes;
mod tables;
