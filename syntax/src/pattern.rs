use crate::{Construction, Fields, ItemPath, Mutability, Name};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pattern {
    Wildcard,
    Binding(Mutability, Name),
    /// `ref name` or `ref mut name`
    Borrowing(Mutability, Name),
    /// `binding @ pattern`
    At(Box<[Pattern; 2]>),
    Int(i32),
    Bool(bool),
    /// `&pattern` or `&mut pattern`
    Reference(Mutability, Box<Pattern>),
    Tuple(Vec<Pattern>),
    Array(Vec<Pattern>),
    Construct(Box<Construction<Pattern>>),
    /// The `..` among the parts of the three above.
    Rest,
    Or(Vec<Pattern>),
}

macro_rules! parts {
    ($pattern:expr, $iter:ident) => {
        match $pattern {
            Pattern::At(both) => both.$iter().collect(),
            Pattern::Reference(_, inner) => vec![inner],
            Pattern::Tuple(parts) | Pattern::Array(parts) | Pattern::Or(parts) => {
                parts.$iter().collect()
            }
            Pattern::Construct(construction) => construction.fields.$iter().collect(),
            _ => Vec::new(),
        }
    };
}

impl Pattern {
    pub fn construct(constructor: ItemPath, fields: Fields<Pattern>) -> Pattern {
        Pattern::Construct(Box::new(Construction { constructor, fields }))
    }

    /// The name, if the pattern is just a name.
    pub fn name(&self) -> Option<&Name> {
        if let Pattern::Binding(_, name) = self { Some(name) } else { None }
    }

    pub fn parts(&self) -> Vec<&Pattern> {
        parts!(self, iter)
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Pattern> {
        parts!(self, iter_mut)
    }

    /// Visits this pattern and then everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Pattern)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Pattern)) {
        visit(self);
        self.parts_mut().into_iter().for_each(|part| part.walk_mut(visit));
    }

    /// The names that it binds, each once, in the order in which they are written.
    pub fn names(&self) -> Vec<&Name> {
        let mut names: Vec<&Name> = Vec::new();
        self.walk(&mut |pattern| match pattern {
            Pattern::Binding(_, name) | Pattern::Borrowing(_, name) if !names.contains(&name) => {
                names.push(name)
            }
            _ => {}
        });
        names
    }

    /// Whether it has a `ref` or `ref mut`.
    pub fn borrows(&self) -> bool {
        matches!(self, Pattern::Borrowing(..)) || self.parts().into_iter().any(Pattern::borrows)
    }

    /// Whether a `let` with it extends the value's temporary: it has a `ref` or `ref mut` that is
    /// not behind a `&` or an `@`.
    pub fn is_extending(&self) -> bool {
        match self {
            Pattern::Borrowing(..) => true,
            Pattern::Reference(..) => false,
            Pattern::At(both) => both[0].is_extending(),
            _ => self.parts().into_iter().any(Pattern::is_extending),
        }
    }
}
