//! Structs and enums.

use std::fmt;

use crate::{Lifetime, Name, Span, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    pub name: Name,
    pub lifetimes: Vec<Name>,
    /// `'a: 'b`, the longer first.
    pub bounds: Vec<(Name, Lifetime)>,
    /// A struct has one, with no name.
    pub variants: Vec<(Option<Name>, Fields<Type>)>,
    /// It derives `Clone` and `Copy`.
    pub is_copy: bool,
    /// The name in the source.
    pub span: Span,
}

impl Definition {
    pub fn new(
        name: Name,
        lifetimes: Vec<Name>,
        variants: Vec<(Option<Name>, Fields<Type>)>,
    ) -> Definition {
        Definition {
            name,
            lifetimes,
            bounds: Vec::new(),
            variants,
            is_copy: false,
            span: Span::default(),
        }
    }

    pub fn is_struct(&self) -> bool {
        matches!(self.variants[..], [(None, _)])
    }

    /// The path by which a variant is built and matched.
    pub fn constructor(&self, variant: usize) -> ItemPath {
        match &self.variants[variant].0 {
            Some(name) => ItemPath { owner: Some(self.name.clone()), name: name.clone() },
            None => ItemPath { owner: None, name: self.name.clone() },
        }
    }
}

/// `name` or `Owner::name`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ItemPath {
    pub owner: Option<Name>,
    pub name: Name,
}

impl ItemPath {
    pub fn bare(name: &str) -> ItemPath {
        ItemPath { owner: None, name: Name::new(name) }
    }
}

impl fmt::Display for ItemPath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.owner.iter().try_for_each(|owner| write!(out, "{owner}::"))?;
        self.name.fmt(out)
    }
}

/// A struct or a variant with a term or a pattern for each field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Construction<T> {
    pub constructor: ItemPath,
    pub fields: Fields<T>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fields<T> {
    Unit,
    Positional(Vec<T>),
    Named(Vec<(Name, T)>),
}

impl<T> Fields<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let (positional, named): (&[T], &[(Name, T)]) = match self {
            Fields::Unit => (&[], &[]),
            Fields::Positional(fields) => (fields, &[]),
            Fields::Named(fields) => (&[], fields),
        };
        positional.iter().chain(named.iter().map(|(_, field)| field))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        let (positional, named): (&mut [T], &mut [(Name, T)]) = match self {
            Fields::Unit => (&mut [], &mut []),
            Fields::Positional(fields) => (fields, &mut []),
            Fields::Named(fields) => (&mut [], fields),
        };
        positional.iter_mut().chain(named.iter_mut().map(|(_, field)| field))
    }

    /// The name of the field at `position`, if the fields have names.
    pub fn name(&self, position: usize) -> Option<&Name> {
        if let Fields::Named(fields) = self {
            fields.get(position).map(|(name, _)| name)
        } else {
            None
        }
    }

    pub fn position(&self, name: &Name) -> Option<usize> {
        if let Fields::Named(fields) = self {
            fields.iter().position(|(known, _)| known == name)
        } else {
            None
        }
    }

    /// The same fields with other contents, made from each one's position and content.
    pub fn map<U>(&self, mut convert: impl FnMut(usize, &T) -> U) -> Fields<U> {
        let contents = self.iter().enumerate().map(|(position, field)| convert(position, field));
        match self {
            Fields::Unit => Fields::Unit,
            Fields::Positional(_) => Fields::Positional(contents.collect()),
            Fields::Named(fields) => {
                Fields::Named(fields.iter().map(|(name, _)| name.clone()).zip(contents).collect())
            }
        }
    }
}
