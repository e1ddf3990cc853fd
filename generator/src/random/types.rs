//! Choosing types. Variables' types are kept with every lifetime elided, so that `==` compares them.

use borrowfuzz_syntax::{Lifetime, Mutability, Type};

use super::choices::when;
use super::{Builder, Feature};

const MAX_TYPE_DEPTH: usize = 3;
const MAX_TYPE_SIZE: usize = 6;
const ARRAY_LENGTH: u32 = 2;

pub(super) fn pointee(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Box(inner) | Type::Reference(_, _, inner) => Some(inner),
        _ => None,
    }
}

/// Whether dereferencing `ty` some number of times, perhaps none, gives `target`.
pub(super) fn derefs_to(ty: &Type, target: &Type) -> bool {
    std::iter::successors(Some(ty), |ty| pointee(ty)).any(|ty| ty == target)
}

pub(super) fn holds_reference(ty: &Type) -> bool {
    ty.contains(&|part| {
        matches!(part, Type::Reference(..))
            || matches!(part, Type::Defined(_, lifetimes) if !lifetimes.is_empty())
    })
}

/// A written type as a variable's, given what `Self` is.
pub(super) fn erased(written: &Type, own: Option<&Type>) -> Type {
    let mut ty: Type = written.clone();
    ty.walk_mut(&mut |part| {
        if let (Type::Own, Some(own)) = (&*part, own) {
            *part = own.clone();
        }
    });
    ty.lifetimes_mut().into_iter().for_each(|lifetime| *lifetime = Lifetime::Elided);
    ty
}

/// About how many terms it takes to build a value.
fn size(ty: &Type) -> usize {
    let copies: usize = if let Type::Array(_, length) = ty { *length as usize } else { 1 };
    1 + copies * ty.parts().iter().map(size).sum::<usize>()
}

fn depth(ty: &Type) -> usize {
    ty.parts().iter().map(|part| 1 + depth(part)).max().unwrap_or(0)
}

#[derive(Clone, Copy)]
enum Form {
    Int,
    Bool,
    Existing,
    Reference,
    Box,
    Tuple,
    Option,
    Array,
    Defined,
}

impl Builder<'_> {
    pub(super) fn is_copy(&self, ty: &Type) -> bool {
        match ty {
            Type::Reference(_, mutability, _) => *mutability == Mutability::Immutable,
            Type::Box(_) => false,
            Type::Defined(..) => self.defined(ty).is_some_and(|defined| defined.definition.is_copy),
            _ => ty.parts().iter().all(|part| self.is_copy(part)),
        }
    }

    pub(super) fn mutability(&mut self) -> Mutability {
        if self.chance(55) { Mutability::Mutable } else { Mutability::Immutable }
    }

    /// A type made from those of the places in scope, so that values of it alias them.
    pub(super) fn related_type(&mut self) -> Type {
        let small: Option<Type> =
            (0..3).map(|_| self.type_within(MAX_TYPE_DEPTH)).find(|ty| size(ty) <= MAX_TYPE_SIZE);
        small.unwrap_or(Type::Int)
    }

    fn type_within(&mut self, most: usize) -> Type {
        let existing: Option<Type> =
            self.place_where(&|place| depth(place.ty) <= most).map(|place| place.ty);
        let nested = |feature: Feature, weight: u32| when(most > 0, self.weight(feature, weight));
        let lends: bool = existing.is_some();
        let forms: [(u32, Form); 9] = [
            (
                if lends {
                    1
                } else if most == MAX_TYPE_DEPTH {
                    7
                } else {
                    10
                },
                Form::Int,
            ),
            (self.weight(Feature::Guards, 1), Form::Bool),
            (when(lends, 6), Form::Existing),
            (when(most > 0 && lends, 14), Form::Reference),
            (nested(Feature::Boxes, 6), Form::Box),
            (nested(Feature::Tuples, 7), Form::Tuple),
            (nested(Feature::Options, 6 + self.weight(Feature::Matching, 6)), Form::Option),
            (nested(Feature::Arrays, 5), Form::Array),
            (
                when(self.definitions.iter().any(|each| lends || !holds_reference(&each.ty)), 10),
                Form::Defined,
            ),
        ];
        match self.weighted(&forms) {
            Form::Int => Type::Int,
            Form::Bool => Type::Bool,
            Form::Existing => existing.unwrap_or(Type::Int),
            Form::Reference => Type::reference(
                self.mutability(),
                existing.filter(|ty| depth(ty) < most).unwrap_or(Type::Int),
            ),
            Form::Box => Type::Box(Box::new(self.type_within(most - 1))),
            Form::Option => Type::Option(Box::new(self.type_within(most - 1))),
            Form::Array => Type::Array(Box::new(self.type_within(most - 1)), ARRAY_LENGTH),
            Form::Tuple => {
                let mut elements: Vec<Type> =
                    vec![self.type_within(most - 1), self.type_within(most.min(2) - 1)];
                elements.rotate_left(self.below(2));
                Type::Tuple(elements)
            }
            Form::Defined => {
                let buildable =
                    self.definitions.iter().filter(|each| lends || !holds_reference(&each.ty));
                self.pick(buildable.map(|each| each.ty.clone()).collect()).unwrap_or(Type::Int)
            }
        }
    }

    /// `ty` with `choose`'s lifetime for each of its own.
    pub(super) fn with_lifetimes(
        &mut self,
        ty: &Type,
        choose: &mut dyn FnMut(&mut Self) -> Lifetime,
    ) -> Type {
        let mut written: Type = ty.clone();
        written.lifetimes_mut().into_iter().for_each(|lifetime| *lifetime = choose(self));
        written
    }

    /// A declared lifetime `percent` times in a hundred, and otherwise mostly an elided one.
    pub(super) fn lifetime(&mut self, percent: usize) -> Lifetime {
        match self.pick(self.lifetimes.clone()) {
            Some(name) if self.chance(percent) => Lifetime::Named(name),
            _ if self.chance(3) => Lifetime::Static,
            _ => Lifetime::Elided,
        }
    }

    /// An annotation for a value of `ty`, and whether it is whole, as opposed to having a `_`.
    pub(super) fn annotation(&mut self, ty: &Type, may_have_holes: bool) -> (Type, bool) {
        let mut written: Type = self.with_lifetimes(ty, &mut |this| this.lifetime(25));
        if may_have_holes && self.chance_with(Feature::Bindings, 30) {
            written.walk_mut(&mut |part| {
                if self.chance(35) {
                    *part = Type::Inferred;
                }
            });
        }
        let is_whole: bool = !written.contains(&|part| *part == Type::Inferred);
        (written, is_whole)
    }
}
