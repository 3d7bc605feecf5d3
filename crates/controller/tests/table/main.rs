//! The file and the exports, on tables made by hand or at random.

mod atomic;
mod device;
mod file;
mod formats;
mod header;
mod npz;
mod probes;
mod rows;
mod scots;
mod tables;
