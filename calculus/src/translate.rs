//! From an FR program to the Rust program that is compiled for it (section 5.3.1).

use borrowfuzz_syntax::{Block, Name, Place, Program, Span, Term, TermKind};

use crate::infer_copies;

/// Rust has no `let` in the middle of an expression.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("a `let` that is an operand has no counterpart in Rust")]
pub struct Untranslatable(pub Span);

/// Whether the paper's fuzzing skips the program: it copies explicitly, or some `let` does not
/// declare the next name in order, which rules out shadowing and mere renamings.
pub fn is_ignored(program: &Program) -> bool {
    fn is_ignored_term(term: &Term, in_scope: &mut usize) -> bool {
        let outer: usize = *in_scope;
        let mut ignored: bool = matches!(term.kind, TermKind::Copy(_));
        term.for_each_child(&mut |child| ignored |= is_ignored_term(child, in_scope));
        match &term.kind {
            TermKind::Let(declaration) => {
                ignored |= declaration.name != Name::canonical(*in_scope);
                *in_scope += 1;
            }
            TermKind::Block(_) => *in_scope = outer,
            _ => {}
        }
        ignored
    }
    let mut in_scope: usize = 0;
    program.main.terms().any(|term| is_ignored_term(term, &mut in_scope))
}

/// The Rust program for an FR program.
pub fn translate(program: &Program) -> Result<Program, Untranslatable> {
    let mut misplaced: Option<Span> = None;
    program.walk(&mut |term| {
        if !matches!(term.kind, TermKind::Block(_)) {
            term.for_each_child(&mut |operand| {
                if matches!(operand.kind, TermKind::Let(_)) {
                    misplaced = Some(operand.span);
                }
            });
        }
    });
    match misplaced {
        Some(span) => Err(Untranslatable(span)),
        None => Ok(with_closing_uses(program)),
    }
}

/// Ends each block with a use of every variable that it declared and that is still live, the last
/// one first. Rust's borrows then last to the end of the block, as FR's do.
pub fn with_closing_uses(program: &Program) -> Program {
    let mut closed: Program = program.clone();
    let mut inferred: Program = infer_copies(program);
    // `main` returns nothing.
    for main in [&mut closed.main, &mut inferred.main] {
        main.statements.extend(main.tail.take().map(|tail| *tail));
    }
    Liveness::default().close_block(&mut closed.main, &inferred.main);
    closed
}

/// The variables in scope, each with whether it is live.
#[derive(Default)]
struct Liveness(Vec<(Name, bool)>);

impl Liveness {
    /// `inferred` is `block` after copy inference, which tells the moves from the copies.
    fn close_block(&mut self, block: &mut Block, inferred: &Block) {
        let outer: usize = self.0.len();
        for (term, inferred) in block.terms_mut().zip(inferred.terms()) {
            self.close_term(term, inferred);
        }
        let declared: Vec<(Name, bool)> = self.0.split_off(outer);
        let mut uses: Vec<Term> = Vec::new();
        for (index, (name, is_live)) in declared.iter().enumerate().rev() {
            let is_shadowed: bool = declared[index + 1..].iter().any(|(later, _)| later == name);
            if *is_live && !is_shadowed {
                uses.push(TermKind::Use(Place::variable(name.clone())).into());
            }
        }
        if !uses.is_empty()
            && let Some(tail) = block.tail.take()
        {
            let result: Name = fresh_result_name(&declared);
            block.statements.push(Term::declare(result.clone(), *tail));
            block.tail = Some(Box::new(TermKind::Use(Place::variable(result)).into()));
        }
        block.statements.extend(uses);
    }

    fn close_term(&mut self, term: &mut Term, inferred: &Term) {
        if let (TermKind::Block(block), TermKind::Block(inferred)) =
            (&mut term.kind, &inferred.kind)
        {
            return self.close_block(block, inferred);
        }
        let mut operands: Vec<&Term> = Vec::new();
        inferred.for_each_child(&mut |operand| operands.push(operand));
        let mut operands = operands.into_iter();
        term.for_each_child_mut(&mut |operand| {
            if let Some(inferred) = operands.next() {
                self.close_term(operand, inferred);
            }
        });
        match &inferred.kind {
            TermKind::Use(place) => self.set(place, false),
            TermKind::Assign(place, _) => self.set(place, true),
            TermKind::Let(declaration) => self.0.push((declaration.name.clone(), true)),
            _ => {}
        }
    }

    fn set(&mut self, place: &Place, live: bool) {
        if let Some((_, is_live)) = self.0.iter_mut().rev().find(|(name, _)| *name == place.root) {
            *is_live = live;
        }
    }
}

fn fresh_result_name(declared: &[(Name, bool)]) -> Name {
    let mut name: String = "result".to_owned();
    while declared.iter().any(|(taken, _)| taken.as_str() == name) {
        name.push('_');
    }
    Name::new(&name)
}
