//! The polynomial enclosure of one state's step from each cell of a tile.
//!
//! Let `s(ξ)` be the shift in cells, up to an error, and let a cell hold the true states `ξ + δ` with
//! `|δ_d| ≤ ρ_d`. With `g_d = ρ_d ∂s/∂ξ_d` at its middle, and `half` for `ρ_i` in cells:
//!
//! ```text
//! shift   ∈       s(ξ) ± (Σ |g_d| + error)
//! reading ∈ 1/2 + s(ξ) ± (Σ_{d≠i} |g_d| + |half + g_i| + error + sensor error)
//! ```
//!
//! `error` also holds the terms of `s(ξ + δ)` of second and higher order in `δ`, bounded over the
//! tile. Along a line of cells, `s` and each `g_d` are polynomials in one variable.

use std::sync::Arc;

use modetarget_math::{Interval, MAX_AXES, TaylorEnclosure};
use modetarget_problem::Axis;

use super::limits::{Bounds, Unrounded};
use super::scale::{FAR, Scale};
use crate::{Cell, CellBox};

/// A *jet* is a value, and then `ρ_d` times its slope along each axis that is read but is not the
/// line's. It is kept in two halves, since most plants need only the first.
type HalfJet = [f64; 4];
/// For each position, the halves of the jet with a one there.
const UNIT_JETS: [[HalfJet; 2]; 8] = {
    let (mut jets, mut position) = ([[[0.0; 4]; 2]; 8], 0);
    while position < 8 {
        jets[position][position / 4][position % 4] = 1.0;
        position += 1;
    }
    jets
};
/// The share of a polynomial's error below which a term is moved into it.
const NEGLIGIBLE: f64 = 0.02;
/// More than the highest power of one variable.
const POWERS: usize = 6;
/// The most monomials of a polynomial: those of degree three in five axes.
const MAX_MONOMIALS: usize = 56;

/// The order in which the polynomials of a flow keep their terms: by the power of the line's
/// variable, and then by the monomial in the other variables.
#[derive(Debug)]
pub(super) struct TermOrder {
    /// The axis of the line, and then the others that are read.
    axes: Vec<usize>,
    /// Each monomial in the others but the constant, as an earlier one times the axis at a position.
    factors: Vec<(usize, usize)>,
    /// For each power of the line's variable, how many of those monomials go with it.
    counts: Vec<usize>,
    /// For each term, its number in the Taylor enclosure and the power of each of `axes`.
    terms: Vec<(usize, [u8; 8])>,
}

/// Where a tile's cells lie in the variables of its polynomials.
#[derive(Debug)]
pub(super) struct Frame {
    order: Arc<TermOrder>,
    /// For each of the order's axes: `ξ` in the middle of the first cell, its growth from cell to
    /// cell, and `ρ`.
    variables: Box<[[f64; 3]]>,
}

/// One state's shift over a tile, in cells.
#[derive(Debug)]
pub(super) struct Polynomial {
    coefficients: Box<[f64]>,
    pub(super) error: f64,
    /// `half`, and what the sensor and rounding add to a reading.
    half: f64,
    blur: f64,
    /// The position of the state itself among the order's axes.
    own: Option<usize>,
    /// A bit for each position whose axis the shift depends on.
    depends: u8,
    /// One more than the highest power of the line's variable.
    powers: u8,
}

/// The monomials in the other axes at one line of cells.
pub(crate) struct Across([[HalfJet; MAX_MONOMIALS]; 2]);

/// A polynomial along one line of cells: a jet for each power of the line's variable.
pub(super) struct AlongLine([[HalfJet; POWERS]; 2]);

