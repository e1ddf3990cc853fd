//! Types without lifetimes. The regions of a value are numbered by where they would be written,
//! from left to right, so two values of one type are related region by region.

mod definitions;
mod inference;
mod measure;

use borrowfuzz_syntax::{Lifetime, Mutability, Type};
use smallvec::{SmallVec, smallvec};

pub(crate) use definitions::Defined;
pub(crate) use measure::{RegionSlot, TypeData};

use crate::typeck::STATIC;

/// `let b = (a, a);` doubles a type, so a short program can have a vast one.
const MAX_TYPE_SIZE: usize = 200;

/// The variant of `Option` that has a field.
pub(crate) const SOME: u32 = 1;

/// Equal types may have different handles, apart from the constants here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ty(u32);

impl Ty {
    pub(crate) const UNIT: Ty = Ty(0);
    pub(crate) const INT: Ty = Ty(1);
    pub(crate) const BOOL: Ty = Ty(2);
    pub(crate) const NEVER: Ty = Ty(3);
    pub(crate) const SIZE: Ty = Ty(4);
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Int,
    Size,
    Bool,
    Never,
    Tuple(SmallVec<[Ty; 4]>),
    Box(Ty),
    Reference(Mutability, Ty),
    Array(Ty, u32),
    Option(Ty),
    /// An index into [`Types::definitions`].
    Defined(usize),
    /// Not inferred yet.
    Unknown,
    UnknownInteger,
    /// Once unknown, and now inferred.
    Same(Ty),
}

/// One step from a place to a place inside or behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Projection {
    Deref,
    /// A tuple or a struct has only variant 0.
    Field {
        variant: u32,
        index: u32,
    },
    /// The element of an array that a pattern names.
    Element(u32),
    /// The element whose index is in this local, or, before lowering, is this one of the indices.
    Index(u32),
}

pub(crate) type Path = SmallVec<[Projection; 4]>;

pub(crate) struct Types {
    kinds: Vec<Kind>,
    pub(crate) definitions: Vec<Defined>,
    /// One for each kind, once inference is over.
    measures: Vec<TypeData>,
    /// A type has been met that is too large to follow.
    pub(crate) has_overflowed: bool,
}

impl Types {
    pub(crate) fn new() -> Types {
        let mut kinds: Vec<Kind> = Vec::with_capacity(64);
        kinds.extend([
            Kind::Tuple(SmallVec::new()),
            Kind::Int,
            Kind::Bool,
            Kind::Never,
            Kind::Size,
        ]);
        Types { kinds, definitions: Vec::new(), measures: Vec::new(), has_overflowed: false }
    }

    pub(crate) fn add(&mut self, kind: Kind) -> Ty {
        if matches!(&kind, Kind::Tuple(elements) if elements.is_empty()) {
            return Ty::UNIT;
        }
        self.kinds.push(kind);
        Ty(self.kinds.len() as u32 - 1)
    }

    /// The handle of what `ty` has been inferred to be.
    pub(crate) fn resolve(&self, mut ty: Ty) -> Ty {
        while let Kind::Same(other) = self.kinds[ty.0 as usize] {
            ty = other;
        }
        ty
    }

    pub(crate) fn kind(&self, ty: Ty) -> &Kind {
        &self.kinds[self.resolve(ty).0 as usize]
    }

