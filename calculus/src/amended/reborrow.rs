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
pub(super) struct Retirement {
    through_boxes: bool,
    retired: usize,
}

impl Retirement {
    pub(super) fn new(through_boxes: bool) -> Retirement {
        Retirement { through_boxes, retired: 0 }
    }

    /// Makes the reborrows in `ty` independent of the references stored in `leaving`.
    pub(super) fn detach_value(&mut self, env: &mut Environment, leaving: &Place, ty: &mut Type) {
        self.detach(env, leaving, ty, self.through_boxes);
    }

    pub(super) fn detach_environment(&mut self, env: &mut Environment, leaving: &Place) {
        self.detach_all(env, leaving, self.through_boxes);
    }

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
                self.detach(env, variable, result, true);
                self.detach_all(env, variable, true);
            }
            if self.retired == before {
                break;
            }
        }
    }

    fn detach_all(&mut self, env: &mut Environment, leaving: &Place, through_boxes: bool) {
        for index in 0..env.slots.len() {
            let mut ty: Type = env.slots[index].ty.clone();
            self.detach(env, leaving, &mut ty, through_boxes);
            env.slots[index].ty = ty;
        }
    }

    fn detach(
        &mut self,
        env: &mut Environment,
        leaving: &Place,
        ty: &mut Type,
        through_boxes: bool,
    ) {
        match ty {
            Type::Box(content) => self.detach(env, leaving, content, through_boxes),
            Type::Borrow(mutability, targets) => {
                let targets = targets.iter().map(|target| {
                    self.retire(env, leaving, target, through_boxes)
                        .unwrap_or_else(|| target.clone())
                });
                *ty = Type::borrow(*mutability, targets.collect());
            }
            Type::Unit | Type::Int | Type::Undefined(_) | Type::Shadow(_) => {}
        }
    }

    /// `target` by way of an anonymous copy of the first reference inside `leaving` that it passes.
    fn retire(
        &mut self,
        env: &mut Environment,
        leaving: &Place,
        target: &Place,
        through_boxes: bool,
    ) -> Option<Place> {
        if !target.starts_with(leaving) {
            return None;
        }
        for length in leaving.path.len()..target.path.len() {
            match env.place_type(&target.prefix(length))?.0.into_owned() {
                reference @ Type::Borrow(..) => {
                    self.retired += 1;
                    let name: Name = Name::new(&format!("{ANONYMOUS}{}", self.retired));
                    env.bind(name.clone(), reference, Lifetime::GLOBAL);
                    return Some(Place::variable(name).project(&target.path[length..]));
                }
                Type::Box(_) if !through_boxes => return None,
                _ => {}
            }
        }
        None
    }
}
