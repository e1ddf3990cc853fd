//! Bounds on input. The checkers recurse over the tree, so the parsers refuse what is larger.

/// How deeply terms may nest, and how many projections a place may have.
pub const MAX_NESTING: usize = 128;

/// How many terms one program may have.
pub const MAX_TERMS: usize = 10_000;

/// How long the text of one program may be.
pub const MAX_SOURCE_BYTES: usize = 1 << 20;

/// A stack on which input within these limits is safe to parse and to check. It is address space,
/// not memory in use.
pub const STACK_BYTES: usize = 256 << 20;
