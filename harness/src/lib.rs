//! Verdicts from rustc: many programs per process, each with the verdict it would get alone.

mod batch;
mod compiler;
mod diagnostics;
mod error;
mod host;
mod probe;
mod process;
mod release;
mod runner;
mod spec;
mod survey;
mod transcript;
mod trial;
mod verdict;

pub use batch::{Forecast, Input};
pub use compiler::{Compiler, Harness, Limits, Pin};
pub use error::HarnessError;
pub use release::Release;
pub use spec::{BorrowChecker, CompilerSpec, Edition, SpecError};
pub use survey::{Abilities, rustup_toolchains};
pub use transcript::{Invocation, Transcript};
pub use trial::Trial;
pub use verdict::{Crash, Diagnostic, Verdict};
