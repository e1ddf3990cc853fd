//! Cutting a shard's programs into chunks.

use std::ops::Range;

use borrowfuzz_classifier::Subject;
use borrowfuzz_generator::{Harvest, Index, Source};

use crate::shard::Stripes;

/// The unit of checkpointing. Positions and counts fit, since a plan ends below 2^63.
pub(crate) struct Chunk {
    pub(crate) covered: Range<i64>,
    pub(crate) subjects: Vec<Subject>,
    pub(crate) ignored: i64,
    pub(crate) pruned: i64,
}

pub(crate) struct Feed {
    pub(crate) source: Box<dyn Source>,
    pub(crate) stripes: Stripes,
    pub(crate) position: Index,
    pub(crate) chunk_size: usize,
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
        let offered: usize = harvest.candidates.len();
        let subjects =
            harvest.candidates.into_iter().filter_map(|each| Subject::from_fr(each.program).ok());
        let subjects: Vec<Subject> = subjects.collect();
        let untranslatable: usize = offered - subjects.len();
        (start < self.position).then_some(Chunk {
            covered: start as i64..self.position as i64,
            subjects,
            ignored: harvest.ignored as i64 + untranslatable as i64,
            pruned: harvest.pruned as i64,
        })
    }
}
