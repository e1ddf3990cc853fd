//! The loans that a function issues, and the steps that end them early.

use super::Function;
use super::layout::{Region, Resolved};
use crate::Defect;
use crate::graph::{Action, Place, Point, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::BorrowKind;
use crate::types::Projection;

pub(super) struct Loan<'a> {
    pub(super) issued_at: Point,
    pub(super) kind: BorrowKind,
    pub(super) place: &'a Place,
    pub(super) region: Region,
    pub(super) resolved: Resolved,
    /// Whether writing through the place ends the loan.
    is_killable: bool,
    /// The call that takes a two-phase borrow, unless that is unreachable.
    pub(super) activated_at: Option<Point>,
}

/// A borrow from behind a shared reference needs no loan: that place is frozen by another.
pub(super) fn issued<'a>(function: &Function<'a>) -> Vec<Loan<'a>> {
    let steps = &function.graph.steps;
    let loan_at = |issued_at: Point| {
        let Action::Assign(target, Rvalue::Borrow(kind, place)) = &steps[issued_at].action else {
            return None;
        };
        let resolved: Resolved = function.resolve(place);
        let takes_it =
            |point: &Point| steps[*point].action.temporaries().any(|local| local == target.local);
        (!resolved.is_behind_shared_reference() && *kind != BorrowKind::Promoted).then(|| Loan {
            issued_at,
            kind: *kind,
            place,
            region: function.layout.regions(target.local).start,
            resolved,
            is_killable: *kind != BorrowKind::Guard
                || function.language.defects.contains(Defect::GuardLoanKilled),
            activated_at: (*kind == BorrowKind::TwoPhase)
                .then(|| (issued_at..steps.len()).find(takes_it))
                .flatten(),
        })
    };
    (0..steps.len()).filter_map(loan_at).collect()
}

/// Whether one place may be inside, or behind, the other.
pub(super) fn overlap(left: &Place, right: &Place) -> bool {
    let may_coincide = |pair: (&Projection, &Projection)| match pair {
        (Projection::Index(_), _) | (_, Projection::Index(_)) => !Planted::IndicesAreApart.is_on(),
        (left, right) => left == right || Planted::FieldsOverlap.is_on(),
    };
    left.local == right.local && left.path.iter().zip(&right.path).all(may_coincide)
}

impl Loan<'_> {
    /// Once a reference is overwritten, paths through it no longer name what was borrowed.
    pub(super) fn is_killed_by(&self, action: &Action) -> bool {
        match action {
            Action::Assign(target, _) => {
                let is_sure = |(left, right): (&Projection, &Projection)| {
                    left == right && !matches!(left, Projection::Index(_))
                };
                target.local == self.place.local
                    && target.path.iter().zip(&self.place.path).all(is_sure)
                    && self.is_killable
                    && !Planted::LoanNotKilled.is_on()
            }
            Action::StorageEnd(local) => *local == self.place.local,
            _ => false,
        }
    }

    pub(super) fn is_only_reserved_at(&self, point: Point) -> bool {
        self.kind == BorrowKind::TwoPhase
            && point > self.issued_at
            && self.activated_at.is_none_or(|activation| point < activation)
    }
}
