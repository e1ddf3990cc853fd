//! The variables in scope, and the places reached from them.

use borrowfuzz_syntax::{Mutability, Name, Path, Place, Projection, Term, TermKind, Type};

use super::Builder;
use super::types::{is_copy, pointee};

/// How often a choice ignores what it knows to be an error, so that those errors are tested too.
const CARELESS_PERCENT: usize = 3;

pub(super) struct Variable {
    pub(super) name: Name,
    pub(super) ty: Type,
    pub(super) mutability: Mutability,
    /// A guess, which takes no account of control flow.
    pub(super) is_empty: bool,
}

pub(super) struct Reachable<T> {
    pub(super) variable: usize,
    pub(super) path: Path,
    pub(super) ty: T,
    is_writable: bool,
    is_owned: bool,
    is_empty: bool,
    /// It is behind a shared reference.
    pub(super) is_frozen: bool,
}

/// What a place is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Borrow(Mutability),
    Use,
    Assign,
}

impl Reachable<&Type> {
    fn suits(&self, purpose: Purpose) -> bool {
        match purpose {
            Purpose::Borrow(Mutability::Immutable) => !self.is_empty,
            Purpose::Borrow(Mutability::Mutable) => !self.is_empty && self.is_writable,
            Purpose::Use => !self.is_empty && (self.is_owned || is_copy(self.ty)),
            Purpose::Assign if self.is_empty => self.path.is_empty(),
            Purpose::Assign => self.is_writable,
        }
    }
}

fn collect<'t>(place: Reachable<&'t Type>, all: &mut Vec<Reachable<&'t Type>>) {
    let step =
        |projection: Projection| place.path.iter().copied().chain([projection]).collect::<Path>();
    match place.ty {
        Type::Tuple(elements) => {
            for (index, ty) in elements.iter().enumerate() {
                collect(
                    Reachable { path: step(Projection::Field(index as u32)), ty, ..place },
                    all,
                );
            }
        }
        Type::Box(content) => {
            collect(Reachable { path: step(Projection::Deref), ty: content, ..place }, all)
        }
        Type::Reference(_, mutability, referent) => {
            let is_frozen: bool = place.is_frozen || *mutability == Mutability::Immutable;
            let path: Path = step(Projection::Deref);
            collect(
                Reachable {
                    path,
                    ty: referent,
                    is_writable: !is_frozen,
                    is_owned: false,
                    is_frozen,
                    ..place
                },
                all,
            );
        }
        _ => {}
    }
    all.push(place);
}

/// Whether dereferencing `ty` some number of times, perhaps none, gives `target`.
pub(super) fn derefs_to(ty: &Type, target: &Type) -> bool {
    std::iter::successors(Some(ty), |ty| pointee(ty)).any(|ty| ty == target)
}

impl Builder<'_> {
    pub(super) fn place_where(
        &mut self,
        wanted: &dyn Fn(&Reachable<&Type>) -> bool,
    ) -> Option<Reachable<Type>> {
        let draw: usize = self.below(256);
        let mut all: Vec<Reachable<&Type>> = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            if self.variables[index + 1..].iter().all(|later| later.name != variable.name) {
                let Variable { ty, is_empty, mutability, .. } = variable;
                let is_writable: bool = *mutability == Mutability::Mutable;
                let (path, is_empty) = (Path::new(), *is_empty);
                collect(
                    Reachable {
                        variable: index,
                        path,
                        ty,
                        is_writable,
                        is_owned: true,
                        is_empty,
                        is_frozen: false,
                    },
                    &mut all,
                );
            }
        }
        all.retain(wanted);
        let chosen: Reachable<&Type> =
            (!all.is_empty()).then(|| all.swap_remove(draw * all.len() / 256))?;
        let Reachable { variable, path, ty, is_writable, is_owned, is_empty, is_frozen } = chosen;
        Some(Reachable {
            variable,
            path,
            ty: ty.clone(),
            is_writable,
            is_owned,
            is_empty,
            is_frozen,
        })
    }

    /// A place that suits `purpose` and whose type is `wanted`, as a term, with that type.
    pub(super) fn place_for(
        &mut self,
        purpose: Purpose,
        wanted: &dyn Fn(&Type) -> bool,
    ) -> Option<(Term, Type)> {
        let is_careless: bool = self.chance(CARELESS_PERCENT);
        let found: Reachable<Type> =
            self.place_where(&|place| wanted(place.ty) && (is_careless || place.suits(purpose)))?;
        let is_whole: bool = found.path.is_empty();
        let variable: &mut Variable = &mut self.variables[found.variable];
        match purpose {
            // After a partial move the variable stays on offer, for its other parts' sake.
            Purpose::Use if is_whole && !is_copy(&found.ty) => variable.is_empty = true,
            Purpose::Assign if is_whole => variable.is_empty = false,
            _ => {}
        }
        let mut place: Place = Place::variable(variable.name.clone()).project(&found.path);
        // A field is found behind pointers without their being dereferenced.
        if let Some(field) =
            place.path.iter().rposition(|projection| *projection != Projection::Deref)
            && self.chance(60)
        {
            let start: usize = place.path[..field]
                .iter()
                .rposition(|projection| *projection != Projection::Deref)
                .map_or(0, |at| at + 1);
            place.path.drain(start..field);
        }
        Some((TermKind::Use(place).into(), found.ty))
    }
}
