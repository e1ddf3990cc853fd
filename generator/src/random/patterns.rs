//! A pattern for a given type.

use borrowfuzz_syntax::{Fields, Mutability, Name, Pattern, Type};

use super::choices::when;
use super::definitions::Variant;
use super::places::{Rights, Variable};
use super::{Builder, Feature};

/// The part of a scrutinee that a pattern is for.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) rights: Rights,
    /// How a plain name binds here.
    pub(super) borrows: Option<Mutability>,
    pub(super) may_fail: bool,
    pub(super) room: usize,
}

impl Slot {
    pub(super) fn whole(rights: Rights, may_fail: bool) -> Slot {
        Slot { rights, borrows: None, may_fail, room: 3 }
    }

    fn deeper(self) -> Slot {
        Slot { room: self.room.saturating_sub(1), ..self }
    }

    /// Behind a reference that the pattern does not mention.
    pub(super) fn through(self, mutability: Mutability) -> Slot {
        Slot {
            rights: self.rights.behind(mutability),
            borrows: Some(self.borrows.map_or(mutability, |outer| outer.min(mutability))),
            ..self
        }
    }
}

/// What a pattern binds.
#[derive(Default)]
pub(super) struct Bound {
    pub(super) variables: Vec<Variable>,
    pub(super) moves: bool,
}

#[derive(Clone, Copy)]
enum Form {
    Wildcard,
    Binding,
    Structure,
    At,
    Or,
}

