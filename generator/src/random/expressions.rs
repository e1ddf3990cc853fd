//! A term of a given type. Each way of making one may find that it cannot, and the next is tried.

use borrowfuzz_syntax::{Mutability, Name, Operator, Projection, Term, TermKind, Type};

use super::choices::when;
use super::definitions::Variant;
use super::places::Purpose;
use super::types::derefs_to;
use super::{Builder, Feature};

/// How many terms a function may have before they stop nesting.
const TERM_BUDGET: usize = 20;

/// From this many constructions deep, the variant with the fewest fields is built.
const VARIED_DEPTH: usize = 2;

/// A corpus may define a type that has no value.
const MAX_CONSTRUCTION_DEPTH: usize = 6;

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

    pub(super) fn exact(self) -> Site {
        Site { coerces: false, ..self }
    }
}

#[derive(Clone, Copy)]
enum Form {
    Built,
    Place,
    Coerced,
    Call,
    OptionMethod,
    Block,
    Conditional,
    Match,
    Loop,
    Labelled,
    PartOfTemporary,
}

impl Builder<'_> {
    pub(super) fn term(&mut self, ty: &Type, mut site: Site) -> Term {
        self.terms_made += 1;
        // Nesting is of interest only where there is something to borrow.
        if self.terms_made > TERM_BUDGET || (self.variables.is_empty() && self.constructing == 0) {
            site.room = 0;
        }
        let nested =
            |feature: Feature, weight: u32| when(site.room > 0, self.weight(feature, weight));
        let forms: [(u32, Form); 11] = [
            (24, Form::Built),
            (20, Form::Place),
            (
                when(
                    site.coerces && matches!(ty, Type::Reference(..)),
                    self.weight(Feature::Coercions, 9),
                ),
                Form::Coerced,
            ),
            (when(site.room > 0 && !self.callables.is_empty(), 28), Form::Call),
            (self.weight(Feature::Methods, self.weight(Feature::Options, 8)), Form::OptionMethod),
            (nested(Feature::BlockValues, 4), Form::Block),
            (nested(Feature::Branches, 3), Form::Conditional),
            (nested(Feature::Matching, 2), Form::Match),
            (nested(Feature::BlockValues, self.weight(Feature::Loops, 1)), Form::Loop),
            (nested(Feature::LabelledBlocks, 2), Form::Labelled),
            (nested(Feature::Temporaries, 3), Form::PartOfTemporary),
        ];
        let made: Option<Term> = match self.weighted(&forms) {
            Form::Built => None,
            Form::Place => self.used_place(ty, site),
            Form::Coerced => self.coerced(ty),
            Form::Call => self.call(Some(ty), site.deeper()),
            Form::OptionMethod => self.option_method(ty),
            Form::Block => Some(TermKind::Block(self.valued_block(ty, site.deeper())).into()),
            Form::Conditional => Some(self.conditional(ty, site.deeper())),
            Form::Match => self.matching(ty, site.deeper()),
            Form::Loop => Some(self.valued_loop(ty, site.deeper())),
            Form::Labelled => Some(self.labelled(ty, site.deeper())),
            Form::PartOfTemporary => {
                Some(self.part_of_temporary(ty, self.is_copy(ty), site.deeper()))
            }
        };
        made.unwrap_or_else(|| self.built(ty, site))
    }

    fn built(&mut self, ty: &Type, site: Site) -> Term {
        match ty {
            Type::Bool => self.built_condition(site),
            Type::Tuple(elements) => {
                TermKind::Tuple(elements.iter().map(|element| self.part(element, site)).collect())
                    .into()
            }
            Type::Array(element, length) if self.is_copy(element) && self.chance(25) => {
                TermKind::Repeat(Box::new(self.term(element, site)), *length).into()
            }
            Type::Array(element, length) => {
                TermKind::Array((0..*length).map(|_| self.part(element, site)).collect()).into()
            }
            Type::Box(content) => self.term(content, site).boxed(),
            Type::Reference(_, mutability, referent) => {
                self.borrowed(*mutability, referent, site).borrow(*mutability)
            }
            Type::Option(_) | Type::Defined(..) => self.construction(ty, site),
            Type::Size => TermKind::Size(self.below(2) as u32).into(),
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

    /// An element, field or argument, which may leave before the whole is made.
    pub(super) fn part(&mut self, ty: &Type, site: Site) -> Term {
        if site.coerces
            && site.room > 0
            && self.has(Feature::Jumps)
            && self.chance_with(Feature::LazyOperators, 3)
        {
            return self.jump();
        }
        self.term(ty, site)
    }

    fn construction(&mut self, ty: &Type, site: Site) -> Term {
        let mut variants: Vec<Variant> = self.variants(ty);
        let is_option: bool = matches!(ty, Type::Option(_));
        if is_option && !site.coerces {
            // Nothing would tell the type of a `None`.
            variants.remove(0);
        } else if self.constructing >= VARIED_DEPTH {
            variants.sort_by_key(|(_, fields)| fields.iter().count());
            variants.truncate(1);
        }
        let Some((constructor, fields)) =
            self.pick(variants).filter(|_| is_option || self.constructing < MAX_CONSTRUCTION_DEPTH)
        else {
            return TermKind::Panic.into();
        };
        self.constructing += usize::from(!is_option);
        let site: Site = if is_option { site } else { Site { coerces: true, ..site.deeper() } };
        let term: Term =
            Term::construct(constructor, fields.map(|_, field| self.part(field, site)));
        self.constructing -= usize::from(!is_option);
        term
    }

    fn used_place(&mut self, ty: &Type, site: Site) -> Option<Term> {
        // Where it is coerced, a `&mut` is reborrowed and not moved.
        let is_reborrowed: bool = site.coerces && matches!(ty, Type::Reference(..));
        let purpose: Purpose =
            if is_reborrowed { Purpose::Borrow(Mutability::Immutable) } else { Purpose::Use };
        self.place_for(purpose, &|found| found == ty).map(|(place, _)| place)
    }

    /// The operand of a borrow.
    pub(super) fn borrowed(&mut self, mutability: Mutability, referent: &Type, site: Site) -> Term {
        if !self.chance_with(Feature::Temporaries, 15)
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

    fn option_method(&mut self, ty: &Type) -> Option<Term> {
        let is_option_of = |content: &Type, found: &Type| matches!(found, Type::Option(held) if **held == *content);
        let (name, receiver) = match ty {
            Type::Bool => (
                "is_some",
                self.place_for(Purpose::Borrow(Mutability::Immutable), &|found| {
                    matches!(found, Type::Option(_))
                }),
            ),
            Type::Option(content)
                if let Type::Reference(_, mutability, referent) = &**content
                    && self.chance(60) =>
            {
                let name: &str =
                    if *mutability == Mutability::Mutable { "as_mut" } else { "as_ref" };
                let receiver: Option<(Term, Type)> = self
                    .place_for(Purpose::Borrow(*mutability), &|found| {
                        is_option_of(referent, found)
                    });
                (name, receiver)
            }
            Type::Option(_) => {
                ("take", self.place_for(Purpose::Borrow(Mutability::Mutable), &|found| found == ty))
            }
            _ => ("unwrap", self.place_for(Purpose::Use, &|found| is_option_of(ty, found))),
        };
        Some(TermKind::MethodCall(Name::new(name), vec![receiver?.0]).into())
    }

    /// A place of type `ty` inside or behind a temporary.
    pub(super) fn part_of_temporary(&mut self, ty: &Type, may_be_shared: bool, site: Site) -> Term {
        let behind: Mutability =
            if may_be_shared { self.mutability() } else { Mutability::Mutable };
        let is_copy: bool = self.is_copy(ty);
        let holders: [(u32, u8); 4] = [
            (if is_copy { 3 } else { 1 }, 0),
            (self.weight(Feature::Boxes, 2), 1),
            (self.weight(Feature::Tuples, 2), 2),
            (when(is_copy, self.weight(Feature::Arrays, 2)), 3),
        ];
        let holder: Type = match self.weighted(&holders) {
            0 => Type::reference(behind, ty.clone()),
            1 => Type::Box(Box::new(ty.clone())),
            2 => Type::Tuple(vec![ty.clone(), self.related_type()]),
            _ => Type::Array(Box::new(ty.clone()), 2),
        };
        let temporary: Term = self.term(&holder, site.exact());
        match holder {
            Type::Array(..) => TermKind::Index(Box::new(temporary), Box::new(self.index())).into(),
            Type::Tuple(_) => temporary.project(Projection::Field(0)),
            _ => temporary.project(Projection::Deref),
        }
    }
}
