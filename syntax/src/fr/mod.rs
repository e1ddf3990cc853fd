//! The text syntax of Featherweight Rust. [`parse`] undoes [`print`].

mod cursor;
mod lexer;
mod parser;

pub use parser::parse;

use crate::Program;
use crate::printer::{self, Dialect};

/// The program as FR text, on one line.
pub fn print(program: &Program) -> String {
    printer::print(program, Dialect::Fr)
}
