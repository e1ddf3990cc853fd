//! Traversal of the tree, in the order of evaluation.

use crate::{Block, Place, Program, Term, TermKind};

/// A direct part of a term. A block is a scope, which passes that track variables must know.
pub enum Part<T, B> {
    Term(T),
    Block(B),
}

/// The shared and the mutable traversal are the same but for `mut`.
macro_rules! parts {
    ($kind:expr, $visit:ident $(, $mutable:tt)?) => {
        match $kind {
            TermKind::Int(_) | TermKind::Bool(_) | TermKind::Use(_) | TermKind::Copy(_)
            | TermKind::Borrow(..) | TermKind::Continue(_) => {}
            TermKind::Box(operand) | TermKind::Drop(operand) | TermKind::Not(operand)
            | TermKind::Assign(_, operand) | TermKind::Project(operand, _)
            | TermKind::BorrowTemporary(_, operand) => $visit(Part::Term(operand)),
            TermKind::Binary(_, first, second) | TermKind::AssignTemporary(second, first) => {
                $visit(Part::Term(first));
                $visit(Part::Term(second));
            }
            TermKind::Tuple(operands) | TermKind::Call(_, operands) => {
                operands.into_iter().for_each(|operand| $visit(Part::Term(operand)));
            }
            TermKind::Break(_, value) | TermKind::Return(value) => {
                value.into_iter().for_each(|value| $visit(Part::Term(value)));
            }
            TermKind::Let(declaration) => {
                (& $($mutable)? declaration.value).into_iter().for_each(|value| $visit(Part::Term(value)));
            }
            TermKind::Block(block) => $visit(Part::Block(block)),
            TermKind::If(conditional) => {
                $visit(Part::Term(& $($mutable)? conditional.condition));
                $visit(Part::Block(& $($mutable)? conditional.then));
                (& $($mutable)? conditional.otherwise).into_iter().for_each(|block| $visit(Part::Block(block)));
            }
            TermKind::Loop(repeated) => {
                (& $($mutable)? repeated.condition).into_iter().for_each(|term| $visit(Part::Term(term)));
                $visit(Part::Block(& $($mutable)? repeated.body));
            }
        }
    };
}

impl Term {
    /// The place that this term itself uses, borrows or assigns.
    pub fn place(&self) -> Option<&Place> {
        match &self.kind {
            TermKind::Use(place)
            | TermKind::Copy(place)
            | TermKind::Borrow(_, place)
            | TermKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match &mut self.kind {
            TermKind::Use(place)
            | TermKind::Copy(place)
            | TermKind::Borrow(_, place)
            | TermKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    pub fn for_each_part<'a>(&'a self, visit: &mut dyn FnMut(Part<&'a Term, &'a Block>)) {
        parts!(&self.kind, visit)
    }

    pub fn for_each_part_mut(&mut self, visit: &mut dyn FnMut(Part<&mut Term, &mut Block>)) {
        parts!(&mut self.kind, visit, mut)
    }

    fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(self);
        self.for_each_part_mut(&mut |part| match part {
            Part::Term(term) => term.walk_mut(visit),
            Part::Block(block) => block.terms_mut().for_each(|term| term.walk_mut(visit)),
        });
    }

    /// Visits this term and then everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        self.for_each_part(&mut |part| match part {
            Part::Term(term) => term.walk(visit),
            Part::Block(block) => block.terms().for_each(|term| term.walk(visit)),
        });
    }
}

impl Program {
    pub fn term_count(&self) -> usize {
        let mut count: usize = 0;
        self.walk(&mut |_| count += 1);
        count
    }

    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        let bodies =
            self.functions.iter_mut().map(|function| &mut function.body).chain([&mut self.main]);
        bodies.flat_map(Block::terms_mut).for_each(|term| term.walk_mut(visit));
    }

    /// Visits every term of the program.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.bodies().flat_map(Block::terms).for_each(|term| term.walk(visit));
    }
}
