use std::fmt::{self, Display, Formatter};

use borrowfuzz_syntax::{Mutability, Place};

use crate::shape::Shape;

/// The paper's partial types. A *type* proper is one that [`Type::is_defined`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Type {
    Unit,
    Int,
    /// A reference to one of the places, which are sorted and distinct.
    Borrow(Mutability, Vec<Place>),
    Box(Box<Type>),
    Undefined(Box<Type>),
    /// Undefined, with a shape that needs no environment. Only amendments produce it.
    Shadow(Shape),
}

impl Type {
    pub(crate) fn borrow(mutability: Mutability, mut targets: Vec<Place>) -> Type {
        targets.sort_unstable();
        targets.dedup();
        Type::Borrow(mutability, targets)
    }

    pub(crate) fn is_defined(&self) -> bool {
        match self {
            Type::Unit | Type::Int | Type::Borrow(..) => true,
            Type::Box(content) => content.is_defined(),
            Type::Undefined(_) | Type::Shadow(_) => false,
        }
    }

    /// Definition 3.6, with unit a copy type as it is in Rust.
    pub(crate) fn is_copy(&self) -> bool {
        matches!(self, Type::Unit | Type::Int | Type::Borrow(Mutability::Immutable, _))
    }

    /// Definition 3.8: the strongest type that both strengthen (Definition 3.7).
    pub(crate) fn join(&self, other: &Type) -> Option<Type> {
        match (self, other) {
            (Type::Unit, Type::Unit) | (Type::Int, Type::Int) => Some(self.clone()),
            (Type::Borrow(left, these), Type::Borrow(right, those)) if left == right => {
                Some(Type::borrow(*left, [these.as_slice(), those].concat()))
            }
            (Type::Box(left), Type::Box(right)) => Some(Type::Box(Box::new(left.join(right)?))),
            (shadow @ Type::Shadow(_), _) | (_, shadow @ Type::Shadow(_)) => Some(shadow.clone()),
            (Type::Undefined(_), _) | (_, Type::Undefined(_)) => {
                Some(self.redefined().join(&other.redefined())?.undefined())
            }
            _ => None,
        }
    }

    pub(crate) fn undefined(self) -> Type {
        Type::Undefined(Box::new(self))
    }

    /// The type that this partial type had before anything was moved out of it.
    fn redefined(&self) -> Type {
        match self {
            Type::Undefined(former) => former.redefined(),
            Type::Box(content) => Type::Box(Box::new(content.redefined())),
            _ => self.clone(),
        }
    }

    /// Definition 3.15: whether this type contains a borrow of a place for which `wanted` holds.
    pub(crate) fn contains(&self, wanted: &mut dyn FnMut(Mutability, &Place) -> bool) -> bool {
        match self {
            Type::Borrow(mutability, targets) => {
                targets.iter().any(|target| wanted(*mutability, target))
            }
            Type::Box(content) => content.contains(wanted),
            Type::Unit | Type::Int | Type::Undefined(_) | Type::Shadow(_) => false,
        }
    }

    /// The places that the defined parts of this type borrow.
    pub(crate) fn borrowed_places(&self) -> Vec<Place> {
        let mut places: Vec<Place> = Vec::new();
        self.contains(&mut |_, place| {
            places.push(place.clone());
            false
        });
        places
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unit => out.write_str("()"),
            Type::Int => out.write_str("int"),
            Type::Borrow(mutability, targets) => {
                let targets: Vec<String> = targets.iter().map(Place::to_string).collect();
                write!(out, "&{}{}", mutability.prefix(), targets.join(","))
            }
            Type::Box(content) => write!(out, "[]{content}"),
            Type::Undefined(former) => write!(out, "⌊{former}⌋"),
            Type::Shadow(_) => out.write_str("⌊_⌋"),
        }
    }
}
