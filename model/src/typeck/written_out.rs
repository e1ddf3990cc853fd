//! The checked tree as a program again, to show what Rust left unsaid.

use borrowfuzz_syntax::{self as syntax, Name, Operator, Place, Program, Term, TermKind};

use super::tree::{Base, Block, Body, Callee, Expr, ExprKind, PlaceExpr, Variable};

pub(crate) fn written_out(program: &Program, bodies: &[Body<'_>]) -> Program {
    let mut written: Program = program.clone();
    let blocks =
        written.functions.iter_mut().map(|function| &mut function.body).chain([&mut written.main]);
    for (block, body) in blocks.zip(bodies) {
        *block = Writer { variables: &body.variables }.block(&body.block);
    }
    written
}

struct Writer<'a> {
    variables: &'a [Variable],
}

impl Writer<'_> {
    fn block(&self, block: &Block<'_>) -> syntax::Block {
        syntax::Block::new(self.terms(&block.statements), self.optional(&block.tail))
    }

    fn terms(&self, exprs: &[Expr<'_>]) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    fn optional(&self, expr: &Option<Box<Expr<'_>>>) -> Option<Term> {
        expr.as_deref().map(|expr| self.term(expr))
    }

    fn term(&self, expr: &Expr<'_>) -> Term {
        match (&expr.kind, &expr.source.kind) {
            (ExprKind::Tuple(elements), _) => TermKind::Tuple(self.terms(elements)).into(),
            (ExprKind::Use(place), _) => self.place(place),
            (ExprKind::Borrow(kind, place), _) => self.place(place).borrow(kind.mutability()),
            (ExprKind::Assign(place, value), _) => self.place(place).store(self.term(value)),
            (ExprKind::Call(Callee::BoxNew, content), _) => self.term(&content[0]).boxed(),
            (ExprKind::Call(Callee::Drop, value), _) => {
                TermKind::Drop(Box::new(self.term(&value[0]))).into()
            }
            (ExprKind::Call(Callee::Compare(operator), operands), _) => {
                let method: &str =
                    if *operator == Operator::Equal { "PartialEq::eq" } else { "PartialEq::ne" };
                TermKind::Call(Name::new(method), self.terms(operands)).into()
            }
            (ExprKind::Call(_, arguments), TermKind::Call(name, _)) => {
                TermKind::Call(name.clone(), self.terms(arguments)).into()
            }
            (ExprKind::Not(operand), _) => TermKind::Not(Box::new(self.term(operand))).into(),
            (ExprKind::Binary(operator, left, right), _) => {
                Term::binary(*operator, self.term(left), self.term(right))
            }
            (ExprKind::Let(_, value), TermKind::Let(written)) => Term::bind(
                written.pattern.clone(),
                written.annotation.clone(),
                self.optional(value),
            ),
            (ExprKind::Block(block), _) => TermKind::Block(self.block(block)).into(),
            (ExprKind::If(condition, then, otherwise), _) => Term::conditional(
                self.term(condition),
                self.block(then),
                otherwise.as_ref().map(|block| self.block(block)),
            ),
            (ExprKind::Loop(condition, body), TermKind::Loop(written)) => {
                Term::repeat(written.label.clone(), self.optional(condition), self.block(body))
            }
            (ExprKind::Break(_, value), TermKind::Break(label, _)) => {
                TermKind::Break(label.clone(), self.optional(value).map(Box::new)).into()
            }
            (ExprKind::Return(value), _) => {
                TermKind::Return(self.optional(value).map(Box::new)).into()
            }
            _ => expr.source.clone(),
        }
    }

    fn place(&self, place: &PlaceExpr<'_>) -> Term {
        let base: Term = match &place.base {
            Base::Variable(variable) => TermKind::Use(Place::variable(
                self.variables[*variable].name.clone().unwrap_or(Name::new("_")),
            ))
            .into(),
            Base::Temporary(value, _) => self.term(value),
        };
        place.path.iter().fold(base, |term, projection| term.project(*projection))
    }
}
