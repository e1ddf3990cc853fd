//! Blocks, branches, loops and jumps.

use borrowfuzz_syntax::{Block, Mutability, Name, Term, TermKind, Type};

use super::expressions::Site;
use super::{Builder, Feature};

/// A loop or a labelled block.
#[derive(Clone)]
pub(super) struct Breakable {
    pub(super) label: Option<Name>,
    pub(super) is_loop: bool,
    /// What a `break` must give.
    pub(super) ty: Type,
}

impl Builder<'_> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer: usize = self.variables.len();
        let result: T = inside(self);
        self.variables.truncate(outer);
        result
    }

    pub(super) fn valued_block(&mut self, ty: &Type, site: Site) -> Block {
        let count: usize = self.below(3);
        self.scoped(|this| Block::new(this.statements(count), Some(this.term(ty, site))))
    }

    /// A block whose statements are simple, and so need no share of the budget.
    pub(super) fn busy_block(&mut self, ty: &Type, site: Site) -> Block {
        let effects: Vec<Term> =
            (0..1 + usize::from(self.chance(35))).filter_map(|_| self.effect()).collect();
        Block::new(effects, Some(self.term(ty, site)))
    }

    pub(super) fn unit_block(&mut self, may_jump: bool) -> Block {
        let count: usize = 1 + self.below(2) + usize::from(self.chance(25));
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

    pub(super) fn unit_conditional(&mut self) -> Term {
        let (condition, then) = self.scoped(|this| (this.test(), this.unit_block(true)));
        Term::conditional(condition, then, self.chance(45).then(|| self.unit_block(true)))
    }

    pub(super) fn conditional(&mut self, ty: &Type, site: Site) -> Term {
        let (condition, then) = self.scoped(|this| (this.test(), this.valued_block(ty, site)));
        let mut branches: [Block; 2] = [then, self.later_branch(ty, site)];
        branches.rotate_left(if matches!(condition.kind, TermKind::Matches(..)) {
            0
        } else {
            self.below(2)
        });
        let [then, otherwise] = branches;
        Term::conditional(condition, then, Some(otherwise))
    }

    /// A branch beside one that has a value of just the type `ty`.
    pub(super) fn later_branch(&mut self, ty: &Type, site: Site) -> Block {
        match ty {
            _ if self.chance_with(Feature::Jumps, 20) => Block::new(vec![self.jump()], None),
            // With nothing expected, one branch is coerced to the other.
            Type::Reference(_, Mutability::Immutable, referent)
                if self.chance_with(Feature::Coercions, 15) =>
            {
                self.valued_block(
                    &Type::reference(Mutability::Mutable, (**referent).clone()),
                    site.exact(),
                )
            }
            _ => self.valued_block(ty, site),
        }
    }

    fn breakable<T>(&mut self, frame: Breakable, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.breakables.push(frame);
        let result: T = inside(self);
        self.breakables.pop();
        result
    }

    fn label(&self) -> Name {
        Name::new(&format!("l{}", self.breakables.len()))
    }

    pub(super) fn valued_loop(&mut self, ty: &Type, site: Site) -> Term {
        let body: Block =
            self.breakable(Breakable { label: None, is_loop: true, ty: ty.clone() }, |this| {
                this.scoped(|this| {
                    let mut statements: Vec<Term> = this.statements(2);
                    statements.push(TermKind::Break(None, this.carried(ty, site.exact())).into());
                    Block::new(statements, None)
                })
            });
        Term::repeat(None, None, body)
    }

    pub(super) fn labelled(&mut self, ty: &Type, site: Site) -> Term {
        let label: Name = self.label();
        let block: Block = self.breakable(
            Breakable { label: Some(label.clone()), is_loop: false, ty: ty.clone() },
            |this| {
                this.scoped(|this| {
                    let mut statements: Vec<Term> = this.statements(1);
                    let (condition, exit) = (
                        this.condition(),
                        TermKind::Break(Some(label.clone()), this.carried(ty, site.exact())),
                    );
                    statements.push(Term::conditional(
                        condition,
                        Block::new(vec![exit.into()], None),
                        None,
                    ));
                    statements.extend(this.statements(1));
                    Block::new(statements, (*ty != Type::UNIT).then(|| this.term(ty, site.exact())))
                })
            },
        );
        TermKind::Labelled(label, block).into()
    }

    pub(super) fn unit_loop(&mut self) -> Term {
        let label: Option<Name> = self.chance_with(Feature::Jumps, 25).then(|| self.label());
        let (condition, mut body) = self.scoped(|this| {
            // A jump out of a condition needs a label.
            let outer: Vec<Breakable> = std::mem::take(&mut this.breakables);
            let condition: Option<Term> = this.chance(55).then(|| this.test());
            this.breakables = outer;
            (
                condition,
                this.breakable(
                    Breakable { label: label.clone(), is_loop: true, ty: Type::UNIT },
                    |this| this.unit_block(false),
                ),
            )
        });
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

    /// The value of a jump. A jump inside it would settle its target's type from within.
    fn carried(&mut self, ty: &Type, site: Site) -> Option<Box<Term>> {
        (*ty != Type::UNIT).then(|| Box::new(self.term(ty, Site { room: 0, ..site })))
    }

    pub(super) fn jump(&mut self) -> Term {
        let depth: usize = self.below(self.breakables.len());
        match self
            .breakables
            .get(depth)
            .filter(|outer| outer.label.is_some())
            .or(self.breakables.last())
            .cloned()
        {
            Some(target) if target.is_loop && self.chance(35) => TermKind::Continue(target.label),
            Some(target) if self.chance(80) => {
                TermKind::Break(target.label, self.carried(&target.ty, Site::EXACT))
            }
            _ => TermKind::Return(self.carried(&self.result.clone(), Site::COERCING)),
        }
        .into()
    }
}
