//! The statements that a space offers (section 5.2.1).

use borrowfuzz_syntax::{Mutability, Name, Place, Term, TermKind};

use super::SpaceSpec;

/// A statement, with what it does to the program around it.
pub(super) struct Statement {
    pub(super) term: Term,
    /// It declares the next name in order.
    pub(super) declares_next: bool,
    /// It makes the paper's fuzzing skip the program.
    pub(super) is_ignored: bool,
}

/// What statements are made of. It starts as the core's, and each extension adds to it.
pub(super) struct Vocabulary {
    pub(super) literals: Vec<Term>,
    pub(super) variables: Vec<Place>,
    /// `x` and `*x` for each variable.
    pub(super) core_places: Vec<Place>,
    /// Places that are used, borrowed and assigned, beside those.
    pub(super) more_places: Vec<Place>,
    /// Values to declare and assign, beside literals and accesses with or without a box.
    pub(super) more_values: Vec<Term>,
    /// Statements other than declarations and assignments.
    pub(super) more_statements: Vec<Term>,
}

impl Vocabulary {
    /// Literals and accesses of `places`, each alone and under a box.
    pub(super) fn expressions(&self, places: &[Place]) -> Vec<Term> {
        let plain: Vec<Term> = [self.literals.clone(), accesses(places)].concat();
        plain.iter().cloned().chain(plain.iter().cloned().map(Term::boxed)).collect()
    }

    /// Moves and borrows of the core's places.
    pub(super) fn moves_and_borrows(&self) -> Vec<Term> {
        accesses(&self.core_places).into_iter().filter(|access| !has_copy(access)).collect()
    }
}

pub(super) fn accesses(places: &[Place]) -> Vec<Term> {
    let kinds = places.iter().flat_map(|place| {
        [
            TermKind::Use(place.clone()),
            TermKind::Copy(place.clone()),
            TermKind::Borrow(Mutability::Mutable, place.clone()),
            TermKind::Borrow(Mutability::Immutable, place.clone()),
        ]
    });
    kinds.map(Term::from).collect()
}

/// `make` on every pair of one of `lefts` and one of `rights`.
pub(super) fn pairs<L: Clone, R: Clone>(
    lefts: &[L],
    rights: &[R],
    make: impl Fn(L, R) -> Term,
) -> Vec<Term> {
    lefts
        .iter()
        .flat_map(|left| rights.iter().map(|right| make(left.clone(), right.clone())))
        .collect()
}

/// Every statement that may follow the declaration of `in_scope` variables.
pub(super) fn statements(spec: &SpaceSpec, in_scope: usize) -> Vec<Statement> {
    let is_constrained: bool = spec.blocks.is_some();
    let usable: usize = if is_constrained { in_scope } else { spec.variables };
    let variables: Vec<Place> =
        (0..usable).map(|index| Place::variable(Name::canonical(index))).collect();
    let mut vocabulary: Vocabulary = Vocabulary {
        literals: (0..spec.literals).map(|literal| TermKind::Int(literal as i32).into()).collect(),
        core_places: variables
            .iter()
            .flat_map(|variable| [variable.clone(), variable.deref()])
            .collect(),
        variables,
        more_places: Vec::new(),
        more_values: Vec::new(),
        more_statements: Vec::new(),
    };
    spec.extensions.iter().for_each(|extension| extension.add_to(&mut vocabulary));
    let places: Vec<Place> = [&vocabulary.core_places[..], &vocabulary.more_places].concat();
    let values: Vec<Term> = [vocabulary.expressions(&places), vocabulary.more_values].concat();
    let declarable =
        (0..spec.variables).filter(|&variable| !is_constrained || variable == in_scope);
    let declarations: Vec<Term> =
        pairs(&declarable.map(Name::canonical).collect::<Vec<Name>>(), &values, Term::declare);

    let terms = declarations
        .into_iter()
        .chain(pairs(&places, &values, Term::assign))
        .chain(vocabulary.more_statements);
    let describe = |term: Term| {
        let is_next: Option<bool> = match &term.kind {
            TermKind::Let(declaration) => {
                Some(declaration.pattern.name() == Some(&Name::canonical(in_scope)))
            }
            _ => None,
        };
        Statement {
            declares_next: is_next == Some(true),
            is_ignored: is_next == Some(false) || has_copy(&term),
            term,
        }
    };
    terms.map(describe).collect()
}

fn has_copy(term: &Term) -> bool {
    let mut found: bool = false;
    term.walk(&mut |inner| found |= matches!(inner.kind, TermKind::Copy(_)));
    found
}
