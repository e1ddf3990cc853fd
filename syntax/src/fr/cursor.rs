//! The parser's position in the tokens, and its limits.

use super::lexer::{Lexer, Token};
use crate::{MAX_NESTING, Name, Span, SyntaxError};

const KEYWORDS: [&str; 9] = ["let", "mut", "box", "if", "else", "while", "fn", "true", "false"];

pub(super) type Parsed<T> = Result<T, SyntaxError>;

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    pub(super) token: Token<'a>,
    pub(super) span: Span,
    pub(super) previous: Span,
    pub(super) terms: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(source: &'a str) -> Parsed<Parser<'a>> {
        let mut lexer: Lexer<'a> = Lexer::new(source);
        let (token, span) = lexer.next_token()?;
        Ok(Parser { lexer, token, span, previous: Span::default(), terms: 0, depth: 0 })
    }

    pub(super) fn name(&mut self) -> Parsed<Name> {
        match self.token {
            Token::Word(word) if !KEYWORDS.contains(&word) => {
                self.advance()?;
                Ok(Name::new(word))
            }
            _ => Err(self.expected("a name")),
        }
    }

    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(SyntaxError::too_deep(self.span));
        }
        self.depth += 1;
        let parsed: Parsed<T> = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Items between parentheses, and whether they are one item with no comma after it.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Vec<T>, bool)> {
        self.expect("(")?;
        let mut items: Vec<T> = Vec::new();
        while !self.eat(")")? {
            items.push(item(self)?);
            if !self.eat(",")? {
                self.expect(")")?;
                let is_lone: bool = items.len() == 1;
                return Ok((items, is_lone));
            }
        }
        Ok((items, false))
    }

    pub(super) fn is(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(found) | Token::Symbol(found) if found == text)
    }

    pub(super) fn eat(&mut self, text: &str) -> Parsed<bool> {
        let found: bool = self.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(super) fn advance(&mut self) -> Parsed<()> {
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next_token()?;
        Ok(())
    }

    pub(super) fn expected(&self, wanted: &str) -> SyntaxError {
        SyntaxError::new(format!("expected {wanted}, found {}", self.token), self.span)
    }
}
