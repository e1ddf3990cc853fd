//! One small change to a program. Most keep it well typed, and the caller drops those that do not.

use borrowfuzz_model::Typing;
use borrowfuzz_syntax::{
    Arm, Block, Match, Mutability, Name, Pattern, Program, Term, TermKind, Type,
};

use super::Builder;
use super::choices::when;
use super::definitions::Defined;
use super::expressions::Site;
use super::functions::Callable;
use super::places::{Purpose, Variable};

/// How often a change is made to the term of interest, or to one that it is in or that is in it.
const NEARBY_PERCENT: usize = 65;

/// A well-typed program that is to be changed.
pub(crate) struct Original<'a> {
    program: &'a Program,
    typing: Typing<'a>,
    terms: Vec<&'a Term>,
    blocks: Vec<&'a Block>,
}

impl<'a> Original<'a> {
    pub(crate) fn new(program: &'a Program) -> Option<Original<'a>> {
        Some(Original {
            program,
            typing: Typing::of(program)?,
            terms: program.terms(),
            blocks: program.blocks(),
        })
    }

    /// The positions of the term at `position`, of those around it, and of those inside it.
    fn kin(&self, position: usize) -> Vec<usize> {
        let is_within =
            |inner: &Term, outer: &Term| outer.contains(|part| std::ptr::eq(part, inner));
        let Some(term) = self.terms.get(position) else { return Vec::new() };
        (0..self.terms.len())
            .filter(|other| {
                is_within(term, self.terms[*other]) || is_within(self.terms[*other], term)
            })
            .collect()
    }

    /// The block that has `term` as a statement or as its value, and the index there.
    fn slot_of(&self, term: &Term) -> Option<(usize, usize)> {
        self.blocks.iter().enumerate().find_map(|(block, each)| {
            Some((block, each.terms().position(|it| std::ptr::eq(it, term))?))
        })
    }
}

#[derive(Clone, Copy)]
enum Mutation {
    Replace,
    Wrap,
    FlipBorrow,
    Insert,
    Remove,
    Move,
    Rebind,
    Rearm,
    Relifetime,
    Relocate,
}

fn flipped(mutability: Mutability) -> Mutability {
    if mutability == Mutability::Mutable { Mutability::Immutable } else { Mutability::Mutable }
}

impl Builder<'_> {
    /// `near` is the position of a term around which changes are most wanted.
    pub(crate) fn mutant(
        mut self,
        original: &Original<'_>,
        near: Option<usize>,
    ) -> Option<Program> {
        let nearby: Option<usize> = near.filter(|_| self.chance(NEARBY_PERCENT)).and_then(|near| {
            if self.chance(35) { Some(near) } else { self.pick(original.kin(near)) }
        });
        let position: usize = nearby.unwrap_or_else(|| self.below(original.terms.len()));
        let (program, term) = (original.program, *original.terms.get(position)?);
        let (ty, slot) = (original.typing.type_of(term), original.slot_of(term));
        let is_value: bool = ty.is_some() && !matches!(term.kind, TermKind::Let(_));
        let is_statement: bool =
            slot.is_some_and(|(block, index)| index < original.blocks[block].statements.len());
        self.enter(original, term);
        let mutations: [(u32, Mutation); 10] = [
            (when(is_value && ty != Some(Type::UNIT), 10), Mutation::Replace),
            (when(is_value, if ty == Some(Type::Bool) { 12 } else { 4 }), Mutation::Wrap),
            (
                when(matches!(term.kind, TermKind::Borrow(..) | TermKind::BorrowTemporary(..)), 4),
                Mutation::FlipBorrow,
            ),
            (when(slot.is_some(), 20), Mutation::Insert),
            (when(is_statement, 6), Mutation::Remove),
            (when(is_statement, 5), Mutation::Move),
            (when(!term.patterns().is_empty(), 5), Mutation::Rebind),
            (when(matches!(term.kind, TermKind::Match(_)), 14), Mutation::Rearm),
            (when(!self.lifetimes.is_empty(), 1), Mutation::Relifetime),
            (when(self.focus.is_some(), 2), Mutation::Relocate),
        ];
        let replaced = |new: Term| program.with_term_edited(position, |old| *old = new);
        Some(match self.weighted(&mutations) {
            Mutation::Replace => replaced(self.replacement(term, &ty?)?),
            Mutation::Wrap => replaced(self.wrapped(term.clone(), &ty?)),
            Mutation::FlipBorrow => program.with_term_edited(position, |term| {
                if let TermKind::Borrow(mutability, _) | TermKind::BorrowTemporary(mutability, _) =
                    &mut term.kind
                {
                    *mutability = flipped(*mutability);
                }
            }),
            Mutation::Insert => {
                let ((block, index), new) = (
                    slot?,
                    if self.chance(70) { vec![self.effect()?] } else { self.statements(1) },
                );
                let index: usize = index + usize::from(is_statement && self.chance(40));
                program.with_block_edited(block, |block| {
                    _ = block.statements.splice(index..index, new)
                })
            }
            Mutation::Remove => slot.map(|(block, index)| {
                program.with_block_edited(block, |block| _ = block.statements.remove(index))
            })?,
            Mutation::Move => self.moved(original, slot?)?,
            Mutation::Rebind => program.with_term_edited(position, |term| self.rebind(term)),
            Mutation::Rearm => program.with_term_edited(position, |term| {
                if let TermKind::Match(matching) = &mut term.kind {
                    self.rearm(matching);
                }
            }),
            Mutation::Relifetime => self.relifetimed(program, original.typing.body_of(term)?)?,
            Mutation::Relocate => self.relocated(program, original.typing.body_of(term)?)?,
        })
    }

