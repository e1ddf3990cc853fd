//! Renaming variables without changing what each name refers to.

use std::collections::HashSet;

use crate::{Block, Name, Place, Program, Term, TermKind};

impl Program {
    /// Gives a fresh name to each variable that is declared while another of its name is in scope.
    pub fn rename_shadowing_variables(&mut self) {
        let mut taken: HashSet<Name> = HashSet::new();
        self.walk(&mut |term| match &term.kind {
            TermKind::Let(declaration) => drop(taken.insert(declaration.name.clone())),
            _ => taken.extend(term.place().map(|place| place.root.clone())),
        });
        Renamer { taken, scope: Vec::new() }.block(&mut self.main);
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
        if let TermKind::Block(block) = &mut term.kind {
            return self.block(block);
        }
        term.for_each_child_mut(&mut |child| self.term(child));
        if let TermKind::Let(declaration) = &mut term.kind {
            self.declare(&mut declaration.name);
        } else if let Some(Place { root, .. }) = term.place_mut()
            && let Some((_, new)) = self.scope.iter().rev().find(|(old, _)| old == root)
        {
            *root = new.clone();
        }
    }

    fn declare(&mut self, name: &mut Name) {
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
