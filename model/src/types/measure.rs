//! What the checkers need to know of a type, worked out once inference is over.

use borrowfuzz_syntax::Mutability;
use smallvec::SmallVec;

use super::{Kind, MAX_TYPE_SIZE, Ty, Types};
use crate::Verdict;
use crate::planted::Planted;

/// One lifetime in a type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegionSlot {
    /// It is that of some reference, which a parameter of a definition has to be.
    pub(super) is_used: bool,
    /// It is behind a `&mut`.
    pub(crate) is_invariant: bool,
    /// A destructor may use it. A box promises not to look at its content (`may_dangle`).
    pub(crate) is_needed_by_drop: bool,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct TypeData {
    pub(crate) regions: SmallVec<[RegionSlot; 5]>,
    /// The relations between its regions that make it well formed, the longer first.
    pub(crate) bounds: SmallVec<[(u8, u8); 8]>,
    pub(crate) is_copy: bool,
    pub(crate) needs_drop: bool,
    /// Dropping it may run a `Drop` impl of the program.
    pub(crate) runs_destructor: bool,
    /// 0 until it is measured.
    pub(super) size: usize,
}

impl TypeData {
    pub(crate) fn drop_needs_regions(&self) -> bool {
        self.regions.iter().any(|slot| slot.is_needed_by_drop)
    }
}

impl std::ops::Index<Ty> for Types {
    type Output = TypeData;

    fn index(&self, ty: Ty) -> &TypeData {
        &self.measures[ty.0 as usize]
    }
}

impl Types {
    /// Ends inference, with `i32` for the integers that nothing has decided.
    pub(crate) fn settle(&mut self) -> Result<(), Verdict> {
        for kind in &mut self.kinds {
            match kind {
                Kind::UnknownInteger => *kind = Kind::Same(Ty::INT),
                Kind::Unknown => return Err(Verdict::outside("a type that nothing settles")),
                _ => {}
            }
        }
        self.measure_all()
    }

    pub(super) fn measure_all(&mut self) -> Result<(), Verdict> {
        self.measures.clear();
        self.measures.resize(self.kinds.len(), TypeData::default());
        match (0..self.kinds.len()).all(|index| self.measure(Ty(index as u32), 0))
            && !self.has_overflowed
        {
            true => Ok(()),
            false => Err(Types::too_large()),
        }
    }

    /// Measures a type that has nothing to infer, while others still have. `None` if it is too large.
    pub(crate) fn measure_early(&mut self, ty: Ty) -> Option<()> {
        self.measures.resize(self.kinds.len(), TypeData::default());
        self.measure(ty, 0).then_some(())
    }

    pub(crate) fn too_large() -> Verdict {
        Verdict::Outside(format!("a type of over {MAX_TYPE_SIZE} parts"))
    }

    /// `&referent`, for use after inference.
    pub(crate) fn shared_reference(&mut self, referent: Ty) -> Ty {
        let kind: Kind = Kind::Reference(Mutability::Immutable, referent);
        self.measures.push(self.combine(&kind));
        self.add(kind)
    }

    /// Fails on a type that is too large.
    fn measure(&mut self, ty: Ty, depth: usize) -> bool {
        if self[ty].size == 0 {
            let (resolved, mut size) = (self.resolve(ty), 0);
            for index in 0..self.kind(resolved).components().len() {
                let inner: Ty = self.kind(resolved).components()[index];
                if depth == MAX_TYPE_SIZE || !self.measure(inner, depth + 1) {
                    return false;
                }
                size += self[inner].size;
            }
            if size >= MAX_TYPE_SIZE {
                return false;
            }
            self.measures[ty.0 as usize] = self.combine(self.kind(resolved));
        }
        true
    }

    fn combine(&self, kind: &Kind) -> TypeData {
        let mut data: TypeData = TypeData { is_copy: true, size: 1, ..TypeData::default() };
        match kind {
            Kind::Defined(index) => return self.definitions[*index].data.clone(),
            Kind::Reference(..) => {
                data.regions.push(RegionSlot { is_used: true, ..RegionSlot::default() })
            }
            _ => {}
        }
        for inner in kind.components().iter().map(|inner| &self[*inner]) {
            let offset: u8 = data.regions.len() as u8;
            data.bounds.extend(
                inner.bounds.iter().map(|(longer, shorter)| (longer + offset, shorter + offset)),
            );
            data.regions.extend_from_slice(&inner.regions);
            data.is_copy &= inner.is_copy;
            data.needs_drop |= inner.needs_drop;
            data.runs_destructor |= inner.runs_destructor;
            data.size += inner.size;
        }
        match kind {
            Kind::Box(_) => {
                (data.is_copy, data.needs_drop) = (false, true);
                data.regions.iter_mut().for_each(|slot| {
                    slot.is_needed_by_drop |= Planted::BoxDropUsesContents.is_on()
                });
            }
            Kind::Reference(mutability, _) => {
                (data.is_copy, data.needs_drop, data.runs_destructor) =
                    (*mutability == Mutability::Immutable, false, false);
                for (position, slot) in data.regions.iter_mut().enumerate().skip(1) {
                    slot.is_invariant |=
                        !data.is_copy && !Planted::CovariantMutableReference.is_on();
                    slot.is_needed_by_drop = false;
                    data.bounds.push((position as u8, 0));
                }
            }
            _ => {}
        }
        data
    }
}
