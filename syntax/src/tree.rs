use crate::{Function, Mutability, Name, Place, Projection, Span, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Program {
    pub functions: Vec<Function>,
    pub main: Block,
}

impl Program {
    pub fn new(main: Block) -> Program {
        Program { functions: Vec::new(), main }
    }

    /// The body of each function, and then `main`.
    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        self.functions.iter().map(|function| &function.body).chain([&self.main])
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

    fn is_statement(&self) -> bool {
        self.tail.as_deref().is_none_or(Term::is_statement)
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
    Bool(bool),
    /// With no elements, unit.
    Tuple(Vec<Term>),
    /// A bare place: a move in FR, a move or a copy in Rust.
    Use(Place),
    /// FR's explicit copy, `!w`.
    Copy(Place),
    Borrow(Mutability, Place),
    Assign(Place, Box<Term>),
    /// A place that starts at a temporary, such as `*f(x)`. See [`Term::project`].
    Project(Box<Term>, Projection),
    /// A borrow of a temporary or of a [`TermKind::Project`].
    BorrowTemporary(Mutability, Box<Term>),
    /// An assignment to a [`TermKind::Project`].
    AssignTemporary(Box<Term>, Box<Term>),
    Box(Box<Term>),
    /// Rust's `drop(…)`.
    Drop(Box<Term>),
    Call(Name, Vec<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    Let(Box<Let>),
    Block(Block),
    If(Box<If>),
    Loop(Box<Loop>),
    Break(Option<Name>, Option<Box<Term>>),
    Continue(Option<Name>),
    Return(Option<Box<Term>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[non_exhaustive]
pub enum Operator {
    #[strum(serialize = "==")]
    Equal,
    #[strum(serialize = "!=")]
    NotEqual,
    #[strum(serialize = "<")]
    Less,
    #[strum(serialize = "<=")]
    LessOrEqual,
    #[strum(serialize = ">")]
    Greater,
    #[strum(serialize = ">=")]
    GreaterOrEqual,
    #[strum(serialize = "+")]
    Add,
    #[strum(serialize = "-")]
    Subtract,
    #[strum(serialize = "*")]
    Multiply,
}

impl Operator {
    pub fn is_equality(self) -> bool {
        matches!(self, Operator::Equal | Operator::NotEqual)
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(self, Operator::Add | Operator::Subtract | Operator::Multiply)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pattern {
    Wildcard,
    Binding(Mutability, Name),
}

impl Pattern {
    pub fn name(&self) -> Option<&Name> {
        if let Pattern::Binding(_, name) = self { Some(name) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Let {
    pub pattern: Pattern,
    pub annotation: Option<Type>,
    pub value: Option<Term>,
}

impl Let {
    /// The name and value of a `let mut name = value`, which is the only form that FR has.
    pub fn as_plain(&self) -> Option<(&Name, &Term)> {
        match (&self.pattern, &self.annotation, &self.value) {
            (Pattern::Binding(Mutability::Mutable, name), None, Some(value)) => Some((name, value)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct If {
    pub condition: Term,
    pub then: Block,
    pub otherwise: Option<Block>,
}

/// A `while` if it has a condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Loop {
    pub label: Option<Name>,
    pub condition: Option<Term>,
    pub body: Block,
}

impl Term {
    pub fn new(kind: TermKind, span: Span) -> Term {
        Term { kind, span }
    }

    /// `let mut name = value`
    pub fn declare(name: Name, value: Term) -> Term {
        Term::bind(Pattern::Binding(Mutability::Mutable, name), None, Some(value))
    }

    pub fn bind(pattern: Pattern, annotation: Option<Type>, value: Option<Term>) -> Term {
        TermKind::Let(Box::new(Let { pattern, annotation, value })).into()
    }

    pub fn assign(place: Place, value: Term) -> Term {
        TermKind::Assign(place, Box::new(value)).into()
    }

    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        TermKind::Binary(operator, Box::new(left), Box::new(right)).into()
    }

    pub fn conditional(condition: Term, then: Block, otherwise: Option<Block>) -> Term {
        TermKind::If(Box::new(If { condition, then, otherwise })).into()
    }

    pub fn repeat(label: Option<Name>, condition: Option<Term>, body: Block) -> Term {
        TermKind::Loop(Box::new(Loop { label, condition, body })).into()
    }

    pub fn boxed(self) -> Term {
        TermKind::Box(Box::new(self)).into()
    }

    /// `*self` or `self.N`. Like the next two, it keeps a [`Place`] wherever there can be one.
    pub fn project(self, projection: Projection) -> Term {
        match self.kind {
            TermKind::Use(place) => TermKind::Use(place.project(&[projection])).into(),
            _ => TermKind::Project(Box::new(self), projection).into(),
        }
    }

    pub fn borrow(self, mutability: Mutability) -> Term {
        match self.kind {
            TermKind::Use(place) => TermKind::Borrow(mutability, place).into(),
            _ => TermKind::BorrowTemporary(mutability, Box::new(self)).into(),
        }
    }

    /// `self = value`
    pub fn store(self, value: Term) -> Term {
        match self.kind {
            TermKind::Use(place) => Term::assign(place, value),
            _ => TermKind::AssignTemporary(Box::new(self), Box::new(value)).into(),
        }
    }

    /// Whether the term is unit by its form alone.
    pub fn is_statement(&self) -> bool {
        match &self.kind {
            TermKind::Let(_) | TermKind::Assign(..) | TermKind::AssignTemporary(..) => true,
            TermKind::Block(block) => block.is_statement(),
            TermKind::If(conditional) => conditional.otherwise.as_ref().is_none_or(|otherwise| {
                conditional.then.is_statement() && otherwise.is_statement()
            }),
            TermKind::Loop(repeated) => {
                let mut breaks_with_value: bool = false;
                self.walk(&mut |term| {
                    breaks_with_value |= matches!(term.kind, TermKind::Break(_, Some(_)))
                });
                repeated.condition.is_some() || !breaks_with_value
            }
            _ => false,
        }
    }

    /// Whether the term ends in a block, and so needs no `;` after it.
    pub(crate) fn is_block_like(&self) -> bool {
        matches!(self.kind, TermKind::Block(_) | TermKind::If(_) | TermKind::Loop(_))
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term::new(kind, Span::default())
    }
}
