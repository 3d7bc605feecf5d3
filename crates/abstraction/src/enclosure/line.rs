//! One state's bounds along a line of cells, whatever the form of its enclosure.

use super::affine::AffineEnclosure;
use super::limits::{Bounds, Unrounded};
use super::polynomial::{AlongLine, Frame, Polynomial};

pub(super) enum Line<'a> {
    /// The drift at the tile's first cell along the line and from cell to cell, and the axes along
    /// which the cells include their upper border.
    Affine {
        enclosure: &'a AffineEnclosure,
        drift: f64,
        slope: f64,
        closed: u32,
    },
    Polynomial(&'a Polynomial, &'a Frame, &'a AlongLine),
    /// Only the limits say anything.
    Anywhere,
}

impl Line<'_> {
    /// A bound on how much the bounds change from one cell to the next.
    #[inline(always)]
    pub(super) fn steepness(&self) -> f64 {
        match *self {
            Self::Affine { slope, .. } => slope.abs(),
            Self::Polynomial(polynomial, frame, line) => polynomial.steepness_along(frame, line),
            Self::Anywhere => 0.0,
        }
    }

    /// The bounds from the cell that is `first` past the tile's first, and from every `pitch`th after it.
    #[inline(always)]
    pub(super) fn at<const W: usize>(&self, first: f64, pitch: f64) -> Bounds<W> {
        let mut skipped = [0.0; W];
        for (lane, skipped) in skipped.iter_mut().enumerate() {
            *skipped = first + pitch * lane as f64;
        }
        match *self {
            Self::Affine { enclosure, drift, slope, closed } => Bounds::from_lanes(
                #[inline(always)]
                |lane| enclosure.at(drift + slope * skipped[lane], closed),
            ),
            Self::Polynomial(polynomial, frame, line) => polynomial.at(frame, line, skipped),
            Self::Anywhere => Bounds::from_lanes(|_| Unrounded::ANYWHERE),
        }
    }
}
