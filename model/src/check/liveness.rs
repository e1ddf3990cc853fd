//! Where each local may still be used or needs dropping. Its regions are live there.

use smallvec::SmallVec;

use super::Function;
use super::initialisation::Initialisation;
use super::layout::Region;
use crate::OldRule;
use crate::bits::{BitMatrix, Bits};
use crate::graph::{Action, Local, Point, RESULT};
use crate::planted::Planted;

pub(super) struct Liveness {
    /// For each local that has regions, the points on entry to which it may still be used.
    used: BitMatrix,
    /// The same, where it may still be used or dropped.
    needed: BitMatrix,
    pub(super) predecessors: Vec<SmallVec<[Point; 2]>>,
}

/// The locals whose value `action` needs. Writing to a part of a local is a use of the whole.
pub(super) fn uses(action: &Action) -> impl Iterator<Item = Local> {
    let other: Option<Local> = match action {
        Action::Assign(place, _) | Action::DropForReplace(place) if !place.path.is_empty() => {
            Some(place.local)
        }
        Action::Mention(place) | Action::Ascribe(place, _) => Some(place.local),
        Action::Return => Some(RESULT),
        _ => None,
    };
    action.temporaries().chain(action.source().map(|place| place.local)).chain(other)
}

pub(super) fn dropped(action: &Action) -> Option<Local> {
    match action {
        Action::Drop(place) | Action::DropForReplace(place) => Some(place.local),
        _ => None,
    }
}

/// Whether the step at `point` makes the old value of `local` irrelevant.
fn defines(function: &Function<'_>, point: Point, local: Local) -> bool {
    let steps = &function.graph.steps;
    match &steps[point].action {
        Action::Assign(place, _) if place.local == local && place.path.is_empty() => {
            let replaces_box: bool =
                point > 0 && matches!(steps[point - 1].action, Action::DropForReplace(_));
            let is_variable: bool = function.graph.locals[local].name.is_some();
            !(replaces_box && function.language.old_rules.contains(OldRule::ReplacedBoxStaysLive)
                || is_variable && Planted::AssignmentKeepsLiveness.is_on())
        }
        Action::Declare(other) | Action::StorageEnd(other) => *other == local,
        _ => false,
    }
}

impl Liveness {
    pub(super) fn compute(
        function: &Function<'_>,
        initialisation: &Initialisation,
        is_drop_seen: &dyn Fn(Local) -> bool,
    ) -> Liveness {
        let graph = function.graph;
        let mut predecessors: Vec<SmallVec<[Point; 2]>> = vec![SmallVec::new(); graph.steps.len()];
        for point in 0..graph.steps.len() {
            graph.successors(point).for_each(|next| predecessors[next].push(point));
        }
        // Marks the points from which `point` is reached with the local's value intact.
        let spread = |points: &mut BitMatrix,
                      local: Local,
                      point: Point,
                      may_hold: &dyn Fn(Point) -> bool| {
            let mut pending: SmallVec<[Point; 16]> = smallvec::smallvec![point];
            while let Some(live) = pending.pop() {
                if may_hold(live) && points.row_mut(local).add(live) {
                    pending.extend(
                        predecessors[live]
                            .iter()
                            .copied()
                            .filter(|before| !defines(function, *before, local)),
                    );
                }
            }
        };
        let mut used: BitMatrix = BitMatrix::new(graph.locals.len(), graph.steps.len());
        for (point, step) in graph.steps.iter().enumerate() {
            for local in
                uses(&step.action).filter(|local| !function.layout.regions(*local).is_empty())
            {
                spread(&mut used, local, point, &|_| true);
            }
        }
        let mut needed: BitMatrix = used.clone();
        for (point, step) in graph.steps.iter().enumerate() {
            if let Some(local) = dropped(&step.action).filter(|local| {
                function.types[graph.locals[*local].ty].drop_needs_regions() && is_drop_seen(*local)
            }) {
                spread(&mut needed, local, point, &|live| {
                    initialisation.may_hold_value(live, local)
                });
            }
        }
        Liveness { used, needed, predecessors }
    }

    /// Where a region of a local is live, or `None` if it is of no local.
    pub(super) fn of_region(&self, function: &Function<'_>, region: Region) -> Option<&[u64]> {
        let (local, slot) = function.layout.owner(region)?;
        Some(if slot.is_needed_by_drop { self.needed.row(local) } else { self.used.row(local) })
    }

    /// The signature's lifetimes are live everywhere.
    pub(super) fn is_live(&self, function: &Function<'_>, region: Region, point: Point) -> bool {
        function.layout.is_universal(region)
            || self.of_region(function, region).is_some_and(|points| points.has(point))
    }
}
