//! The boxes in the plane that the paper uses as rooms, modes and targets.

/// A closed box, given by its range on each of two axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rectangle(pub(crate) [(f64, f64); 2]);

impl Rectangle {
    /// The predicate that holds in the box, over two states.
    pub(crate) fn predicate(self, [x, y]: [&str; 2]) -> String {
        let [(left, right), (bottom, top)] = self.0;
        format!("{left} <= {x} <= {right} && {bottom} <= {y} <= {top}")
    }
}
