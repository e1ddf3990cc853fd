//! Sources of programs. Each is a numbered sequence, so that a campaign can be cut into shards
//! and resumed from a number.

mod seed;
mod source;
mod space;

pub use seed::Seed;
pub use source::{Candidate, Harvest, Index, Source};
pub use space::{Pruning, Space, SpaceError, SpaceSource, SpaceSpec};
