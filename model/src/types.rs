//! Types without lifetimes. The regions of a value are numbered by the position of their `&`, from
//! left to right, so two values of one type are related region by region.

use borrowfuzz_syntax::{Mutability, Projection};
use smallvec::SmallVec;

use crate::Verdict;
use crate::planted::Planted;

/// `let b = (a, a);` doubles a type, so a short program can have a vast one.
const MAX_TYPE_SIZE: usize = 200;

/// Equal types have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ty(u32);

impl Ty {
    pub(crate) const UNIT: Ty = Ty(0);
    pub(crate) const INT: Ty = Ty(1);
    pub(crate) const BOOL: Ty = Ty(2);
    pub(crate) const NEVER: Ty = Ty(3);

    pub(crate) fn is_scalar(self) -> bool {
        self == Ty::INT || self == Ty::BOOL
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Int,
    Bool,
    Never,
    Tuple(SmallVec<[Ty; 4]>),
    Box(Ty),
    Reference(Mutability, Ty),
}

/// One `&` in a type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RegionSlot {
    /// It is behind a `&mut`.
    pub(crate) is_invariant: bool,
    /// The nearest `&` that it is behind, which it must outlive for the type to be well formed.
    pub(crate) enclosing: Option<u8>,
}

pub(crate) struct TypeData {
    pub(crate) kind: Kind,
    pub(crate) regions: SmallVec<[RegionSlot; 8]>,
    /// How many parts can be moved out on their own, the whole included.
    pub(crate) parts: usize,
    pub(crate) is_copy: bool,
    pub(crate) needs_drop: bool,
    size: usize,
}

pub(crate) struct Types(Vec<TypeData>);

impl std::ops::Index<Ty> for Types {
    type Output = TypeData;

    fn index(&self, ty: Ty) -> &TypeData {
        &self.0[ty.0 as usize]
    }
}

/// What a projection leads to, and where that starts within the regions and parts of the whole.
pub(crate) struct Projected {
    pub(crate) ty: Ty,
    pub(crate) region_offset: usize,
    pub(crate) part_offset: usize,
    /// Set if it is behind a reference, and so is no part of the whole.
    pub(crate) behind: Option<Mutability>,
}

impl Types {
    pub(crate) fn new() -> Types {
        let mut types: Types = Types(Vec::with_capacity(16));
        for kind in [Kind::Tuple(SmallVec::new()), Kind::Int, Kind::Bool, Kind::Never] {
            types.0.push(types.measure(kind));
        }
        types
    }

    pub(crate) fn intern(&mut self, kind: Kind) -> Result<Ty, Verdict> {
        if let Some(known) = self.0.iter().position(|data| data.kind == kind) {
            return Ok(Ty(known as u32));
        }
        let size: usize = components(&kind).iter().map(|inner| self[*inner].size).sum();
        if components(&kind).contains(&Ty::NEVER) {
            return Err(Verdict::outside("a diverging expression whose type is left to inference"));
        } else if size >= MAX_TYPE_SIZE {
            return Err(Verdict::Outside(format!("a type of over {MAX_TYPE_SIZE} parts")));
        }
        self.0.push(self.measure(kind));
        Ok(Ty(self.0.len() as u32 - 1))
    }

    fn measure(&self, kind: Kind) -> TypeData {
        let inner = || components(&kind).iter().map(|inner| &self[*inner]);
        let reference: Option<Mutability> =
            if let Kind::Reference(mutability, _) = kind { Some(mutability) } else { None };
        let makes_invariant: bool =
            reference == Some(Mutability::Mutable) && !Planted::CovariantMutableReference.is_on();
        let mut regions: SmallVec<[RegionSlot; 8]> =
            reference.iter().map(|_| RegionSlot { is_invariant: false, enclosing: None }).collect();
        for component in inner() {
            let offset: u8 = regions.len() as u8;
            regions.extend(component.regions.iter().map(|slot| RegionSlot {
                is_invariant: slot.is_invariant || makes_invariant,
                enclosing:
                    slot.enclosing.map(|position| position + offset).or(reference.map(|_| 0)),
            }));
        }
        let is_box: bool = matches!(kind, Kind::Box(_));
        TypeData {
            regions,
            parts: 1 + if reference.is_some() { 0 } else { inner().map(|data| data.parts).sum() },
            is_copy: reference.map_or(!is_box && inner().all(|data| data.is_copy), |m| {
                m == Mutability::Immutable
            }),
            needs_drop: is_box || (reference.is_none() && inner().any(|data| data.needs_drop)),
            size: 1 + inner().map(|data| data.size).sum::<usize>(),
            kind,
        }
    }

    pub(crate) fn project(&self, ty: Ty, projection: Projection) -> Option<Projected> {
        match (&self[ty].kind, projection) {
            (Kind::Box(content), Projection::Deref) => {
                Some(Projected { ty: *content, region_offset: 0, part_offset: 1, behind: None })
            }
            (Kind::Reference(mutability, referent), Projection::Deref) => Some(Projected {
                ty: *referent,
                region_offset: 1,
                part_offset: 0,
                behind: Some(*mutability),
            }),
            (Kind::Tuple(elements), Projection::Field(index)) => {
                let ty: Ty = *elements.get(index as usize)?;
                let before = || elements[..index as usize].iter().map(|element| &self[*element]);
                let region_offset: usize = before().map(|data| data.regions.len()).sum();
                Some(Projected {
                    ty,
                    region_offset,
                    part_offset: 1 + before().map(|data| data.parts).sum::<usize>(),
                    behind: None,
                })
            }
            _ => None,
        }
    }

    /// Whether dropping a value needs its regions to be live. A box promises not to look at its
    /// content (`may_dangle`), and nothing else in the language has a destructor.
    pub(crate) fn drop_needs_regions(&self, ty: Ty) -> bool {
        self[ty].needs_drop && Planted::BoxDropUsesContents.is_on()
    }

    pub(crate) fn display(&self, ty: Ty) -> String {
        match &self[ty].kind {
            Kind::Int => "i32".to_owned(),
            Kind::Bool => "bool".to_owned(),
            Kind::Never => "!".to_owned(),
            Kind::Tuple(elements) => {
                let shown: Vec<String> =
                    elements.iter().map(|element| self.display(*element)).collect();
                format!("({}{})", shown.join(", "), if shown.len() == 1 { "," } else { "" })
            }
            Kind::Box(content) => format!("Box<{}>", self.display(*content)),
            Kind::Reference(mutability, referent) => {
                format!("&{}{}", mutability.prefix(), self.display(*referent))
            }
        }
    }
}

fn components(kind: &Kind) -> &[Ty] {
    match kind {
        Kind::Int | Kind::Bool | Kind::Never => &[],
        Kind::Tuple(elements) => elements,
        Kind::Box(inner) | Kind::Reference(_, inner) => std::slice::from_ref(inner),
    }
}
