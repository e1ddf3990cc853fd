//! Functions, and types as a program writes them.

use crate::{Block, Definition, Mutability, Name, Pattern, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    Int,
    Bool,
    Tuple(Vec<Type>),
    Box(Box<Type>),
    Reference(Lifetime, Mutability, Box<Type>),
    /// `usize`
    Size,
    /// `_`
    Inferred,
    /// `Self`
    Own,
    Array(Box<Type>, u32),
    Option(Box<Type>),
    /// A struct or enum of the program.
    Defined(Name, Vec<Lifetime>),
}

impl Type {
    pub const UNIT: Type = Type::Tuple(Vec::new());

    pub fn reference(mutability: Mutability, referent: Type) -> Type {
        Type::Reference(Lifetime::Elided, mutability, Box::new(referent))
    }

    /// The types written directly inside this one.
    pub fn parts(&self) -> &[Type] {
        match self {
            Type::Tuple(elements) => elements,
            Type::Box(inner)
            | Type::Reference(_, _, inner)
            | Type::Array(inner, _)
            | Type::Option(inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Type] {
        match self {
            Type::Tuple(elements) => elements,
            Type::Box(inner)
            | Type::Reference(_, _, inner)
            | Type::Array(inner, _)
            | Type::Option(inner) => std::slice::from_mut(inner),
            _ => &mut [],
        }
    }

    /// Whether this type, or one written inside it, passes `test`.
    pub fn contains(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.contains(test))
    }

    /// Visits this type and then everything inside it.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Type)) {
        visit(self);
        self.parts_mut().iter_mut().for_each(|part| part.walk_mut(visit));
    }

    pub fn lifetimes_mut(&mut self) -> Vec<&mut Lifetime> {
        match self {
            Type::Reference(lifetime, _, referent) => {
                std::iter::once(lifetime).chain(referent.lifetimes_mut()).collect()
            }
            Type::Defined(_, lifetimes) => lifetimes.iter_mut().collect(),
            _ => self.parts_mut().iter_mut().flat_map(Type::lifetimes_mut).collect(),
        }
    }

    /// The lifetimes in the type, from left to right.
    pub fn lifetimes(&self) -> Vec<&Lifetime> {
        match self {
            Type::Reference(lifetime, _, referent) => {
                [vec![lifetime], referent.lifetimes()].concat()
            }
            Type::Defined(_, lifetimes) => lifetimes.iter().collect(),
            _ => self.parts().iter().flat_map(Type::lifetimes).collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lifetime {
    Elided,
    Static,
    Named(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Function {
    pub name: Name,
    pub lifetimes: Vec<Name>,
    /// `'a: 'b`, the longer first.
    pub bounds: Vec<(Name, Lifetime)>,
    pub parameters: Vec<(Pattern, Type)>,
    pub result: Type,
    pub body: Block,
    /// The function's name in the source.
    pub span: Span,
    /// A method's receiver is its first parameter, which is called `self`.
    pub owner: Option<Owner>,
}

/// The `impl` that a function is in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Owner {
    pub lifetimes: Vec<Name>,
    pub bounds: Vec<(Name, Lifetime)>,
    pub ty: Type,
    /// It is `impl Drop`.
    pub is_drop: bool,
}

impl Owner {
    /// An `impl` for every instance of `definition`.
    pub fn of(definition: &Definition, is_drop: bool) -> Owner {
        let lifetimes: Vec<Name> = definition.lifetimes.clone();
        let ty: Type = Type::Defined(
            definition.name.clone(),
            lifetimes.iter().cloned().map(Lifetime::Named).collect(),
        );
        Owner { lifetimes, bounds: Vec::new(), ty, is_drop }
    }
}

impl Function {
    /// A function that declares just the lifetimes that its signature names, without bounds.
    pub fn new(
        name: Name,
        parameters: Vec<(Pattern, Type)>,
        result: Type,
        body: Block,
    ) -> Function {
        let mut lifetimes: Vec<Name> = Vec::new();
        for lifetime in
            parameters.iter().map(|(_, ty)| ty).chain([&result]).flat_map(Type::lifetimes)
        {
            if let Lifetime::Named(name) = lifetime
                && !lifetimes.contains(name)
            {
                lifetimes.push(name.clone());
            }
        }
        Function {
            name,
            lifetimes,
            bounds: Vec::new(),
            parameters,
            result,
            body,
            span: Span::default(),
            owner: None,
        }
    }

    /// The name of the type whose `impl` it is in.
    pub fn owner_name(&self) -> Option<&Name> {
        if let Type::Defined(name, _) = &self.owner.as_ref()?.ty { Some(name) } else { None }
    }

    /// The type of `self`, if it is a method.
    pub fn receiver(&self) -> Option<&Type> {
        let (pattern, ty) = self.parameters.first()?;
        (pattern.name()?.as_str() == "self").then_some(ty)
    }

    pub fn is_destructor(&self) -> bool {
        self.owner.as_ref().is_some_and(|owner| owner.is_drop)
    }
}
