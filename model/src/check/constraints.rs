//! The outlives relations of a function, and where each arises.

use super::Function;
use super::layout::Region;
use super::relations::Gatherer;
use crate::bits::{BitMatrix, BitSet, Bits, empty_set};
use crate::graph::{Action, Point};

/// `longer: shorter`. Whatever is borrowed for `longer` flows into `shorter`.
#[derive(Clone, Copy)]
pub(super) struct Outlives {
    pub(super) longer: Region,
    pub(super) shorter: Region,
}

pub(super) struct Constraints {
    /// Those that hold everywhere, and then those of each step.
    relations: Vec<Outlives>,
    /// Where each step's relations start, and where the last one's end.
    starts: Vec<usize>,
    pub(super) region_count: usize,
    /// For each region, those that it directly outlives anywhere.
    shorter: BitMatrix,
}

impl Constraints {
    pub(super) fn gather(function: &Function<'_>) -> Constraints {
        let mut gatherer: Gatherer<'_> = Gatherer::new(function);
        gatherer.annotations();
        let mut starts: Vec<usize> = Vec::with_capacity(function.graph.steps.len() + 1);
        for step in &function.graph.steps {
            starts.push(gatherer.relations.len());
            if let Action::Assign(target, value) = &step.action {
                gatherer.assignment(target, value);
            }
        }
        let Gatherer { relations, next_region: region_count, .. } = gatherer;
        starts.push(relations.len());
        let mut shorter: BitMatrix = BitMatrix::new(region_count, region_count);
        relations
            .iter()
            .for_each(|relation| _ = shorter.row_mut(relation.longer).add(relation.shorter));
        Constraints { relations, starts, region_count, shorter }
    }

    /// The relations in force at `point`: its own, and those that hold everywhere.
    pub(super) fn at(&self, point: Point) -> impl Iterator<Item = &Outlives> {
        self.arising_at(point).iter().chain(&self.relations[..self.starts[0]])
    }

    pub(super) fn arising_at(&self, point: Point) -> &[Outlives] {
        &self.relations[self.starts[point]..self.starts[point + 1]]
    }

    /// `region` and all that it outlives, wherever the relations arise.
    pub(super) fn outlived_by(&self, region: Region) -> BitSet {
        self.reached_from(region, |_| true)
    }

    /// The same, going on only from the regions that `may_pass`.
    pub(super) fn reached_from(&self, region: Region, may_pass: impl Fn(Region) -> bool) -> BitSet {
        let mut reached: BitSet = empty_set(self.region_count);
        let mut pending: smallvec::SmallVec<[Region; 16]> = smallvec::smallvec![region];
        while let Some(next) = pending.pop() {
            if reached.add(next) && may_pass(next) {
                pending.extend(self.shorter.row(next).members());
            }
        }
        reached
    }
}
