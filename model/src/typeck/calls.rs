//! Functions and methods.

use borrowfuzz_syntax::{ItemPath, Mutability, Name, Term, Type};

use super::places::read;
use super::tree::{Callee, Expr, ExprKind, OptionMethod, PlaceExpr};
use super::{Checker, Context, Signature, Typed};
use crate::Verdict;
use crate::types::{Kind, Projection, Ty};

/// Methods of the prelude's traits, which a pointer to the receiver may have as well.
const TRAIT_METHODS: [&str; 21] = [
    "as_mut",
    "as_ref",
    "clamp",
    "clone",
    "clone_from",
    "clone_into",
    "cmp",
    "drop",
    "eq",
    "ge",
    "gt",
    "into",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
    "to_owned",
    "to_string",
    "try_into",
];

impl<'a> Checker<'a, '_> {
    pub(super) fn box_new(
        &mut self,
        content: &'a Term,
        context: Context,
        source: &'a Term,
    ) -> Typed<'a> {
        let expected: Option<Ty> =
            context.expected.and_then(|expected| match self.types.kind(expected) {
                Kind::Box(content) => Some(*content),
                _ => None,
            });
        let content: Expr<'a> =
            self.argument(content, Context { expected, ..Context::default() })?;
        Ok(Expr {
            ty: self.types.add(Kind::Box(content.ty)),
            kind: ExprKind::Call(Callee::BoxNew, vec![content]),
            source,
        })
    }

    pub(super) fn drop(&mut self, value: &'a Term, source: &'a Term) -> Typed<'a> {
        let value: Expr<'a> = self.argument(value, Context::default())?;
        match self.lookup(&Name::new("drop")) {
            Some(_) => Err(Verdict::outside("a call of a variable")),
            None => {
                Ok(Expr { kind: ExprKind::Call(Callee::Drop, vec![value]), ty: Ty::UNIT, source })
            }
        }
    }

    fn function(&self, owner: Option<usize>, name: &Name) -> Option<usize> {
        let owner: Option<&Name> = owner.map(|index| &self.types.definitions[index].name);
        self.functions.iter().position(|each| {
            each.name == *name && each.owner_name() == owner && !each.is_destructor()
        })
    }

    pub(super) fn free_call(
        &mut self,
        name: &Name,
        terms: &'a [Term],
        source: &'a Term,
    ) -> Typed<'a> {
        match self.function(None, name).filter(|_| self.lookup(name).is_none()) {
            Some(index) => self.call(index, false, Vec::new(), terms, source),
            None => Err(Verdict::Outside(format!(
                "a call of `{name}`, which is no function of the program"
            ))),
        }
    }

    pub(super) fn associated_call(
        &mut self,
        path: &ItemPath,
        terms: &'a [Term],
        source: &'a Term,
    ) -> Typed<'a> {
        let owner: Option<usize> = path.owner.as_ref().and_then(|owner| self.defined(owner));
        match owner.and_then(|_| self.function(owner, &path.name)) {
            Some(index) => {
                self.call(index, path.owner == Some(Name::new("Self")), Vec::new(), terms, source)
            }
            None => Err(Verdict::Outside(format!(
                "a call of `{path}`, which is no function of the program"
            ))),
        }
    }

    /// `arguments` has the receiver, if there is one, and `terms` the rest.
    fn call(
        &mut self,
        index: usize,
        is_own: bool,
        mut arguments: Vec<Expr<'a>>,
        terms: &'a [Term],
        source: &'a Term,
    ) -> Typed<'a> {
        let signature: &Signature = &self.signatures[index];
        let parameters = &signature.parameters[arguments.len()..];
        if parameters.len() != terms.len() {
            let message: String =
                format!("`{}` takes {} arguments", self.functions[index].name, parameters.len());
            return Err(Verdict::type_error("E0061", message, source.span));
        }
        for (term, scheme) in terms.iter().zip(parameters) {
            arguments.push(self.argument(term, Context::expecting(scheme.ty))?);
        }
        Ok(Expr {
            kind: ExprKind::Call(Callee::Function { index, is_own }, arguments),
            ty: signature.result.ty,
            source,
        })
    }

    pub(super) fn method_call(
        &mut self,
        name: &Name,
        operands: &'a [Term],
        source: &'a Term,
    ) -> Typed<'a> {
        let unknown = || Verdict::Outside(format!("the method `{name}`"));
        let (receiver, terms) = operands.split_first().ok_or_else(unknown)?;
        let place: PlaceExpr<'a> = self.place(receiver, Context::default())?;
        let mut pointers =
            std::iter::successors(Some(place.ty), |ty| self.types.project(*ty, Projection::Deref));
        let is_boxed: bool = pointers.any(|ty| matches!(self.types.kind(ty), Kind::Box(_)));
        let place: PlaceExpr<'a> = self.behind_pointers(place)?;
        match *self.types.kind(place.ty) {
            Kind::Defined(owner) if !TRAIT_METHODS.contains(&name.as_str()) => {
                let index: usize = self.function(Some(owner), name).ok_or_else(unknown)?;
                let taken: &Type = self.functions[index].receiver().ok_or_else(unknown)?;
                let borrows: Option<Mutability> = if let Type::Reference(_, mutability, _) = taken {
                    Some(*mutability)
                } else {
                    None
                };
                let receiver: Expr<'a> = self.receiver(place, borrows, receiver);
                self.call(index, false, vec![receiver], terms, source)
            }
            Kind::Option(content)
                if terms.is_empty() && !(is_boxed && TRAIT_METHODS.contains(&name.as_str())) =>
            {
                let method: OptionMethod = name.as_str().parse().map_err(|_| unknown())?;
                let (borrows, ty) = self.option_signature(method, place.ty, content);
                let arguments: Vec<Expr<'a>> = vec![self.receiver(place, borrows, receiver)];
                Ok(Expr { kind: ExprKind::Call(Callee::Option(method), arguments), ty, source })
            }
            _ => Err(unknown()),
        }
    }

    fn receiver(
        &mut self,
        place: PlaceExpr<'a>,
        borrows: Option<Mutability>,
        source: &'a Term,
    ) -> Expr<'a> {
        let Some(mutability) = borrows else { return read(place, source) };
        let mut borrow: Expr<'a> = self.borrow(mutability, place, source);
        borrow.make_two_phase();
        borrow
    }

    /// How the method borrows its receiver, and its result.
    fn option_signature(
        &mut self,
        method: OptionMethod,
        option: Ty,
        content: Ty,
    ) -> (Option<Mutability>, Ty) {
        let mut view = |mutability: Mutability| {
            let reference: Ty = self.types.add(Kind::Reference(mutability, content));
            (Some(mutability), self.types.add(Kind::Option(reference)))
        };
        match method {
            OptionMethod::AsMut => view(Mutability::Mutable),
            OptionMethod::AsRef => view(Mutability::Immutable),
            OptionMethod::IsNone | OptionMethod::IsSome => (Some(Mutability::Immutable), Ty::BOOL),
            OptionMethod::Take => (Some(Mutability::Mutable), option),
            OptionMethod::Unwrap => (None, content),
        }
    }
}
