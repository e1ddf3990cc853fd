//! Blocks, declarations, branches and loops.

use borrowfuzz_syntax::{self as syntax, If, Let, Loop, Name, Pattern, Span, Term, TermKind};

use super::tree::{Block, Expr, ExprKind, Lifespan};
use super::{Checker, Context, EnclosingLoop, Scheme, Typed};
use crate::Verdict;
use crate::types::Ty;

impl<'a> Checker<'a, '_> {
    /// The last expression of a block is a coercion site.
    pub(super) fn block(
        &mut self,
        source: &'a syntax::Block,
        context: Context,
        at: Span,
    ) -> Result<(Block<'a>, Ty), Verdict> {
        let outer: usize = self.in_scope.len();
        let mut block: Block<'a> =
            Block { statements: Vec::with_capacity(source.statements.len()), tail: None };
        for statement in &source.statements {
            block.statements.push(match &statement.kind {
                TermKind::Let(declaration) => self.declaration(declaration, statement)?,
                _ => self.expression(statement, Context::default())?,
            });
        }
        block.tail = source
            .tail
            .as_deref()
            .map(|tail| self.coerced(tail, context.inner(context.expected)))
            .transpose()?
            .map(Box::new);
        self.in_scope.truncate(outer);
        let ty: Ty = match (&block.tail, context.expected) {
            (Some(tail), _) => tail.ty,
            (None, _) if self.diverges => Ty::NEVER,
            (None, None | Some(Ty::UNIT)) => Ty::UNIT,
            (None, Some(expected)) => return Err(self.mismatch(Ty::UNIT, expected, at)),
        };
        Ok((block, ty))
    }

    fn declaration(&mut self, declaration: &'a Let, source: &'a Term) -> Typed<'a> {
        let annotation = declaration
            .annotation
            .as_ref()
            .map(|written| self.signature.scheme(written, source.span, self.types));
        let scheme: Option<Scheme> = annotation.transpose()?;
        let expected: Option<Ty> = scheme.as_ref().map(|scheme| scheme.ty);
        let context: Context =
            Context { expected, lifespan: Lifespan::Extended, is_extending: true };
        let value: Option<Expr<'a>> =
            declaration.value.as_ref().map(|value| self.coerced(value, context)).transpose()?;
        let found: Option<Ty> = value.as_ref().map(|value| value.ty);
        if found == Some(Ty::NEVER) {
            return Err(Verdict::outside("a diverging expression whose type is left to inference"));
        }
        let variable: Option<usize> = if declaration.pattern == Pattern::Wildcard {
            let is_value = |value: &Term| {
                !matches!(value.kind, TermKind::Use(_) | TermKind::Copy(_) | TermKind::Project(..))
            };
            let names_lifetime: bool =
                scheme.is_some_and(|scheme| scheme.lifetimes.iter().any(Option::is_some));
            if names_lifetime || !declaration.value.as_ref().is_some_and(is_value) {
                return Err(Verdict::outside("a `_` pattern on a place, or with a named lifetime"));
            }
            None
        } else {
            Some(self.declare(
                &declaration.pattern,
                found.or(expected).unwrap_or(Ty::NEVER),
                scheme,
                source.span,
            ))
        };
        Ok(Expr { kind: ExprKind::Let(variable, value.map(Box::new)), ty: Ty::UNIT, source })
    }

    /// A block that may not run: whether it diverges is returned, and does not spread.
    fn branch(
        &mut self,
        block: &'a syntax::Block,
        context: Context,
        source: &'a Term,
    ) -> Result<(Expr<'a>, bool), Verdict> {
        let diverged_before: bool = std::mem::take(&mut self.diverges);
        let (block, ty) = self.block(block, context, source.span)?;
        Ok((
            Expr { kind: ExprKind::Block(block), ty, source },
            std::mem::replace(&mut self.diverges, diverged_before),
        ))
    }

    pub(super) fn conditional(
        &mut self,
        conditional: &'a If,
        mut context: Context,
        source: &'a Term,
    ) -> Typed<'a> {
        let condition: Box<Expr<'a>> =
            Box::new(self.coerced(&conditional.condition, Context::expecting(Ty::BOOL))?);
        if context.lifespan == Lifespan::Extended {
            context.lifespan = Lifespan::ExtendedThroughIf;
        }
        let Some(otherwise) = &conditional.otherwise else {
            if context.expected.is_some_and(|expected| expected != Ty::UNIT) {
                return Err(Verdict::type_error(
                    "E0317",
                    "this `if` needs an `else`".to_owned(),
                    source.span,
                ));
            }
            let (then, _) = self.branch(&conditional.then, Context::expecting(Ty::UNIT), source)?;
            return Ok(Expr {
                kind: ExprKind::If(condition, as_block(then), None),
                ty: Ty::UNIT,
                source,
            });
        };
        let (then, then_diverges) = self.branch(&conditional.then, context, source)?;
        let (otherwise, otherwise_diverges) = self.branch(otherwise, context, source)?;
        self.diverges |= then_diverges && otherwise_diverges;
        // With nothing expected, the second branch is coerced to the first, or else the reverse.
        let ty: Ty = context.expected.unwrap_or(if self.coerces(otherwise.ty, then.ty) {
            then.ty
        } else {
            otherwise.ty
        });
        // Its reborrow uses the value after the block has ended, even if nothing else does.
        let is_reborrowed: bool = context.expected.is_none() && then.ty == otherwise.ty;
        let otherwise: Expr<'a> = if is_reborrowed {
            self.reborrowed(otherwise, ty)
        } else {
            self.coerce(otherwise, ty)?
        };
        let (then, otherwise) = (as_block(self.coerce(then, ty)?), as_block(otherwise));
        Ok(Expr { kind: ExprKind::If(condition, then, Some(otherwise)), ty, source })
    }

    pub(super) fn repeat(
        &mut self,
        repeated: &'a Loop,
        context: Context,
        source: &'a Term,
    ) -> Typed<'a> {
        let is_while: bool = repeated.condition.is_some();
        let ty: Option<Ty> = if is_while { Some(Ty::UNIT) } else { context.expected };
        let depth: usize = self.loops.len();
        self.loops.push(EnclosingLoop {
            label: repeated.label.as_ref(),
            is_while,
            is_in_condition: true,
            ty,
            is_left: is_while,
        });
        let condition = repeated
            .condition
            .as_ref()
            .map(|condition| self.coerced(condition, Context::expecting(Ty::BOOL)));
        let condition: Option<Box<Expr<'a>>> = condition.transpose()?.map(Box::new);
        self.loops[depth].is_in_condition = false;
        let (body, _) = self.branch(&repeated.body, Context::expecting(Ty::UNIT), source)?;
        let ty: Option<Ty> = self.loops.pop().filter(|this| this.is_left).and_then(|this| this.ty);
        self.diverges = false;
        Ok(Expr {
            kind: ExprKind::Loop(condition, as_block(body)),
            ty: ty.unwrap_or(Ty::NEVER),
            source,
        })
    }

    pub(super) fn target_loop(&self, label: Option<&Name>, at: Span) -> Result<usize, Verdict> {
        match self.loops.iter().rposition(|each| label.is_none() || each.label == label) {
            Some(depth) if self.loops[depth].is_in_condition => {
                Err(Verdict::outside("a jump in the condition of its own loop"))
            }
            Some(depth) => Ok(depth),
            None if label.is_some() => {
                Err(Verdict::type_error("E0426", "this label is not declared".to_owned(), at))
            }
            None => {
                Err(Verdict::type_error("E0268", "this jump is outside any loop".to_owned(), at))
            }
        }
    }

    pub(super) fn break_out(
        &mut self,
        label: Option<&Name>,
        value: Option<&'a Term>,
        source: &'a Term,
    ) -> Typed<'a> {
        let depth: usize = self.target_loop(label, source.span)?;
        if value.is_some() && self.loops[depth].is_while {
            return Err(Verdict::type_error(
                "E0571",
                "a `while` gives no value".to_owned(),
                source.span,
            ));
        }
        let expected: Option<Ty> = self.loops[depth].ty;
        let context: Context = Context { expected, ..Context::default() };
        let value: Option<Expr<'a>> =
            value.map(|value| self.expression(value, context)).transpose()?;
        let found: Ty = value.as_ref().map_or(Ty::UNIT, |value| value.ty);
        let ty: Ty = expected.unwrap_or(found);
        // rustc would look for a type that suits every `break`.
        if found == Ty::NEVER
            || self.loops[depth].ty != expected
            || (!self.coerces(found, ty) && self.coerces(ty, found))
        {
            return Err(Verdict::outside(
                "a loop whose type is settled by several `break`s together",
            ));
        } else if value.is_none() && ty != Ty::UNIT {
            return Err(self.mismatch(found, ty, source.span));
        }
        let value =
            value.map(|value| if expected.is_some() { self.coerce(value, ty) } else { Ok(value) });
        (self.loops[depth].ty, self.loops[depth].is_left) = (Some(ty), true);
        Ok(Expr {
            kind: ExprKind::Break(depth, value.transpose()?.map(Box::new)),
            ty: Ty::NEVER,
            source,
        })
    }

    pub(super) fn return_from(&mut self, value: Option<&'a Term>, source: &'a Term) -> Typed<'a> {
        let result: Ty = self.signature.result.ty;
        if value.is_none() && result != Ty::UNIT {
            return Err(Verdict::type_error(
                "E0069",
                "this `return` needs a value".to_owned(),
                source.span,
            ));
        }
        let value: Option<Expr<'a>> =
            value.map(|value| self.coerced(value, Context::expecting(result))).transpose()?;
        Ok(Expr { kind: ExprKind::Return(value.map(Box::new)), ty: Ty::NEVER, source })
    }
}

fn as_block(expr: Expr<'_>) -> Block<'_> {
    match expr.kind {
        ExprKind::Block(block) => block,
        _ => Block { statements: Vec::new(), tail: Some(Box::new(expr)) },
    }
}
