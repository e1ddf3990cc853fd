//! Traversal of the tree, in the order of evaluation.

use crate::{Place, Program, Term, TermKind};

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

    pub fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match &self.kind {
            TermKind::Int(_) | TermKind::Use(_) | TermKind::Copy(_) | TermKind::Borrow(..) => {}
            TermKind::Box(operand) | TermKind::Assign(_, operand) => visit(operand),
            TermKind::Let(declaration) => visit(&declaration.value),
            TermKind::Block(block) => block.terms().for_each(visit),
        }
    }

    pub fn for_each_child_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        match &mut self.kind {
            TermKind::Int(_) | TermKind::Use(_) | TermKind::Copy(_) | TermKind::Borrow(..) => {}
            TermKind::Box(operand) | TermKind::Assign(_, operand) => visit(operand),
            TermKind::Let(declaration) => visit(&mut declaration.value),
            TermKind::Block(block) => block.terms_mut().for_each(visit),
        }
    }

    /// Visits this term and then everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }
}

impl Program {
    pub fn term_count(&self) -> usize {
        let mut count: usize = 0;
        self.walk(&mut |_| count += 1);
        count
    }

    /// Visits every term of the program.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.main.terms().for_each(|term| term.walk(visit));
    }
}
