//! A term of a given type. Each way of making one may find that it cannot, and the next is tried.

use borrowfuzz_syntax::{Block, Mutability, Operator, Projection, Term, TermKind, Type};

use super::places::{Purpose, derefs_to};
use super::types::{is_copy, reference};
use super::{Builder, EnclosingLoop, Feature};

/// Where a term goes.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// Rust knows the type that is expected, and coerces to it.
    pub(super) coerces: bool,
    /// How many more levels of blocks, branches and calls there may be.
    pub(super) room: usize,
}

impl Site {
    pub(super) const COERCING: Site = Site { coerces: true, room: 2 };
    pub(super) const EXACT: Site = Site { coerces: false, room: 2 };

    pub(super) fn deeper(self) -> Site {
        Site { room: self.room.saturating_sub(1), ..self }
    }

    fn exact(self) -> Site {
        Site { coerces: false, ..self }
    }
}

#[derive(Clone, Copy)]
enum Form {
    Built,
    Place,
    Coerced,
    Call,
    Block,
    Conditional,
    Loop,
    PartOfTemporary,
}

impl Builder<'_> {
    pub(super) fn term(&mut self, ty: &Type, site: Site) -> Term {
        let is_reference: bool = matches!(ty, Type::Reference(..));
        let nested = |weight: u32| if site.room > 0 { weight } else { 0 };
        let forms: [(u32, Form); 8] = [
            (20, Form::Built),
            (16, Form::Place),
            (
                if site.coerces && is_reference { self.weight(Feature::Coercions, 8) } else { 0 },
                Form::Coerced,
            ),
            (nested(if self.callables.is_empty() { 0 } else { 24 }), Form::Call),
            (nested(self.weight(Feature::BlockValues, 4)), Form::Block),
            (nested(self.weight(Feature::Branches, 3)), Form::Conditional),
            (nested(self.weight(Feature::BlockValues, self.weight(Feature::Loops, 1))), Form::Loop),
            (nested(self.weight(Feature::Temporaries, 3)), Form::PartOfTemporary),
        ];
        let made: Option<Term> = match self.weighted(&forms) {
            Form::Built => None,
            Form::Place => self.used_place(ty, site),
            Form::Coerced => self.coerced(ty),
            Form::Call => self.call(Some(ty), site.deeper()),
            Form::Block => Some(TermKind::Block(self.valued_block(ty, site.deeper())).into()),
            Form::Conditional => Some(self.conditional(ty, site.deeper())),
            Form::Loop => Some(self.valued_loop(ty, site.deeper())),
            Form::PartOfTemporary => Some(self.part_of_temporary(ty, is_copy(ty), site.deeper())),
        };
        made.unwrap_or_else(|| self.built(ty, site))
    }

    fn built(&mut self, ty: &Type, site: Site) -> Term {
        match ty {
            Type::Bool => self.comparison(site),
            Type::Tuple(elements) => {
                TermKind::Tuple(elements.iter().map(|element| self.term(element, site)).collect())
                    .into()
            }
            Type::Box(content) => self.term(content, site).boxed(),
            Type::Reference(_, mutability, referent) => {
                self.borrowed(*mutability, referent, site).borrow(*mutability)
            }
            _ if site.room > 0 && self.chance_with(Feature::Comparisons, 12) => {
                let operator: Operator =
                    self.weighted(&[(2, Operator::Add), (1, Operator::Subtract)]);
                Term::binary(
                    operator,
                    self.term(ty, site.deeper().exact()),
                    self.term(ty, site.deeper().exact()),
                )
            }
            _ => TermKind::Int(self.below(3) as i32).into(),
        }
    }

    fn used_place(&mut self, ty: &Type, site: Site) -> Option<Term> {
        // Where it is coerced, a `&mut` is reborrowed and not moved.
        let is_reborrowed: bool = site.coerces && matches!(ty, Type::Reference(..));
        let purpose: Purpose =
            if is_reborrowed { Purpose::Borrow(Mutability::Immutable) } else { Purpose::Use };
        self.place_for(purpose, &|found| found == ty).map(|(place, _)| place)
    }

    /// The operand of a borrow.
    fn borrowed(&mut self, mutability: Mutability, referent: &Type, site: Site) -> Term {
        if !self.chance_with(Feature::Temporaries, 18)
            && let Some((place, _)) =
                self.place_for(Purpose::Borrow(mutability), &|found| found == referent)
        {
            return place;
        }
        match site.room > 0 && self.chance_with(Feature::Temporaries, 30) {
            true => {
                self.part_of_temporary(referent, mutability == Mutability::Immutable, site.deeper())
            }
            false => self.term(referent, site.deeper().exact()),
        }
    }

    /// A reference of another type that Rust converts to `ty`.
    fn coerced(&mut self, ty: &Type) -> Option<Term> {
        let Type::Reference(_, wanted, referent) = ty else { return None };
        if self.chance(50) {
            let converts = |found: &Type| matches!(found, Type::Reference(_, has, inner) if has >= wanted && derefs_to(inner, referent));
            return self
                .place_for(Purpose::Borrow(Mutability::Immutable), &converts)
                .map(|(place, _)| place);
        }
        let mutability: Mutability = if self.chance(25) { Mutability::Mutable } else { *wanted };
        let (place, _) =
            self.place_for(Purpose::Borrow(mutability), &|found| derefs_to(found, referent))?;
        Some(place.borrow(mutability))
    }

    /// A place of type `ty` inside or behind a temporary.
    pub(super) fn part_of_temporary(&mut self, ty: &Type, may_be_shared: bool, site: Site) -> Term {
        let behind: Mutability =
            if may_be_shared { self.mutability() } else { Mutability::Mutable };
        let holders: [(u32, u8); 3] = [
            (if is_copy(ty) { 3 } else { 1 }, 0),
            (self.weight(Feature::Boxes, 2), 1),
            (self.weight(Feature::Tuples, 2), 2),
        ];
        let (holder, projection) = match self.weighted(&holders) {
            0 => (reference(behind, ty.clone()), Projection::Deref),
            1 => (Type::Box(Box::new(ty.clone())), Projection::Deref),
            _ => (Type::Tuple(vec![ty.clone(), self.related_type()]), Projection::Field(0)),
        };
        self.term(&holder, site.exact()).project(projection)
    }

    pub(super) fn condition(&mut self) -> Term {
        match self.place_for(Purpose::Use, &|found| *found == Type::Bool) {
            Some((flag, _)) if self.chance(75) => flag,
            _ => self.comparison(Site::EXACT.deeper()),
        }
    }

    fn comparison(&mut self, site: Site) -> Term {
        if site.room == 0 || !self.chance_with(Feature::Comparisons, 85) {
            return TermKind::Bool(self.chance(50)).into();
        }
        let site: Site = site.deeper().exact();
        match self.weighted(&[
            (10, Some(Operator::Less)),
            (5, Some(Operator::Equal)),
            (2, Some(Operator::NotEqual)),
            (1, None),
        ]) {
            None => TermKind::Not(Box::new(self.term(&Type::Bool, site))).into(),
            Some(operator) => {
                let ty: Type = if operator.is_equality() { self.related_type() } else { Type::Int };
                Term::binary(
                    operator,
                    self.borrowed(Mutability::Immutable, &ty, site),
                    self.borrowed(Mutability::Immutable, &ty, site),
                )
            }
        }
    }

    fn valued_block(&mut self, ty: &Type, site: Site) -> Block {
        let count: usize = self.below(3);
        self.scoped(|this| Block::new(this.statements(count), Some(this.term(ty, site))))
    }

    fn conditional(&mut self, ty: &Type, site: Site) -> Term {
        let condition: Term = self.condition();
        let mut branches: [Block; 2] = [self.valued_block(ty, site), Block::default()];
        branches[1] = match ty {
            _ if self.chance_with(Feature::Jumps, 20) => Block::new(vec![self.jump()], None),
            // With nothing expected, one branch is coerced to the other.
            Type::Reference(_, Mutability::Immutable, referent)
                if self.chance_with(Feature::Coercions, 15) =>
            {
                self.valued_block(
                    &reference(Mutability::Mutable, (**referent).clone()),
                    site.exact(),
                )
            }
            _ => self.valued_block(ty, site),
        };
        branches.rotate_left(self.below(2));
        let [then, otherwise] = branches;
        Term::conditional(condition, then, Some(otherwise))
    }

    fn valued_loop(&mut self, ty: &Type, site: Site) -> Term {
        self.loops.push(EnclosingLoop { label: None, ty: ty.clone() });
        let body: Block = self.scoped(|this| {
            let mut statements: Vec<Term> = this.statements(2);
            // A jump inside the value would settle the loop's type from within.
            let value: Term = this.term(ty, Site { room: 0, ..site.exact() });
            statements.push(TermKind::Break(None, Some(Box::new(value))).into());
            Block::new(statements, None)
        });
        self.loops.pop();
        Term::repeat(None, None, body)
    }
}
