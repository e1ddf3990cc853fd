//! `match`, `if let`, `while let` and destructuring `let`.

use borrowfuzz_syntax::{Arm, Block, Pattern, Term, TermKind, Type};

use super::definitions::Variant;
use super::expressions::Site;
use super::patterns::{Bound, Slot};
use super::places::{Reachable, Rights};
use super::types::pointee;
use super::{Builder, Feature};

/// A pattern need not read its scrutinee, so it is worth trying on one that is not all there.
const EMPTY_SCRUTINEE_PERCENT: usize = 12;

struct Scrutinee {
    term: Term,
    ty: Type,
    rights: Rights,
    /// The variable that it is in or behind, and whether it is the whole of that.
    root: Option<(usize, bool)>,
}

fn is_enum_like(ty: &Type) -> bool {
    matches!(ty, Type::Option(_) | Type::Defined(..))
        || matches!(ty, Type::Reference(..)) && pointee(ty).is_some_and(is_enum_like)
}

impl Builder<'_> {
    fn scrutinee(&mut self, room: usize) -> Option<Scrutinee> {
        if room > 0 && self.chance(if self.has(Feature::Temporaries) { 25 } else { 8 }) {
            let ty: Type = self.related_type();
            let term: Term = self.term(&ty, Site { room: room - 1, ..Site::EXACT });
            return Some(Scrutinee { term, ty, rights: Rights::ALL, root: None });
        }
        let (is_any, may_be_empty) = (self.chance(20), self.chance(EMPTY_SCRUTINEE_PERCENT));
        let suits = |place: &Reachable<&Type>| {
            (is_any || is_enum_like(place.ty)) && may_be_empty == place.is_empty
        };
        // The longer the path, the more there is that a guard or an arm could disturb.
        let draws = (0..2).filter_map(|_| self.place_where(&suits));
        let found: Reachable<Type> = draws
            .max_by_key(|place| place.path.len())
            .or_else(|| self.place_where(&|place| !place.is_empty))?;
        Some(Scrutinee {
            term: self.written(&found),
            root: Some((found.variable, found.path.is_empty())),
            rights: found.rights,
            ty: found.ty,
        })
    }

    /// Brings what a pattern binds into scope.
    fn bind(&mut self, bound: Bound, scrutinee: &Scrutinee) {
        if let Some((variable, true)) = scrutinee.root {
            self.variables[variable].is_empty |= bound.moves;
        }
        self.variables.extend(bound.variables);
    }

    /// The condition of an `if` or `while`. It leaves its bindings in scope.
    pub(super) fn test(&mut self) -> Term {
        let Some(scrutinee) =
            self.chance_with(Feature::Matching, 50).then(|| self.scrutinee(1)).flatten()
        else {
            return self.condition();
        };
        let mut bound: Bound = Bound::default();
        let pattern: Pattern =
            self.pattern(&scrutinee.ty, Slot::whole(scrutinee.rights, true), &mut bound);
        self.bind(bound, &scrutinee);
        TermKind::Matches(Box::new(pattern), Box::new(scrutinee.term)).into()
    }

    /// A pattern that names a place and does nothing to it, whatever state that is in.
    pub(super) fn mention(&mut self) -> Option<Term> {
        let found: Reachable<Type> =
            self.place_where(&|place| place.is_empty).or_else(|| self.place_where(&|_| true))?;
        let place: Term = self.written(&found);
        Some(match self.chance(50) {
            true => Term::bind(Pattern::Wildcard, None, Some(place)),
            false => Term::matching(
                place,
                vec![Arm::new(Pattern::Wildcard, None, TermKind::Block(Block::default()).into())],
            ),
        })
    }

    pub(super) fn destructuring(&mut self) -> Option<Term> {
        let (scrutinee, mut bound) = (self.scrutinee(2)?, Bound::default());
        let pattern: Pattern =
            self.pattern(&scrutinee.ty, Slot::whole(scrutinee.rights, false), &mut bound);
        let annotation: Option<Type> =
            self.chance_with(Feature::Bindings, 30).then(|| self.annotation(&scrutinee.ty, true).0);
        self.bind(bound, &scrutinee);
        Some(Term::bind(pattern, annotation, Some(scrutinee.term)))
    }

    /// Some arms that may fail, among one for each variant or before one that takes everything.
    pub(super) fn matching(&mut self, ty: &Type, site: Site) -> Option<Term> {
        let scrutinee: Scrutinee = self.scrutinee(site.room)?;
        let (mut matched, mut slot) = (&scrutinee.ty, Slot::whole(scrutinee.rights, false));
        while let Type::Reference(_, mutability, referent) = matched {
            (matched, slot) = (referent, slot.through(*mutability));
        }
        let mut variants: Vec<Variant> = self.variants(matched);
        let first: usize = self.below(variants.len());
        variants.rotate_left(first);
        let mut plan: Vec<(Option<&Variant>, bool)> = match variants.len() > 1 && self.chance(65) {
            true => variants.iter().map(|variant| (Some(variant), false)).collect(),
            false => vec![(None, false)],
        };
        for _ in 0..self.below(2) + usize::from(self.chance_with(Feature::Guards, 70)) {
            let before: usize = self.below(plan.len());
            plan.insert(before, (plan[before].0.filter(|_| self.chance(70)), true));
        }
        let focus: Option<usize> = scrutinee.root.map(|(variable, _)| variable);
        let mut arms: Vec<Arm> = Vec::new();
        for (variant, may_fail) in plan {
            let mut bound: Bound = Bound::default();
            let pattern: Pattern = match variant {
                Some(variant) => {
                    self.variant_pattern(matched, variant, Slot { may_fail, ..slot }, &mut bound)
                }
                None => {
                    self.pattern(&scrutinee.ty, Slot::whole(scrutinee.rights, may_fail), &mut bound)
                }
            };
            let is_guarded: bool = may_fail && self.chance_with(Feature::Guards, 80);
            arms.push(self.scoped(|this| {
                let first: usize = this.variables.len();
                this.variables.append(&mut bound.variables);
                let guard: Option<Term> =
                    is_guarded.then(|| this.focused(focus, |this| this.guard(first)));
                this.bind(bound, &scrutinee);
                Arm::new(pattern, guard, this.arm_body(ty, site, arms.is_empty()))
            }));
        }
        Some(Term::matching(scrutinee.term, arms))
    }

    /// The variables from `first` on are the arm's own.
    pub(super) fn guard(&mut self, first: usize) -> Term {
        self.variables[first..].iter_mut().for_each(|binding| binding.is_frozen = true);
        let guard: Term = self.busy_condition(Site::EXACT.deeper());
        self.variables[first..].iter_mut().for_each(|binding| binding.is_frozen = false);
        guard
    }

    fn arm_body(&mut self, ty: &Type, site: Site, is_first: bool) -> Term {
        let block: Block = match ty {
            _ if *ty == Type::UNIT && self.chance(35) => Block::default(),
            _ if *ty == Type::UNIT => {
                let first: Option<Term> = self.chance(30).then(|| self.effect()).flatten();
                let mut block: Block = self.unit_block(true);
                block.statements.splice(0..0, first);
                block
            }
            _ if !is_first && self.chance(30) => self.later_branch(ty, site),
            _ => return self.term(ty, site),
        };
        TermKind::Block(block).into()
    }
}
