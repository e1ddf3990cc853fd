//! The paper's exhaustive spaces of programs (section 5.2).

mod automaton;
mod enumeration;
mod extensions;
mod grammar;
mod merging;
mod pruning;
mod spec;

use std::ops::{ControlFlow, Range};

use borrowfuzz_calculus::Tally;
use borrowfuzz_syntax::{Function, Program};

pub use pruning::{Pruning, SpaceSource};
pub use spec::{SpaceError, SpaceSpec};

use crate::Index;
use automaton::{Automaton, Node, NodeId, Step, assemble};
use extensions::Extension;

/// Every program within the limits of a [`SpaceSpec`], in a fixed order.
pub struct Space {
    automaton: Automaton,
    /// Those that a program may call. It is given just the ones that it does.
    functions: Vec<Function>,
}

/// FR's type system against its semantics, over a space.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelCheck {
    pub tally: Tally,
    /// A smallest false negative.
    pub witness: Option<Program>,
}

impl Space {
    pub fn new(spec: SpaceSpec) -> Result<Space, SpaceError> {
        let functions: Vec<Function> = if spec.extensions.contains(Extension::Functions) {
            extensions::library()
        } else {
            Vec::new()
        };
        Ok(Space { automaton: Automaton::new(spec).ok_or(SpaceError::TooLarge(spec))?, functions })
    }

    pub fn size(&self) -> Index {
        self.automaton.node(self.automaton.start).completions
    }

    /// The program at `index`, without visiting those before it.
    pub fn get(&self, index: Index) -> Option<Program> {
        self.visit(index..index.saturating_add(1), &mut ControlFlow::Break).break_value()
    }

    /// Calls `visit` on the programs in `range`, in order, until it breaks.
    pub fn visit<B>(
        &self,
        range: Range<Index>,
        visit: &mut dyn FnMut(Program) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.visit_from(self.automaton.start, 0, &range, &mut Vec::new(), visit)
    }

    /// `first` is the index of the first program that starts with `path`.
    fn visit_from<'a, B>(
        &'a self,
        id: NodeId,
        mut first: Index,
        range: &Range<Index>,
        path: &mut Vec<&'a Step>,
        visit: &mut dyn FnMut(Program) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let node: &Node = self.automaton.node(id);
        if node.edges.is_empty() {
            return visit(assemble(path, &self.functions));
        }
        for edge in &node.edges {
            let end: Index = first + self.automaton.node(edge.target).completions;
            if first.max(range.start) < end.min(range.end) {
                path.push(&edge.step);
                self.visit_from(edge.target, first, range, path, visit)?;
                path.pop();
            }
            first = end;
        }
        ControlFlow::Continue(())
    }
}
