//! The binary, as a user runs it.

mod bad_input;
mod campaign;
mod check;
mod sandbox;
