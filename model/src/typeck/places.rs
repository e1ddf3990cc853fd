//! Places, and the terms that use, borrow and assign them.

use borrowfuzz_syntax::{Mutability, Name, Path, Place, Projection, Span, Term, TermKind};

use super::tree::{Base, Expr, ExprKind, Lifespan, PlaceExpr};
use super::{Checker, Context, Typed};
use crate::Verdict;
use crate::types::{Kind, Ty};

type Placed<'a> = Result<PlaceExpr<'a>, Verdict>;

impl<'a> Checker<'a, '_> {
    pub(super) fn named_place(&self, place: &Place, at: Span) -> Placed<'a> {
        let variable: usize = self.variable(&place.root, at)?;
        let ty: Ty = self.variables[variable].ty;
        if ty == Ty::NEVER {
            return Err(Verdict::outside("a use of a variable before its type is settled"));
        }
        let root: PlaceExpr<'a> =
            PlaceExpr { base: Base::Variable(variable), path: Path::new(), ty };
        place.path.iter().try_fold(root, |place, projection| self.project(place, *projection, at))
    }

    fn variable(&self, name: &Name, at: Span) -> Result<usize, Verdict> {
        const PRELUDE: [&str; 6] =
            ["main", "drop", "size_of", "size_of_val", "align_of", "align_of_val"];
        self.lookup(name).ok_or_else(|| {
            if PRELUDE.contains(&name.as_str())
                || self.functions.iter().any(|function| function.name == *name)
            {
                Verdict::outside("a function used as a value")
            } else {
                Verdict::type_error("E0425", format!("`{name}` is not declared"), at)
            }
        })
    }

    /// `term` as a place. If it starts at a temporary, that lives for `context.lifespan`.
    pub(super) fn place(&mut self, term: &'a Term, context: Context) -> Placed<'a> {
        let place: PlaceExpr<'a> = match &term.kind {
            TermKind::Project(base, projection) => {
                let base: PlaceExpr<'a> =
                    self.place(base, Context { lifespan: context.lifespan, ..Context::default() })?;
                self.project(base, *projection, term.span)?
            }
            _ => self.expression(term, context)?.into_place(context.lifespan),
        };
        match place.ty {
            Ty::NEVER => Err(Verdict::outside("a diverging expression used as a place")),
            _ => Ok(place),
        }
    }

    /// A field is looked for behind any number of pointers.
    fn project(&self, mut place: PlaceExpr<'a>, projection: Projection, at: Span) -> Placed<'a> {
        while projection != Projection::Deref
            && let Some(behind) = self.types.project(place.ty, Projection::Deref)
        {
            place.path.push(Projection::Deref);
            place.ty = behind.ty;
        }
        let Some(projected) = self.types.project(place.ty, projection) else {
            let ty: String = self.types.display(place.ty);
            return Err(match projection {
                Projection::Deref => {
                    Verdict::type_error("E0614", format!("`{ty}` cannot be dereferenced"), at)
                }
                _ if place.ty.is_scalar() && place.path.last() != Some(&Projection::Deref) => {
                    Verdict::type_error("E0610", format!("`{ty}` has no fields"), at)
                }
                _ => Verdict::type_error("E0609", format!("`{ty}` has no such field"), at),
            });
        };
        place.path.push(projection);
        place.ty = projected.ty;
        Ok(place)
    }

    pub(super) fn borrow(
        &mut self,
        mutability: Mutability,
        place: PlaceExpr<'a>,
        source: &'a Term,
    ) -> Typed<'a> {
        let ty: Ty = self.types.intern(Kind::Reference(mutability, place.ty))?;
        Ok(Expr { kind: ExprKind::Borrow(mutability.into(), place), ty, source })
    }

    /// The referent's expected type is only a hint to the operand, which is not itself coerced.
    pub(super) fn borrow_temporary(
        &mut self,
        mutability: Mutability,
        operand: &'a Term,
        context: Context,
        source: &'a Term,
    ) -> Typed<'a> {
        let expected: Option<Ty> =
            context.expected.and_then(|expected| match self.types[expected].kind {
                Kind::Reference(_, referent) => Some(referent),
                _ => None,
            });
        let place: PlaceExpr<'a> = self.place(operand, Context { expected, ..context })?;
        self.borrow(mutability, place, source)
    }

    /// FR's `!w`, which is `*&w` in Rust.
    pub(super) fn explicit_copy(&mut self, place: &Place, source: &'a Term) -> Typed<'a> {
        let borrow: Expr<'a> =
            self.borrow(Mutability::Immutable, self.named_place(place, source.span)?, source)?;
        Ok(read(
            self.project(borrow.into_place(Lifespan::Statement), Projection::Deref, source.span)?,
            source,
        ))
    }

    pub(super) fn assign(
        &mut self,
        target: PlaceExpr<'a>,
        value: &'a Term,
        source: &'a Term,
    ) -> Typed<'a> {
        let value: Expr<'a> = self.coerced(value, Context::expecting(target.ty))?;
        Ok(Expr { kind: ExprKind::Assign(target, Box::new(value)), ty: Ty::UNIT, source })
    }

    /// The first assignment to a variable declared without a type or a value settles its type.
    pub(super) fn assign_named(
        &mut self,
        place: &Place,
        value: &'a Term,
        source: &'a Term,
    ) -> Typed<'a> {
        let variable: usize = self.variable(&place.root, source.span)?;
        if !place.path.is_empty() || self.variables[variable].ty != Ty::NEVER {
            return self.assign(self.named_place(place, source.span)?, value, source);
        }
        let value: Expr<'a> = self.expression(value, Context::default())?;
        if std::mem::replace(&mut self.variables[variable].ty, value.ty) != Ty::NEVER {
            return Err(Verdict::outside(
                "a variable whose type is settled inside its first assignment",
            ));
        }
        Ok(Expr {
            kind: ExprKind::Assign(self.named_place(place, source.span)?, Box::new(value)),
            ty: Ty::UNIT,
            source,
        })
    }
}

pub(super) fn read<'a>(place: PlaceExpr<'a>, source: &'a Term) -> Expr<'a> {
    Expr { ty: place.ty, kind: ExprKind::Use(place), source }
}
