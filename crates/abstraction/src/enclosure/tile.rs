//! A box of cells, and the bounds on the step from each under one input.

use modetarget_math::{Ends, Interval, MAX_AXES, floor};
use modetarget_problem::Axis;

use super::affine::AffineEnclosure;
use super::limits::Limits;
use super::listed::Listed;
use super::polynomial::{Across, AlongLine, Frame, Polynomial};
use super::scale::FAR;
use crate::span::Span;
use crate::{Cell, CellBox};

#[derive(Debug)]
pub(crate) struct Tile {
    pub(crate) cells: CellBox,
    pub(super) content: Content,
}

#[derive(Debug)]
pub(super) enum Content {
    /// An enclosure for each of some states. There is a frame if any is a polynomial.
    Smooth(Box<[(usize, Form, Limits)]>, Option<Frame>),
    Listed(Box<Listed>),
}

#[derive(Debug)]
pub(super) enum Form {
    Affine(Box<AffineEnclosure>),
    Polynomial(Polynomial),
}

impl Form {
    /// A bound on how much the shift changes from one cell to the next, along each axis.
    pub(super) fn steepness(&self, frame: &Option<Frame>) -> [f64; MAX_AXES] {
        match (self, frame) {
            (Self::Affine(affine), _) => affine.slopes.map(f64::abs),
            (Self::Polynomial(polynomial), Some(frame)) => polynomial.steepness(frame),
            (Self::Polynomial(_), None) => [FAR; MAX_AXES],
        }
    }
}

impl Tile {
    /// Widens each state's span to hold its true shift, rounded down, from any of some `cells`. Where
    /// that is not known, or an end may get in the way, it takes all offsets and one below.
    pub(crate) fn widen_by_shifts(
        &self,
        axes: &[Axis],
        cells: &CellBox,
        across: &mut Across,
        spans: &mut [Span; MAX_AXES],
    ) {
        let mut widen_by_offsets = |is_wanted: &dyn Fn(usize) -> bool| {
            let mut reach = [Span::NOTHING; MAX_AXES];
            self.widen(false, &mut reach);
            for d in (0..axes.len()).filter(|&d| reach[d] != Span::NOTHING && is_wanted(d)) {
                spans[d] = spans[d].hull(Span { first: reach[d].first - 1, ..reach[d] });
            }
        };
        let Content::Smooth(forms, frame) = &self.content else {
            return widen_by_offsets(&|_| true);
        };
        if axes.iter().any(|axis| axis.ends == Ends::Clamp) {
            widen_by_offsets(&|d| axes[d].ends == Ends::Clamp);
        }
        let middle = std::array::from_fn(|d| cells.first[d] + cells.count[d] / 2);
        frame.iter().for_each(|frame| frame.across(&self.cells, &middle, across));
        for (own, form, _) in forms {
            let shift = self.shift_by(form, frame, &middle, axes.len(), across);
            let drift: f64 = form
                .steepness(frame)
                .iter()
                .zip(cells.count)
                .map(|(slope, count)| slope * f64::from(count / 2))
                .sum();
            // The upper corner is just short of the border, and a border is known only so well.
            let more = drift * (1.0 + 1e-6) + 1e-3;
            spans[*own] = spans[*own]
                .hull(Span { first: floor(shift.lo - more), last: floor(shift.hi + more) });
        }
    }

    /// The shift of state `own` from a cell, in cells and before any end, if the tile has a form for it.
    pub(crate) fn shift(&self, axes: usize, cell: &Cell, own: usize) -> Option<Interval> {
        let Content::Smooth(forms, frame) = &self.content else { return None };
        let (_, form, _) = forms.iter().find(|(state, ..)| *state == own)?;
        let mut across = Across::BLANK;
        frame.iter().for_each(|frame| frame.across(&self.cells, cell, &mut across));
        Some(self.shift_by(form, frame, cell, axes, &across))
    }

    /// `across` must be that of the cell.
    fn shift_by(
        &self,
        form: &Form,
        frame: &Option<Frame>,
        cell: &Cell,
        axes: usize,
        across: &Across,
    ) -> Interval {
        match (form, frame) {
            (Form::Affine(affine), _) => {
                affine.at(affine.drift_across(&self.cells, cell, MAX_AXES, axes), 0).shift
            }
            (Form::Polynomial(polynomial), Some(frame)) => {
                let skipped = cell[frame.line()] - self.cells.first[frame.line()];
                let mut along_line = AlongLine::BLANK;
                polynomial.along_line(frame, across, &mut along_line);
                polynomial.at(frame, &along_line, [skipped.into()]).lane(0).shift
            }
            (Form::Polynomial(_), None) => Interval::around_zero(FAR),
        }
    }

    /// Widens `reach` to hold every offset of every cell.
    pub(crate) fn widen(&self, with_sweep: bool, reach: &mut [Span]) {
        let anywhere = Interval::around_zero(FAR);
        let mut add = |own: usize, limits: &Limits, range| {
            reach[own] = reach[own].hull(limits.reach(range, with_sweep))
        };
        match &self.content {
            Content::Listed(listed) => {
                listed.palette.iter().for_each(|(own, limits)| add(*own, limits, anywhere))
            }
            Content::Smooth(forms, frame) => {
                for (own, form, limits) in forms {
                    add(
                        *own,
                        limits,
                        match (form, frame) {
                            (Form::Affine(affine), _) => affine.range(&self.cells),
                            (Form::Polynomial(polynomial), Some(frame)) => polynomial.range(frame),
                            (Form::Polynomial(_), None) => anywhere,
                        },
                    );
                }
            }
        }
    }

    pub(crate) fn enclosures(&self) -> u64 {
        if let Content::Listed(listed) = &self.content { listed.batches() } else { 1 }
    }

    /// The boxes of cells that have no enclosure.
    pub(crate) fn undefined(&self) -> impl Iterator<Item = CellBox> {
        let listed = if let Content::Listed(listed) = &self.content { Some(listed) } else { None };
        listed.into_iter().flat_map(move |listed| listed.undefined(&self.cells))
    }

    /// The memory that it takes, with the allocator's share.
    pub(crate) fn bytes(&self) -> usize {
        const PER_ALLOCATION: usize = 16;
        let of_form = |(_, form, _): &(usize, Form, Limits)| match form {
            Form::Affine(_) => size_of::<AffineEnclosure>() + PER_ALLOCATION,
            Form::Polynomial(polynomial) => polynomial.heap_bytes() + PER_ALLOCATION,
        };
        size_of::<Self>()
            + 3 * PER_ALLOCATION
            + match &self.content {
                Content::Listed(listed) => size_of::<Listed>() + listed.heap_bytes(),
                Content::Smooth(forms, frame) => {
                    size_of_val(&**forms)
                        + forms.iter().map(of_form).sum::<usize>()
                        + frame.as_ref().map_or(0, Frame::heap_bytes)
                }
            }
    }
}
