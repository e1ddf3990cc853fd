//! The text syntax of Featherweight Rust. [`parse`] undoes [`print`].

mod lexer;
mod parser;
mod printer;

pub use parser::parse;
pub use printer::print;
