//! Statements and blocks.

use borrowfuzz_syntax::{Block, Mutability, Name, Pattern, Place, Term, TermKind, Type};

use super::expressions::Site;
use super::places::{Purpose, Variable};
use super::{Builder, EnclosingLoop, Feature};

#[derive(Clone, Copy)]
enum Form {
    Declaration,
    Assignment,
    Use,
    Call,
    Discarded,
    Block,
    Conditional,
    Loop,
    EarlyExit,
}

fn holds_reference(ty: &Type) -> bool {
    !ty.lifetimes().is_empty()
}

impl Builder<'_> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer: usize = self.variables.len();
        let result: T = inside(self);
        self.variables.truncate(outer);
        result
    }

    /// Up to `count` statements, as far as the function's budget goes.
    pub(super) fn statements(&mut self, count: usize) -> Vec<Term> {
        let mut statements: Vec<Term> = Vec::new();
        for _ in 0..count {
            let Some(left) = self.statements_left.checked_sub(1) else { break };
            self.statements_left = left;
            self.statement(&mut statements);
        }
        statements
    }

    fn statement(&mut self, statements: &mut Vec<Term>) {
        let nested = |weight: u32| if self.statements_left > 0 { weight } else { 0 };
        let forms: [(u32, Form); 9] = [
            (
                match self.variables.len() {
                    0 | 1 => 1000,
                    2 => 60,
                    3 => 25,
                    _ => 10,
                },
                Form::Declaration,
            ),
            (32, Form::Assignment),
            (10, Form::Use),
            (if self.callables.is_empty() { 0 } else { 12 }, Form::Call),
            (self.weight(Feature::Temporaries, 3), Form::Discarded),
            (nested(6), Form::Block),
            (nested(self.weight(Feature::Branches, 12)), Form::Conditional),
            (nested(self.weight(Feature::Loops, 10)), Form::Loop),
            (
                self.weight(Feature::Jumps, if self.loops.is_empty() { 3 } else { 10 }),
                Form::EarlyExit,
            ),
        ];
        let statement: Option<Term> = match self.weighted(&forms) {
            Form::Declaration => return self.declaration(statements),
            Form::Assignment => self.assignment(),
            Form::Use => self.use_of(&|_| true),
            Form::Call => self.call(None, Site::COERCING.deeper()),
            Form::Discarded => Some(self.discarded()),
            Form::Block => Some(TermKind::Block(self.unit_block(false)).into()),
            Form::Conditional => {
                let (condition, then) = (self.condition(), self.unit_block(true));
                Some(Term::conditional(
                    condition,
                    then,
                    self.chance(45).then(|| self.unit_block(true)),
                ))
            }
            Form::Loop => Some(self.unit_loop()),
            Form::EarlyExit => {
                Some(Term::conditional(self.condition(), Block::new(vec![self.jump()], None), None))
            }
        };
        statements.extend(statement);
    }

    pub(super) fn fresh_name(&mut self) -> Name {
        self.names_used += 1;
        Name::canonical(self.names_used - 1)
    }

    pub(super) fn binding_mutability(&mut self) -> Mutability {
        if self.chance_with(Feature::Bindings, 25) {
            Mutability::Immutable
        } else {
            Mutability::Mutable
        }
    }

    fn declaration(&mut self, statements: &mut Vec<Term>) {
        let (ty, mutability) = (self.related_type(), self.binding_mutability());
        let is_annotated: bool = self.chance_with(Feature::Bindings, 30);
        let annotation: Option<Type> =
            is_annotated.then(|| self.with_lifetimes(&ty, &mut |this| this.lifetime(25)));
        let is_deferred: bool = self.chance_with(Feature::Bindings, 20);
        let shadowed: Option<Name> =
            self.pick(self.variables.iter().map(|variable| variable.name.clone()).collect());
        let name: Name = match shadowed {
            Some(name) if !is_deferred && self.chance_with(Feature::Bindings, 12) => name,
            _ => self.fresh_name(),
        };
        let value: Option<Term> =
            (!is_deferred).then(|| self.term(&ty, Site { coerces: is_annotated, ..Site::EXACT }));
        statements.push(Term::bind(Pattern::Binding(mutability, name.clone()), annotation, value));
        // Without an annotation, the first assignment has to come before any use.
        if is_deferred && !is_annotated {
            let assignment = |this: &mut Self| {
                Term::assign(Place::variable(name.clone()), this.term(&ty, Site::EXACT.deeper()))
            };
            statements.push(match self.chance_with(Feature::Branches, 50) {
                true => {
                    let (condition, then) =
                        (self.condition(), Block::new(vec![assignment(self)], None));
                    Term::conditional(
                        condition,
                        then,
                        self.chance(85).then(|| Block::new(vec![assignment(self)], None)),
                    )
                }
                false => assignment(self),
            });
        }
        self.variables.push(Variable {
            name,
            ty,
            mutability,
            is_empty: is_deferred && is_annotated,
        });
    }

    fn assignment(&mut self) -> Option<Term> {
        if self.chance_with(Feature::Temporaries, 8) {
            let ty: Type = self.related_type();
            let value: Term = self.term(&ty, Site::COERCING.deeper());
            return Some(self.part_of_temporary(&ty, false, Site::EXACT.deeper()).store(value));
        }
        let repoints: bool = self.chance(55);
        let target: Option<(Term, Type)> =
            self.place_for(Purpose::Assign, &|ty| !repoints || holds_reference(ty));
        let (target, ty) = target.or_else(|| self.place_for(Purpose::Assign, &|_| true))?;
        Some(target.store(self.term(&ty, Site::COERCING)))
    }

    fn use_of(&mut self, wanted: &dyn Fn(&Type) -> bool) -> Option<Term> {
        let (place, _) = self.place_for(Purpose::Use, wanted)?;
        Some(if self.chance(25) { TermKind::Drop(Box::new(place)).into() } else { place })
    }

    fn discarded(&mut self) -> Term {
        let ty: Type = self.related_type();
        match self.term(&ty, Site::EXACT) {
            place
                if matches!(place.kind, TermKind::Use(_) | TermKind::Project(..))
                    || self.chance(50) =>
            {
                place
            }
            value => Term::bind(Pattern::Wildcard, None, Some(value)),
        }
    }

    /// Uses of references, which keep their borrows alive up to here.
    pub(super) fn closing_uses(&mut self, most: usize) -> Vec<Term> {
        (0..self.below(most + 1)).filter_map(|_| self.use_of(&holds_reference)).collect()
    }

    fn unit_block(&mut self, may_jump: bool) -> Block {
        let count: usize = 1 + self.below(3);
        self.scoped(|this| {
            let mut statements: Vec<Term> = this.statements(count);
            if may_jump && this.chance_with(Feature::Jumps, 25) {
                statements.push(this.jump());
                // What follows a jump is never borrow checked.
                let unreachable: usize = this.chance(10).into();
                statements.extend(this.statements(unreachable));
            }
            Block::new(statements, None)
        })
    }

    fn unit_loop(&mut self) -> Term {
        let label: Option<Name> = self
            .chance_with(Feature::Jumps, 25)
            .then(|| Name::new(&format!("l{}", self.loops.len())));
        // A jump out of a condition needs a label.
        let outer: Vec<EnclosingLoop> = std::mem::take(&mut self.loops);
        let condition: Option<Term> = self.chance(55).then(|| self.condition());
        self.loops = outer;
        self.loops.push(EnclosingLoop { label: label.clone(), ty: Type::UNIT });
        let mut body: Block = self.unit_block(false);
        self.loops.pop();
        if condition.is_none() && self.chance(80) {
            let exit: Term = Term::conditional(
                TermKind::Bool(true).into(),
                Block::new(vec![TermKind::Break(None, None).into()], None),
                None,
            );
            body.statements.insert(self.below(body.statements.len() + 1), exit);
        }
        Term::repeat(label, condition, body)
    }

    pub(super) fn jump(&mut self) -> Term {
        let depth: usize = self.below(self.loops.len());
        let labelled: Option<&EnclosingLoop> =
            self.loops.get(depth).filter(|outer| outer.label.is_some());
        let target: Option<(Option<Name>, Type)> =
            labelled.or(self.loops.last()).map(|it| (it.label.clone(), it.ty.clone()));
        let value = |this: &mut Self, ty: &Type, site: Site| {
            (*ty != Type::UNIT).then(|| Box::new(this.term(ty, Site { room: 0, ..site })))
        };
        match target {
            Some((label, _)) if self.chance(35) => TermKind::Continue(label),
            Some((label, ty)) if self.chance(80) => {
                TermKind::Break(label, value(self, &ty, Site::EXACT))
            }
            _ => TermKind::Return(value(self, &self.result.clone(), Site::COERCING)),
        }
        .into()
    }
}
