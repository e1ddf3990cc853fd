//! Accesses that violate a loan while it is in scope.

use std::collections::VecDeque;

use borrowfuzz_syntax::Span;
use smallvec::SmallVec;

use super::layout::Region;
use super::liveness::{dropped, uses};
use super::loans::{Loan, overlap};
use super::{Errors, Facts};
use crate::bits::{BitSet, Bits, empty_set};
use crate::graph::{Action, Local, Place, Point, RESULT, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::BorrowKind;
use crate::types::Projection;
use crate::{OldRule, Rejection};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Copy,
    /// A read of which variant is in the place.
    Discriminant,
    Length,
    Move,
    Borrow(BorrowKind),
    Overwrite,
    /// The drop of a value that is about to be overwritten.
    Replace,
    /// The end of the place's scope.
    End,
}

/// A loan is in scope from where it is issued until it is killed or first fails to be live.
pub(super) fn check(
    facts: &Facts<'_>,
    loans: &[Loan<'_>],
    live_points: &dyn Fn(&Loan<'_>) -> BitSet,
    errors: &mut Errors,
) {
    check_where(facts, loans, live_points, |_, _| true, errors);
}

pub(super) fn check_where(
    facts: &Facts<'_>,
    loans: &[Loan<'_>],
    live_points: &dyn Fn(&Loan<'_>) -> BitSet,
    is_checked: impl Fn(&Loan<'_>, Point) -> bool,
    errors: &mut Errors,
) {
    let graph = facts.function.graph;
    let activations: SmallVec<[&Loan<'_>; 4]> =
        loans.iter().filter(|loan| loan.activated_at.is_some()).collect();
    // rustc reports only the earliest loan that an access violates.
    let mut violated: BitSet = empty_set(graph.steps.len());
    for loan in loans {
        let mut unvisited: BitSet = live_points(loan);
        let mut pending: SmallVec<[Point; 8]> = graph.successors(loan.issued_at).collect();
        while let Some(point) = pending.pop() {
            if !unvisited.has(point) {
                continue;
            }
            unvisited.set_all(point..point + 1, false);
            if let Some(access) = violation(facts, loan, point, &activations)
                && is_checked(loan, point)
                && violated.add(point)
            {
                errors.report(Some(code(facts, loan, access)), || {
                    describe(facts, loan, access, point)
                });
            }
            if !loan.is_killed_by(&graph.steps[point].action) {
                pending.extend(graph.successors(point));
            }
        }
    }
}

fn violation(
    facts: &Facts<'_>,
    loan: &Loan<'_>,
    point: Point,
    activations: &[&Loan<'_>],
) -> Option<Access> {
    let violates = |place: &Place, access: Access| {
        (overlap(place, loan.place)
            && reaches(facts, loan, place, access)
            && is_forbidden(loan, access, point))
        .then_some(access)
    };
    match &facts.function.graph.steps[point].action {
        Action::Assign(target, value) => {
            let read: Option<Access> = match value {
                Rvalue::Copy(place) => violates(place, Access::Copy),
                Rvalue::Move(place) => violates(place, Access::Move),
                Rvalue::Discriminant(place) => violates(place, Access::Discriminant)
                    .filter(|_| !Planted::DiscriminantNotRead.is_on()),
                Rvalue::Length(place) => violates(place, Access::Length),
                Rvalue::Borrow(BorrowKind::Guard | BorrowKind::Promoted, _) => None,
                Rvalue::Borrow(kind, place) => violates(place, Access::Borrow(*kind)),
                _ => activations
                    .iter()
                    .filter(|other| {
                        other.activated_at == Some(point) && other.issued_at != loan.issued_at
                    })
                    .find_map(|other| violates(other.place, Access::Borrow(BorrowKind::Mutable))),
            };
            read.or_else(|| violates(target, Access::Overwrite))
        }
        Action::DropForReplace(place) => violates(place, Access::Replace),
        Action::Drop(place) => violates(place, Access::End),
        Action::StorageEnd(local) => violates(&Place::from(*local), Access::End),
        Action::Unwind => violates(&Place::from(loan.place.local), Access::End),
        _ => None,
    }
}

/// Whether an access to `place` touches what is borrowed, given that their paths overlap.
fn reaches(facts: &Facts<'_>, loan: &Loan<'_>, place: &Place, access: Access) -> bool {
    // A guard freezes just its place, and not what is inside.
    let Some(further) = loan.place.path.get(place.path.len()..) else {
        return loan.kind != BorrowKind::Guard;
    };
    match access {
        Access::Copy | Access::Move | Access::Borrow(_) => true,
        Access::Replace if facts.function.language.old_rules.contains(OldRule::DeepBoxWrite) => {
            true
        }
        Access::Overwrite if Planted::DeepAssignment.is_on() => true,
        Access::Length => further.is_empty(),
        Access::Overwrite | Access::Discriminant => !further.contains(&Projection::Deref),
        // Dropping a reference leaves alone what it points to, but a destructor may not.
        Access::Replace | Access::End => {
            let mut crossings = loan.resolved.crossings.iter().map(|crossing| crossing.position);
            crossings.find(|position| *position >= place.path.len()).is_none_or(|crossing| {
                loan.resolved
                    .destructors
                    .iter()
                    .any(|position| (place.path.len()..crossing).contains(position))
            })
        }
    }
}

fn is_forbidden(loan: &Loan<'_>, access: Access, point: Point) -> bool {
    match access {
        Access::Copy
        | Access::Discriminant
        | Access::Length
        | Access::Borrow(BorrowKind::Shared) => {
            loan.kind.is_mutable() && !loan.is_only_reserved_at(point)
        }
        Access::Borrow(BorrowKind::TwoPhase) => loan.kind.is_mutable(),
        // What is moved in a guard is missed by the next test or binding that needs it.
        Access::Move => loan.kind != BorrowKind::Guard,
        _ => true,
    }
}

/// The regions that the loan flows into, up to where it leaves the function by way of the result
/// or a parameter. What the signature ties to those does not hold it.
fn holders(facts: &Facts<'_>, loan: &Loan<'_>) -> BitSet {
    facts.constraints.reached_from(loan.region, |region| !is_external(facts, region))
}

fn is_external(facts: &Facts<'_>, region: Region) -> bool {
    let (graph, layout) = (facts.function.graph, &facts.function.layout);
    layout
        .owner(region)
        .map_or(layout.is_universal(region), |(local, _)| local <= graph.parameter_count)
}

fn code(facts: &Facts<'_>, loan: &Loan<'_>, access: Access) -> &'static str {
    let is_returned = || {
        let holders: BitSet = holders(facts, loan);
        facts.function.layout.regions(RESULT).any(|region| holders.has(region))
    };
    match access {
        Access::Copy | Access::Discriminant | Access::Length => "E0503",
        _ if loan.kind == BorrowKind::Guard => "E0510",
        Access::Move => "E0505",
        Access::Borrow(kind) if kind.is_mutable() && loan.kind.is_mutable() => "E0499",
        Access::Borrow(_) => "E0502",
        Access::Overwrite | Access::Replace => "E0506",
        Access::End if !loan.resolved.crossings.is_empty() => "E0713",
        Access::End if is_returned() => "E0515",
        Access::End if facts.function.graph.locals[loan.place.local].name.is_none() => "E0716",
        Access::End => "E0597",
    }
}

fn describe(facts: &Facts<'_>, loan: &Loan<'_>, access: Access, point: Point) -> Rejection {
    let graph = facts.function.graph;
    let what: &str = match access {
        Access::Copy | Access::Discriminant | Access::Length => "read",
        Access::Move => "moved",
        Access::Borrow(BorrowKind::Shared) => "borrowed",
        Access::Borrow(_) => "borrowed as mutable",
        Access::Overwrite | Access::Replace => "assigned",
        Access::End => "dropped",
    };
    let (types, later) = (facts.function.types, later_use(facts, loan, point));
    let how: &str = if loan.kind.is_mutable() { "mutable" } else { "shared" };
    let why: String = match later {
        _ if loan.kind == BorrowKind::Guard => {
            "in the guard of a `match` that depends on it".to_owned()
        }
        Some((local, _)) => format!(
            "while a {how} borrow of it is later used through {}",
            graph.describe(&local.into(), types)
        ),
        None => format!("while a {how} borrow of it must outlive the function"),
    };
    let message: String = format!("{} is {what} {why}", graph.describe(loan.place, types));
    Rejection {
        loan: Some(graph.steps[loan.issued_at].span),
        loan_escapes: facts
            .constraints
            .outlived_by(loan.region)
            .members()
            .any(|region| facts.function.layout.is_universal(region)),
        later_use: later.map(|(_, span)| span).or_else(|| escape(facts, loan)),
        ..Rejection::new(message, graph.steps[point].span)
    }
}

/// The nearest use, from `point` on, of a local that is live there and may hold the loan.
fn later_use(facts: &Facts<'_>, loan: &Loan<'_>, point: Point) -> Option<(Local, Span)> {
    let (graph, layout) = (facts.function.graph, &facts.function.layout);
    let holders: BitSet = holders(facts, loan);
    let holds_loan = |local: &Local| {
        layout.regions(*local).any(|region| {
            holders.has(region) && facts.liveness.is_live(facts.function, region, point)
        })
    };
    let mut visited: BitSet = empty_set(graph.steps.len());
    let mut pending: VecDeque<Point> = VecDeque::from([point]);
    while let Some(next) = pending.pop_front() {
        let action: &Action = &graph.steps[next].action;
        let destroyed = dropped(action)
            .filter(|local| facts.function.types[graph.locals[*local].ty].drop_needs_regions());
        if let Some(local) = uses(action).chain(destroyed).find(holds_loan) {
            return Some((local, graph.steps[next].span));
        }
        pending.extend(graph.successors(next).filter(|after| visited.add(*after)));
    }
    None
}

/// The step at which the loan leaves the function.
fn escape(facts: &Facts<'_>, loan: &Loan<'_>) -> Option<Span> {
    let holders: BitSet = holders(facts, loan);
    let leaves = |point: &Point| {
        let mut relations = facts.constraints.arising_at(*point).iter();
        relations.any(|it| {
            holders.has(it.longer)
                && !is_external(facts, it.longer)
                && is_external(facts, it.shorter)
        })
    };
    (0..facts.function.graph.steps.len())
        .find(leaves)
        .map(|point| facts.function.graph.steps[point].span)
}
