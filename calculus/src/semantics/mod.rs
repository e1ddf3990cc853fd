//! Running programs (section 3.2), with a fault wherever memory is misused.

mod machine;
mod store;

use borrowfuzz_syntax::Program;

use machine::Machine;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The program's value, as text.
    Value(String),
    Fault(Fault),
    Outside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    #[error("a variable is not declared")]
    Undeclared,
    #[error("a moved value is read")]
    ReadOfUndefined,
    #[error("a dropped location is used")]
    UseAfterDrop,
    #[error("something that is not a reference is dereferenced")]
    NotAReference,
    #[error("a reference dangles")]
    DanglingReference,
    #[error("a heap location does not have exactly one owner")]
    BrokenOwnership,
    #[error("a location is dropped twice")]
    DoubleDrop,
    #[error("memory is leaked")]
    Leak,
}

/// Why evaluation ends without a value.
#[derive(Clone, Copy, Debug)]
enum Stuck {
    Fault(Fault),
    Outside,
}

impl From<Fault> for Stuck {
    fn from(fault: Fault) -> Stuck {
        Stuck::Fault(fault)
    }
}

/// Runs the program as written, whether or not it type checks.
pub fn run(program: &Program) -> Outcome {
    if crate::coverage::foreign_construct(program).is_some() {
        return Outcome::Outside;
    }
    match Machine::default().program(program) {
        Ok(value) => Outcome::Value(value),
        Err(Stuck::Fault(fault)) => Outcome::Fault(fault),
        Err(Stuck::Outside) => Outcome::Outside,
    }
}
