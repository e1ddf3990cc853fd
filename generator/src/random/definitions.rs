//! Structs, enums and destructors.

use borrowfuzz_syntax::{
    Block, Definition, Fields, Function, ItemPath, Lifetime, Mutability, Name, Owner, Pattern,
    Program, Type,
};

use super::choices::when;
use super::places::{Purpose, Variable};
use super::types::erased;
use super::{Builder, Feature};

/// A definition whose fields have their lifetimes elided, as variables do.
pub(super) struct Defined {
    pub(super) definition: Definition,
    pub(super) ty: Type,
    pub(super) has_destructor: bool,
}

impl Defined {
    pub(super) fn new(written: &Definition, has_destructor: bool) -> Defined {
        let (mut definition, ty) = (written.clone(), erased(&Owner::of(written, false).ty, None));
        let fields = definition.variants.iter_mut().flat_map(|(_, fields)| fields.iter_mut());
        fields.for_each(|field| *field = erased(field, Some(&ty)));
        Defined { definition, ty, has_destructor }
    }
}

/// One way to build or match a struct or enum.
pub(super) type Variant = (ItemPath, Fields<Type>);

#[derive(Clone, Copy)]
enum FieldForm {
    Int,
    Reference,
    Box,
    Option,
    Earlier,
}

impl Builder<'_> {
    pub(super) fn defined(&self, ty: &Type) -> Option<&Defined> {
        self.definitions.iter().find(|each| each.ty == *ty)
    }

    /// Those of an `Option` or a definition; no other type has any.
    pub(super) fn variants(&self, ty: &Type) -> Vec<Variant> {
        match (ty, self.defined(ty)) {
            (Type::Option(content), _) => {
                vec![
                    (ItemPath::bare("None"), Fields::Unit),
                    (ItemPath::bare("Some"), Fields::Positional(vec![(**content).clone()])),
                ]
            }
            (_, Some(Defined { definition, .. })) => definition
                .variants
                .iter()
                .enumerate()
                .map(|(index, (_, fields))| (definition.constructor(index), fields.clone()))
                .collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn define_types(&mut self, program: &mut Program) {
        let mut wanted: Vec<(&str, usize)> = Vec::new();
        wanted.extend(
            (self.has(Feature::Structs) || self.has(Feature::Destructors)).then_some(("S", 1)),
        );
        wanted.extend(self.has(Feature::Enums).then(|| ("E", 2 + self.below(2))));
        if wanted.len() > 1 && self.chance(50) {
            wanted.reverse();
            wanted.truncate(1 + self.below(2));
        }
        for (name, variants) in wanted {
            let definition: Definition = self.definition(Name::new(name), variants);
            let has_destructor: bool =
                self.chance_with(Feature::Destructors, if variants == 1 { 85 } else { 25 });
            self.definitions.push(Defined::new(&definition, has_destructor));
            program.functions.extend(has_destructor.then(|| self.destructor(&definition)));
            program.definitions.push(definition);
        }
    }

    fn definition(&mut self, name: Name, variant_count: usize) -> Definition {
        self.lifetimes = ["s", "t"][..1 + usize::from(self.chance(25))]
            .iter()
            .map(|name| Name::new(name))
            .collect();
        let mut variants: Vec<Vec<Type>> = Vec::new();
        for index in 0..variant_count {
            let count: usize = if variant_count > 1 && index == 0 {
                self.below(2)
            } else {
                1 + usize::from(self.chance(45))
            };
            let types: Vec<Type> = (0..count).map(|_| self.field_type(2)).collect();
            variants.push(
                types
                    .iter()
                    .map(|ty| self.with_lifetimes(ty, &mut |this| this.lifetime(100)))
                    .collect(),
            );
        }
        let link: Option<Option<Mutability>> =
            self.chance(25).then(|| self.chance(40).then(|| self.mutability()));
        variants[variant_count - 1].truncate(if link.is_some() { 1 } else { 2 });
        let first: Lifetime = Lifetime::Named(self.lifetimes[0].clone());
        let mut lifetimes: Vec<Name> = std::mem::take(&mut self.lifetimes);
        let mut used: Vec<&Lifetime> =
            variants.iter().flatten().flat_map(Type::lifetimes).collect();
        used.extend(link.flatten().map(|_| &first));
        lifetimes.retain(|name| used.contains(&&Lifetime::Named(name.clone())));
        if let Some(borrows) = link {
            let own: Box<Type> = Box::new(Type::Defined(
                name.clone(),
                lifetimes.iter().cloned().map(Lifetime::Named).collect(),
            ));
            let pointer: Type = match borrows {
                Some(mutability) => Type::Reference(first, mutability, own),
                None => Type::Box(own),
            };
            // Something has to end the chain: an `Option`, or an enum's first variant.
            variants[variant_count - 1].push(if variant_count == 1 {
                Type::Option(Box::new(pointer))
            } else {
                pointer
            });
        }
        let variants = variants.into_iter().zip(["A", "B", "C"]).map(|(types, variant)| {
            ((variant_count > 1).then(|| Name::new(variant)), self.fields(types))
        });
        Definition::new(name, lifetimes, variants.collect())
    }

    fn fields(&mut self, types: Vec<Type>) -> Fields<Type> {
        match types.len() {
            0 => Fields::Unit,
            _ if self.chance(35) => {
                Fields::Named(["f", "g"].map(Name::new).into_iter().zip(types).collect())
            }
            _ => Fields::Positional(types),
        }
    }

    fn field_type(&mut self, room: usize) -> Type {
        let forms: [(u32, FieldForm); 5] = [
            (if room == 2 { 3 } else { 12 }, FieldForm::Int),
            (when(room > 0, if room == 2 { 8 } else { 2 }), FieldForm::Reference),
            (when(room > 0, self.weight(Feature::Boxes, 3)), FieldForm::Box),
            (when(room > 0, self.weight(Feature::Options, 2)), FieldForm::Option),
            (when(!self.definitions.is_empty(), 4), FieldForm::Earlier),
        ];
        match self.weighted(&forms) {
            FieldForm::Int => Type::Int,
            FieldForm::Reference => Type::reference(self.mutability(), self.field_type(room - 1)),
            FieldForm::Box => Type::Box(Box::new(self.field_type(room - 1))),
            FieldForm::Option => Type::Option(Box::new(self.field_type(room - 1))),
            FieldForm::Earlier => self.definitions[0].ty.clone(),
        }
    }

    /// It reads something that the value owns or borrows, so that a dangling one is noticed.
    fn destructor(&mut self, definition: &Definition) -> Function {
        let (owner, own) = (Owner::of(definition, true), Name::new("self"));
        let receiver: Type = Type::reference(Mutability::Mutable, Type::Own);
        self.begin_function(
            vec![Variable::new(
                own.clone(),
                erased(&receiver, Some(&owner.ty)),
                Mutability::Immutable,
            )],
            Type::UNIT,
            0,
        );
        let read = self.place_for(Purpose::Use, &|ty| *ty == Type::Int).map(|(place, _)| place);
        let parameters = vec![(Pattern::Binding(Mutability::Immutable, own), receiver)];
        let mut function: Function = Function::new(
            Name::new("drop"),
            parameters,
            Type::UNIT,
            Block::new(read.into_iter().collect(), None),
        );
        function.owner = Some(owner);
        function
    }
}
