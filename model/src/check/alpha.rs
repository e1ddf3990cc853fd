//! Polonius Alpha: a loan is live where it can reach a live region, in a graph of regions at points.
//!
//! It passes from region to region only at the point where their relation arises. It stays in a
//! region from point to point while that is live: forwards, and also backwards if the region is
//! invariant, since a value written through one reference can be read through an earlier one.

use super::Facts;
use super::layout::Region;
use super::loans::Loan;
use crate::bits::{BitMatrix, BitSet, Bits, empty_set};
use crate::graph::Point;

pub(super) fn live_points(facts: &Facts<'_>, loan: &Loan<'_>) -> BitSet {
    let (function, liveness) = (facts.function, &facts.liveness);
    let mut points: BitSet = empty_set(function.graph.steps.len());
    let mut visited: BitMatrix =
        BitMatrix::new(facts.constraints.region_count, function.graph.steps.len());
    let mut pending: Vec<(Region, Point)> = vec![(loan.region, loan.issued_at)];
    while let Some((region, point)) = pending.pop() {
        if !visited.row_mut(region).add(point) {
            continue;
        }
        let relations = facts.constraints.at(point).filter(|relation| relation.longer == region);
        pending.extend(relations.map(|relation| (relation.shorter, point)));
        let later = function
            .graph
            .successors(point)
            .filter(|next| liveness.is_live(function, region, *next));
        pending.extend(later.map(|next| (region, next)));
        if liveness.is_live(function, region, point) {
            points.add(point);
            if function.layout.owner(region).is_some_and(|(_, slot)| slot.is_invariant) {
                pending.extend(liveness.predecessors[point].iter().map(|before| (region, *before)));
            }
        }
    }
    points
}
