//! Functions, and types as a program writes them.

use crate::{Block, Mutability, Name, Pattern, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    Int,
    Bool,
    Tuple(Vec<Type>),
    Box(Box<Type>),
    Reference(Lifetime, Mutability, Box<Type>),
}

impl Type {
    pub const UNIT: Type = Type::Tuple(Vec::new());

    pub fn lifetimes_mut(&mut self) -> Vec<&mut Lifetime> {
        match self {
            Type::Int | Type::Bool => Vec::new(),
            Type::Tuple(elements) => elements.iter_mut().flat_map(Type::lifetimes_mut).collect(),
            Type::Box(content) => content.lifetimes_mut(),
            Type::Reference(lifetime, _, referent) => {
                std::iter::once(lifetime).chain(referent.lifetimes_mut()).collect()
            }
        }
    }

    /// The lifetimes in the type, from left to right.
    pub fn lifetimes(&self) -> Vec<&Lifetime> {
        match self {
            Type::Int | Type::Bool => Vec::new(),
            Type::Tuple(elements) => elements.iter().flat_map(Type::lifetimes).collect(),
            Type::Box(content) => content.lifetimes(),
            Type::Reference(lifetime, _, referent) => {
                [vec![lifetime], referent.lifetimes()].concat()
            }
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
        }
    }
}
