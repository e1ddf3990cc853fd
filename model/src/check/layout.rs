//! Numbering a function's regions, and following a place through its types.

use std::ops::Range;

use borrowfuzz_syntax::Mutability;
use smallvec::SmallVec;

use super::Function;
use crate::graph::{Graph, Local, Place};
use crate::typeck::Signature;
use crate::types::{Kind, RegionSlot, Ty, Types};

/// The signature's lifetimes come first, then the regions of each local, then those that only
/// one step mentions.
pub(super) type Region = usize;

/// The regions of a value, by position in its type.
pub(super) type Regions = SmallVec<[Region; 6]>;

pub(super) struct Layout {
    /// Where each local's regions start, and where the last one's end.
    starts: Vec<Region>,
    /// For each region of a local, that local and the region's place in its type.
    owners: Vec<(Local, RegionSlot)>,
}

impl Layout {
    pub(super) fn new(graph: &Graph, signature: &Signature, types: &Types) -> Layout {
        let mut layout: Layout = Layout {
            starts: Vec::with_capacity(graph.locals.len() + 1),
            owners: Vec::with_capacity(32),
        };
        for (local, variable) in graph.locals.iter().enumerate() {
            layout.starts.push(signature.universal_count + layout.owners.len());
            layout.owners.extend(types[variable.ty].regions.iter().map(|slot| (local, *slot)));
        }
        layout.starts.push(signature.universal_count + layout.owners.len());
        layout
    }

    pub(super) fn regions(&self, local: Local) -> Range<Region> {
        self.starts[local]..self.starts[local + 1]
    }

    /// The first region that belongs to neither the signature nor a local.
    pub(super) fn first_free_region(&self) -> Region {
        self.starts[0] + self.owners.len()
    }

    pub(super) fn is_universal(&self, region: Region) -> bool {
        region < self.starts[0]
    }

    /// The local in whose type the region is.
    pub(super) fn owner(&self, region: Region) -> Option<(Local, RegionSlot)> {
        self.owners.get(region.checked_sub(self.starts[0])?).copied()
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
    pub(super) regions: Regions,
    pub(super) crossings: SmallVec<[Crossing; 2]>,
    /// The projections that take a field of a type with a destructor.
    pub(super) destructors: SmallVec<[usize; 2]>,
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
            regions: self.layout.regions(place.local).collect(),
            crossings: SmallVec::new(),
            destructors: SmallVec::new(),
        };
        for (position, projection) in place.path.iter().enumerate() {
            if let Kind::Reference(mutability, _) = *self.types.kind(resolved.ty) {
                resolved.crossings.push(Crossing {
                    region: resolved.regions[0],
                    mutability,
                    position,
                });
            }
            resolved.destructors.extend(self.types.destructor(resolved.ty).map(|_| position));
            resolved.regions =
                self.types.project_regions(resolved.ty, *projection, &resolved.regions);
            resolved.ty = self.types.project(resolved.ty, *projection).unwrap_or(resolved.ty);
        }
        resolved
    }
}
