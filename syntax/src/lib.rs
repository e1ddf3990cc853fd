//! The program tree that every other crate works on, and its two spellings: FR text and Rust.

mod error;
pub mod fr;
mod limits;
mod place;
mod printer;
mod rename;
mod reserved;
pub mod rust;
mod signature;
mod span;
mod tree;
mod walk;

pub use error::{Annotation, SyntaxError, render_snippet};
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES, MAX_TERMS};
pub use place::{Mutability, Name, Path, Place, Projection};
pub use signature::{Function, Lifetime, Type};
pub use span::Span;
pub use tree::{Block, If, Let, Loop, Operator, Pattern, Program, Term, TermKind};
pub use walk::Part;
