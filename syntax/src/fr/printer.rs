use std::fmt::{self, Display, Formatter};

use crate::{Block, Program, Term, TermKind};

/// The program as FR text, on one line.
pub fn print(program: &Program) -> String {
    Fr(&program.main).to_string()
}

struct Fr<'a, T>(&'a T);

impl Display for Fr<'_, Block> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("{ ")?;
        for statement in &self.0.statements {
            let separator: &str =
                if matches!(statement.kind, TermKind::Block(_)) { "" } else { ";" };
            write!(out, "{}{separator} ", Fr(statement))?;
        }
        if let Some(tail) = self.0.tail.as_deref() {
            write!(out, "{} ", Fr(tail))?;
        }
        out.write_str("}")
    }
}

impl Display for Fr<'_, Term> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.kind {
            TermKind::Int(value) => write!(out, "{value}"),
            TermKind::Use(place) => write!(out, "{place}"),
            TermKind::Copy(place) => write!(out, "!{place}"),
            TermKind::Borrow(mutability, place) => write!(out, "&{}{place}", mutability.prefix()),
            TermKind::Box(content) => write!(out, "box {}", Fr(&**content)),
            TermKind::Let(declaration) => {
                write!(out, "let mut {} = {}", declaration.name, Fr(&declaration.value))
            }
            TermKind::Assign(place, value) => write!(out, "{place} = {}", Fr(&**value)),
            TermKind::Block(block) => Fr(block).fmt(out),
        }
    }
}
