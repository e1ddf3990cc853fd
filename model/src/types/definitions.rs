//! What a struct or enum inherits from its fields: variance, bounds, and what dropping it needs.

use borrowfuzz_syntax::{Fields, Name};

use super::{Kind, RegionSlot, Ty, TypeData, Types};
use crate::Verdict;
use crate::planted::Planted;
use crate::typeck::{STATIC, Scheme};

pub(crate) struct Defined {
    pub(crate) name: Name,
    /// A field's lifetimes are numbered as a function's are, with the parameters from 1.
    pub(crate) variants: Vec<(Option<Name>, Fields<Scheme>)>,
    /// The function that is its `Drop::drop`.
    pub(crate) destructor: Option<usize>,
    pub(crate) data: TypeData,
}

impl Defined {
    /// A definition whose variants are still to come.
    pub(crate) fn new(name: Name, lifetime_count: usize, is_copy: bool) -> Defined {
        let regions = smallvec::smallvec![RegionSlot::default(); lifetime_count];
        let data: TypeData =
            TypeData { regions, is_copy, size: 1 + lifetime_count, ..TypeData::default() };
        Defined { name, variants: Vec::new(), destructor: None, data }
    }

    pub(crate) fn field(&self, variant: u32, index: u32) -> Option<&Scheme> {
        self.variants.get(variant as usize)?.1.iter().nth(index as usize)
    }

    fn fields(&self) -> impl Iterator<Item = &Scheme> {
        self.variants.iter().flat_map(|(_, fields)| fields.iter())
    }
}

impl Types {
    /// Definitions may refer to each other, so what they inherit is a fixed point.
    pub(crate) fn complete_definitions(&mut self) -> Result<(), Verdict> {
        let mut has_changed: bool = !self.definitions.is_empty();
        while std::mem::take(&mut has_changed) {
            self.measure_all()?;
            for index in 0..self.definitions.len() {
                let data: TypeData = self.inherited(&self.definitions[index])?;
                has_changed |= data != self.definitions[index].data;
                self.definitions[index].data = data;
            }
        }
        let mut is_finite: Vec<bool> = vec![false; self.definitions.len()];
        let has_finite_fields = |index: usize, known: &[bool]| {
            self.definitions[index].fields().all(|field| self.is_finite(field.ty, known))
        };
        while let Some(index) = (0..is_finite.len())
            .find(|index| !is_finite[*index] && has_finite_fields(*index, &is_finite))
        {
            is_finite[index] = true;
        }
        for (defined, is_finite) in self.definitions.iter().zip(is_finite) {
            let may_be_copy: bool =
                !defined.data.needs_drop && defined.fields().all(|field| self[field.ty].is_copy);
            if !is_finite
                || defined.data.regions.iter().any(|slot| !slot.is_used)
                || (defined.data.is_copy && !may_be_copy)
            {
                return Err(Verdict::Outside(format!(
                    "`{}`, which is not well formed",
                    defined.name
                )));
            }
        }
        Ok(())
    }

    fn inherited(&self, defined: &Defined) -> Result<TypeData, Verdict> {
        let mut data: TypeData = defined.data.clone();
        let has_destructor: bool = defined.destructor.is_some();
        data.needs_drop |= has_destructor;
        data.runs_destructor |= has_destructor;
        for field in defined.fields() {
            let inner: &TypeData = &self[field.ty];
            let lifetime = |position: usize| field.lifetimes[position].unwrap_or(STATIC);
            data.needs_drop |= inner.needs_drop;
            data.runs_destructor |= inner.runs_destructor;
            for (position, slot) in inner.regions.iter().enumerate() {
                if let Some(own) =
                    lifetime(position).checked_sub(1).map(|parameter| &mut data.regions[parameter])
                {
                    own.is_used |= slot.is_used;
                    own.is_invariant |= slot.is_invariant && !Planted::CovariantDefinition.is_on();
                    own.is_needed_by_drop |= slot.is_needed_by_drop
                        || (has_destructor && !Planted::DestructorMayDangle.is_on());
                }
            }
            for (longer, shorter) in &inner.bounds {
                match (lifetime(usize::from(*longer)), lifetime(usize::from(*shorter))) {
                    (STATIC, _) => {}
                    (_, STATIC) => {
                        return Err(Verdict::outside(
                            "a field that needs a lifetime to be `'static`",
                        ));
                    }
                    (longer, shorter) => data.bounds.push((longer as u8 - 1, shorter as u8 - 1)),
                }
            }
        }
        data.bounds.sort_unstable();
        data.bounds.dedup();
        Ok(data)
    }

    /// Whether `ty` holds in line only the definitions that are `known` to be finite.
    fn is_finite(&self, ty: Ty, known: &[bool]) -> bool {
        match self.kind(ty) {
            Kind::Box(_) | Kind::Reference(..) => true,
            Kind::Defined(index) => known[*index],
            other => other.components().iter().all(|inner| self.is_finite(*inner, known)),
        }
    }
}
