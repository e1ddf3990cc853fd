//! The original Polonius. Regions are sets of loans, and a subset relation between two of them
//! holds from where it arises for as long as both stay live.

use super::constraints::Constraints;
use super::initialisation::Initialisation;
use super::layout::Region;
use super::liveness::Liveness;
use super::loans::Loan;
use super::{Errors, Facts, Function, conflicts, nll, universal};
use crate::bits::{BitMatrix, BitSet, Bits, empty_set};
use crate::graph::{Action, Local, Point};
use crate::types::Projection;
use crate::{Defect, Verdict};

/// There is a relation over all regions for every point.
const MAX_BITS: usize = 1 << 27;

pub(super) fn check(
    function: &Function<'_>,
    initialisation: &Initialisation,
    constraints: &Constraints,
    loans: &[Loan<'_>],
    errors: &mut Errors,
) -> Result<(), Verdict> {
    let liveness: Liveness = Liveness::compute(function, initialisation, &|local| {
        sees_drop(function, constraints, local)
    });
    let facts: Facts<'_> = Facts { function, constraints, liveness };
    let subsets: Subsets = Subsets::compute(&facts)?;
    universal::check(function, constraints, &|region| subsets.supersets(&facts, region), errors);
    conflicts::check(&facts, loans, &|loan| subsets.live_points(&facts, loan), errors);
    if function.language.defects.contains(Defect::LegacyExitUsesNll) {
        let ends_at_exit = |loan: &Loan<'_>, point: Point| {
            !loan.place.path.contains(&Projection::Deref) && is_exit(function, point)
        };
        conflicts::check_where(
            &facts,
            loans,
            &|loan| nll::live_points(&facts, loan),
            ends_at_exit,
            errors,
        );
    }
    Ok(())
}

/// In rustc the storage of a parameter lasts until the function returns.
fn is_exit(function: &Function<'_>, point: Point) -> bool {
    match function.graph.steps[point].action {
        Action::StorageEnd(local) => local <= function.graph.parameter_count,
        Action::Unwind => true,
        _ => false,
    }
}

/// For each point, the regions that each region is directly a subset of.
struct Subsets(Vec<BitMatrix>);

impl Subsets {
    fn compute(facts: &Facts<'_>) -> Result<Subsets, Verdict> {
        let (graph, regions) = (facts.function.graph, facts.constraints.region_count);
        if regions * regions * graph.steps.len() > MAX_BITS {
            return Err(Verdict::outside("a function this large under legacy Polonius"));
        }
        let mut subsets: Subsets =
            Subsets(vec![BitMatrix::new(regions, regions); graph.steps.len()]);
        for (point, relation) in subsets.0.iter_mut().enumerate() {
            facts
                .constraints
                .at(point)
                .for_each(|each| _ = relation.row_mut(each.longer).add(each.shorter));
        }
        let mut pending: Vec<Point> = (0..graph.steps.len()).rev().collect();
        while let Some(point) = pending.pop() {
            for next in graph.successors(point) {
                let live: BitSet = live_regions(facts, next);
                let mut has_grown: bool = false;
                for region in live.members() {
                    let mut supersets: BitSet = empty_set(regions);
                    supersets.add(region);
                    subsets.close(point, &mut supersets, &live);
                    has_grown |= subsets.0[next].row_mut(region).union(&supersets);
                }
                pending.extend(has_grown.then_some(next));
            }
        }
        Ok(subsets)
    }

    /// Adds every superset at `point` to `regions`, and then keeps those that are `live`.
    fn close(&self, point: Point, regions: &mut BitSet, live: &BitSet) {
        let mut pending: Vec<Region> = regions.members().collect();
        while let Some(region) = pending.pop() {
            pending.extend(
                self.0[point].row(region).members().filter(|superset| regions.add(*superset)),
            );
        }
        regions.iter_mut().zip(live).for_each(|(word, live)| *word &= live);
    }

    /// The regions of which `region` is a subset at some one point.
    fn supersets(&self, facts: &Facts<'_>, region: Region) -> BitSet {
        let count: usize = facts.constraints.region_count;
        let (mut found, mut every): (BitSet, BitSet) = (empty_set(count), empty_set(count));
        every.set_all(0..count, true);
        for point in 0..self.0.len() {
            let mut here: BitSet = empty_set(count);
            here.add(region);
            self.close(point, &mut here, &every);
            found.union(&here);
        }
        found
    }

    fn live_points(&self, facts: &Facts<'_>, loan: &Loan<'_>) -> BitSet {
        let graph = facts.function.graph;
        let mut points: BitSet = empty_set(graph.steps.len());
        let mut holders: BitMatrix =
            BitMatrix::new(graph.steps.len(), facts.constraints.region_count);
        let mut pending: Vec<Point> = vec![loan.issued_at];
        while let Some(point) = pending.pop() {
            for next in
                graph.successors(point).filter(|_| !loan.is_killed_by(&graph.steps[point].action))
            {
                let mut regions: BitSet = BitSet::from_slice(holders.row(point));
                if point == loan.issued_at {
                    regions.add(loan.region);
                }
                self.close(point, &mut regions, &live_regions(facts, next));
                if holders.row_mut(next).union(&regions) {
                    points.add(next);
                    pending.push(next);
                }
            }
        }
        points
    }
}

fn sees_drop(function: &Function<'_>, constraints: &Constraints, local: Local) -> bool {
    let escapes = |region: Region| {
        constraints.outlived_by(region).members().any(|it| function.layout.is_universal(it))
    };
    !(function.language.defects.contains(Defect::LegacyDropOverlooked)
        && function.layout.regions(local).all(escapes))
}

fn live_regions(facts: &Facts<'_>, point: Point) -> BitSet {
    let mut live: BitSet = empty_set(facts.constraints.region_count);
    for region in (0..facts.function.layout.first_free_region())
        .filter(|region| facts.liveness.is_live(facts.function, *region, point))
    {
        live.add(region);
    }
    live
}
