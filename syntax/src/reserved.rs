//! Names that FR allows and that mean something else in Rust.

use crate::{Block, Lifetime, Name, Part, Pattern, Program, Term, TermKind, Type};

const RESERVED: [&str; 47] = [
    "_", "abstract", "as", "async", "await", "become", "break", "const", "continue", "crate", "do",
    "drop", "dyn", "enum", "extern", "final", "for", "gen", "impl", "in", "loop", "macro", "main",
    "match", "mod", "move", "override", "priv", "pub", "ref", "return", "self", "static", "struct",
    "super", "trait", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where",
    "yield", "Box", "Self",
];

const PREFIX: &str = "fr_";

/// A name that already has the prefix gets another, so that no two names become one.
fn escape(name: &mut Name) {
    let bare: &str = name.as_str().trim_start_matches(PREFIX);
    if RESERVED.contains(&bare) || ["None", "Some", "Ok", "Err"].contains(&bare) {
        *name = Name::new(&format!("{PREFIX}{name}"));
    }
}

impl Program {
    /// Prefixes the names that Rust reserves, or that its prelude has taken.
    pub fn rename_reserved_words(&mut self) {
        for function in &mut self.functions {
            escape(&mut function.name);
            function.lifetimes.iter_mut().for_each(escape);
            for (pattern, ty) in &mut function.parameters {
                in_pattern(pattern);
                in_type(ty);
            }
            in_type(&mut function.result);
            in_block(&mut function.body);
        }
        in_block(&mut self.main);
    }
}

fn in_pattern(pattern: &mut Pattern) {
    if let Pattern::Binding(_, name) = pattern {
        escape(name);
    }
}

fn in_type(ty: &mut Type) {
    match ty {
        Type::Tuple(elements) => elements.iter_mut().for_each(in_type),
        Type::Box(content) => in_type(content),
        Type::Reference(lifetime, _, referent) => {
            if let Lifetime::Named(name) = lifetime {
                escape(name);
            }
            in_type(referent);
        }
        Type::Int | Type::Bool => {}
    }
}

fn in_block(block: &mut Block) {
    block.terms_mut().for_each(in_term);
}

fn in_term(term: &mut Term) {
    match &mut term.kind {
        TermKind::Let(declaration) => in_pattern(&mut declaration.pattern),
        TermKind::Call(name, _) => escape(name),
        _ => term.place_mut().into_iter().for_each(|place| escape(&mut place.root)),
    }
    term.for_each_part_mut(&mut |part| match part {
        Part::Term(operand) => in_term(operand),
        Part::Block(block) => in_block(block),
    });
}
