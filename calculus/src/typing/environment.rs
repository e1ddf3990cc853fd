use std::borrow::Cow;
use std::cell::Cell;

use borrowfuzz_syntax::{Name, Place, Projection};

use super::types::Type;

/// Borrows of borrows with several targets each can make a lookup take exponential time.
const MAX_LOOKUPS: u32 = 2_000_000;

/// The lifetimes in scope form a chain, so a block's depth stands for its lifetime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lifetime(u32);

impl Lifetime {
    pub(crate) const GLOBAL: Lifetime = Lifetime(0);

    pub(crate) fn inner(self) -> Lifetime {
        Lifetime(self.0 + 1)
    }

    /// `self ⪰ other`
    pub(crate) fn outlives(self, other: Lifetime) -> bool {
        self.0 <= other.0
    }

    /// `self ⊓ other`
    fn innermost(self, other: Lifetime) -> Lifetime {
        if self.outlives(other) { other } else { self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) lifetime: Lifetime,
}

/// `⟨T⟩ᵐ`, as the type of a place.
pub(crate) type PlaceType<'a> = (Cow<'a, Type>, Lifetime);

/// Γ, in order of declaration.
#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    pub(crate) slots: Vec<Slot>,
    lookups: Cell<u32>,
}

impl Environment {
    pub(crate) fn slot(&self, name: &Name) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.name == *name)
    }

    pub(crate) fn retype(&mut self, name: &Name, ty: Type) {
        if let Some(slot) = self.slots.iter_mut().find(|slot| slot.name == *name) {
            slot.ty = ty;
        }
    }

    /// `Γ[x ↦ ⟨T⟩ˡ]`
    pub(crate) fn bind(&mut self, name: Name, ty: Type, lifetime: Lifetime) {
        self.slots.retain(|slot| slot.name != name);
        self.slots.push(Slot { name, ty, lifetime });
    }

    /// Definition 3.20.
    pub(crate) fn drop_lifetime(&mut self, lifetime: Lifetime) {
        self.slots.retain(|slot| slot.lifetime != lifetime);
    }

    /// Definition 3.11, starting from T-LvVar.
    pub(crate) fn place_type(&self, place: &Place) -> Option<PlaceType<'_>> {
        self.lookups.set(self.lookups.get().saturating_add(1));
        let slot: &Slot = self.slot(&place.root).filter(|_| !self.is_exhausted())?;
        let root: PlaceType<'_> = (Cow::Borrowed(&slot.ty), slot.lifetime);
        place.path.iter().try_fold(root, |typed, projection| self.project(typed, *projection))
    }

    /// T-LvBox, or else T-LvBor.
    fn project<'a>(&'a self, typed: PlaceType<'a>, by: Projection) -> Option<PlaceType<'a>> {
        let (ty, lifetime) = typed;
        match (by, ty) {
            (Projection::Deref, Cow::Borrowed(Type::Box(content))) => {
                Some((Cow::Borrowed(content), lifetime))
            }
            (Projection::Deref, Cow::Owned(Type::Box(content))) => {
                Some((Cow::Owned(*content), lifetime))
            }
            (Projection::Deref, ty) => match ty.as_ref() {
                Type::Borrow(_, targets) => self.referent_type(targets),
                _ => None,
            },
            _ => None,
        }
    }

    /// T-LvBor.
    pub(crate) fn referent_type(&self, targets: &[Place]) -> Option<PlaceType<'_>> {
        let (first, others) = targets.split_first()?;
        others.iter().try_fold(self.place_type(first)?, |(joined, shortest), target| {
            let (ty, lifetime) = self.place_type(target)?;
            Some((Cow::Owned(joined.join(&ty)?), shortest.innermost(lifetime)))
        })
    }

    /// Whether lookups have started to fail for lack of budget, so that no verdict can be trusted.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.lookups.get() > MAX_LOOKUPS
    }
}
