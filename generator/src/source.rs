use std::ops::Range;

use borrowfuzz_syntax::Program;

/// A position in a source.
pub type Index = u128;

/// A program that is worth compiling.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    pub index: Index,
    pub program: Program,
    /// Pruning would have skipped it as ill typed; it is compiled to check on the pruning.
    pub is_pruned_sample: bool,
}

/// What became of a stretch of a source. Every position in it is counted exactly once.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Harvest {
    pub candidates: Vec<Candidate>,
    /// Programs that the paper's fuzzing skips.
    pub ignored: u128,
    /// Programs skipped as ill typed.
    pub pruned: u128,
}

impl Harvest {
    pub fn generated(&self) -> u128 {
        self.candidates.len() as u128 + self.ignored + self.pruned
    }
}

/// A numbered sequence of programs. What is at a position never depends on what was asked before.
pub trait Source: Send {
    /// How many positions there are, or `None` if there is no end.
    fn size(&self) -> Option<Index>;

    /// Adds `range` to `harvest`, stopping early once that holds `enough` candidates.
    /// Returns the first position that it did not cover.
    fn harvest(&mut self, range: Range<Index>, enough: usize, harvest: &mut Harvest) -> Index;
}
