//! The types in a program, for those who change programs.

use std::collections::HashMap;

use borrowfuzz_syntax::{Mutability, Name, Program, Term, Type};

use crate::Language;
use crate::typeck::tree::Variable;
use crate::typeck::{self, Checked, Note};
use crate::types::{Projection, Ty, Types};

/// What type checking knew at each term of one program. Every lifetime in it is elided.
pub struct Typing<'a> {
    types: Types,
    variables: Vec<Vec<Variable>>,
    /// By the term's address.
    notes: HashMap<*const Term, Note<'a>>,
}

/// A variable that is in scope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Visible {
    pub name: Name,
    pub mutability: Mutability,
    pub ty: Type,
}

impl<'a> Typing<'a> {
    /// `None` if the program is ill typed or outside the model.
    pub fn of(program: &'a Program) -> Option<Typing<'a>> {
        let Checked { types, bodies, notes, .. } =
            typeck::check(program, Language::default(), true).ok()?;
        let notes = notes.into_iter().map(|note| (std::ptr::from_ref(note.term), note));
        Some(Typing {
            types,
            variables: bodies.into_iter().map(|body| body.variables).collect(),
            notes: notes.collect(),
        })
    }

    fn note(&self, term: &Term) -> Option<&Note<'a>> {
        self.notes.get(&std::ptr::from_ref(term))
    }

    /// The type of a term of the program, before any coercion. `None` if it has no value.
    pub fn type_of(&self, term: &Term) -> Option<Type> {
        self.note(term).filter(|note| note.ty != Ty::NEVER).map(|note| self.types.written(note.ty))
    }

    /// Which of [`Program::bodies`] the term is in.
    pub fn body_of(&self, term: &Term) -> Option<usize> {
        self.note(term).map(|note| note.body)
    }

    /// The variables in scope just before the term, the earliest first.
    pub fn variables_at(&self, term: &Term) -> Vec<Visible> {
        let Some(note) = self.note(term) else { return Vec::new() };
        let all: &[Variable] = &self.variables[note.body];
        let chain = std::iter::successors(note.latest_variable, |later| all[*later].previous)
            .map(|index| &all[index]);
        let visible = |variable: &Variable| {
            let (ty, mutability) = match variable.is_view {
                true => {
                    (self.types.project(variable.ty, Projection::Deref)?, Mutability::Immutable)
                }
                false => (variable.ty, variable.mutability),
            };
            Some(Visible { name: variable.name.clone()?, mutability, ty: self.types.written(ty) })
        };
        let mut variables: Vec<Visible> = chain.filter_map(visible).collect();
        variables.reverse();
        variables
    }
}
