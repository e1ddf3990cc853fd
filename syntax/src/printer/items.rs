//! Definitions, signatures, types and patterns.

use super::{Dialect, Printer};
use crate::{Definition, Fields, Function, Lifetime, Name, Pattern, Type};

impl Printer {
    pub(super) fn definition(&mut self, definition: &Definition) {
        self.text(if definition.is_copy { "#[derive(Clone, Copy)] " } else { "" })
            .text(if definition.is_struct() { "struct " } else { "enum " })
            .show(&definition.name)
            .generics(&definition.lifetimes, &definition.bounds);
        match &definition.variants[..] {
            [(None, fields @ Fields::Named(_))] => self.fields(fields, Printer::ty).text(" "),
            [(None, fields)] => self.fields(fields, Printer::ty).text("; "),
            variants => {
                let variant = |out: &mut Printer, (name, fields): &(Option<Name>, Fields<Type>)| {
                    name.iter().fold(out, Printer::show).fields(fields, Printer::ty);
                };
                self.text(" { ").list(variants, variant).text(" } ")
            }
        };
    }

    pub(super) fn function(&mut self, function: &Function) {
        if let Some(owner) = &function.owner {
            self.text("impl")
                .generics(&owner.lifetimes, &owner.bounds)
                .text(if owner.is_drop { " Drop for " } else { " " })
                .ty(&owner.ty);
            self.text(" { ");
        }
        self.text("fn ").show(&function.name);
        if self.dialect == Dialect::Rust {
            self.generics(&function.lifetimes, &function.bounds);
        }
        self.text("(").list(&function.parameters, Printer::parameter).text(")");
        if function.result != Type::UNIT {
            self.text(" -> ").ty(&function.result);
        }
        self.text(" ").block(&function.body).text(if function.owner.is_some() {
            " } "
        } else {
            " "
        });
    }

    fn parameter(&mut self, (pattern, ty): &(Pattern, Type)) {
        let is_receiver: bool = pattern.name().is_some_and(|name| name.as_str() == "self");
        match ty {
            Type::Own if is_receiver => _ = self.pattern(pattern),
            Type::Reference(lifetime, mutability, _) if is_receiver => {
                self.ampersand(lifetime).text(mutability.prefix()).text("self");
            }
            _ => self.tight_pattern(pattern).text(": ").ty(ty),
        }
    }

    fn generics(&mut self, lifetimes: &[Name], bounds: &[(Name, Lifetime)]) -> &mut Printer {
        let parameter = |out: &mut Printer, name: &Name| {
            out.text("'").show(name);
            for (index, (_, shorter)) in
                bounds.iter().filter(|(longer, _)| longer == name).enumerate()
            {
                out.text(if index == 0 { ": " } else { " + " }).lifetime(shorter);
            }
        };
        if lifetimes.is_empty() {
            self
        } else {
            self.text("<").list(lifetimes, parameter).text(">")
        }
    }

    fn lifetime(&mut self, lifetime: &Lifetime) -> &mut Printer {
        match lifetime {
            Lifetime::Elided => self.text("'_"),
            Lifetime::Static => self.text("'static"),
            Lifetime::Named(name) => self.text("'").show(name),
        }
    }

    fn ampersand(&mut self, lifetime: &Lifetime) -> &mut Printer {
        if *lifetime == Lifetime::Elided {
            self.text("&")
        } else {
            self.text("&").lifetime(lifetime).text(" ")
        }
    }

    pub(super) fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Int => _ = self.either("int", "i32"),
            Type::Bool => _ = self.text("bool"),
            Type::Size => _ = self.text("usize"),
            Type::Inferred => _ = self.text("_"),
            Type::Own => _ = self.text("Self"),
            Type::Tuple(elements) => _ = self.tuple(elements, Printer::ty),
            Type::Box(content) => {
                self.either("[]", "Box<").ty(content);
                self.either("", ">");
            }
            Type::Option(content) => {
                self.text("Option<").ty(content);
                self.text(">");
            }
            Type::Array(element, length) => {
                self.text("[").ty(element);
                self.text("; ").show(length).text("]");
            }
            Type::Reference(lifetime, mutability, referent) => {
                self.ampersand(lifetime).text(mutability.prefix()).ty(referent)
            }
            Type::Defined(name, lifetimes) if lifetimes.is_empty() => _ = self.show(name),
            Type::Defined(name, lifetimes) => {
                self.show(name)
                    .text("<")
                    .list(lifetimes, |out, each| _ = out.lifetime(each))
                    .text(">");
            }
        }
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> &mut Printer {
        let part = |out: &mut Printer, part: &Pattern| _ = out.pattern(part);
        match pattern {
            Pattern::Wildcard => self.text("_"),
            Pattern::Rest => self.text(".."),
            Pattern::Binding(mutability, name) => self.text(mutability.prefix()).show(name),
            Pattern::Borrowing(mutability, name) => {
                self.text("ref ").text(mutability.prefix()).show(name)
            }
            Pattern::At(both) => self.pattern(&both[0]).text(" @ ").tight_pattern(&both[1]),
            Pattern::Int(value) => self.show(value),
            Pattern::Bool(value) => self.show(value),
            // `&mut x` would be read as a pattern for a `&mut`.
            Pattern::Reference(mutability, inner) => match **inner {
                Pattern::Binding(crate::Mutability::Mutable, _) | Pattern::At(_) => {
                    self.text("&").text(mutability.prefix()).text("(").pattern(inner).text(")")
                }
                _ => self.text("&").text(mutability.prefix()).tight_pattern(inner),
            },
            Pattern::Tuple(parts) if parts[..] == [Pattern::Rest] => self.text("(..)"),
            Pattern::Tuple(parts) => self.tuple(parts, part),
            Pattern::Array(parts) => self.text("[").list(parts, part).text("]"),
            Pattern::Construct(construction) => {
                self.show(&construction.constructor).fields(&construction.fields, part)
            }
            Pattern::Or(alternatives) => {
                alternatives.iter().enumerate().fold(self, |out, (index, each)| {
                    out.text(if index == 0 { "" } else { " | " }).tight_pattern(each)
                })
            }
        }
    }

    /// A pattern, in parentheses if it has alternatives.
    pub(super) fn tight_pattern(&mut self, pattern: &Pattern) -> &mut Printer {
        match pattern {
            Pattern::Or(_) => self.text("(").pattern(pattern).text(")"),
            _ => self.pattern(pattern),
        }
    }
}
