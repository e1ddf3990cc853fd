use super::lexer::{Lexer, Token};
use crate::{
    Block, MAX_NESTING, MAX_SOURCE_BYTES, MAX_TERMS, Mutability, Name, Place, Program, Span,
    SyntaxError, Term, TermKind,
};

const KEYWORDS: [&str; 9] = ["let", "mut", "box", "if", "else", "while", "fn", "true", "false"];

type Parsed<T> = Result<T, SyntaxError>;

/// Reads one FR program, which must be the whole of `source`.
pub fn parse(source: &str) -> Parsed<Program> {
    if source.len() > MAX_SOURCE_BYTES {
        let message: String = format!("a program may be at most {MAX_SOURCE_BYTES} bytes long");
        return Err(SyntaxError::new(message, Span::default()));
    }
    let mut lexer: Lexer<'_> = Lexer::new(source);
    let (token, span) = lexer.next_token()?;
    Parser { lexer, token, span, previous: Span::default(), depth: 0, terms: 0 }.program()
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    span: Span,
    previous: Span,
    depth: usize,
    terms: usize,
}

impl Parser<'_> {
    fn program(&mut self) -> Parsed<Program> {
        let main: Block = self.block()?;
        match self.token {
            Token::End => Ok(Program::new(main)),
            _ => Err(self.expected("the end of the program")),
        }
    }

    fn block(&mut self) -> Parsed<Block> {
        self.expect("{")?;
        let mut terms: Vec<Term> = Vec::new();
        while !self.eat("}")? {
            if self.token == Token::End {
                return Err(self.expected("`}`"));
            }
            let term: Term = self.term()?;
            let needs_separator: bool = !matches!(term.kind, TermKind::Block(_));
            terms.push(term);
            if !self.eat(";")? && needs_separator && !self.is("}") {
                return Err(self.expected("`;` or `}`"));
            }
        }
        Ok(Block::sequence(terms))
    }

    fn term(&mut self) -> Parsed<Term> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(self.error(format!("a program may have at most {MAX_TERMS} terms")));
        }
        let start: Span = self.span;
        let kind: TermKind = self.nested(Self::term_kind)?;
        Ok(Term::new(kind, start.to(self.previous)))
    }

    fn term_kind(&mut self) -> Parsed<TermKind> {
        if self.is("{") {
            Ok(TermKind::Block(self.block()?))
        } else if self.eat("let")? {
            self.expect("mut")?;
            let name: Name = self.name()?;
            self.expect("=")?;
            Ok(Term::declare(name, self.term()?).kind)
        } else if self.eat("box")? {
            Ok(self.term()?.boxed().kind)
        } else if self.eat("&")? {
            let mutability: Mutability =
                if self.eat("mut")? { Mutability::Mutable } else { Mutability::Immutable };
            Ok(TermKind::Borrow(mutability, self.place()?))
        } else if self.eat("!")? {
            Ok(TermKind::Copy(self.place()?))
        } else if self.is("-") || matches!(self.token, Token::Digits(_)) {
            self.integer().map(TermKind::Int)
        } else if self.is("*") || self.is("(") || matches!(self.token, Token::Word(_)) {
            let place: Place = self.place()?;
            Ok(match self.eat("=")? {
                true => Term::assign(place, self.term()?).kind,
                false => TermKind::Use(place),
            })
        } else {
            Err(self.expected("a term"))
        }
    }

    fn integer(&mut self) -> Parsed<i32> {
        let sign: &str = if self.eat("-")? { "-" } else { "" };
        let Token::Digits(digits) = self.token else { return Err(self.expected("an integer")) };
        let value: i32 = format!("{sign}{digits}")
            .parse()
            .map_err(|_| self.error("this integer does not fit in 32 bits".to_owned()))?;
        self.advance()?;
        Ok(value)
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.eat("*")? {
            Ok(self.nested(Self::place)?.deref())
        } else if self.eat("(")? {
            let place: Place = self.nested(Self::place)?;
            self.expect(")")?;
            Ok(place)
        } else {
            self.name().map(Place::variable)
        }
    }

    fn name(&mut self) -> Parsed<Name> {
        match self.token {
            Token::Word(word) if !KEYWORDS.contains(&word) => {
                self.advance()?;
                Ok(Name::new(word))
            }
            _ => Err(self.expected("a name")),
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(self.error(format!("terms may nest at most {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let parsed: Parsed<T> = parse(self);
        self.depth -= 1;
        parsed
    }

    fn is(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(found) | Token::Symbol(found) if found == text)
    }

    fn eat(&mut self, text: &str) -> Parsed<bool> {
        let found: bool = self.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn advance(&mut self) -> Parsed<()> {
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next_token()?;
        Ok(())
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        self.error(format!("expected {wanted}, found {}", self.token))
    }

    fn error(&self, message: String) -> SyntaxError {
        SyntaxError::new(message, self.span)
    }
}
