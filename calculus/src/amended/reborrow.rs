//! Reborrows that do not depend on the reference they were made through.

use borrowfuzz_syntax::{Mutability, Name, Place, Projection};

use crate::typing::environment::{Environment, Lifetime};
use crate::typing::types::Type;

const ANONYMOUS: &str = "γ";

pub(super) fn is_anonymous(name: &Name) -> bool {
    name.as_str().starts_with(ANONYMOUS)
}

/// What `place` refers to, if it is reached through a shared reference.
pub(super) fn shared_referents(env: &Environment, place: &Place) -> Option<Vec<Place>> {
    (0..place.path.len()).rev().find_map(|length| {
        match env.place_type(&place.prefix(length))?.0.as_ref() {
            Type::Borrow(Mutability::Immutable, targets) => {
                let rest: &[Projection] = &place.path[length + 1..];
                let targets = targets.iter().map(|target| target.project(rest));
                Some(
                    targets
                        .flat_map(|target| shared_referents(env, &target).unwrap_or(vec![target]))
                        .collect(),
                )
            }
            _ => None,
        }
    })
}

/// Keeps references alive, as anonymous variables, when their slot goes away. A borrow of `*y`
/// then becomes a borrow of `*γ`, and what `y` had borrowed stays borrowed for as long as it lasts.
#[derive(Default)]
pub(super) struct Retirement {
    retired: usize,
}

impl Retirement {
    pub(super) fn detach_scope(
        &mut self,
        env: &mut Environment,
        scope: Lifetime,
        result: &mut Type,
    ) {
        let declared = env.slots.iter().rev().filter(|slot| slot.lifetime == scope);
        let declared: Vec<Place> =
            declared.map(|slot| Place::variable(slot.name.clone())).collect();
        // A retired reference may itself go through a variable that was handled before it.
        for _ in &declared {
            let before: usize = self.retired;
            for variable in &declared {
                self.detach_value(env, variable, result);
                self.detach_environment(env, variable);
            }
            if self.retired == before {
                break;
            }
        }
    }

    /// Does [`Retirement::detach_value`] for every variable.
    pub(super) fn detach_environment(&mut self, env: &mut Environment, leaving: &Place) {
        for index in 0..env.slots.len() {
            let mut ty: Type = env.slots[index].ty.clone();
            self.detach_value(env, leaving, &mut ty);
            env.slots[index].ty = ty;
        }
    }

    /// Makes the reborrows in `ty` independent of the references stored in `leaving`.
    pub(super) fn detach_value(&mut self, env: &mut Environment, leaving: &Place, ty: &mut Type) {
        match ty {
            Type::Box(content) => self.detach_value(env, leaving, content),
            Type::Borrow(mutability, targets) => {
                let targets = targets.iter().map(|target| {
                    self.retire(env, leaving, target).unwrap_or_else(|| target.clone())
                });
                *ty = Type::borrow(*mutability, targets.collect());
            }
            Type::Unit | Type::Int | Type::Undefined(_) | Type::Shadow(_) => {}
        }
    }

    /// `target` by way of an anonymous copy of the first reference inside `leaving` that it passes.
    fn retire(&mut self, env: &mut Environment, leaving: &Place, target: &Place) -> Option<Place> {
        if !target.starts_with(leaving) {
            return None;
        }
        for length in leaving.path.len()..target.path.len() {
            let reference: Type = env.place_type(&target.prefix(length))?.0.into_owned();
            if matches!(reference, Type::Borrow(..)) {
                self.retired += 1;
                let name: Name = Name::new(&format!("{ANONYMOUS}{}", self.retired));
                env.bind(name.clone(), reference, Lifetime::GLOBAL);
                return Some(Place::variable(name).project(&target.path[length..]));
            }
        }
        None
    }
}
