//! Which programs are FR at all. The tree also holds a larger part of Rust.

use borrowfuzz_syntax::{Function, Lifetime, Mutability, Pattern, Program, Term, TermKind};

use crate::typing::lifetime::MAX_NAMED_LIFETIMES;

/// Why the program is not FR, if it is not.
pub(crate) fn foreign_construct(program: &Program) -> Option<&'static str> {
    let mut found: Option<&'static str> = program.functions.iter().find_map(foreign_signature);
    program.walk(&mut |term| found = found.or_else(|| foreign_term(term)));
    found
}

fn foreign_signature(function: &Function) -> Option<&'static str> {
    let types = function.parameters.iter().map(|(_, ty)| ty).chain([&function.result]);
    if !function
        .parameters
        .iter()
        .all(|(pattern, _)| matches!(pattern, Pattern::Binding(Mutability::Mutable, _)))
    {
        Some("FR has only `mut` parameters")
    } else if !types
        .flat_map(|ty| ty.lifetimes())
        .all(|lifetime| matches!(lifetime, Lifetime::Named(_)))
    {
        Some("FR has no elided or static lifetimes")
    } else if !function.bounds.is_empty() {
        Some("FR has no bounds on lifetimes")
    } else {
        (function.lifetimes.len() > MAX_NAMED_LIFETIMES)
            .then_some("a signature has too many lifetimes")
    }
}

fn foreign_term(term: &Term) -> Option<&'static str> {
    match &term.kind {
        TermKind::Int(_)
        | TermKind::Bool(_)
        | TermKind::Tuple(_)
        | TermKind::Box(_)
        | TermKind::Call(..) => None,
        TermKind::Use(_) | TermKind::Copy(_) | TermKind::Borrow(..) | TermKind::Assign(..) => None,
        TermKind::Block(_) => None,
        TermKind::If(conditional) => {
            conditional.otherwise.is_none().then_some("FR has no `if` without an `else`")
        }
        TermKind::Loop(repeated) => repeated.condition.is_none().then_some("FR has no `loop`"),
        TermKind::Binary(operator, ..) => {
            (!operator.is_equality()).then_some("FR has no operator but `==` and `!=`")
        }
        TermKind::Let(declaration) => {
            declaration.as_plain().is_none().then_some("FR has only `let mut NAME = …`")
        }
        TermKind::Break(..) | TermKind::Continue(_) | TermKind::Return(_) => {
            Some("FR has no `break`, `continue` or `return`")
        }
        TermKind::Drop(_) => Some("FR has no `drop`"),
        TermKind::Not(_) => Some("FR has no negation"),
        _ => Some("FR has no temporaries"),
    }
}
