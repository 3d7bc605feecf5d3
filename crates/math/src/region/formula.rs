//! A predicate as a Boolean formula over the zones of a few quantities.
//!
//! A quantity with thresholds t₀ < t₁ < … has the zones "below t₀" (0), "at t₀" (1), "between t₀
//! and t₁" (2), and so on. Reasoning by zones sees that `x <= 1 || x >= 1` holds everywhere,
//! which interval evaluation cannot.

use crate::Comparison;

/// The zones from the first to the second, inclusive.
pub(super) type Zones = (usize, usize);

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Atom {
        quantity: usize,
        relation: Comparison,
        threshold: f64,
        zone: usize,
    },
    /// Holds nowhere and fails nowhere for sure, like a comparison with an undefined side.
    Unknown,
    Not(Box<Formula>),
    All(Vec<Formula>),
}

/// The value of a formula over ranges of zones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Truth {
    Known(bool),
    /// It depends on the quantities whose bits, modulo 64, are set.
    Open {
        quantities: u64,
        repeated: u64,
    },
}

impl Formula {
    pub(super) fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::All(Vec::new()).negated() }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            _ => Self::Not(Box::new(self)),
        }
    }

    /// Numbers each atom's threshold, once all of them are known and sorted.
    pub(super) fn number_zones(&mut self, thresholds: &[Vec<f64>]) {
        match self {
            Self::Atom { quantity, threshold, zone, .. } => {
                *zone = 2 * thresholds[*quantity].partition_point(|t| t < threshold) + 1;
            }
            Self::Unknown => {}
            Self::Not(inner) => inner.number_zones(thresholds),
            Self::All(parts) => parts.iter_mut().for_each(|part| part.number_zones(thresholds)),
        }
    }

    /// Three-valued evaluation. A quantity that may be undefined has no zones.
    pub(super) fn truth(&self, zones: &[Option<Zones>]) -> Truth {
        match self {
            Self::Atom { quantity, relation, zone, .. } => {
                let open = Truth::Open { quantities: 1 << (quantity % 64), repeated: 0 };
                let Some((lo, hi)) = zones[*quantity] else { return open };
                let at = |own: usize| relation.holds(own as f64, *zone as f64);
                let same = at(lo) == at(hi) && at(lo) == at((*zone).clamp(lo, hi));
                if same { Truth::Known(at(lo)) } else { open }
            }
            Self::Unknown => Truth::Open { quantities: 0, repeated: 0 },
            Self::Not(inner) => match inner.truth(zones) {
                Truth::Known(value) => Truth::Known(!value),
                open => open,
            },
            Self::All(parts) => {
                let mut all = Truth::Known(true);
                for part in parts {
                    all = match (all, part.truth(zones)) {
                        (_, Truth::Known(false)) => return Truth::Known(false),
                        (Truth::Known(_), other) | (other, Truth::Known(_)) => other,
                        (
                            Truth::Open { quantities: a, repeated: r },
                            Truth::Open { quantities: b, repeated: s },
                        ) => Truth::Open { quantities: a | b, repeated: r | s | a & b },
                    };
                }
                all
            }
        }
    }

    /// [`Self::truth`], going zone by zone through quantities that several open atoms share.
    /// With `stride` 2 it skips the zones that are single values.
    pub(super) fn truth_by_cases(
        &self,
        zones: &mut [Option<Zones>],
        stride: usize,
        budget: &mut usize,
    ) -> Truth {
        let plain = self.truth(zones);
        let Truth::Open { repeated, .. } = plain else { return plain };
        let splits = |(quantity, range): (usize, &Option<Zones>)| {
            let (lo, hi) = range.filter(|(lo, hi)| lo < hi)?;
            (repeated >> (quantity % 64) & 1 == 1).then_some((quantity, lo, hi))
        };
        let Some((quantity, lo, hi)) = zones.iter().enumerate().find_map(splits) else {
            return plain;
        };
        let mut agreed = None;
        for zone in (lo.next_multiple_of(stride)..=hi).step_by(stride) {
            zones[quantity] = Some((zone, zone));
            *budget = budget.saturating_sub(1);
            let case =
                if *budget == 0 { plain } else { self.truth_by_cases(zones, stride, budget) };
            if matches!(case, Truth::Open { .. }) || *agreed.get_or_insert(case) != case {
                agreed = None;
                break;
            }
        }
        zones[quantity] = Some((lo, hi));
        agreed.unwrap_or(plain)
    }
}
