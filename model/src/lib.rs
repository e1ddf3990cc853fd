//! An independent model of today's Rust, written from RFC 2094, RFC 2025, the Reference, the
//! published accounts of Polonius and experiments with rustc. `docs/model.md` describes it.
//!
//! A program is type checked, which writes out its coercions, and lowered to one control-flow
//! graph for each function. The borrow checkers and the executor both work on those graphs, and
//! share nothing else.

mod bits;
mod check;
mod execute;
mod graph;
mod language;
#[cfg(feature = "planted-faults")]
pub mod planted;
#[cfg(not(feature = "planted-faults"))]
mod planted;
mod typeck;
mod types;
mod typing;
mod verdict;

use borrowfuzz_syntax::Program;

pub use execute::{Execution, Fault, FaultKind, Fuel};
pub use language::{Checker, Defect, Language, OldRule};
pub use typing::{Typing, Visible};
pub use verdict::{Rejection, Verdict};

use graph::Graph;
use typeck::Signature;
use types::Types;

/// A program that type checks, as graphs.
pub struct Model {
    language: Language,
    types: Types,
    /// One for each function and then `main`, as are the graphs.
    signatures: Vec<Signature>,
    graphs: Vec<Graph>,
    pattern_error: Option<Rejection>,
}

impl Model {
    /// Fails with the verdict on a program that is ill typed, or outside the model's language.
    pub fn new(program: &Program, language: Language) -> Result<Model, Verdict> {
        let typeck::Checked { mut types, signatures, bodies, pattern_error, .. } =
            typeck::check(program, language, false)?;
        let graphs: Vec<Graph> = bodies
            .into_iter()
            .map(|body| graph::lower(body, &mut types, language))
            .collect::<Result<_, _>>()?;
        Ok(Model { language, types, signatures, graphs, pattern_error })
    }

    pub fn check(&self, checker: Checker) -> Verdict {
        check::program(self, checker)
    }

    /// Runs each function, trying both sides of every branch that depends on a parameter.
    pub fn execute(&self, fuel: Fuel) -> Execution {
        execute::program(self, fuel)
    }
}

/// The verdict of `checker` on a program, type errors included.
pub fn check(program: &Program, language: Language, checker: Checker) -> Verdict {
    Model::new(program, language).map_or_else(|verdict| verdict, |model| model.check(checker))
}

/// The program with its coercions, reborrows and automatic dereferences written out, if it type checks.
pub fn elaborate(program: &Program) -> Option<Program> {
    typeck::check(program, Language::default(), false)
        .ok()
        .map(|checked| typeck::written_out(program, &checked))
}
