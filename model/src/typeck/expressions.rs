//! The terms that compute a value.

use borrowfuzz_syntax::{Mutability, Name, Operator, Term, TermKind};

use super::places::read;
use super::tree::{Callee, Constant, Expr, ExprKind, Lifespan, PlaceExpr};
use super::{Checker, Context, Typed};
use crate::Verdict;
use crate::types::{Kind, Ty};

/// The standard library compares tuples up to this length.
const MAX_COMPARED_ELEMENTS: usize = 12;

impl<'a> Checker<'a, '_> {
    /// Checks `term` without coercing it. The expectation is only passed on to its parts.
    pub(super) fn expression(&mut self, term: &'a Term, context: Context) -> Typed<'a> {
        let diverged_before: bool = std::mem::take(&mut self.diverges);
        let expr: Expr<'a> = self.dispatch(term, context)?;
        self.diverges |= diverged_before || expr.ty == Ty::NEVER;
        Ok(expr)
    }

    fn dispatch(&mut self, source: &'a Term, context: Context) -> Typed<'a> {
        let constant = |constant: Constant, ty: Ty| {
            Ok(Expr { kind: ExprKind::Constant(constant), ty, source })
        };
        match &source.kind {
            TermKind::Int(value) => constant(Constant::Int(*value), Ty::INT),
            TermKind::Bool(value) => constant(Constant::Bool(*value), Ty::BOOL),
            TermKind::Tuple(elements) if elements.is_empty() => constant(Constant::Unit, Ty::UNIT),
            TermKind::Tuple(elements) => self.tuple(elements, context, source),
            TermKind::Use(place) => Ok(read(self.named_place(place, source.span)?, source)),
            TermKind::Project(..) => Ok(read(self.place(source, Context::default())?, source)),
            TermKind::Copy(place) => self.explicit_copy(place, source),
            TermKind::Borrow(mutability, place) => {
                self.borrow(*mutability, self.named_place(place, source.span)?, source)
            }
            TermKind::BorrowTemporary(mutability, operand) => {
                self.borrow_temporary(*mutability, operand, context, source)
            }
            TermKind::Assign(place, value) => self.assign_named(place, value, source),
            TermKind::AssignTemporary(target, value) => {
                let target: PlaceExpr<'a> = self.place(target, Context::default())?;
                self.assign(target, value, source)
            }
            TermKind::Box(content) => self.box_new(content, context, source),
            TermKind::Drop(value) => self.drop(value, source),
            TermKind::Call(name, arguments) => self.call(name, arguments, source),
            TermKind::Not(operand) => self.not(operand, source),
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right, source),
            TermKind::Let(_) => Err(Verdict::outside("a `let` that is an operand")),
            TermKind::Block(block) => {
                let (block, ty) = self.block(block, context, source.span)?;
                Ok(Expr { kind: ExprKind::Block(block), ty, source })
            }
            TermKind::If(conditional) => self.conditional(conditional, context, source),
            TermKind::Loop(repeated) => self.repeat(repeated, context, source),
            TermKind::Break(label, value) => {
                self.break_out(label.as_ref(), value.as_deref(), source)
            }
            TermKind::Continue(label) => {
                let kind: ExprKind<'a> =
                    ExprKind::Continue(self.target_loop(label.as_ref(), source.span)?);
                Ok(Expr { kind, ty: Ty::NEVER, source })
            }
            TermKind::Return(value) => self.return_from(value.as_deref(), source),
            _ => Err(Verdict::outside("this kind of term")),
        }
    }

    fn tuple(&mut self, terms: &'a [Term], context: Context, source: &'a Term) -> Typed<'a> {
        let mut elements: Vec<Expr<'a>> = Vec::with_capacity(terms.len());
        for (index, term) in terms.iter().enumerate() {
            let expected: Option<Ty> =
                context.expected.and_then(|expected| match &self.types[expected].kind {
                    Kind::Tuple(expected) => expected.get(index).copied(),
                    _ => None,
                });
            elements.push(self.coerced(term, context.inner(expected))?);
        }
        let ty: Ty =
            self.types.intern(Kind::Tuple(elements.iter().map(|element| element.ty).collect()))?;
        Ok(Expr { kind: ExprKind::Tuple(elements), ty, source })
    }

    fn box_new(&mut self, content: &'a Term, context: Context, source: &'a Term) -> Typed<'a> {
        let expected: Option<Ty> =
            context.expected.and_then(|expected| match self.types[expected].kind {
                Kind::Box(content) => Some(content),
                _ => None,
            });
        let content: Expr<'a> = self.argument(content, expected)?;
        Ok(Expr {
            ty: self.types.intern(Kind::Box(content.ty))?,
            kind: ExprKind::Call(Callee::BoxNew, vec![content]),
            source,
        })
    }

    fn drop(&mut self, value: &'a Term, source: &'a Term) -> Typed<'a> {
        match self.argument(value, None)? {
            _ if self.lookup(&Name::new("drop")).is_some() => {
                Err(Verdict::outside("a call of a variable"))
            }
            value if value.ty == Ty::NEVER => {
                Err(Verdict::outside("a diverging expression whose type is left to inference"))
            }
            value => {
                Ok(Expr { kind: ExprKind::Call(Callee::Drop, vec![value]), ty: Ty::UNIT, source })
            }
        }
    }

    fn call(&mut self, name: &Name, terms: &'a [Term], source: &'a Term) -> Typed<'a> {
        let callee: Option<usize> =
            self.functions.iter().position(|function| function.name == *name);
        let Some(callee) = callee.filter(|_| self.lookup(name).is_none()) else {
            return Err(Verdict::Outside(format!(
                "a call of `{name}`, which is no function of the program"
            )));
        };
        let signature = &self.signatures[callee];
        if signature.parameters.len() != terms.len() {
            let message: String =
                format!("`{name}` takes {} arguments", signature.parameters.len());
            return Err(Verdict::type_error("E0061", message, source.span));
        }
        let arguments = terms
            .iter()
            .zip(&signature.parameters)
            .map(|(term, scheme)| self.argument(term, Some(scheme.ty)));
        let kind: ExprKind<'a> =
            ExprKind::Call(Callee::Function(callee), arguments.collect::<Result<_, _>>()?);
        Ok(Expr { kind, ty: signature.result.ty, source })
    }

    fn not(&mut self, operand: &'a Term, source: &'a Term) -> Typed<'a> {
        match self.expression(operand, Context::default())? {
            operand if operand.ty.is_scalar() => {
                Ok(Expr { ty: operand.ty, kind: ExprKind::Not(Box::new(operand)), source })
            }
            _ => Err(Verdict::outside("`!` on something other than an integer or bool")),
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &'a Term,
        right: &'a Term,
        source: &'a Term,
    ) -> Typed<'a> {
        let left: Expr<'a> = self.expression(left, Context::default())?;
        // Boxes and tuples have one `PartialEq` each, which settles the type of the right operand.
        let is_settled: bool = matches!(self.types[left.ty].kind, Kind::Box(_) | Kind::Tuple(_));
        let right: Expr<'a> = self.coerced(
            right,
            Context { expected: Some(left.ty).filter(|_| is_settled), ..Context::default() },
        )?;
        let is_builtin: bool =
            left.ty == Ty::INT || (left.ty == Ty::BOOL && !operator.is_arithmetic());
        if left.ty == right.ty && is_builtin {
            let ty: Ty = if operator.is_arithmetic() { Ty::INT } else { Ty::BOOL };
            return Ok(Expr {
                kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)),
                ty,
                source,
            });
        }
        if !operator.is_equality() || !self.compares(left.ty, right.ty) {
            let (left, right) = (self.types.display(left.ty), self.types.display(right.ty));
            return Err(Verdict::Outside(format!("`{operator}` between `{left}` and `{right}`")));
        }
        let mut by_reference = |operand: Expr<'a>| {
            let source: &'a Term = operand.source;
            self.borrow(Mutability::Immutable, operand.into_place(Lifespan::Statement), source)
        };
        let operands: Vec<Expr<'a>> = vec![by_reference(left)?, by_reference(right)?];
        Ok(Expr { kind: ExprKind::Call(Callee::Compare(operator), operands), ty: Ty::BOOL, source })
    }

    /// References compare whatever their mutability.
    fn compares(&self, left: Ty, right: Ty) -> bool {
        match (&self.types[left].kind, &self.types[right].kind) {
            (Kind::Reference(_, left), Kind::Reference(_, right)) => self.compares(*left, *right),
            _ => left == right && self.is_comparable(left),
        }
    }

    fn is_comparable(&self, ty: Ty) -> bool {
        match &self.types[ty].kind {
            Kind::Int | Kind::Bool => true,
            Kind::Never => false,
            Kind::Tuple(elements) => {
                elements.len() <= MAX_COMPARED_ELEMENTS
                    && elements.iter().all(|each| self.is_comparable(*each))
            }
            Kind::Box(inner) | Kind::Reference(_, inner) => self.is_comparable(*inner),
        }
    }
}