impl TermOrder {
    pub(super) fn new(read: &[usize], line: usize, enclosure: &TaylorEnclosure) -> Self {
        let axes: Vec<_> =
            [line].into_iter().chain(read.iter().copied().filter(|&d| d != line)).collect();
        let powers = |of: &[u8; 7]| -> [u8; 8] {
            let power = |axis: &usize| read.iter().position(|d| d == axis).map_or(0, |v| of[v]);
            std::array::from_fn(|position| axes.get(position).map_or(0, power))
        };
        let mut terms: Vec<_> = enclosure.monomials.iter().map(powers).enumerate().collect();
        terms.sort_by_key(|(_, powers)| (powers[0], powers.iter().sum::<u8>(), *powers));
        let counts: Vec<_> = terms.chunk_by(|a, b| a.1[0] == b.1[0]).map(<[_]>::len).collect();
        let factor = |&(_, mut powers): &(usize, [u8; 8])| {
            let position = powers.iter().position(|&power| power > 0)?;
            powers[position] -= 1;
            Some((terms.iter().position(|term| term.1 == powers)?, position))
        };
        Self {
            factors: terms[..counts[0]].iter().filter_map(factor).collect(),
            axes,
            counts,
            terms,
        }
    }
}

impl Frame {
    pub(super) fn new(
        order: Arc<TermOrder>,
        axes: &[Axis],
        scales: &[Scale],
        tile: &CellBox,
        enclosure: &TaylorEnclosure,
    ) -> Self {
        let variable = |&d: &usize| {
            // A line's axis that is not read has no extent in the enclosure, and no power in a term.
            let per_length =
                if enclosure.radius[d] > 0.0 { 1.0 / enclosure.radius[d] } else { 0.0 };
            let (axis, pitch) = (&axes[d], axes[d].step * per_length);
            let middle = axis.border(tile.first[d]) + 0.5 * axis.step;
            [(middle - enclosure.centre[d]) * per_length, pitch, half_cell(&scales[d]) * pitch]
        };
        Self { variables: order.axes.iter().map(variable).collect(), order }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.variables)
    }

    /// The axis along which its polynomials are evaluated.
    pub(super) fn line(&self) -> usize {
        self.order.axes[0]
    }

    /// How many halves of a jet are in use.
    #[inline(always)]
    fn halves(&self) -> usize {
        self.variables.len().div_ceil(4)
    }

    /// Writes the monomials of the line through `cell`.
    #[inline(always)]
    pub(super) fn across(&self, tile: &CellBox, cell: &Cell, Across(jets): &mut Across) {
        let (mut values, mut slopes) = ([0.0; 8], [0.0; 8]);
        for (position, (&d, &[first, pitch, rho])) in
            self.order.axes.iter().zip(&self.variables).enumerate().skip(1)
        {
            values[position] = first + pitch * f64::from(cell[d] - tile.first[d]);
            slopes[position] = rho;
        }
        for half in 0..self.halves() {
            jets[half][0] = UNIT_JETS[0][half];
            for (index, &(earlier, position)) in self.order.factors.iter().enumerate() {
                let (factor, slope) = (jets[half][earlier], jets[0][earlier][0] * slopes[position]);
                let mut product = UNIT_JETS[position][half];
                for lane in 0..4 {
                    product[lane] = factor[lane] * values[position] + slope * product[lane];
                }
                jets[half][index + 1] = product;
            }
        }
    }
}

impl Across {
    pub(crate) const BLANK: Self = Self([[[0.0; 4]; MAX_MONOMIALS]; 2]);
}

impl AlongLine {
    pub(super) const BLANK: Self = Self([[[0.0; 4]; POWERS]; 2]);
}

/// How far a true state may be from the middle of the cell in which it is read.
fn half_cell(scale: &Scale) -> f64 {
    (0.5 + scale.error.hi + scale.margin()) * (1.0 + 1e-12)
}