    /// Relocates the variable that the term at `position` is about.
    pub(crate) fn relocated_at(
        mut self,
        original: &Original<'_>,
        position: usize,
    ) -> Option<Program> {
        let term: &Term = original.terms.get(position)?;
        self.enter(original, term);
        self.relocated(original.program, original.typing.body_of(term)?)
    }

    /// Takes on the surroundings of `term`, with the focus on the first variable that it names.
    fn enter(&mut self, original: &Original<'_>, term: &Term) {
        let program: &Program = original.program;
        let is_dropped = |name: &Name| {
            program
                .functions
                .iter()
                .any(|each| each.is_destructor() && each.owner_name() == Some(name))
        };
        self.definitions = program
            .definitions
            .iter()
            .map(|each| Defined::new(each, is_dropped(&each.name)))
            .collect();
        let body: usize = original.typing.body_of(term).unwrap_or(program.functions.len());
        self.callables = program.functions[..body]
            .iter()
            .filter(|each| !each.is_destructor())
            .map(Callable::of)
            .collect();
        let function = program.functions.get(body);
        let visible = original
            .typing
            .variables_at(term)
            .into_iter()
            .map(|each| Variable::new(each.name, each.ty, each.mutability));
        self.begin_function(
            visible.collect(),
            function.map_or(Type::UNIT, |function| Callable::of(function).result),
            2,
        );
        self.lifetimes = function.map(|function| function.lifetimes.clone()).unwrap_or_default();
        self.names_used = original
            .terms
            .iter()
            .flat_map(|each| each.patterns())
            .map(|each| each.names().len())
            .sum::<usize>()
            + 4;
        term.walk(&mut |inner| {
            let named = || {
                self.variables
                    .iter()
                    .rposition(|each| inner.place().is_some_and(|place| place.root == each.name))
            };
            self.focus = self.focus.or_else(named);
        });
    }

    fn replacement(&mut self, old: &Term, ty: &Type) -> Option<Term> {
        self.focus = None;
        let new: Term = match old.is_place() && self.chance(70) {
            true => self.place_for(Purpose::Borrow(Mutability::Immutable), &|found| found == ty)?.0,
            false => self.term(ty, Site::COERCING.deeper()),
        };
        (new != *old).then_some(new)
    }

    /// `term` inside something that has its value, or that leaves.
    fn wrapped(&mut self, term: Term, ty: &Type) -> Term {
        let is_unit: bool = *ty == Type::UNIT;
        let alone = |term: Term| {
            if is_unit { Block::new(vec![term], None) } else { Block::new(Vec::new(), Some(term)) }
        };
        match self.weighted(&[
            (3, 0),
            (2, 1),
            (when(is_unit, 2), 2),
            (when(*ty == Type::Bool, 8), 3),
        ]) {
            0 => {
                let mut block: Block = alone(term);
                block.statements.splice(0..0, self.effect());
                TermKind::Block(block).into()
            }
            1 => Term::conditional(
                self.condition(),
                alone(term),
                (!is_unit).then(|| self.later_branch(ty, Site::EXACT.deeper())),
            ),
            2 => Term::repeat(None, Some(self.condition()), alone(term)),
            _ => self.continued_lazily(term, Site::EXACT.deeper()),
        }
    }

    /// The statement elsewhere in its block, or copied into another.
    fn moved(&mut self, original: &Original<'_>, (from, index): (usize, usize)) -> Option<Program> {
        let (to, statement) = (
            if self.chance(60) { from } else { self.below(original.blocks.len()) },
            original.blocks[from].statements[index].clone(),
        );
        let moved: Program = original.program.with_block_edited(to, |block| {
            if to == from {
                block.statements.remove(index);
            }
            block.statements.insert(self.below(block.statements.len() + 1), statement);
        });
        (moved != *original.program).then_some(moved)
    }

    /// Changes how one part of a pattern binds.
    fn rebind(&mut self, term: &mut Term) {
        let Some(mut pattern) = self.pick(term.patterns_mut()) else { return };
        while !pattern.parts().is_empty() {
            let index: usize = self.below(pattern.parts().len());
            pattern = pattern.parts_mut().swap_remove(index);
        }
        let name: Name = pattern.names().pop().cloned().unwrap_or_else(|| self.fresh_name());
        *pattern = match self.below(5) {
            0 => Pattern::Wildcard,
            1 | 2 => Pattern::Borrowing(self.mutability(), name),
            _ => Pattern::Binding(self.mutability(), name),
        };
    }

    fn rearm(&mut self, matching: &mut Match) {
        let (arms, count) = (&mut matching.arms, self.variables.len());
        let (Some(index), other) = (self.pick((0..arms.len()).collect()), self.below(arms.len()))
        else {
            return;
        };
        match self.below(5) {
            0 => arms.swap(index, other),
            1 => _ = arms.remove(index),
            2 => arms[index].guard = arms[index].guard.is_none().then(|| self.guard(count)),
            3 => {
                (arms[index].pattern, arms[index].body) =
                    (arms[other].pattern.clone(), arms[other].body.clone())
            }
            _ => arms.insert(
                index,
                Arm::new(
                    arms[index].pattern.clone(),
                    Some(self.guard(count)),
                    arms[index].body.clone(),
                ),
            ),
        }
    }

    fn relifetimed(&mut self, program: &Program, body: usize) -> Option<Program> {
        let mut changed: Program = program.clone();
        let function = changed.functions.get_mut(body)?;
        let types = function.parameters.iter_mut().map(|(_, ty)| ty).chain([&mut function.result]);
        *self.pick(types.flat_map(Type::lifetimes_mut).collect())? = self.lifetime(80);
        (changed != *program).then_some(changed)
    }
}
