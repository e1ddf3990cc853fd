//! The binary, as a user runs it.

mod bad_input;
mod campaign;
mod check;
mod containers;
mod nightly;
mod sandbox;
mod shards;
