//! Renaming variables without changing what each name refers to.

use std::collections::HashSet;

use crate::{Block, Name, Part, Pattern, Place, Program, Term, TermKind};

impl Program {
    /// Every name that is declared or used as a variable.
    pub(crate) fn variable_names(&self) -> HashSet<Name> {
        let parameters = self.functions.iter().flat_map(|function| &function.parameters);
        let mut names: HashSet<Name> =
            parameters.filter_map(|(pattern, _)| pattern.name().cloned()).collect();
        self.walk(&mut |term| match &term.kind {
            TermKind::Let(declaration) => names.extend(declaration.pattern.name().cloned()),
            _ => names.extend(term.place().map(|place| place.root.clone())),
        });
        names
    }

    /// Gives a fresh name to each variable that is declared while another of its name is in scope.
    pub fn rename_shadowing_variables(&mut self) {
        let mut renamer: Renamer = Renamer { taken: self.variable_names(), scope: Vec::new() };
        for function in &mut self.functions {
            function.parameters.iter_mut().for_each(|(pattern, _)| renamer.declare(pattern));
            renamer.block(&mut function.body);
            renamer.scope.clear();
        }
        renamer.block(&mut self.main);
    }
}

struct Renamer {
    taken: HashSet<Name>,
    /// Each variable in scope, as it was called and as it is called now.
    scope: Vec<(Name, Name)>,
}

impl Renamer {
    fn block(&mut self, block: &mut Block) {
        let outer: usize = self.scope.len();
        block.terms_mut().for_each(|term| self.term(term));
        self.scope.truncate(outer);
    }

    fn term(&mut self, term: &mut Term) {
        term.for_each_part_mut(&mut |part| match part {
            Part::Term(operand) => self.term(operand),
            Part::Block(block) => self.block(block),
        });
        if let TermKind::Let(declaration) = &mut term.kind {
            self.declare(&mut declaration.pattern);
        } else if let Some(Place { root, .. }) = term.place_mut()
            && let Some((_, new)) = self.scope.iter().rev().find(|(old, _)| old == root)
        {
            *root = new.clone();
        }
    }

    fn declare(&mut self, pattern: &mut Pattern) {
        let Pattern::Binding(_, name) = pattern else { return };
        let old: Name = name.clone();
        if self.scope.iter().any(|(known, _)| *known == old) {
            let mut suffix: usize = 2;
            while !self.taken.insert(name.clone()) {
                *name = Name::new(&format!("{old}{suffix}"));
                suffix += 1;
            }
        }
        self.scope.push((old, name.clone()));
    }
}