    pub(crate) fn is_integer(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Int | Kind::Size | Kind::UnknownInteger)
    }

    pub(crate) fn definition(&self, ty: Ty) -> Option<&Defined> {
        if let Kind::Defined(index) = self.kind(ty) {
            Some(&self.definitions[*index])
        } else {
            None
        }
    }

    /// The function that is the type's own `Drop::drop`.
    pub(crate) fn destructor(&self, ty: Ty) -> Option<usize> {
        self.definition(ty)?.destructor
    }

    /// More than 1 only for an enum.
    pub(crate) fn variant_count(&self, ty: Ty) -> u32 {
        match self.kind(ty) {
            Kind::Option(_) => 2,
            Kind::Defined(index) => self.definitions[*index].variants.len() as u32,
            _ => 1,
        }
    }

    /// The `index`-th field of a variant, or element of an array.
    pub(crate) fn part(&self, ty: Ty, variant: u32, index: u32) -> Projection {
        if let Kind::Array(..) = self.kind(ty) {
            Projection::Element(index)
        } else {
            Projection::Field { variant, index }
        }
    }

    /// Every field of a variant, or element of an array.
    pub(crate) fn parts(&self, ty: Ty, variant: u32) -> impl Iterator<Item = (Projection, Ty)> {
        let projections = (0..).map(move |index| self.part(ty, variant, index));
        projections.map_while(move |projection| Some((projection, self.project(ty, projection)?)))
    }

    pub(crate) fn project(&self, ty: Ty, projection: Projection) -> Option<Ty> {
        match (self.kind(ty), projection) {
            (Kind::Box(inner) | Kind::Reference(_, inner), Projection::Deref)
            | (Kind::Option(inner), Projection::Field { variant: SOME, index: 0 })
            | (Kind::Array(inner, _), Projection::Index(_)) => Some(*inner),
            (Kind::Array(element, length), Projection::Element(index)) => {
                (index < *length).then_some(*element)
            }
            (Kind::Tuple(elements), Projection::Field { index, .. }) => {
                elements.get(index as usize).copied()
            }
            (Kind::Defined(defined), Projection::Field { variant, index }) => {
                Some(self.definitions[*defined].field(variant, index)?.ty)
            }
            _ => None,
        }
    }

    /// The regions of a part, given those of the whole. `'static` is numbered [`STATIC`] in both.
    pub(crate) fn project_regions(
        &self,
        ty: Ty,
        projection: Projection,
        whole: &[usize],
    ) -> SmallVec<[usize; 6]> {
        match (self.kind(ty), projection) {
            (Kind::Reference(..), _) => whole[1..].into(),
            (Kind::Tuple(elements), Projection::Field { index, .. }) => {
                let count = |element: &Ty| self[*element].regions.len();
                let start: usize = elements[..index as usize].iter().map(count).sum();
                whole[start..][..count(&elements[index as usize])].into()
            }
            (Kind::Defined(defined), Projection::Field { variant, index }) => {
                let Some(field) = self.definitions[*defined].field(variant, index) else {
                    return smallvec![];
                };
                field
                    .lifetimes
                    .iter()
                    .flatten()
                    .map(|each| each.checked_sub(1).map_or(STATIC, |at| whole[at]))
                    .collect()
            }
            _ => whole.into(),
        }
    }

    /// The type as a program would write it, with `_` for what is unknown or too deep.
    pub(crate) fn written(&self, ty: Ty) -> Type {
        self.written_within(ty, &mut { MAX_TYPE_SIZE })
    }

    fn written_within(&self, ty: Ty, room: &mut usize) -> Type {
        let Some(left) = room.checked_sub(1) else { return Type::Inferred };
        *room = left;
        let mut inner = |inner: &Ty| Box::new(self.written_within(*inner, room));
        match self.kind(ty) {
            Kind::Int | Kind::UnknownInteger => Type::Int,
            Kind::Size => Type::Size,
            Kind::Bool => Type::Bool,
            Kind::Tuple(elements) => {
                Type::Tuple(elements.iter().map(|each| *inner(each)).collect())
            }
            Kind::Box(content) => Type::Box(inner(content)),
            Kind::Reference(mutability, referent) => Type::reference(*mutability, *inner(referent)),
            Kind::Array(element, length) => Type::Array(inner(element), *length),
            Kind::Option(content) => Type::Option(inner(content)),
            Kind::Defined(index) => {
                let defined: &Defined = &self.definitions[*index];
                Type::Defined(
                    defined.name.clone(),
                    vec![Lifetime::Elided; defined.data.regions.len()],
                )
            }
            Kind::Never | Kind::Unknown | Kind::Same(_) => Type::Inferred,
        }
    }
}

impl Kind {
    /// The types written directly inside.
    fn components(&self) -> &[Ty] {
        match self {
            Kind::Tuple(elements) => elements,
            Kind::Box(inner)
            | Kind::Reference(_, inner)
            | Kind::Array(inner, _)
            | Kind::Option(inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }
}
