//! Constant promotion (RFC 1414): `&1` borrows a constant, not a temporary.

use borrowfuzz_syntax::Projection;

use super::{Action, Graph, Local, Place, RESULT, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::BorrowKind;

pub(super) fn promoted(graph: &Graph) -> Vec<Local> {
    let candidates = graph.steps.iter().filter_map(|step| match &step.action {
        Action::Assign(_, Rvalue::Borrow(BorrowKind::Shared, place))
            if is_constant_place(graph, place) =>
        {
            Some(place.local)
        }
        _ => None,
    });
    candidates.filter(|_| !Planted::NoPromotion.is_on()).collect()
}

fn is_constant_place(graph: &Graph, place: &Place) -> bool {
    !place.path.contains(&Projection::Deref) && is_constant(graph, place.local)
}

/// Whether `local` is a temporary that is assigned once, a value computed from constants alone.
fn is_constant(graph: &Graph, local: Local) -> bool {
    if local == RESULT || local <= graph.parameter_count || graph.locals[local].name.is_some() {
        return false;
    }
    let mut definitions =
        graph.steps.iter().map(|step| &step.action).filter_map(|action| match action {
            Action::Assign(place, value) if place.local == local => Some((action, value)),
            _ => None,
        });
    let (Some((action, value)), None) = (definitions.next(), definitions.next()) else {
        return false;
    };
    match value {
        Rvalue::Call(..) | Rvalue::Borrow(BorrowKind::Mutable | BorrowKind::TwoPhase, _) => false,
        // A reborrow of a constant reference is that reference.
        Rvalue::Borrow(_, place) if let [inner @ .., Projection::Deref] = &place.path[..] => {
            !inner.contains(&Projection::Deref) && is_constant(graph, place.local)
        }
        Rvalue::Copy(place) | Rvalue::Move(place) | Rvalue::Borrow(_, place) => {
            is_constant_place(graph, place)
        }
        _ => action.temporaries().all(|operand| is_constant(graph, operand)),
    }
}
