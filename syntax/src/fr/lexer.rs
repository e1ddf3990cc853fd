use std::fmt;

use crate::{Span, SyntaxError};

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 19] = [
    "==", "!=", "->", "[", "]", "'", "{", "}", "(", ")", ";", ",", ":", ".", "=", "&", "*", "!",
    "-",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    Digits(&'a str),
    Symbol(&'static str),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Digits(text) | Token::Symbol(text) => {
                write!(out, "`{text:.40}`")
            }
            Token::End => out.write_str("the end of the input"),
        }
    }
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str) -> Lexer<'a> {
        Lexer { source, offset: 0 }
    }

    pub(super) fn next_token(&mut self) -> Result<(Token<'a>, Span), SyntaxError> {
        let previous_end: usize = self.offset;
        self.skip_trivia()?;
        let start: usize = self.offset;
        let token: Token<'a> = match self.rest().chars().next() {
            None => return Ok((Token::End, Span::new(previous_end..previous_end))),
            Some(first) if first.is_ascii_digit() => {
                Token::Digits(self.take_while(|c| c.is_ascii_digit()))
            }
            Some(first) if is_word_character(first) => {
                Token::Word(self.take_while(is_word_character))
            }
            Some(first) => self.symbol(first)?,
        };
        Ok((token, Span::new(start..self.offset)))
    }

    fn symbol(&mut self, first: char) -> Result<Token<'a>, SyntaxError> {
        let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.rest().starts_with(symbol))
        else {
            let span: Span = Span::new(self.offset..self.offset + first.len_utf8());
            let message: String = format!("unexpected character `{}`", first.escape_debug());
            return Err(SyntaxError::new(message, span));
        };
        self.offset += symbol.len();
        Ok(Token::Symbol(symbol))
    }

    fn skip_trivia(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.take_while(char::is_whitespace);
            if self.rest().starts_with("//") {
                self.take_while(|c| c != '\n');
            } else if let Some(comment) = self.rest().strip_prefix("/*") {
                let opening: Span = Span::new(self.offset..self.offset + 2);
                let length: usize = comment
                    .find("*/")
                    .ok_or_else(|| SyntaxError::new("this comment is never closed", opening))?;
                self.offset += length + "/**/".len();
            } else {
                return Ok(());
            }
        }
    }

    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest: &'a str = self.rest();
        let length: usize = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
