use crate::{Mutability, Name, Place, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Program {
    pub main: Block,
}

impl Program {
    pub fn new(main: Block) -> Program {
        Program { main }
    }
}

/// A scope. Its value is that of `tail`, or unit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Block {
    pub statements: Vec<Term>,
    pub tail: Option<Box<Term>>,
}

impl Block {
    pub fn new(statements: Vec<Term>, tail: Option<Term>) -> Block {
        Block { statements, tail: tail.map(Box::new) }
    }

    /// A block as FR reads it: the last term gives the value, unless it can only be unit.
    pub fn sequence(mut terms: Vec<Term>) -> Block {
        let tail: Option<Term> = terms.pop_if(|last| !last.is_statement());
        Block::new(terms, tail)
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = &Term> + Clone {
        self.statements.iter().chain(self.tail.as_deref())
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.statements.iter_mut().chain(self.tail.as_deref_mut())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermKind {
    Int(i32),
    /// A bare place: a move in FR, a move or a copy in Rust.
    Use(Place),
    /// FR's explicit copy, `!w`.
    Copy(Place),
    Borrow(Mutability, Place),
    Box(Box<Term>),
    Let(Box<Let>),
    Assign(Place, Box<Term>),
    Block(Block),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Let {
    pub name: Name,
    pub value: Term,
}

impl Term {
    pub fn new(kind: TermKind, span: Span) -> Term {
        Term { kind, span }
    }

    /// `let mut name = value`
    pub fn declare(name: Name, value: Term) -> Term {
        TermKind::Let(Box::new(Let { name, value })).into()
    }

    pub fn assign(place: Place, value: Term) -> Term {
        TermKind::Assign(place, Box::new(value)).into()
    }

    pub fn boxed(self) -> Term {
        TermKind::Box(Box::new(self)).into()
    }

    /// Whether the term is unit by its form alone.
    pub fn is_statement(&self) -> bool {
        match &self.kind {
            TermKind::Let(_) | TermKind::Assign(..) => true,
            TermKind::Block(block) => block.tail.is_none(),
            _ => false,
        }
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term::new(kind, Span::default())
    }
}
