use std::io;

use crate::BorrowChecker;

/// A failure of the environment. It is never a verdict on a program.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HarnessError {
    #[error("cannot run `{program}`")]
    Spawn {
        program: String,
        #[source]
        source: io::Error,
    },
    #[error("cannot create a temporary folder for the compiler's output")]
    Scratch(#[source] io::Error),
    #[error(transparent)]
    Container(#[from] borrowfuzz_docker::ContainerError),
    #[error("rustup has no toolchain `{name}`: {output}")]
    NoSuchToolchain { name: String, output: String },
    #[error("the compiler `{name}` does not work: {symptom}")]
    Broken { name: String, symptom: String },
    #[error("the compiler `{name}` (rustc {release}) has no {wanted} borrow checker: {reason}")]
    MissingMode { name: String, release: String, wanted: BorrowChecker, reason: String },
}
