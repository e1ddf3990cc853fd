//! Removing the definitions that nothing needs.

use crate::{Definition, Function, ItemPath, Name, Pattern, Program, TermKind, Type};

impl Program {
    /// Removes each struct and enum that only it and its destructor name.
    pub fn remove_unused_definitions(&mut self) {
        // A definition mostly names earlier ones, which may be unused once it has gone.
        for index in (0..self.definitions.len()).rev() {
            let definition: Definition = self.definitions.remove(index);
            let destructor: Option<usize> = self.functions.iter().position(|each| {
                each.is_destructor() && each.owner_name() == Some(&definition.name)
            });
            let destructor: Option<(usize, Function)> =
                destructor.map(|position| (position, self.functions.remove(position)));
            if self.names_type(&definition.name) {
                self.definitions.insert(index, definition);
                destructor
                    .into_iter()
                    .for_each(|(position, function)| self.functions.insert(position, function));
            }
        }
    }

    fn names_type(&mut self, name: &Name) -> bool {
        let mut is_named: bool = false;
        self.walk_item_names_mut(&mut |each| is_named |= each == name);
        is_named
    }

    /// Visits each use of the name of a type, variant or associated function.
    pub(crate) fn walk_item_names_mut(&mut self, visit: &mut dyn FnMut(&mut Name)) {
        self.walk_types_mut(&mut |ty| {
            if let Type::Defined(name, _) = ty {
                visit(name);
            }
        });
        let mut in_path = |path: &mut ItemPath| {
            path.owner.iter_mut().chain([&mut path.name]).for_each(&mut *visit)
        };
        self.walk_patterns_mut(&mut |pattern| {
            if let Pattern::Construct(construction) = pattern {
                in_path(&mut construction.constructor);
            }
        });
        self.walk_mut(&mut |term| match &mut term.kind {
            TermKind::Construct(construction) => in_path(&mut construction.constructor),
            TermKind::AssociatedCall(path, _) => in_path(path),
            _ => {}
        });
    }
}
