//! The paper's exhaustive spaces of programs (section 5.2).

mod automaton;
mod grammar;
mod model_check;
mod pruning;
mod spec;

use std::ops::{ControlFlow, Range};

use borrowfuzz_syntax::Program;

pub use pruning::{Pruning, SpaceSource};
pub use spec::{SpaceError, SpaceSpec};

use crate::Index;
use automaton::{Automaton, Node, NodeId, Step, assemble};

/// Every program within the limits of a [`SpaceSpec`], in a fixed order.
pub struct Space {
    automaton: Automaton,
}

impl Space {
    pub fn new(spec: SpaceSpec) -> Result<Space, SpaceError> {
        Ok(Space { automaton: Automaton::new(spec).ok_or(SpaceError::TooLarge(spec))? })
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
            return visit(assemble(path));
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
