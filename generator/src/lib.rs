//! Sources of programs. Each is a numbered sequence, so that a campaign can be cut into shards
//! and resumed from a number.

mod random;
mod rewrite;
mod search;
mod seed;
mod source;
mod space;

pub use random::{Profile, program_from_bytes};
pub use rewrite::Rewrite;
pub use search::RandomSource;
pub use seed::Seed;
pub use source::{Candidate, Harvest, Index, Source, Specimen};
pub use space::{ModelCheck, Pruning, Space, SpaceError, SpaceSource, SpaceSpec};
