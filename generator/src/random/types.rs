//! Choosing types. Variables' types are kept with every lifetime elided, so that `==` compares them.

use borrowfuzz_syntax::{Lifetime, Mutability, Type};

use super::{Builder, Feature};

const MAX_TYPE_DEPTH: usize = 3;

pub(super) fn reference(mutability: Mutability, referent: Type) -> Type {
    Type::Reference(Lifetime::Elided, mutability, Box::new(referent))
}

pub(super) fn pointee(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Box(inner) | Type::Reference(_, _, inner) => Some(inner),
        _ => None,
    }
}

pub(super) fn is_copy(ty: &Type) -> bool {
    match ty {
        Type::Tuple(elements) => elements.iter().all(is_copy),
        Type::Box(_) | Type::Reference(_, Mutability::Mutable, _) => false,
        _ => true,
    }
}

fn depth(ty: &Type) -> usize {
    match ty {
        Type::Tuple(elements) => 1 + elements.iter().map(depth).max().unwrap_or(0),
        _ => pointee(ty).map_or(0, |inner| 1 + depth(inner)),
    }
}

#[derive(Clone, Copy)]
enum Construction {
    Existing,
    Reference,
    Box,
    Tuple,
    Int,
}

impl Builder<'_> {
    pub(super) fn mutability(&mut self) -> Mutability {
        if self.chance(55) { Mutability::Mutable } else { Mutability::Immutable }
    }

    /// A type made from those of the places in scope, so that values of it alias them.
    pub(super) fn related_type(&mut self) -> Type {
        self.type_within(MAX_TYPE_DEPTH)
    }

    fn type_within(&mut self, most: usize) -> Type {
        let existing: Option<Type> =
            self.place_where(&|place| depth(place.ty) <= most).map(|place| place.ty);
        let nested = |weight: u32| if most == 0 { 0 } else { weight };
        let options: [(u32, Construction); 5] = [
            (if existing.is_some() { 1 } else { 10 }, Construction::Int),
            (if existing.is_some() { 6 } else { 0 }, Construction::Existing),
            (nested(if existing.is_some() { 14 } else { 0 }), Construction::Reference),
            (nested(self.weight(Feature::Boxes, 4)), Construction::Box),
            (nested(self.weight(Feature::Tuples, 5)), Construction::Tuple),
        ];
        match self.weighted(&options) {
            Construction::Int => Type::Int,
            Construction::Existing => existing.unwrap_or(Type::Int),
            Construction::Reference => {
                let referent: Type = existing.filter(|ty| depth(ty) < most).unwrap_or(Type::Int);
                reference(self.mutability(), referent)
            }
            Construction::Box => Type::Box(Box::new(self.type_within(most - 1))),
            Construction::Tuple => {
                Type::Tuple(vec![self.type_within(most - 1), self.type_within(most.min(2) - 1)])
            }
        }
    }

    /// `ty` with `choose`'s lifetime for each of its references.
    pub(super) fn with_lifetimes(
        &mut self,
        ty: &Type,
        choose: &mut dyn FnMut(&mut Self) -> Lifetime,
    ) -> Type {
        match ty {
            Type::Tuple(elements) => Type::Tuple(
                elements.iter().map(|element| self.with_lifetimes(element, choose)).collect(),
            ),
            Type::Box(content) => Type::Box(Box::new(self.with_lifetimes(content, choose))),
            Type::Reference(_, mutability, referent) => Type::Reference(
                choose(self),
                *mutability,
                Box::new(self.with_lifetimes(referent, choose)),
            ),
            _ => ty.clone(),
        }
    }

    /// A declared lifetime `percent` times in a hundred, and otherwise mostly an elided one.
    pub(super) fn lifetime(&mut self, percent: usize) -> Lifetime {
        match self.pick(self.lifetimes.clone()) {
            Some(name) if self.chance(percent) => Lifetime::Named(name),
            _ if self.chance(3) => Lifetime::Static,
            _ => Lifetime::Elided,
        }
    }
}
