//! Implicit reborrows, deref coercions, and `&mut T` to `&T`.

use borrowfuzz_syntax::{Mutability, Path, Projection, Term};

use super::tree::{Base, BorrowKind, Expr, ExprKind, Lifespan, PlaceExpr};
use super::{Checker, Context, Typed};
use crate::planted::Planted;
use crate::types::{Kind, Ty};

/// `&*…*e` or `&mut *…*e`
#[derive(Clone, Copy)]
struct Reborrow {
    mutability: Mutability,
    derefs: usize,
    referent: Ty,
}

impl<'a> Checker<'a, '_> {
    /// Checks `term` at a coercion site.
    pub(super) fn coerced(&mut self, term: &'a Term, context: Context) -> Typed<'a> {
        let expr: Expr<'a> = self.expression(term, context)?;
        match context.expected {
            Some(expected) => self.coerce(expr, expected),
            None => Ok(expr),
        }
    }

    /// An argument of a call, whose implicit mutable reborrow is two-phase.
    pub(super) fn argument(&mut self, term: &'a Term, expected: Option<Ty>) -> Typed<'a> {
        let expr: Expr<'a> = self.expression(term, Context { expected, ..Context::default() })?;
        let Some(expected) = expected else { return Ok(expr) };
        let is_written: bool = matches!(expr.kind, ExprKind::Borrow(..));
        let mut expr: Expr<'a> = self.coerce(expr, expected)?;
        if let ExprKind::Borrow(kind @ BorrowKind::Mutable, _) = &mut expr.kind
            && !is_written
            && !Planted::NoTwoPhaseBorrows.is_on()
        {
            *kind = BorrowKind::TwoPhase;
        }
        Ok(expr)
    }

    pub(super) fn coerces(&self, found: Ty, expected: Ty) -> bool {
        found == expected || found == Ty::NEVER || self.reborrow(found, expected).is_some()
    }

    pub(super) fn coerce(&self, mut expr: Expr<'a>, expected: Ty) -> Typed<'a> {
        if !self.coerces(expr.ty, expected) {
            return Err(self.mismatch(expr.ty, expected, expr.source.span));
        }
        // Reborrowing a value that is about to be used, as just what it is, changes nothing.
        if expr.ty == Ty::NEVER || (expr.ty == expected && !matches!(expr.kind, ExprKind::Use(_))) {
            expr.ty = expected;
            return Ok(expr);
        }
        Ok(self.reborrowed(expr, expected))
    }

    /// `expr` reborrowed as an `expected`, if both are references.
    pub(super) fn reborrowed(&self, expr: Expr<'a>, expected: Ty) -> Expr<'a> {
        let Some(reborrow) = self.reborrow(expr.ty, expected) else { return expr };
        let source: &'a Term = expr.source;
        let mut place: PlaceExpr<'a> = expr.into_place(Lifespan::Statement);
        place.path.extend(std::iter::repeat_n(Projection::Deref, reborrow.derefs));
        place.ty = reborrow.referent;
        Expr { kind: ExprKind::Borrow(reborrow.mutability.into(), place), ty: expected, source }
    }

    /// A reference is dereferenced until what it points to has the type that is wanted.
    fn reborrow(&self, found: Ty, expected: Ty) -> Option<Reborrow> {
        let (Kind::Reference(has, first), Kind::Reference(wants, referent)) =
            (&self.types[found].kind, &self.types[expected].kind)
        else {
            return None;
        };
        let mut behind = std::iter::successors(Some(*first), |ty| {
            Some(self.types.project(*ty, Projection::Deref)?.ty)
        });
        let derefs: usize = 1 + behind.position(|ty| ty == *referent)?;
        (has >= wants).then_some(Reborrow { mutability: *wants, derefs, referent: *referent })
    }
}

impl<'a> Expr<'a> {
    /// The place that the expression names, or else a temporary that holds its value.
    pub(super) fn into_place(self, lifespan: Lifespan) -> PlaceExpr<'a> {
        match self.kind {
            ExprKind::Use(place) => place,
            _ => PlaceExpr {
                ty: self.ty,
                path: Path::new(),
                base: Base::Temporary(Box::new(self), lifespan),
            },
        }
    }
}
