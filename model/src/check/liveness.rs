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
    /// For each local that has regions, the points on entry to which it is live.
    points: BitMatrix,
    pub(super) predecessors: Vec<SmallVec<[Point; 2]>>,
}

/// The locals whose value `action` needs. Writing to a part of a local is a use of the whole.
pub(super) fn uses(action: &Action) -> impl Iterator<Item = Local> {
    let other: Option<Local> = match action {
        Action::Assign(place, _) | Action::DropForReplace(place) if !place.path.is_empty() => {
            Some(place.local)
        }
        Action::Mention(local) => Some(*local),
        Action::Return => Some(RESULT),
        _ => None,
    };
    action.temporaries().chain(action.source().map(|place| place.local)).chain(other)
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
        Action::StorageEnd(ended) => *ended == local,
        _ => false,
    }
}

impl Liveness {
    pub(super) fn compute(function: &Function<'_>, initialisation: &Initialisation) -> Liveness {
        let graph = function.graph;
        let mut predecessors: Vec<SmallVec<[Point; 2]>> = vec![SmallVec::new(); graph.steps.len()];
        for point in 0..graph.steps.len() {
            graph.successors(point).for_each(|next| predecessors[next].push(point));
        }
        let mut points: BitMatrix = BitMatrix::new(graph.locals.len(), graph.steps.len());
        let mut pending: SmallVec<[Point; 16]> = SmallVec::new();
        for (point, step) in graph.steps.iter().enumerate() {
            let dropped: Option<Local> = match &step.action {
                Action::Drop(place) | Action::DropForReplace(place) => Some(place.local),
                _ => None,
            };
            let dropped: Option<Local> = dropped.filter(|local| {
                function.types.drop_needs_regions(graph.locals[*local].ty)
                    && initialisation.may_hold_value(function, point, *local)
            });
            for local in uses(&step.action)
                .chain(dropped)
                .filter(|local| !function.layout.regions(*local).is_empty())
            {
                pending.push(point);
                while let Some(live) = pending.pop() {
                    if points.row_mut(local).add(live) {
                        pending.extend(
                            predecessors[live]
                                .iter()
                                .copied()
                                .filter(|before| !defines(function, *before, local)),
                        );
                    }
                }
            }
        }
        Liveness { points, predecessors }
    }

    pub(super) fn of_local(&self, local: Local) -> &[u64] {
        self.points.row(local)
    }

    /// The signature's lifetimes are live everywhere.
    pub(super) fn is_live(&self, function: &Function<'_>, region: Region, point: Point) -> bool {
        function.layout.is_universal(region)
            || function
                .layout
                .owner(region)
                .is_some_and(|(local, _)| self.of_local(local).has(point))
    }
}
