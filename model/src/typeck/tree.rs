//! A function body after type checking. Nothing in it is implicit.

use borrowfuzz_syntax::{Mutability, Name, Operator, Path, Span, Term};

use super::Scheme;
use crate::types::Ty;

pub(crate) struct Body<'a> {
    /// The result comes first, then the parameters.
    pub(crate) variables: Vec<Variable>,
    pub(crate) parameter_count: usize,
    pub(crate) block: Block<'a>,
}

pub(crate) struct Variable {
    /// A temporary has none.
    pub(crate) name: Option<Name>,
    pub(crate) mutability: Mutability,
    pub(crate) ty: Ty,
    /// The lifetimes that a signature or an annotation gives it.
    pub(crate) scheme: Option<Scheme>,
    pub(crate) span: Span,
}

#[derive(Default)]
pub(crate) struct Block<'a> {
    pub(crate) statements: Vec<Expr<'a>>,
    pub(crate) tail: Option<Box<Expr<'a>>>,
}

pub(crate) struct Expr<'a> {
    pub(crate) kind: ExprKind<'a>,
    pub(crate) ty: Ty,
    pub(crate) source: &'a Term,
}

pub(crate) enum ExprKind<'a> {
    Constant(Constant),
    Tuple(Vec<Expr<'a>>),
    Use(PlaceExpr<'a>),
    Borrow(BorrowKind, PlaceExpr<'a>),
    Assign(PlaceExpr<'a>, Box<Expr<'a>>),
    Call(Callee, Vec<Expr<'a>>),
    Not(Box<Expr<'a>>),
    /// On integers or bools.
    Binary(Operator, Box<Expr<'a>>, Box<Expr<'a>>),
    /// With no variable, `let _ = …`.
    Let(Option<usize>, Option<Box<Expr<'a>>>),
    Block(Block<'a>),
    If(Box<Expr<'a>>, Block<'a>, Option<Block<'a>>),
    Loop(Option<Box<Expr<'a>>>, Block<'a>),
    /// Loops are numbered by depth, the outermost as 0.
    Break(usize, Option<Box<Expr<'a>>>),
    Continue(usize),
    Return(Option<Box<Expr<'a>>>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Constant {
    Unit,
    Int(i32),
    Bool(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BorrowKind {
    Shared,
    Mutable,
    /// A mutable borrow that acts as a shared one until the call that takes it (RFC 2025).
    TwoPhase,
}

impl From<Mutability> for BorrowKind {
    fn from(mutability: Mutability) -> BorrowKind {
        if mutability == Mutability::Mutable { BorrowKind::Mutable } else { BorrowKind::Shared }
    }
}

impl BorrowKind {
    pub(crate) fn mutability(self) -> Mutability {
        if self == BorrowKind::Shared { Mutability::Immutable } else { Mutability::Mutable }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Function(usize),
    BoxNew,
    Drop,
    /// `==` or `!=` by way of `PartialEq`, which takes both operands by reference.
    Compare(Operator),
}

pub(crate) struct PlaceExpr<'a> {
    pub(crate) base: Base<'a>,
    pub(crate) path: Path,
    pub(crate) ty: Ty,
}

pub(crate) enum Base<'a> {
    Variable(usize),
    Temporary(Box<Expr<'a>>, Lifespan),
}

/// How long a temporary lives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Lifespan {
    #[default]
    Statement,
    /// As long as the variable of the enclosing `let`.
    Extended,
    /// Extended, by way of a branch of an `if`.
    ExtendedThroughIf,
}
