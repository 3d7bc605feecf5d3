//! Correct-by-construction lookup-table controllers for nonlinear plants.

pub use modetarget_solver as solver;
