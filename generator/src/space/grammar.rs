//! The statements that a space offers (section 5.2.1).

use borrowfuzz_syntax::{Mutability, Name, Place, Term, TermKind};

use super::SpaceSpec;

/// A statement, with what it does to the program around it.
pub(super) struct Statement {
    pub(super) term: Term,
    /// It declares the next name in order.
    pub(super) declares_next: bool,
    /// It makes the paper's fuzzing skip the program.
    pub(super) is_ignored: bool,
}

/// Every statement that may follow the declaration of `in_scope` variables.
pub(super) fn statements(spec: &SpaceSpec, in_scope: usize) -> Vec<Statement> {
    let is_constrained: bool = spec.blocks.is_some();
    let usable: usize = if is_constrained { in_scope } else { spec.variables };
    let places: Vec<Place> = places(usable);
    let values: Vec<Term> = expressions(spec, &places);
    let mut statements: Vec<Statement> = Vec::new();
    for variable in (0..spec.variables).filter(|&variable| !is_constrained || variable == in_scope)
    {
        statements.extend(values.iter().map(|value| Statement {
            term: Term::declare(Name::canonical(variable), value.clone()),
            declares_next: variable == in_scope,
            is_ignored: variable != in_scope || has_copy(value),
        }));
    }
    for place in &places {
        statements.extend(values.iter().map(|value| Statement {
            term: Term::assign(place.clone(), value.clone()),
            declares_next: false,
            is_ignored: has_copy(value),
        }));
    }
    statements
}

fn places(variables: usize) -> Vec<Place> {
    let variables = (0..variables).map(|index| Place::variable(Name::canonical(index)));
    variables.flat_map(|variable| [variable.clone(), variable.deref()]).collect()
}

fn expressions(spec: &SpaceSpec, places: &[Place]) -> Vec<Term> {
    let literals = (0..spec.literals).map(|literal| TermKind::Int(literal as i32));
    let accesses = places.iter().flat_map(|place| {
        [
            TermKind::Use(place.clone()),
            TermKind::Copy(place.clone()),
            TermKind::Borrow(Mutability::Mutable, place.clone()),
            TermKind::Borrow(Mutability::Immutable, place.clone()),
        ]
    });
    let mut expressions: Vec<Term> = literals.chain(accesses).map(Term::from).collect();
    expressions.extend(expressions.clone().into_iter().map(Term::boxed));
    expressions
}

fn has_copy(term: &Term) -> bool {
    let mut found: bool = false;
    term.walk(&mut |inner| found |= matches!(inner.kind, TermKind::Copy(_)));
    found
}
