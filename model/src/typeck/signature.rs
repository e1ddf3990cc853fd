//! Written types, their lifetimes, and elision.

use borrowfuzz_syntax::{Function, Lifetime, Name, Span, Type};
use smallvec::SmallVec;

use crate::Verdict;
use crate::types::{Kind, Ty, Types};

/// A lifetime of a signature: `'static`, the declared ones, and then the elided ones.
pub(crate) type Universal = usize;

pub(crate) const STATIC: Universal = 0;

/// A type with a lifetime for each of its regions; `None` is left to inference.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub(crate) ty: Ty,
    pub(crate) lifetimes: SmallVec<[Option<Universal>; 4]>,
    /// Each `_`, and where among the lifetimes its regions will go.
    holes: Vec<(usize, Ty)>,
}

impl Scheme {
    fn plain(ty: Ty) -> Scheme {
        Scheme { ty, lifetimes: SmallVec::new(), holes: Vec::new() }
    }

    /// Whether it has no `_` still to be filled.
    pub(super) fn is_complete(&self) -> bool {
        self.holes.is_empty()
    }

    /// Makes room for the regions of each `_`, now that its type is known.
    pub(super) fn fill_holes(&mut self, types: &Types) {
        while let Some((position, ty)) = self.holes.pop() {
            self.lifetimes.insert_many(position, types[ty].regions.iter().map(|_| None));
        }
    }
}

pub(crate) struct Signature {
    pub(crate) declared: Vec<Name>,
    pub(crate) universal_count: usize,
    /// The longer first.
    pub(crate) bounds: Vec<(Universal, Universal)>,
    /// What `Self` stands for.
    pub(crate) own: Option<Scheme>,
    pub(crate) parameters: Vec<Scheme>,
    pub(crate) result: Scheme,
}

impl Signature {
    /// One with these lifetimes and nothing else.
    pub(super) fn declaring(declared: Vec<Name>) -> Signature {
        Signature {
            universal_count: 1 + declared.len(),
            declared,
            bounds: Vec::new(),
            own: None,
            parameters: Vec::new(),
            result: Scheme::plain(Ty::UNIT),
        }
    }

    pub(super) fn new(function: &Function, types: &mut Types) -> Result<Signature, Verdict> {
        let (owner, at) = (function.owner.as_ref(), function.span);
        let outer: &[Name] = owner.map_or(&[], |owner| &owner.lifetimes);
        if function.lifetimes.iter().any(|name| outer.contains(name)) {
            return Err(Verdict::type_error(
                "E0496",
                "a lifetime is declared twice".to_owned(),
                at,
            ));
        }
        let mut signature: Signature = Signature::declaring(outer.to_vec());
        signature.add_bounds(owner.map_or(&[], |owner| &owner.bounds), at)?;
        let own: Option<Scheme> =
            owner.map(|owner| signature.closed(&owner.ty, at, types)).transpose()?;
        signature.declared.extend(function.lifetimes.iter().cloned());
        signature.universal_count += function.lifetimes.len();
        signature.add_bounds(&function.bounds, at)?;
        signature.own = own.map(|own| signature.name_elided(own));
        for (_, written) in &function.parameters {
            let scheme: Scheme = signature.closed(written, at, types)?;
            let scheme: Scheme = signature.name_elided(scheme);
            signature.parameters.push(scheme);
        }
        signature.result = signature.closed(&function.result, at, types)?;
        if signature.result.lifetimes.contains(&None) {
            let only: Option<Universal> = signature.lifetime_of_result(function)?;
            signature
                .result
                .lifetimes
                .iter_mut()
                .for_each(|lifetime| *lifetime = lifetime.or(only));
        }
        Ok(signature)
    }

    pub(super) fn add_bounds(
        &mut self,
        bounds: &[(Name, Lifetime)],
        at: Span,
    ) -> Result<(), Verdict> {
        for (longer, shorter) in bounds {
            let longer: Option<Universal> = self.resolve(&Lifetime::Named(longer.clone()), at)?;
            self.bounds.extend(longer.zip(self.resolve(shorter, at)?));
        }
        Ok(())
    }

    fn name_elided(&mut self, mut scheme: Scheme) -> Scheme {
        for elided in scheme.lifetimes.iter_mut().filter(|lifetime| lifetime.is_none()) {
            *elided = Some(self.universal_count);
            self.universal_count += 1;
        }
        scheme
    }

