//! Cutting a shard's programs into chunks.

use std::ops::Range;

use borrowfuzz_generator::{Candidate, Harvest, Index, Source, Specimen};

use crate::shard::Stripes;

/// Chunks double from this size, so that the first checkpoint comes soon after a start.
const FIRST_CHUNK_SIZE: usize = 250;

/// About how many FR programs compile in the time of a random one. Chunks of those are that much
/// smaller, or `--time` would end with minutes of work under way.
const RUST_WEIGHT: usize = 6;

/// The unit of checkpointing. Positions and counts fit, since a plan ends below 2^63.
pub(crate) struct Chunk {
    pub(crate) covered: Range<i64>,
    pub(crate) harvest: Harvest,
}

pub(crate) struct Feed {
    source: Box<dyn Source>,
    pub(crate) stripes: Stripes,
    pub(crate) position: Index,
    chunk_size: usize,
    largest_chunk: usize,
}

impl Feed {
    pub(crate) fn new(
        source: Box<dyn Source>,
        stripes: Stripes,
        position: Index,
        largest_chunk: usize,
    ) -> Feed {
        Feed { source, stripes, position, chunk_size: FIRST_CHUNK_SIZE, largest_chunk }
    }
}

impl Iterator for Feed {
    type Item = Chunk;

    fn next(&mut self) -> Option<Chunk> {
        let start: Index = self.position;
        let mut harvest: Harvest = Harvest::default();
        while self.position < self.stripes.end && harvest.candidates.len() < self.chunk_size {
            self.position = self.source.harvest(
                self.stripes.next(self.position),
                self.chunk_size,
                &mut harvest,
            );
        }
        let is_fr = |last: &Candidate| matches!(last.specimen, Specimen::Fr(_));
        let weight: usize =
            if harvest.candidates.last().is_none_or(is_fr) { 1 } else { RUST_WEIGHT };
        self.chunk_size =
            self.largest_chunk.div_ceil(weight).min(self.chunk_size.saturating_mul(2));
        (start < self.position)
            .then_some(Chunk { covered: start as i64..self.position as i64, harvest })
    }
}
