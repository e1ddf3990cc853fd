//! The text syntax of Featherweight Rust. [`parse`] undoes [`print`].

mod cursor;
mod lexer;
mod parser;

pub use parser::parse;

use crate::printer::{self, Dialect};
use crate::{Program, Term};

/// The program as FR text, on one line.
pub fn print(program: &Program) -> String {
    printer::print(program, Dialect::Fr)
}

pub fn print_term(term: &Term) -> String {
    printer::print_term(term, Dialect::Fr)
}
