//! From a predicate to a formula whose atoms compare a quantity with a number.

use super::formula::Formula;
use crate::linear::LinearForm;
use crate::node::{Node, Slot};
use crate::tape::Tape;
use crate::{Comparison, Interval, Predicate, Unary};

#[derive(Default)]
pub(super) struct Normaliser {
    pub(super) tape: Tape,
    pub(super) quantities: Vec<Slot>,
    pub(super) thresholds: Vec<Vec<f64>>,
}

impl Normaliser {
    pub(super) fn formula(&mut self, predicate: &Predicate, location: usize) -> Formula {
        match predicate {
            Predicate::Constant(value) => Formula::constant(*value),
            Predicate::Location(index) => Formula::constant(*index == location),
            Predicate::Not(inner) => self.formula(inner, location).negated(),
            Predicate::All(parts) => {
                Formula::All(parts.iter().map(|p| self.formula(p, location)).collect())
            }
            Predicate::Any(parts) => {
                let negations = parts.iter().map(|p| self.formula(p, location).negated());
                Formula::All(negations.collect()).negated()
            }
            Predicate::Compare(relation, a, b) => {
                let (a, b) =
                    (self.tape.operand(a, location, &[]), self.tape.operand(b, location, &[]));
                self.comparison(*relation, &[(a, 1.0), (b, -1.0)], true)
            }
        }
    }

    /// `sum relation 0`, scaled so that the first term has weight one. The rounding in that is far
    /// below the slack at cell borders. With `open_abs`, `abs(e) <= c` becomes `-c <= e <= c`.
    fn comparison(&mut self, relation: Comparison, sum: &[(Slot, f64)], open_abs: bool) -> Formula {
        let mut form = LinearForm::of(&self.tape, sum);
        let is_sharp = |x: Interval, size: f64| x.width() <= 64.0 * f64::EPSILON * size;
        let sharp_weights = form.terms.iter().all(|(_, w)| is_sharp(*w, w.magnitude()));
        if !sharp_weights || !is_sharp(form.constant, form.constant.magnitude()) {
            // Too much was lost to rounding to move numbers across the relation.
            let whole = form.record(&mut self.tape);
            return self.atom(whole, relation, 0.0);
        }
        let constant = std::mem::take(&mut form.constant).middle();
        let lead = form.terms.iter().map(|(_, w)| w.middle()).find(|w| *w != 0.0).unwrap_or(1.0);
        form.terms.iter_mut().for_each(|(_, w)| *w = Interval::point(w.middle() / lead));
        let relation = if lead < 0.0 { relation.mirrored() } else { relation };
        let threshold = -constant / lead + 0.0;
        if !threshold.is_finite() {
            return Formula::Unknown;
        }
        let slot = form.record(&mut self.tape);
        if open_abs && let Node::Unary(Unary::Abs, inner) = self.tape.nodes()[slot] {
            let bound = self.tape.number(threshold);
            let sides = [[(inner, 1.0), (bound, -1.0)], [(inner, -1.0), (bound, -1.0)]];
            let mut within =
                |relation| Formula::All(sides.map(|s| self.comparison(relation, &s, false)).into());
            match relation {
                Comparison::Less | Comparison::LessOrEqual => return within(relation),
                Comparison::Greater => return within(Comparison::LessOrEqual).negated(),
                Comparison::GreaterOrEqual => return within(Comparison::Less).negated(),
                Comparison::Equal | Comparison::NotEqual => {}
            }
        }
        self.atom(slot, relation, threshold)
    }

    fn atom(&mut self, slot: Slot, relation: Comparison, threshold: f64) -> Formula {
        let quantity = self.quantities.iter().position(|&own| own == slot).unwrap_or_else(|| {
            self.quantities.push(slot);
            self.thresholds.push(Vec::new());
            self.quantities.len() - 1
        });
        self.thresholds[quantity].push(threshold);
        Formula::Atom { quantity, relation, threshold, zone: 0 }
    }
}

impl Comparison {
    /// The relation with its sides swapped.
    fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}
