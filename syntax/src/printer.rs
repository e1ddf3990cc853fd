//! Printing a program on one line. FR and Rust differ in a few spellings only, and what FR lacks
//! is printed as Rust either way.

use std::fmt::Display;

use crate::{
    Block, Function, Let, Lifetime, Name, Pattern, Program, Projection, Term, TermKind, Type,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Fr,
    Rust,
}

pub(crate) fn print(program: &Program, dialect: Dialect) -> String {
    let mut printer: Printer = Printer { dialect, out: String::with_capacity(256) };
    program.functions.iter().for_each(|function| printer.function(function));
    printer.either("", "fn main() ").block(&program.main);
    printer.out
}

pub(crate) fn print_term(term: &Term, dialect: Dialect) -> String {
    let mut printer: Printer = Printer { dialect, out: String::new() };
    printer.term(term);
    printer.out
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

    fn function(&mut self, function: &Function) {
        self.text("fn ").show(&function.name);
        if self.dialect == Dialect::Rust && !function.lifetimes.is_empty() {
            self.text("<")
                .list(&function.lifetimes, |out, name| out.lifetime_parameter(function, name))
                .text(">");
        }
        self.text("(")
            .list(&function.parameters, |out, (pattern, ty)| out.pattern(pattern).text(": ").ty(ty))
            .text(")");
        if function.result != Type::UNIT {
            self.text(" -> ").ty(&function.result);
        }
        self.text(" ").block(&function.body).text(" ");
    }

    fn lifetime_parameter(&mut self, function: &Function, name: &Name) {
        self.text("'").show(name);
        for (index, (_, shorter)) in
            function.bounds.iter().filter(|(longer, _)| longer == name).enumerate()
        {
            self.text(if index == 0 { ": " } else { " + " }).lifetime(shorter);
        }
    }

    fn lifetime(&mut self, lifetime: &Lifetime) -> &mut Printer {
        match lifetime {
            Lifetime::Elided => self,
            Lifetime::Static => self.text("'static"),
            Lifetime::Named(name) => self.text("'").show(name),
        }
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Int => _ = self.either("int", "i32"),
            Type::Bool => _ = self.text("bool"),
            Type::Tuple(elements) => _ = self.tuple(elements, Printer::ty),
            Type::Box(content) => {
                self.either("[]", "Box<").ty(content);
                self.either("", ">");
            }
            Type::Reference(lifetime, mutability, referent) => {
                let gap: &str = if *lifetime == Lifetime::Elided { "" } else { " " };
                self.text("&").lifetime(lifetime).text(gap).text(mutability.prefix()).ty(referent);
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> &mut Printer {
        match pattern {
            Pattern::Wildcard => self.text("_"),
            Pattern::Binding(mutability, name) => self.text(mutability.prefix()).show(name),
        }
    }

    fn block(&mut self, block: &Block) -> &mut Printer {
        self.text("{ ");
        for statement in &block.statements {
            let stands_alone: bool = statement.is_block_like() && statement.is_statement();
            self.term(statement).text(if stands_alone { " " } else { "; " });
        }
        if let Some(tail) = &block.tail {
            self.term(tail).text(" ");
        }
        self.text("}")
    }

    fn term(&mut self, term: &Term) -> &mut Printer {
        match &term.kind {
            TermKind::Int(value) => self.show(value),
            TermKind::Bool(value) => self.show(value),
            TermKind::Tuple(elements) => self.tuple(elements, |out, element| _ = out.term(element)),
            TermKind::Use(place) => self.show(place),
            // Nothing can be moved out from behind a shared reference, so `*&` copies or fails.
            TermKind::Copy(place) => self.either("!", "*&").show(place),
            TermKind::Borrow(mutability, place) => {
                self.text("&").text(mutability.prefix()).show(place)
            }
            TermKind::Assign(place, value) => self.show(place).text(" = ").term(value),
            TermKind::Project(base, Projection::Deref) => self.text("*").operand(base),
            TermKind::Project(base, Projection::Field(index)) => {
                let is_postfix: bool = matches!(base.kind, TermKind::Call(..) | TermKind::Tuple(_));
                self.wrapped(base, !is_postfix).text(".").show(index)
            }
            TermKind::BorrowTemporary(mutability, operand) => {
                self.text("&").text(mutability.prefix()).operand(operand)
            }
            TermKind::AssignTemporary(target, value) => self.term(target).text(" = ").term(value),
            TermKind::Box(content) if self.dialect == Dialect::Fr => {
                self.text("box ").operand(content)
            }
            TermKind::Box(content) => self.text("Box::new(").term(content).text(")"),
            TermKind::Drop(value) => self.text("drop(").term(value).text(")"),
            TermKind::Call(name, arguments) => self
                .show(name)
                .text("(")
                .list(arguments, |out, argument| _ = out.term(argument))
                .text(")"),
            TermKind::Not(operand) => self.text("!").operand(operand),
            TermKind::Binary(operator, left, right) => {
                self.operand(left).text(" ").show(operator).text(" ").operand(right)
            }
            TermKind::Let(declaration) => self.declaration(declaration),
            TermKind::Block(block) => self.block(block),
            TermKind::If(conditional) => {
                self.text("if ").condition(&conditional.condition).block(&conditional.then);
                conditional
                    .otherwise
                    .iter()
                    .fold(self, |out, otherwise| out.text(" else ").block(otherwise))
            }
            TermKind::Loop(repeated) => {
                repeated.label.iter().for_each(|label| _ = self.text("'").show(label).text(": "));
                match &repeated.condition {
                    Some(condition) => {
                        self.text("while ").condition(condition).block(&repeated.body)
                    }
                    None => self.text("loop ").block(&repeated.body),
                }
            }
            TermKind::Break(label, value) => self.jump("break", label.as_ref(), value.as_deref()),
            TermKind::Continue(label) => self.jump("continue", label.as_ref(), None),
            TermKind::Return(value) => self.jump("return", None, value.as_deref()),
        }
    }

    fn declaration(&mut self, declaration: &Let) -> &mut Printer {
        self.text("let ").pattern(&declaration.pattern);
        declaration.annotation.iter().for_each(|ty| self.text(": ").ty(ty));
        declaration.value.iter().fold(self, |out, value| out.text(" = ").term(value))
    }

    fn jump(&mut self, keyword: &str, label: Option<&Name>, value: Option<&Term>) -> &mut Printer {
        label.iter().fold(self.text(keyword), |out, label| out.text(" '").show(label));
        value.iter().fold(self, |out, value| out.text(" ").operand(value))
    }

    fn condition(&mut self, condition: &Term) -> &mut Printer {
        match condition.kind {
            TermKind::Binary(..) => self.term(condition).text(" "),
            _ => self.operand(condition).text(" "),
        }
    }

    /// A term, in parentheses unless it binds as tightly as a prefix operator.
    fn operand(&mut self, term: &Term) -> &mut Printer {
        let is_loose: bool = term.is_block_like()
            || matches!(
                term.kind,
                TermKind::Binary(..)
                    | TermKind::Assign(..)
                    | TermKind::AssignTemporary(..)
                    | TermKind::Let(_)
                    | TermKind::Break(..)
                    | TermKind::Continue(_)
                    | TermKind::Return(_)
            );
        self.wrapped(term, is_loose)
    }

    fn wrapped(&mut self, term: &Term, in_parentheses: bool) -> &mut Printer {
        if in_parentheses { self.text("(").term(term).text(")") } else { self.term(term) }
    }
}
