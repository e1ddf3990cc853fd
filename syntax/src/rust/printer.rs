use std::fmt::{self, Display, Formatter};

use crate::{Block, Program, Term, TermKind};

/// The program as a Rust crate, on one line.
pub fn print(program: &Program) -> String {
    format!("fn main() {}", Rust(&program.main))
}

struct Rust<'a, T>(&'a T);

impl Display for Rust<'_, Block> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("{ ")?;
        for statement in &self.0.statements {
            let is_unit_block: bool =
                matches!(statement.kind, TermKind::Block(_)) && statement.is_statement();
            write!(out, "{}{} ", Rust(statement), if is_unit_block { "" } else { ";" })?;
        }
        if let Some(tail) = self.0.tail.as_deref() {
            write!(out, "{} ", Rust(tail))?;
        }
        out.write_str("}")
    }
}

impl Display for Rust<'_, Term> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            TermKind::Int(value) => write!(out, "{value}"),
            TermKind::Use(place) => write!(out, "{place}"),
            // Nothing can be moved out from behind a shared reference, so this copies or fails.
            TermKind::Copy(place) => write!(out, "*&{place}"),
            TermKind::Borrow(mutability, place) => write!(out, "&{}{place}", mutability.prefix()),
            TermKind::Box(content) => write!(out, "Box::new({})", Rust(&**content)),
            TermKind::Let(declaration) => {
                write!(out, "let mut {} = {}", declaration.name, Rust(&declaration.value))
            }
            TermKind::Assign(place, value) => write!(out, "{place} = {}", Rust(&**value)),
            TermKind::Block(block) => Rust(block).fmt(out),
        }
    }
}