impl Polynomial {
    pub(super) fn new(
        frame: &Frame,
        axis: &Axis,
        scale: &Scale,
        tile: &CellBox,
        enclosure: &TaylorEnclosure,
        own: usize,
    ) -> Option<Self> {
        let (order, motion) = (&frame.order, &enclosure.motions[own]);
        let mut coefficients: Box<[f64]> =
            order.terms.iter().map(|&(term, _)| motion.coefficients[term] / axis.step).collect();
        // The middles of the cells have `|ξ_d| ≤ u_d`. In a term `a Π (ξ_d + δ_d)^e_d`, what is beyond
        // first order in `δ` is largest at `ξ = u` and `δ = ρ`.
        let furthest = |(&d, &[first, pitch, _]): (&usize, &[f64; 3])| {
            first.abs().max((first + pitch * f64::from(tile.count[d] - 1)).abs())
        };
        let mut limits = [0.0; 8];
        limits
            .iter_mut()
            .zip(order.axes.iter().zip(&frame.variables).map(furthest))
            .for_each(|(limit, u)| *limit = u);
        let (mut curvature, mut size, mut depends, mut powers) = (0.0, 0.0, 0, 1);
        for (coefficient, (_, exponents)) in
            coefficients.iter_mut().zip(&order.terms).filter(|(a, _)| **a != 0.0)
        {
            let (mut constant, mut linear, mut rest, mut read) = (1.0, 0.0, 0.0, 0);
            for (position, (&u, &[_, _, rho])) in limits.iter().zip(&frame.variables).enumerate() {
                for _ in 0..exponents[position] {
                    (constant, linear, rest) = (
                        constant * u,
                        linear * u + constant * rho,
                        rest * (u + rho) + linear * rho,
                    );
                    read |= 1 << position;
                }
            }
            let largest = coefficient.abs() * (constant + linear + rest);
            // A term that is lost in the error is not worth its time.
            if largest < NEGLIGIBLE * motion.error / axis.step {
                (*coefficient, curvature) = (0.0, curvature + largest);
                continue;
            }
            (curvature, size, depends) =
                (curvature + coefficient.abs() * rest, size + largest, depends | read);
            powers = powers.max(exponents[0] + 1);
        }
        // A value is a sum of under 64 terms, each with under twenty roundings.
        let error = (motion.error / axis.step + curvature) * (1.0 + 1e-12) + 1e-13 * size;
        let own = order.axes.iter().position(|&d| d == own);
        let (half, blur) = (half_cell(scale), scale.error.hi + scale.margin());
        (size + error < FAR).then_some(Self {
            coefficients,
            error,
            half,
            blur,
            own,
            depends,
            powers,
        })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.coefficients)
    }

    /// A bound on how much the bounds of [`Self::at`] change from one cell of a line to the next.
    #[inline(always)]
    pub(super) fn steepness_along(&self, frame: &Frame, AlongLine(line): &AlongLine) -> f64 {
        let ([_, pitch, rho], mut steepness) = (frame.variables[0], 0.0);
        for power in 1..usize::from(self.powers) {
            let mut size = line[0][power][0].abs() * rho * (power - 1) as f64;
            for half in &line[..frame.halves()] {
                let [a, b, c, d] = half[power];
                size += (a.abs() + c.abs()) + (b.abs() + d.abs());
            }
            steepness += power as f64 * size;
        }
        steepness * pitch
    }

    /// Whether the shift may be affine, with slopes that are multiples of 2⁻¹⁰ but for rounding.
    pub(super) fn may_be_exact(&self, frame: &Frame) -> bool {
        let mut terms = self.coefficients.iter().zip(&frame.order.terms).skip(1);
        terms.all(|(coefficient, (_, powers))| match powers.iter().sum::<u8>() {
            1 => {
                let pitch =
                    frame.variables[powers.iter().position(|&power| power == 1).unwrap_or(0)][1];
                let slope = 1024.0 * coefficient * pitch;
                (slope - slope.round()).abs() < 1e-6
            }
            _ => coefficient.abs() < 1e-7,
        })
    }

    /// A bound on how much the shift changes from one cell to the next, along each axis.
    pub(super) fn steepness(&self, frame: &Frame) -> [f64; MAX_AXES] {
        let mut steepness = [0.0; MAX_AXES];
        for (coefficient, (_, powers)) in self.coefficients.iter().zip(&frame.order.terms) {
            for ((&d, [_, pitch, _]), &power) in
                frame.order.axes.iter().zip(&frame.variables).zip(powers)
            {
                steepness[d] += coefficient.abs() * f64::from(power) * pitch;
            }
        }
        steepness
    }

    /// The next reading from any cell of the tile, as [`Self::at`] computes it.
    pub(super) fn range(&self, frame: &Frame) -> Interval {
        let steepness = self.steepness(frame);
        let spread = |(&d, [_, pitch, rho]): (&usize, &[f64; 3])| {
            if *pitch > 0.0 { steepness[d] * rho / pitch } else { 0.0 }
        };
        let within_cell: f64 = frame.order.axes.iter().zip(&frame.variables).map(spread).sum();
        let across_tile: f64 = self.coefficients[1..].iter().map(|a| a.abs()).sum();
        let radius =
            (across_tile + within_cell + self.half + self.error + self.blur) * (1.0 + 1e-6) + 1e-3;
        Interval::point(0.5 + self.coefficients[0]) + Interval::around_zero(radius)
    }

    /// Writes the polynomial along the line whose monomials are `across`.
    #[inline(always)]
    pub(super) fn along_line(&self, frame: &Frame, across: &Across, line: &mut AlongLine) {
        for (line, jets) in line.0.iter_mut().zip(&across.0).take(frame.halves()) {
            let mut rest = &self.coefficients[..];
            for (sum, &count) in line.iter_mut().zip(&frame.order.counts).take(self.powers.into()) {
                let own;
                (own, rest) = rest.split_at(count);
                let mut total = HalfJet::default();
                for (coefficient, jet) in own.iter().zip(jets) {
                    for lane in 0..4 {
                        total[lane] += coefficient * jet[lane];
                    }
                }
                *sum = total;
            }
        }
    }

    /// The bounds from the cells of a line that are `skipped` past the tile's first.
    #[inline(always)]
    pub(super) fn at<const W: usize>(
        &self,
        frame: &Frame,
        AlongLine(line): &AlongLine,
        skipped: [f64; W],
    ) -> Bounds<W> {
        let (powers, [first, pitch, rho]) = (usize::from(self.powers), frame.variables[0]);
        let (mut along, mut value, mut slope) = ([0.0; W], [0.0; W], [0.0; W]);
        for lane in 0..W {
            (along[lane], value[lane]) = (first + pitch * skipped[lane], line[0][powers - 1][0]);
        }
        for jet in line[0][..powers - 1].iter().rev() {
            for lane in 0..W {
                slope[lane] = slope[lane] * along[lane] + value[lane];
                value[lane] = value[lane] * along[lane] + jet[0];
            }
        }
        let (mut others, mut own, mut positions) = ([self.error; W], [0.0; W], self.depends);
        while positions != 0 {
            let position = positions.trailing_zeros() as usize % 8;
            positions &= positions - 1;
            let (half, entry) = (&line[position / 4], position % 4);
            let mut gain = [half[powers - 1][entry]; W];
            if position == 0 {
                for lane in 0..W {
                    gain[lane] = slope[lane] * rho;
                }
            } else {
                for jet in half[..powers - 1].iter().rev() {
                    for lane in 0..W {
                        gain[lane] = gain[lane] * along[lane] + jet[entry];
                    }
                }
            }
            if self.own == Some(position) {
                own = gain;
            } else {
                for lane in 0..W {
                    others[lane] += gain[lane].abs();
                }
            }
        }
        Bounds::from_lanes(
            #[inline(always)]
            |lane| {
                let (value, others, own) = (value[lane], others[lane], own[lane]);
                let (of_reading, of_shift) =
                    (others + (self.half + own).abs() + self.blur, others + own.abs());
                Unrounded {
                    reading: Interval::new(0.5 + value - of_reading, 0.5 + value + of_reading),
                    is_open: false,
                    shift: Interval::new(value - of_shift, value + of_shift),
                }
            },
        )
    }
}
