use borrowfuzz_syntax::{Mutability, Projection};

/// A type without its borrows: what Rust's type checker sees before the borrow checker runs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Shape {
    Unit,
    Int,
    Box(Box<Shape>),
    Reference(Mutability, Box<Shape>),
}

impl Shape {
    pub(crate) fn is_copy(&self) -> bool {
        match self {
            Shape::Unit | Shape::Int | Shape::Reference(Mutability::Immutable, _) => true,
            Shape::Box(_) | Shape::Reference(Mutability::Mutable, _) => false,
        }
    }

    pub(crate) fn project(&self, projection: Projection) -> Option<&Shape> {
        match (projection, self) {
            (Projection::Deref, Shape::Box(inner) | Shape::Reference(_, inner)) => Some(inner),
            _ => None,
        }
    }
}
