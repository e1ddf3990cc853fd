//! The three kinds of thing that can be reduced.

use std::ops::Range;

use borrowfuzz_syntax::{Program, rust};

use super::edits::edits;
use crate::Subject;

#[derive(Clone)]
pub(super) enum Form {
    /// An FR program, which is translated afresh at each step.
    Fr(Program),
    /// A Rust program, and whether it is judged as a file: by FR too, and with ample fuel.
    Tree(Program, bool),
    /// Rust that has no tree.
    Text(String),
}

/// What reduction lowers: statements first, then length. The text breaks ties, so that it ends.
pub(super) type Size = (usize, usize, String);

impl Form {
    /// A file becomes a tree as soon as it can be one.
    pub(super) fn of_text(text: String) -> Form {
        match rust::parse(&text) {
            Ok(Ok(tree)) => Form::Tree(tree, true),
            _ => Form::Text(text),
        }
    }

    pub(super) fn subject(&self) -> Option<Subject> {
        match self {
            Form::Fr(program) => Subject::from_fr(program.clone()).ok(),
            Form::Tree(tree, false) => Some(Subject::from_rust(tree.clone())),
            Form::Tree(tree, true) => {
                Some(Subject::from_rust_file(&rust::print(tree), Ok(tree.clone())))
            }
            Form::Text(text) => Some(Subject::from_rust_text(text)),
        }
    }

    fn program(&self) -> Option<&Program> {
        if let Form::Fr(program) | Form::Tree(program, _) = self { Some(program) } else { None }
    }

    fn with_program(&self, program: Program) -> Form {
        if let Form::Tree(_, is_file) = self {
            Form::Tree(program, *is_file)
        } else {
            Form::Fr(program)
        }
    }

    pub(super) fn renamed(&self) -> Form {
        let Some(mut program) = self.program().cloned() else { return self.clone() };
        program.rename_canonically();
        self.with_program(program)
    }

    pub(super) fn size(&self) -> Size {
        match self.renamed() {
            Form::Text(text) => (usize::MAX, rust::token_count(&text), text),
            Form::Fr(program) | Form::Tree(program, _) => {
                let text: String = rust::print(&program);
                (program.blocks().iter().map(|block| block.terms().count()).sum(), text.len(), text)
            }
        }
    }

    /// Shows `visit` the steps with these numbers, until it says that it has enough. Returns
    /// how many steps there are.
    pub(super) fn steps(
        &self,
        numbers: Range<usize>,
        mut visit: impl FnMut(usize, Form) -> bool,
    ) -> usize {
        /// A file is parsed once for this many variations.
        const WINDOW: usize = 16;
        match self {
            Form::Fr(program) | Form::Tree(program, _) => {
                let all = edits(program);
                let _has_enough: bool = (numbers.start..numbers.end.min(all.len()))
                    .any(|number| visit(number, self.with_program(all[number]())));
                all.len()
            }
            Form::Text(text) => {
                let mut start: usize = numbers.start;
                loop {
                    let (window, total) =
                        rust::variations(text, start..numbers.end.min(start + WINDOW));
                    if window.is_empty()
                        || (start..)
                            .zip(window)
                            .any(|(number, text)| visit(number, Form::of_text(text)))
                    {
                        return total;
                    }
                    start += WINDOW;
                }
            }
        }
    }
}
