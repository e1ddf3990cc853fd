//! Rust source.

mod printer;

pub use printer::print;