    /// What an elided lifetime in the result stands for. Those inside `Self` do not count.
    fn lifetime_of_result(&self, function: &Function) -> Result<Option<Universal>, Verdict> {
        if let Some(Type::Reference(..)) = function.receiver() {
            return Ok(self.parameters[0].lifetimes[0]);
        }
        let mut inputs: Vec<Option<Universal>> = Vec::new();
        for ((_, written), scheme) in function.parameters.iter().zip(&self.parameters) {
            match written.lifetimes().len() {
                0 => {}
                count if count == scheme.lifetimes.len() => inputs.extend(&scheme.lifetimes),
                _ => return Err(Verdict::outside("an elided result beside a reference to `Self`")),
            }
        }
        match inputs[..] {
            [only] => Ok(only),
            // Whether these count as one has changed between versions.
            [first, ..] if inputs.iter().all(|each| *each == first) => {
                Err(Verdict::outside("an elided result beside a lifetime that is used twice"))
            }
            _ => Err(Verdict::type_error(
                "E0106",
                "the result needs a named lifetime".to_owned(),
                function.span,
            )),
        }
    }

    /// The scheme of a type in which there may be no `_`.
    pub(super) fn closed(
        &self,
        written: &Type,
        at: Span,
        types: &mut Types,
    ) -> Result<Scheme, Verdict> {
        Some(self.scheme(written, at, types)?).filter(Scheme::is_complete).ok_or_else(|| {
            Verdict::type_error("E0121", "an item may not have `_` in a type".to_owned(), at)
        })
    }

    pub(super) fn scheme(
        &self,
        written: &Type,
        at: Span,
        types: &mut Types,
    ) -> Result<Scheme, Verdict> {
        let mut scheme: Scheme = Scheme::plain(Ty::UNIT);
        scheme.ty = self.erase(written, at, types, &mut scheme)?;
        Ok(scheme)
    }

    /// Returns the type, and adds its lifetimes and holes to `scheme`.
    fn erase(
        &self,
        written: &Type,
        at: Span,
        types: &mut Types,
        scheme: &mut Scheme,
    ) -> Result<Ty, Verdict> {
        let lifetimes: &[Lifetime] = match written {
            Type::Reference(lifetime, ..) => std::slice::from_ref(lifetime),
            Type::Defined(_, lifetimes) => lifetimes,
            _ => &[],
        };
        for lifetime in lifetimes {
            scheme.lifetimes.push(self.resolve(lifetime, at)?);
        }
        let parts = written.parts().iter().map(|part| self.erase(part, at, types, scheme));
        let parts: SmallVec<[Ty; 4]> = parts.collect::<Result<_, _>>()?;
        let is_named = |name: &Name| {
            types
                .definitions
                .iter()
                .position(|each| each.name == *name && each.data.regions.len() == lifetimes.len())
        };
        let kind: Kind = match written {
            Type::Int => return Ok(Ty::INT),
            Type::Size => return Ok(Ty::SIZE),
            Type::Bool => return Ok(Ty::BOOL),
            Type::Tuple(_) => Kind::Tuple(parts),
            Type::Box(_) => Kind::Box(parts[0]),
            Type::Option(_) => Kind::Option(parts[0]),
            Type::Array(_, length) => Kind::Array(parts[0], *length),
            Type::Reference(_, mutability, _) => Kind::Reference(*mutability, parts[0]),
            Type::Defined(name, _) if let Some(index) = is_named(name) => Kind::Defined(index),
            Type::Own if let Some(own) = &self.own => {
                scheme.lifetimes.extend_from_slice(&own.lifetimes);
                return Ok(own.ty);
            }
            Type::Inferred => {
                let hole: Ty = types.unknown();
                scheme.holes.push((scheme.lifetimes.len(), hole));
                return Ok(hole);
            }
            _ => return Err(Verdict::Outside(format!("the type `{written}`"))),
        };
        Ok(types.add(kind))
    }

    fn resolve(&self, lifetime: &Lifetime, at: Span) -> Result<Option<Universal>, Verdict> {
        match lifetime {
            Lifetime::Elided => Ok(None),
            Lifetime::Static => Ok(Some(STATIC)),
            Lifetime::Named(name) => {
                match self.declared.iter().position(|declared| declared == name) {
                    Some(position) => Ok(Some(position + 1)),
                    None => Err(Verdict::type_error(
                        "E0261",
                        format!("the lifetime `'{name}` is not declared"),
                        at,
                    )),
                }
            }
        }
    }

    /// The types that a caller must make well formed, and so the body may assume to be.
    pub(crate) fn schemes(&self) -> impl Iterator<Item = &Scheme> {
        self.parameters.iter().chain([&self.result]).chain(&self.own)
    }

    pub(crate) fn is_elided(&self, lifetime: Universal) -> bool {
        lifetime > self.declared.len()
    }

    pub(crate) fn describe(&self, lifetime: Universal) -> String {
        match lifetime.checked_sub(1).map(|position| self.declared.get(position)) {
            None => "`'static`".to_owned(),
            Some(Some(name)) => format!("`'{name}`"),
            Some(None) => "an elided lifetime".to_owned(),
        }
    }
}
