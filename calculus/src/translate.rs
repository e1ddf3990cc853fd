//! From an FR program to the Rust program that is compiled for it (section 5.3.1).

use borrowfuzz_syntax::{Block, Name, Part, Place, Program, Span, Term, TermKind};

use crate::infer_copies;

/// Rust has no `let` in the middle of an expression.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("a `let` that is an operand has no counterpart in Rust")]
pub struct Untranslatable(pub Span);

/// Whether the paper's fuzzing skips the program: it copies explicitly, or some `let` does not
/// declare the next name in order, which rules out shadowing and mere renamings.
pub fn is_ignored(program: &Program) -> bool {
    fn in_block(block: &Block, mut in_scope: usize) -> bool {
        block.terms().any(|term| in_term(term, &mut in_scope))
    }
    fn in_term(term: &Term, in_scope: &mut usize) -> bool {
        let mut ignored: bool = matches!(term.kind, TermKind::Copy(_));
        term.for_each_part(&mut |part| match part {
            Part::Term(operand) => ignored |= in_term(operand, in_scope),
            Part::Block(block) => ignored |= in_block(block, *in_scope),
        });
        if let TermKind::Let(declaration) = &term.kind {
            ignored |= declaration.pattern.name() != Some(&Name::canonical(*in_scope));
            *in_scope += 1;
        }
        ignored
    }
    in_block(&program.main, 0)
}

/// The Rust program for an FR program.
pub fn translate(program: &Program) -> Result<Program, Untranslatable> {
    let mut misplaced: Option<Span> = None;
    program.walk(&mut |term| {
        term.for_each_part(&mut |part| match part {
            Part::Term(operand) if matches!(operand.kind, TermKind::Let(_)) => {
                misplaced = Some(operand.span)
            }
            _ => {}
        });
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
        let mut parts: Vec<Part<&Term, &Block>> = Vec::new();
        inferred.for_each_part(&mut |part| parts.push(part));
        let mut parts = parts.into_iter();
        term.for_each_part_mut(&mut |part| match (part, parts.next()) {
            (Part::Term(operand), Some(Part::Term(inferred))) => self.close_term(operand, inferred),
            (Part::Block(block), Some(Part::Block(inferred))) => self.close_block(block, inferred),
            _ => {}
        });
        match &inferred.kind {
            TermKind::Use(place) => self.set(place, false),
            TermKind::Assign(place, _) => self.set(place, true),
            TermKind::Let(declaration) => {
                self.0.extend(declaration.pattern.name().map(|name| (name.clone(), true)))
            }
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