impl Builder<'_> {
    pub(super) fn pattern(&mut self, ty: &Type, slot: Slot, bound: &mut Bound) -> Pattern {
        let has_structure: bool = slot.room > 0 && self.has_structure(ty, slot.may_fail);
        let compound =
            |weight: u32| when(has_structure, self.weight(Feature::CompoundPatterns, weight));
        let forms: [(u32, Form); 5] = [
            (5, Form::Wildcard),
            (8, Form::Binding),
            (when(has_structure, if slot.room == 3 { 36 } else { 10 }), Form::Structure),
            (compound(3), Form::At),
            (compound(6), Form::Or),
        ];
        match self.weighted(&forms) {
            Form::Wildcard => Pattern::Wildcard,
            Form::Binding => self.binding(ty, slot, bound),
            Form::Structure => self.structure(ty, slot, bound),
            Form::At => {
                // Only shared borrows and copies can be on both sides.
                let shared: Slot =
                    Slot { rights: slot.rights.behind(Mutability::Immutable), ..slot.deeper() };
                Pattern::At(Box::new([
                    self.binding(ty, shared, bound),
                    self.structure(ty, shared, bound),
                ]))
            }
            Form::Or => self.alternatives(ty, slot, bound),
        }
    }

    /// Whether a pattern can say more about a value than that it is there.
    pub(super) fn has_structure(&self, ty: &Type, may_fail: bool) -> bool {
        match ty {
            Type::Reference(..) | Type::Array(..) => true,
            Type::Tuple(elements) => !elements.is_empty(),
            Type::Defined(..) => {
                may_fail || self.defined(ty).is_some_and(|it| it.definition.variants.len() == 1)
            }
            Type::Box(_) => false,
            _ => may_fail,
        }
    }

    fn binding(&mut self, ty: &Type, slot: Slot, bound: &mut Bound) -> Pattern {
        let (name, is_careless) = (self.fresh_name(), self.is_careless());
        let may_take: bool = self.is_copy(ty) || slot.rights.may_move || is_careless;
        let (pattern, borrows, mutability) = match slot.borrows {
            Some(_) => (
                Pattern::Binding(Mutability::Immutable, name.clone()),
                slot.borrows,
                Mutability::Immutable,
            ),
            None if may_take && self.chance(45) => {
                let mutability: Mutability = self.mutability();
                bound.moves |= !self.is_copy(ty);
                (Pattern::Binding(mutability, name.clone()), None, mutability)
            }
            None => {
                let borrows: Mutability = if slot.rights.may_write || is_careless {
                    self.mutability()
                } else {
                    Mutability::Immutable
                };
                (Pattern::Borrowing(borrows, name.clone()), Some(borrows), Mutability::Immutable)
            }
        };
        bound.variables.push(Variable::new(
            name,
            borrows.map_or(ty.clone(), |borrows| Type::reference(borrows, ty.clone())),
            mutability,
        ));
        pattern
    }

    fn structure(&mut self, ty: &Type, slot: Slot, bound: &mut Bound) -> Pattern {
        match ty {
            Type::Reference(_, mutability, referent) => {
                let shows_structure: bool = self.has_structure(referent, slot.may_fail)
                    && !matches!(**referent, Type::Reference(..));
                if slot.borrows.is_none() && (!shows_structure || self.chance(25)) {
                    let inner: Slot =
                        Slot { rights: slot.rights.behind(*mutability), ..slot.deeper() };
                    Pattern::Reference(*mutability, Box::new(self.pattern(referent, inner, bound)))
                } else if self.has_structure(referent, slot.may_fail) {
                    self.structure(referent, slot.through(*mutability), bound)
                } else {
                    Pattern::Wildcard
                }
            }
            Type::Tuple(elements) => Pattern::Tuple(self.sequence(elements.iter(), slot, bound)),
            Type::Array(element, length) => {
                Pattern::Array(self.sequence((0..*length).map(|_| &**element), slot, bound))
            }
            Type::Bool => Pattern::Bool(self.chance(50)),
            Type::Int | Type::Size => Pattern::Int(self.below(3) as i32),
            _ => match self.pick(self.variants(ty)) {
                Some(variant) => self.variant_pattern(ty, &variant, slot, bound),
                None => Pattern::Wildcard,
            },
        }
    }

    pub(super) fn variant_pattern(
        &mut self,
        ty: &Type,
        (constructor, fields): &Variant,
        mut slot: Slot,
        bound: &mut Bound,
    ) -> Pattern {
        slot.rights =
            slot.rights.pinned_if(self.defined(ty).is_some_and(|defined| defined.has_destructor));
        let parts: Fields<Pattern> = match fields {
            Fields::Positional(types) => {
                Fields::Positional(self.sequence(types.iter(), slot, bound))
            }
            _ => match fields.map(|_, field| self.pattern(field, slot.deeper(), bound)) {
                Fields::Named(mut parts)
                    if parts.iter().any(|(_, part)| *part == Pattern::Wildcard)
                        && self.chance(50) =>
                {
                    parts.retain(|(_, part)| *part != Pattern::Wildcard);
                    parts.push((Name::new(".."), Pattern::Rest));
                    Fields::Named(parts)
                }
                parts => parts,
            },
        };
        Pattern::construct(constructor.clone(), parts)
    }

    fn sequence<'t>(
        &mut self,
        types: impl Iterator<Item = &'t Type>,
        slot: Slot,
        bound: &mut Bound,
    ) -> Vec<Pattern> {
        let mut parts: Vec<Pattern> =
            types.map(|ty| self.pattern(ty, slot.deeper(), bound)).collect();
        if let Some(unnamed) =
            parts.iter_mut().find(|part| **part == Pattern::Wildcard).filter(|_| self.chance(15))
        {
            *unnamed = Pattern::Rest;
        }
        parts
    }

    /// The second alternative is drawn again until it binds just what the first does.
    fn alternatives(&mut self, ty: &Type, slot: Slot, bound: &mut Bound) -> Pattern {
        const ATTEMPTS: usize = 6;
        let (names_before, earlier) = (self.names_used, bound.variables.len());
        let first: Pattern = self.structure(ty, slot, bound);
        let names_after: usize = self.names_used;
        let second: Option<Pattern> = (0..ATTEMPTS).find_map(|_| {
            self.names_used = names_before;
            let mut other: Bound = Bound::default();
            let second: Pattern = self.structure(ty, slot, &mut other);
            let outline = |variables: &[Variable]| {
                variables
                    .iter()
                    .map(|each| (each.name.clone(), each.ty.clone(), each.mutability))
                    .collect::<Vec<_>>()
            };
            let is_alike: bool = outline(&other.variables) == outline(&bound.variables[earlier..])
                && bindings(&second) == bindings(&first);
            (is_alike && second != first).then_some(second)
        });
        self.names_used = names_after;
        match second {
            Some(second) => Pattern::Or(vec![first, second]),
            None => first,
        }
    }
}

fn bindings(pattern: &Pattern) -> Vec<&Pattern> {
    let mut found: Vec<&Pattern> = Vec::new();
    pattern.walk(&mut |part| {
        if matches!(part, Pattern::Binding(..) | Pattern::Borrowing(..)) && !found.contains(&part) {
            found.push(part);
        }
    });
    found
}
