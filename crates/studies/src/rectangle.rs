//! The boxes in the plane that the paper uses as rooms, modes and targets.

/// A closed box, given by its range on each of two axes. A reversed range makes it empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rectangle(pub(crate) [(f64, f64); 2]);

impl Rectangle {
    /// The box scaled about its centre.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self(self.0.map(|(lo, hi)| {
            let inset = (1.0 - factor) * (hi - lo) / 2.0;
            (lo + inset, hi - inset)
        }))
    }

    /// The box with each of its four bounds replaced.
    pub(crate) fn map(self, mut bound: impl FnMut(f64) -> f64) -> Self {
        Self(self.0.map(|(lo, hi)| (bound(lo), bound(hi))))
    }

    /// The predicate that holds in the box, over two states.
    pub(crate) fn predicate(self, [x, y]: [&str; 2]) -> String {
        let [(left, right), (bottom, top)] = self.0;
        format!("{left} <= {x} <= {right} && {bottom} <= {y} <= {top}")
    }
}
