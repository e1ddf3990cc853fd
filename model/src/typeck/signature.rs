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
}

pub(crate) struct Signature {
    pub(crate) declared: Vec<Name>,
    pub(crate) universal_count: usize,
    /// The longer first.
    pub(crate) bounds: Vec<(Universal, Universal)>,
    pub(crate) parameters: Vec<Scheme>,
    pub(crate) result: Scheme,
}

impl Signature {
    pub(super) fn of_main() -> Signature {
        let result: Scheme = Scheme { ty: Ty::UNIT, lifetimes: SmallVec::new() };
        Signature {
            declared: Vec::new(),
            universal_count: 1,
            bounds: Vec::new(),
            parameters: Vec::new(),
            result,
        }
    }

    pub(super) fn new(function: &Function, types: &mut Types) -> Result<Signature, Verdict> {
        let declared: Vec<Name> = function.lifetimes.clone();
        let mut signature: Signature =
            Signature { universal_count: 1 + declared.len(), declared, ..Signature::of_main() };
        for (longer, shorter) in &function.bounds {
            let longer: Option<Universal> =
                signature.resolve(&Lifetime::Named(longer.clone()), function.span)?;
            signature.bounds.extend(longer.zip(signature.resolve(shorter, function.span)?));
        }
        for (_, written) in &function.parameters {
            let mut scheme: Scheme = signature.scheme(written, function.span, types)?;
            for elided in scheme.lifetimes.iter_mut().filter(|lifetime| lifetime.is_none()) {
                *elided = Some(signature.universal_count);
                signature.universal_count += 1;
            }
            signature.parameters.push(scheme);
        }
        signature.result = signature.scheme(&function.result, function.span, types)?;
        if signature.result.lifetimes.contains(&None) {
            let only: Option<Universal> = signature.only_input_lifetime(function.span)?;
            signature
                .result
                .lifetimes
                .iter_mut()
                .for_each(|lifetime| *lifetime = lifetime.or(only));
        }
        Ok(signature)
    }

    /// What an elided lifetime in the result stands for.
    fn only_input_lifetime(&self, at: Span) -> Result<Option<Universal>, Verdict> {
        let inputs: Vec<Option<Universal>> =
            self.parameters.iter().flat_map(|scheme| scheme.lifetimes.clone()).collect();
        match inputs[..] {
            [only] => Ok(only),
            // Whether these count as one has changed between versions.
            [first, ..] if inputs.iter().all(|each| *each == first) => {
                Err(Verdict::outside("an elided result beside a lifetime that is used twice"))
            }
            _ => Err(Verdict::type_error(
                "E0106",
                "the result needs a named lifetime".to_owned(),
                at,
            )),
        }
    }

    pub(super) fn scheme(
        &self,
        written: &Type,
        at: Span,
        types: &mut Types,
    ) -> Result<Scheme, Verdict> {
        let lifetimes = written.lifetimes().into_iter().map(|lifetime| self.resolve(lifetime, at));
        Ok(Scheme { lifetimes: lifetimes.collect::<Result<_, _>>()?, ty: erase(written, types)? })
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

fn erase(written: &Type, types: &mut Types) -> Result<Ty, Verdict> {
    let kind: Kind = match written {
        Type::Int => Kind::Int,
        Type::Bool => Kind::Bool,
        Type::Tuple(elements) => {
            Kind::Tuple(elements.iter().map(|each| erase(each, types)).collect::<Result<_, _>>()?)
        }
        Type::Box(content) => Kind::Box(erase(content, types)?),
        Type::Reference(_, mutability, referent) => {
            Kind::Reference(*mutability, erase(referent, types)?)
        }
        _ => return Err(Verdict::outside("this kind of type")),
    };
    types.intern(kind)
}
