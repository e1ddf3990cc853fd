//! Non-lexical lifetimes (RFC 2094): a loan is live wherever any region that it outlives is.

use super::Facts;
use super::loans::Loan;
use crate::bits::{BitSet, Bits, empty_set};

pub(super) fn live_points(facts: &Facts<'_>, loan: &Loan<'_>) -> BitSet {
    let layout = &facts.function.layout;
    let mut points: BitSet = empty_set(facts.function.graph.steps.len());
    for region in facts.constraints.outlived_by(loan.region).members() {
        if layout.is_universal(region) {
            points.fill(u64::MAX);
            break;
        } else if let Some(live) = facts.liveness.of_region(facts.function, region) {
            points.union(live);
        }
    }
    points
}
