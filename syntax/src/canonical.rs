//! Names that depend on nothing but the order of declaration.

use crate::{Fields, Lifetime, Name, Pattern, Program, TermKind, Type};

/// Old names, each of which becomes what `make` gives for its position.
struct Renaming {
    old: Vec<Name>,
    make: fn(usize) -> String,
}

impl Renaming {
    fn new<'a>(names: impl IntoIterator<Item = &'a Name>, make: fn(usize) -> String) -> Renaming {
        let mut old: Vec<Name> = Vec::new();
        for name in names {
            old.extend((!old.contains(name)).then(|| name.clone()));
        }
        Renaming { old, make }
    }

    fn apply(&self, name: &mut Name) {
        if let Some(position) = self.old.iter().position(|old| old == name) {
            *name = Name::new(&(self.make)(position));
        }
    }

    fn apply_to_fields<T>(&self, fields: &mut Fields<T>) {
        if let Fields::Named(fields) = fields {
            fields.iter_mut().for_each(|(name, _)| self.apply(name));
        }
    }
}

/// The `position`-th of `first`, and then the first of them with a number.
fn nth(first: &[&str], position: usize) -> String {
    first.get(position).map_or_else(|| format!("{}{position}", first[0]), |name| (*name).to_owned())
}

impl Program {
    /// Renames every variable, function, type, variant, field, lifetime and label.
    pub fn rename_canonically(&mut self) {
        self.rename_variables(Name::canonical);
        self.rename_types();
        self.rename_functions();
        self.rename_fields();
        self.rename_lifetimes();
        self.rename_labels();
    }

    /// Types and variants share one renaming, since a path does not say which it names.
    fn rename_types(&mut self) {
        let types = self.definitions.iter().map(|each| &each.name);
        let variants =
            self.definitions.iter().flat_map(|each| &each.variants).flat_map(|(name, _)| name);
        let is_ours = |name: &&Name| !["Some", "None"].contains(&name.as_str());
        let renaming: Renaming = Renaming::new(types.chain(variants).filter(is_ours), |position| {
            nth(&["T", "A", "B", "C", "D", "E"], position)
        });
        for definition in &mut self.definitions {
            renaming.apply(&mut definition.name);
            definition
                .variants
                .iter_mut()
                .flat_map(|(name, _)| name)
                .for_each(|name| renaming.apply(name));
        }
        self.walk_item_names_mut(&mut |name| renaming.apply(name));
    }

    fn rename_functions(&mut self) {
        let named =
            self.functions.iter().filter(|each| !each.is_destructor()).map(|each| &each.name);
        let renaming: Renaming =
            Renaming::new(named, |position| nth(&["first", "second", "third"], position));
        self.functions
            .iter_mut()
            .filter(|each| !each.is_destructor())
            .for_each(|each| renaming.apply(&mut each.name));
        self.walk_mut(&mut |term| match &mut term.kind {
            TermKind::Call(name, _) | TermKind::MethodCall(name, _) => renaming.apply(name),
            TermKind::AssociatedCall(path, _) => renaming.apply(&mut path.name),
            _ => {}
        });
    }

    fn rename_fields(&mut self) {
        let all = self
            .definitions
            .iter()
            .flat_map(|each| &each.variants)
            .flat_map(|(_, fields)| (0..).map_while(|at| fields.name(at)));
        let renaming: Renaming = Renaming::new(all, |position| nth(&["f", "g", "h"], position));
        self.definitions
            .iter_mut()
            .flat_map(|each| &mut each.variants)
            .for_each(|(_, fields)| renaming.apply_to_fields(fields));
        self.walk_mut(&mut |term| match &mut term.kind {
            TermKind::Member(_, name) => renaming.apply(name),
            TermKind::Construct(construction) => renaming.apply_to_fields(&mut construction.fields),
            _ => {}
        });
        self.walk_patterns_mut(&mut |pattern| {
            if let Pattern::Construct(construction) = pattern {
                renaming.apply_to_fields(&mut construction.fields);
            }
        });
    }

    fn rename_lifetimes(&mut self) {
        let of_functions = self.functions.iter().flat_map(|each| {
            each.owner.iter().flat_map(|owner| &owner.lifetimes).chain(&each.lifetimes)
        });
        let declared = self.definitions.iter().flat_map(|each| &each.lifetimes).chain(of_functions);
        let renaming: Renaming =
            Renaming::new(declared, |position| nth(&["a", "b", "c", "d"], position));
        let in_use = |lifetime: &mut Lifetime| {
            if let Lifetime::Named(name) = lifetime {
                renaming.apply(name);
            }
        };
        let in_generics = |names: &mut Vec<Name>, bounds: &mut Vec<(Name, Lifetime)>| {
            names
                .iter_mut()
                .chain(bounds.iter_mut().map(|(longer, _)| longer))
                .for_each(|name| renaming.apply(name));
            bounds.iter_mut().for_each(|(_, shorter)| in_use(shorter));
        };
        self.definitions
            .iter_mut()
            .for_each(|each| in_generics(&mut each.lifetimes, &mut each.bounds));
        for function in &mut self.functions {
            in_generics(&mut function.lifetimes, &mut function.bounds);
            function
                .owner
                .iter_mut()
                .for_each(|owner| in_generics(&mut owner.lifetimes, &mut owner.bounds));
        }
        self.walk_types_mut(&mut |ty| match ty {
            Type::Reference(lifetime, ..) => in_use(lifetime),
            Type::Defined(_, lifetimes) => lifetimes.iter_mut().for_each(in_use),
            _ => {}
        });
    }

    fn rename_labels(&mut self) {
        let mut renaming: Renaming =
            Renaming { old: Vec::new(), make: |position| format!("l{position}") };
        self.walk_mut(&mut |term| {
            let label: Option<&mut Name> = match &mut term.kind {
                TermKind::Loop(repeated) => repeated.label.as_mut(),
                TermKind::Labelled(label, _) => Some(label),
                TermKind::Break(label, _) | TermKind::Continue(label) => label.as_mut(),
                _ => None,
            };
            if let Some(label) = label {
                renaming.old.extend((!renaming.old.contains(label)).then(|| label.clone()));
                renaming.apply(label);
            }
        });
    }
}
