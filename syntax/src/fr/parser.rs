//! The grammar of FR, one function for each production.

use super::cursor::{Parsed, Parser};
use super::lexer::Token;
use crate::{
    Block, Function, Lifetime, MAX_NESTING, MAX_TERMS, Mutability, Name, Operator, Pattern, Place,
    Program, Projection, Span, SyntaxError, Term, TermKind, Type,
};

/// Reads one FR program, which must be the whole of `source`.
pub fn parse(source: &str) -> Parsed<Program> {
    SyntaxError::check_length(source)?;
    Parser::new(source)?.program()
}

impl Parser<'_> {
    fn program(&mut self) -> Parsed<Program> {
        let mut functions: Vec<Function> = Vec::new();
        while self.eat("fn")? {
            let function: Function = self.function()?;
            if functions.iter().any(|earlier| earlier.name == function.name) {
                return Err(SyntaxError::new(
                    format!("the function `{}` is declared twice", function.name),
                    function.span,
                ));
            }
            functions.push(function);
        }
        let main: Block = self.block()?;
        match self.token {
            Token::End => Ok(Program { definitions: Vec::new(), functions, main }),
            _ => Err(self.expected("the end of the program")),
        }
    }

    fn function(&mut self) -> Parsed<Function> {
        let span: Span = self.span;
        let name: Name = self.name()?;
        let (parameters, _) = self.list(|parser| {
            parser.expect("mut")?;
            let name: Name = parser.name()?;
            parser.expect(":")?;
            Ok((Pattern::Binding(Mutability::Mutable, name), parser.signature()?))
        })?;
        let result: Type = if self.eat("->")? { self.signature()? } else { Type::UNIT };
        Ok(Function { span, ..Function::new(name, parameters, result, self.block()?) })
    }

    fn signature(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            if parser.eat("int")? {
                Ok(Type::Int)
            } else if parser.eat("bool")? {
                Ok(Type::Bool)
            } else if parser.eat("[")? {
                parser.expect("]")?;
                Ok(Type::Box(Box::new(parser.signature()?)))
            } else if parser.eat("&")? {
                parser.expect("'")?;
                let lifetime: Lifetime = Lifetime::Named(parser.name()?);
                Ok(Type::Reference(lifetime, parser.mutability()?, Box::new(parser.signature()?)))
            } else if parser.is("(") {
                let (mut elements, is_lone) = parser.list(Self::signature)?;
                Ok(if is_lone { elements.remove(0) } else { Type::Tuple(elements) })
            } else {
                Err(parser.expected("a type"))
            }
        })
    }

    fn block(&mut self) -> Parsed<Block> {
        self.expect("{")?;
        let mut terms: Vec<Term> = Vec::new();
        while !self.eat("}")? {
            if self.token == Token::End {
                return Err(self.expected("`}`"));
            }
            let term: Term = self.term()?;
            let needs_separator: bool = !term.is_block_like();
            terms.push(term);
            if !self.eat(";")? && needs_separator && !self.is("}") {
                return Err(self.expected("`;` or `}`"));
            }
        }
        Ok(Block::sequence(terms))
    }

    fn term(&mut self) -> Parsed<Term> {
        let left: Term = self.operand()?;
        for (symbol, operator) in [("==", Operator::Equal), ("!=", Operator::NotEqual)] {
            if self.eat(symbol)? {
                let start: Span = left.span;
                let comparison: Term = Term::binary(operator, left, self.operand()?);
                return Ok(Term::new(comparison.kind, start.to(self.previous)));
            }
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Term> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(SyntaxError::new(
                format!("a program may have at most {MAX_TERMS} terms"),
                self.span,
            ));
        }
        let start: Span = self.span;
        let term: Term = self.nested(Self::unspanned_operand)?;
        Ok(Term::new(term.kind, start.to(self.previous)))
    }

    fn unspanned_operand(&mut self) -> Parsed<Term> {
        if self.is("{") {
            Ok(TermKind::Block(self.block()?).into())
        } else if self.eat("let")? {
            self.expect("mut")?;
            let name: Name = self.name()?;
            self.expect("=")?;
            Ok(Term::declare(name, self.term()?))
        } else if self.eat("if")? {
            let (condition, then) = (self.term()?, self.block()?);
            self.expect("else")?;
            Ok(Term::conditional(condition, then, Some(self.block()?)))
        } else if self.eat("while")? {
            Ok(Term::repeat(None, Some(self.term()?), self.block()?))
        } else if self.eat("box")? {
            Ok(self.operand()?.boxed())
        } else if self.eat("&")? {
            Ok(TermKind::Borrow(self.mutability()?, self.place()?).into())
        } else if self.eat("!")? {
            Ok(TermKind::Copy(self.place()?).into())
        } else if self.is("true") || self.is("false") {
            let value: bool = self.is("true");
            self.advance().map(|()| TermKind::Bool(value).into())
        } else if self.is("-") || matches!(self.token, Token::Digits(_)) {
            let sign: &str = if self.eat("-")? { "-" } else { "" };
            Ok(TermKind::Int(self.number(sign)?).into())
        } else if self.is("(") {
            self.parenthesised()
        } else if self.is("*") || matches!(self.token, Token::Word(_)) {
            let place: Place = self.place()?;
            match place.path.is_empty() && self.is("(") {
                true => Ok(TermKind::Call(place.root, self.list(Self::term)?.0).into()),
                false => self.use_or_assignment(place),
            }
        } else {
            Err(self.expected("a term"))
        }
    }

    /// A tuple, a term in parentheses, or a place that begins with some.
    fn parenthesised(&mut self) -> Parsed<Term> {
        let (mut elements, is_lone) = self.list(Self::term)?;
        if !is_lone {
            return Ok(TermKind::Tuple(elements).into());
        }
        match elements.remove(0).kind {
            TermKind::Use(place) => {
                self.fields(place).and_then(|place| self.use_or_assignment(place))
            }
            other => Ok(other.into()),
        }
    }

    fn use_or_assignment(&mut self, place: Place) -> Parsed<Term> {
        Ok(if self.eat("=")? {
            Term::assign(place, self.term()?)
        } else {
            TermKind::Use(place).into()
        })
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.eat("*")? {
            return Ok(self.nested(Self::place)?.deref());
        }
        let base: Place = if self.eat("(")? {
            let inner: Place = self.nested(Self::place)?;
            self.expect(")").map(|()| inner)?
        } else {
            Place::variable(self.name()?)
        };
        self.fields(base)
    }

    fn fields(&mut self, mut place: Place) -> Parsed<Place> {
        while self.eat(".")? {
            if place.path.len() >= MAX_NESTING {
                return Err(SyntaxError::too_deep(self.span));
            }
            place.path.push(Projection::Field(self.number("")?));
        }
        Ok(place)
    }

    fn mutability(&mut self) -> Parsed<Mutability> {
        Ok(if self.eat("mut")? { Mutability::Mutable } else { Mutability::Immutable })
    }

    fn number<T: std::str::FromStr>(&mut self, sign: &str) -> Parsed<T> {
        let Token::Digits(digits) = self.token else { return Err(self.expected("an integer")) };
        let too_large = |_| SyntaxError::new("this integer does not fit in 32 bits", self.span);
        let value: T = format!("{sign}{digits}").parse().map_err(too_large)?;
        self.advance().map(|()| value)
    }
}
