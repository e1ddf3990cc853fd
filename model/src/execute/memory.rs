//! Memory in which every reference has an identity.
//!
//! A reference stays valid until its target is accessed by some route other than itself or a
//! reborrow of it: a write invalidates every such reference, and a read the mutable ones.

use super::FaultKind;
use super::value::Value;
use crate::typeck::tree::BorrowKind;
use crate::types::{Path, Projection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tag(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct AllocationId(usize);

/// A place, and the reference by which it was reached.
#[derive(Clone)]
pub(super) struct Route {
    allocation: AllocationId,
    path: Path,
    through: Option<Tag>,
}

impl From<AllocationId> for Route {
    fn from(allocation: AllocationId) -> Route {
        Route { allocation, path: Path::new(), through: None }
    }
}

impl Route {
    /// A part that is held in line, or in a box.
    pub(super) fn part(&self, projection: Projection) -> Route {
        let mut part: Route = self.clone();
        part.path.push(projection);
        part
    }
}

struct Reference {
    /// Its `through` is the reference that this one is a reborrow of.
    target: Route,
    kind: BorrowKind,
    /// What using it would now be.
    fault: Option<FaultKind>,
}

#[derive(Default)]
struct Allocation {
    value: Value,
    /// The references into it that are still valid.
    references: Vec<Tag>,
}

#[derive(Clone, Copy)]
enum Access {
    Read,
    /// A read of a variant, which does not go into boxes.
    Glance,
    /// With the fault of using a reference that it invalidates.
    Write(FaultKind),
}

#[derive(Default)]
pub(super) struct Memory {
    allocations: Vec<Allocation>,
    references: Vec<Reference>,
}

type Checked<T> = Result<T, FaultKind>;

impl Memory {
    pub(super) fn allocate(&mut self, value: Value) -> AllocationId {
        self.allocations.push(Allocation { value, references: Vec::new() });
        AllocationId(self.allocations.len() - 1)
    }

    pub(super) fn slot(&mut self, route: &Route) -> Checked<&mut Value> {
        route
            .path
            .iter()
            .try_fold(&mut self.allocations[route.allocation.0].value, |value, projection| {
                value.part_mut(*projection)
            })
    }

    /// Follows `path` from `route`, reading each reference on the way.
    pub(super) fn follow(&mut self, mut route: Route, path: &[Projection]) -> Checked<Route> {
        for projection in path {
            if let Value::Reference(tag) = *self.slot(&route)? {
                self.access(&route, Access::Read)?;
                route = self.target(tag)?;
            } else {
                route.path.push(*projection);
            }
        }
        Ok(route)
    }

    pub(super) fn target(&self, tag: Tag) -> Checked<Route> {
        let reference: &Reference = &self.references[tag.0];
        reference
            .fault
            .map_or_else(|| Ok(Route { through: Some(tag), ..reference.target.clone() }), Err)
    }

    fn access(&mut self, route: &Route, access: Access) -> Checked<()> {
        let Memory { allocations, references } = self;
        if matches!(access, Access::Write(_))
            && route.through.is_some_and(|tag| references[tag.0].kind == BorrowKind::Shared)
        {
            return Err(FaultKind::WriteThroughShared);
        }
        // A reborrow is younger than what it was made through, so both lists are sorted by age.
        let mut ancestor: Option<Tag> = route.through;
        let valid: &mut Vec<Tag> = &mut allocations[route.allocation.0].references;
        for index in (0..valid.len()).rev() {
            let tag: Tag = valid[index];
            while let Some(younger) = ancestor.filter(|ancestor| ancestor.0 > tag.0) {
                ancestor = references[younger.0].target.through;
            }
            let reference: &mut Reference = &mut references[tag.0];
            if ancestor != Some(tag)
                && reference.target.path.iter().zip(&route.path).all(|(left, right)| left == right)
            {
                reference.fault = match access {
                    Access::Write(fault) => Some(fault),
                    Access::Glance
                        if reference
                            .target
                            .path
                            .iter()
                            .skip(route.path.len())
                            .any(|it| *it == Projection::Deref) =>
                    {
                        None
                    }
                    Access::Read | Access::Glance => (reference.kind == BorrowKind::Mutable)
                        .then_some(FaultKind::InvalidatedReference),
                };
                if reference.fault.is_some() {
                    valid.remove(index);
                }
            }
        }
        Ok(())
    }

    /// A value may be used only if all of it is there and its references are valid.
    pub(super) fn validate(&self, value: &Value) -> Checked<()> {
        value.try_for_each(&mut |part| match part {
            Value::Reference(tag) => self.references[tag.0].fault.map_or(Ok(()), Err),
            _ => part.absence().map_or(Ok(()), Err),
        })
    }

    pub(super) fn copy(&mut self, route: &Route) -> Checked<Value> {
        self.access(route, Access::Read)?;
        let value: Value = self.slot(route)?.clone();
        self.validate(&value).map(|()| value)
    }

    pub(super) fn variant(&mut self, route: &Route) -> Checked<u32> {
        self.access(route, Access::Glance)?;
        match self.slot(route)? {
            Value::Aggregate(variant, _) => Ok(*variant),
            other => Err(other.absence().unwrap_or(FaultKind::UninitialisedRead)),
        }
    }

    pub(super) fn take(&mut self, route: &Route, has_box: bool) -> Checked<Value> {
        self.access(route, Access::Write(FaultKind::UseAfterMove))?;
        let remains: Value =
            if route.through.is_some() { Value::Stolen { had_box: has_box } } else { Value::Moved };
        let value: Value = std::mem::replace(self.slot(route)?, remains);
        self.validate(&value).map(|()| value)
    }

    pub(super) fn write(&mut self, route: &Route, value: Value) -> Checked<()> {
        self.access(route, Access::Write(FaultKind::InvalidatedReference))?;
        self.slot(route).map(|slot| *slot = value)
    }

    /// Drops what the place still holds. References inside it may dangle.
    pub(super) fn drop(&mut self, route: &Route) -> Checked<()> {
        self.access(route, Access::Write(FaultKind::UseAfterFree))?;
        std::mem::take(self.slot(route)?).try_for_each(&mut |part| match part {
            Value::Stolen { had_box: true } => Err(FaultKind::DoubleDrop),
            _ => Ok(()),
        })
    }

    pub(super) fn borrow(&mut self, route: Route, kind: BorrowKind) -> Checked<Value> {
        self.access(
            &route,
            if kind == BorrowKind::Mutable {
                Access::Write(FaultKind::InvalidatedReference)
            } else {
                Access::Read
            },
        )?;
        self.slot(&route)?.try_for_each(&mut |part| part.absence().map_or(Ok(()), Err))?;
        let tag: Tag = Tag(self.references.len());
        self.allocations[route.allocation.0].references.push(tag);
        self.references.push(Reference { target: route, kind, fault: None });
        Ok(Value::Reference(tag))
    }

    /// Makes a two-phase borrow exclusive. Anything else is left as it is.
    pub(super) fn activate(&mut self, value: &Value) -> Checked<()> {
        match value {
            Value::Reference(tag) if self.references[tag.0].kind == BorrowKind::TwoPhase => {
                let parent: Option<Tag> = self.references[tag.0].target.through;
                if parent.is_some_and(|parent| self.references[parent.0].kind == BorrowKind::Shared)
                {
                    return Err(FaultKind::WriteThroughShared);
                }
                self.references[tag.0].kind = BorrowKind::Mutable;
                self.access(&self.target(*tag)?, Access::Write(FaultKind::InvalidatedReference))
            }
            _ => Ok(()),
        }
    }

    /// What the owner of an allocation finds when it next looks.
    pub(super) fn inspect(&self, allocation: AllocationId) -> Checked<()> {
        self.validate(&self.allocations[allocation.0].value)
    }
}
