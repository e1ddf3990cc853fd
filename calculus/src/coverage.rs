//! Which programs are FR at all. The tree also holds a larger part of Rust.

use borrowfuzz_syntax::{Program, Projection, Term, TermKind};

/// The first construct of the program that FR lacks, if there is one.
pub(crate) fn foreign_construct(program: &Program) -> Option<&'static str> {
    let mut found: Option<&'static str> =
        (!program.functions.is_empty()).then_some("FR has no functions");
    program.walk(&mut |term| found = found.or_else(|| foreign_term(term)));
    found
}

fn foreign_term(term: &Term) -> Option<&'static str> {
    if term
        .place()
        .is_some_and(|place| place.path.iter().any(|projection| *projection != Projection::Deref))
    {
        return Some("FR has no tuples");
    }
    match &term.kind {
        TermKind::Int(_) | TermKind::Use(_) | TermKind::Copy(_) | TermKind::Borrow(..) => None,
        TermKind::Box(_) | TermKind::Assign(..) | TermKind::Block(_) => None,
        TermKind::Let(declaration) => {
            declaration.as_plain().is_none().then_some("FR has only `let mut NAME = …`")
        }
        _ => Some("FR has no such term"),
    }
}
