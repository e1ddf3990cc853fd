//! The variables in scope, and the places reached from them.

use borrowfuzz_syntax::{Mutability, Name, Projection, Term, TermKind, Type};
use smallvec::SmallVec;

use super::expressions::Site;
use super::{Builder, Feature};

/// How often a choice ignores what it knows to be an error, so that those errors are tested too.
const CARELESS_PERCENT: usize = 2;
const FOCUSED_PERCENT: usize = 60;
const MAX_STEPS: usize = 4;

pub(super) struct Variable {
    pub(super) name: Name,
    pub(super) ty: Type,
    pub(super) mutability: Mutability,
    /// A guess, which takes no account of control flow.
    pub(super) is_empty: bool,
    /// It is a binding as a guard sees it.
    pub(super) is_frozen: bool,
}

impl Variable {
    pub(super) fn new(name: Name, ty: Type, mutability: Mutability) -> Variable {
        Variable { name, ty, mutability, is_empty: false, is_frozen: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Deref,
    /// Of a tuple, or of the definition at this index.
    Field(u8, Option<u8>),
    Index,
}

/// What may be done to a place.
#[derive(Clone, Copy)]
pub(super) struct Rights {
    pub(super) may_write: bool,
    pub(super) may_move: bool,
    /// It is behind a shared reference.
    pub(super) is_frozen: bool,
}

impl Rights {
    pub(super) const ALL: Rights = Rights { may_write: true, may_move: true, is_frozen: false };

    pub(super) fn behind(self, mutability: Mutability) -> Rights {
        let is_frozen: bool = self.is_frozen || mutability == Mutability::Immutable;
        Rights { may_write: !is_frozen, may_move: false, is_frozen }
    }

    pub(super) fn pinned_if(self, is_pinned: bool) -> Rights {
        Rights { may_move: self.may_move && !is_pinned, ..self }
    }
}

pub(super) struct Reachable<T> {
    pub(super) variable: usize,
    pub(super) path: SmallVec<[Step; MAX_STEPS]>,
    pub(super) ty: T,
    pub(super) rights: Rights,
    pub(super) is_empty: bool,
}

/// What a place is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Borrow(Mutability),
    Use,
    Assign,
}

impl Builder<'_> {
    fn collect<'t>(
        &'t self,
        place: Reachable<&'t Type>,
        wanted: &dyn Fn(&Reachable<&Type>) -> bool,
        found: &mut Vec<Reachable<&'t Type>>,
    ) {
        let mut descend = |step: Step, ty: &'t Type, rights: Rights| {
            if place.path.len() < MAX_STEPS {
                self.collect(
                    Reachable {
                        path: place.path.iter().copied().chain([step]).collect(),
                        ty,
                        rights,
                        ..place
                    },
                    wanted,
                    found,
                );
            }
        };
        match place.ty {
            Type::Tuple(elements) => (0..=u8::MAX)
                .zip(elements)
                .for_each(|(index, ty)| descend(Step::Field(index, None), ty, place.rights)),
            Type::Box(content) => descend(Step::Deref, content, place.rights),
            Type::Reference(_, mutability, referent) => {
                descend(Step::Deref, referent, place.rights.behind(*mutability))
            }
            Type::Array(element, _) => descend(Step::Index, element, place.rights.pinned_if(true)),
            Type::Defined(..) => {
                let structs = (0..=u8::MAX)
                    .zip(&self.definitions)
                    .filter(|(_, each)| each.ty == *place.ty && each.definition.is_struct());
                for (owner, defined) in structs {
                    let (fields, rights) = (
                        defined.definition.variants[0].1.iter(),
                        place.rights.pinned_if(defined.has_destructor),
                    );
                    (0..=u8::MAX).zip(fields).for_each(|(index, ty)| {
                        descend(Step::Field(index, Some(owner)), ty, rights)
                    });
                }
            }
            _ => {}
        }
        if wanted(&place) {
            found.push(place);
        }
    }

    /// One of the places that pass `wanted`, given the builder.
    fn choose_place(
        &mut self,
        wanted: &dyn Fn(&Self, &Reachable<&Type>) -> bool,
    ) -> Option<Reachable<Type>> {
        let (draw, focus) = (self.below(256), self.focus.filter(|_| self.chance(FOCUSED_PERCENT)));
        let mut found: Vec<Reachable<&Type>> = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            if self.variables[index + 1..].iter().all(|later| later.name != variable.name) {
                let owned: Rights =
                    Rights { may_write: variable.mutability == Mutability::Mutable, ..Rights::ALL };
                let rights: Rights =
                    if variable.is_frozen { owned.behind(Mutability::Immutable) } else { owned };
                let whole = Reachable {
                    variable: index,
                    path: SmallVec::new(),
                    ty: &variable.ty,
                    rights,
                    is_empty: variable.is_empty,
                };
                self.collect(whole, &|place| wanted(self, place), &mut found);
            }
        }
        if found.iter().any(|place| Some(place.variable) == focus) {
            found.retain(|place| Some(place.variable) == focus);
        }
        let Reachable { variable, path, ty, rights, is_empty } =
            (!found.is_empty()).then(|| found.swap_remove(draw * found.len() / 256))?;
        Some(Reachable { variable, path, ty: ty.clone(), rights, is_empty })
    }

    pub(super) fn place_where(
        &mut self,
        wanted: &dyn Fn(&Reachable<&Type>) -> bool,
    ) -> Option<Reachable<Type>> {
        self.choose_place(&|_, place| wanted(place))
    }

    fn suits(&self, place: &Reachable<&Type>, purpose: Purpose) -> bool {
        match purpose {
            Purpose::Borrow(Mutability::Immutable) => !place.is_empty,
            Purpose::Borrow(Mutability::Mutable) => !place.is_empty && place.rights.may_write,
            Purpose::Use => !place.is_empty && (place.rights.may_move || self.is_copy(place.ty)),
            Purpose::Assign if place.is_empty => place.path.is_empty(),
            Purpose::Assign => place.rights.may_write,
        }
    }

    pub(super) fn is_careless(&mut self) -> bool {
        self.chance(CARELESS_PERCENT)
    }

    /// A place that suits `purpose` and whose type is `wanted`, as a term, with that type.
    pub(super) fn place_for(
        &mut self,
        purpose: Purpose,
        wanted: &dyn Fn(&Type) -> bool,
    ) -> Option<(Term, Type)> {
        let is_careless: bool = self.is_careless();
        let found: Reachable<Type> = self.choose_place(&|this, place| {
            wanted(place.ty) && (is_careless || this.suits(place, purpose))
        })?;
        match purpose {
            // After a partial move the variable stays on offer, for its other parts' sake.
            _ if !found.path.is_empty() => {}
            Purpose::Use if !self.is_copy(&found.ty) => {
                self.variables[found.variable].is_empty = true
            }
            Purpose::Assign => self.variables[found.variable].is_empty = false,
            _ => {}
        }
        Some((self.written(&found), found.ty))
    }

    pub(super) fn written(&mut self, place: &Reachable<Type>) -> Term {
        // A field or an element is found behind pointers without their being dereferenced.
        let is_terse: bool = self.chance(60);
        let explicit_from: usize =
            place.path.iter().rposition(|step| is_terse && *step != Step::Deref).unwrap_or(0);
        let mut term: Term = Term::variable(self.variables[place.variable].name.clone());
        for (position, step) in place.path.iter().enumerate() {
            term = match *step {
                Step::Deref if position < explicit_from => term,
                Step::Deref => term.project(Projection::Deref),
                Step::Index => TermKind::Index(Box::new(term), Box::new(self.index())).into(),
                Step::Field(index, owner) => {
                    let fields = owner.map(|owner| {
                        &self.definitions[usize::from(owner)].definition.variants[0].1
                    });
                    match fields.and_then(|fields| fields.name(index.into())) {
                        Some(name) => TermKind::Member(Box::new(term), name.clone()).into(),
                        None => term.project(Projection::Field(index.into())),
                    }
                }
            };
        }
        term
    }

    /// Mostly a literal, and now and then one with side effects.
    pub(super) fn index(&mut self) -> Term {
        if self.statements_left > 0 && self.chance_with(Feature::BlockValues, 15) {
            return TermKind::Block(
                self.valued_block(&Type::Size, Site { room: 0, ..Site::EXACT }),
            )
            .into();
        }
        TermKind::Int(self.below(2) as i32).into()
    }

    /// Runs `inside` with a preference for the places of `variable`.
    pub(super) fn focused<T>(
        &mut self,
        variable: Option<usize>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer: Option<usize> = std::mem::replace(&mut self.focus, variable);
        let result: T = inside(self);
        self.focus = outer;
        result
    }
}
