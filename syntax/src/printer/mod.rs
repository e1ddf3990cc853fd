//! Printing a program on one line. FR and Rust differ in a few spellings only, and what FR lacks
//! is printed as Rust either way.

mod items;
mod terms;

use std::fmt::Display;

use crate::{Fields, Program, Term, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Fr,
    Rust,
}

pub(crate) fn print(program: &Program, dialect: Dialect) -> String {
    let mut printer: Printer = Printer { dialect, out: String::with_capacity(256) };
    program.definitions.iter().for_each(|definition| printer.definition(definition));
    program.functions.iter().for_each(|function| printer.function(function));
    printer.either("", "fn main() ").block(&program.main);
    printer.out
}

pub(crate) fn print_term(term: &Term, dialect: Dialect) -> String {
    let mut printer: Printer = Printer { dialect, out: String::new() };
    printer.term(term);
    printer.out
}

impl Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut printer: Printer = Printer { dialect: Dialect::Rust, out: String::new() };
        printer.ty(self);
        out.write_str(&printer.out)
    }
}

struct Printer {
    dialect: Dialect,
    out: String,
}

impl Printer {
    fn text(&mut self, text: &str) -> &mut Printer {
        self.out.push_str(text);
        self
    }

    fn show(&mut self, value: impl Display) -> &mut Printer {
        use std::fmt::Write;
        // Writing to a string cannot fail.
        let _: std::fmt::Result = write!(self.out, "{value}");
        self
    }

    fn either(&mut self, fr: &str, rust: &str) -> &mut Printer {
        self.text(if self.dialect == Dialect::Fr { fr } else { rust })
    }

    fn list<T>(&mut self, items: &[T], mut item: impl FnMut(&mut Printer, &T)) -> &mut Printer {
        for (index, each) in items.iter().enumerate() {
            item(self.text(if index == 0 { "" } else { ", " }), each);
        }
        self
    }

    fn tuple<T>(&mut self, elements: &[T], element: impl FnMut(&mut Printer, &T)) -> &mut Printer {
        self.text("(").list(elements, element).text(if elements.len() == 1 { ",)" } else { ")" })
    }

    fn fields<T>(
        &mut self,
        fields: &Fields<T>,
        mut field: impl FnMut(&mut Printer, &T),
    ) -> &mut Printer {
        match fields {
            Fields::Unit => self,
            Fields::Positional(fields) => self.text("(").list(fields, field).text(")"),
            Fields::Named(fields) => {
                let named = |out: &mut Printer, (name, each): &(crate::Name, T)| match name.as_str()
                {
                    ".." => field(out, each),
                    _ => field(out.show(name).text(": "), each),
                };
                self.text(" { ").list(fields, named).text(" }")
            }
        }
    }
}
