//! Numbering a function's regions and movable parts, and following a place through its types.

use std::ops::Range;

use borrowfuzz_syntax::Mutability;
use smallvec::SmallVec;

use super::Function;
use crate::graph::{Graph, Local, Place};
use crate::typeck::Signature;
use crate::types::{Ty, Types};

/// The signature's lifetimes come first, then the regions of each local, then those that only
/// one step mentions.
pub(super) type Region = usize;

pub(super) struct Layout {
    /// Where each local's regions and parts start, and where the last one's end.
    starts: Vec<(Region, usize)>,
    /// For each region of a local, that local and whether the region is invariant.
    owners: Vec<(Local, bool)>,
}

impl Layout {
    pub(super) fn new(graph: &Graph, signature: &Signature, types: &Types) -> Layout {
        let mut layout: Layout = Layout {
            starts: Vec::with_capacity(graph.locals.len() + 1),
            owners: Vec::with_capacity(32),
        };
        let mut next: (Region, usize) = (signature.universal_count, 0);
        for (local, variable) in graph.locals.iter().enumerate() {
            let data = &types[variable.ty];
            layout.starts.push(next);
            layout.owners.extend(data.regions.iter().map(|slot| (local, slot.is_invariant)));
            next = (next.0 + data.regions.len(), next.1 + data.parts);
        }
        layout.starts.push(next);
        layout
    }

    pub(super) fn regions(&self, local: Local) -> Range<Region> {
        self.starts[local].0..self.starts[local + 1].0
    }

    pub(super) fn parts(&self, local: Local) -> Range<usize> {
        self.starts[local].1..self.starts[local + 1].1
    }

    /// The first region that belongs to neither the signature nor a local.
    pub(super) fn first_free_region(&self) -> Region {
        self.starts[0].0 + self.owners.len()
    }

    pub(super) fn part_count(&self) -> usize {
        self.starts.last().map_or(0, |(_, parts)| *parts)
    }

    pub(super) fn is_universal(&self, region: Region) -> bool {
        region < self.starts[0].0
    }

    /// The local in whose type the region is, and whether it is invariant there.
    pub(super) fn owner(&self, region: Region) -> Option<(Local, bool)> {
        self.owners.get(region.checked_sub(self.starts[0].0)?).copied()
    }
}

/// A reference that a place is reached through.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) region: Region,
    pub(super) mutability: Mutability,
    /// Which projection dereferences it.
    pub(super) position: usize,
}

pub(super) struct Resolved {
    pub(super) ty: Ty,
    pub(super) first_region: Region,
    /// The place's own parts, or those of the first reference that it is behind.
    pub(super) parts: Range<usize>,
    /// The part that holds the place, or that first reference.
    pub(super) holder: Option<usize>,
    pub(super) crossings: SmallVec<[Crossing; 2]>,
}

impl Resolved {
    pub(super) fn is_behind_shared_reference(&self) -> bool {
        self.crossings.iter().any(|crossing| crossing.mutability == Mutability::Immutable)
    }
}

impl Function<'_> {
    pub(super) fn resolve(&self, place: &Place) -> Resolved {
        let mut resolved: Resolved = Resolved {
            ty: self.graph.locals[place.local].ty,
            first_region: self.layout.regions(place.local).start,
            parts: self.layout.parts(place.local),
            holder: None,
            crossings: SmallVec::new(),
        };
        for (position, projection) in place.path.iter().enumerate() {
            let Some(projected) = self.types.project(resolved.ty, *projection) else { break };
            if resolved.crossings.is_empty() {
                resolved.holder = Some(resolved.parts.start);
                if projected.behind.is_none() {
                    let start: usize = resolved.parts.start + projected.part_offset;
                    resolved.parts = start..start + self.types[projected.ty].parts;
                }
            }
            let region: Region = resolved.first_region;
            resolved.crossings.extend(projected.behind.map(|mutability| Crossing {
                region,
                mutability,
                position,
            }));
            resolved.first_region += projected.region_offset;
            resolved.ty = projected.ty;
        }
        resolved
    }
}
