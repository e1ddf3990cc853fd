//! The control-flow graph of a function: a list of simple steps, each of which goes on to the next
//! unless it jumps. Unreachable code is left out, since rustc does not borrow check it.

mod control;
mod lower;
mod promotion;

use borrowfuzz_syntax::{self as syntax, Name, Operator, Path, Span};
use smallvec::SmallVec;

pub(crate) use lower::lower;

use crate::typeck::tree::{BorrowKind, Callee, Constant, Variable};

/// An index into [`Graph::steps`].
pub(crate) type Point = usize;

/// An index into [`Graph::locals`].
pub(crate) type Local = usize;

pub(crate) const RESULT: Local = 0;

pub(crate) struct Graph {
    /// The result, the parameters, the variables and the temporaries.
    pub(crate) locals: Vec<Variable>,
    pub(crate) parameter_count: usize,
    pub(crate) steps: Vec<Step>,
    /// Borrowed temporaries that are constants, and so live for ever.
    pub(crate) promoted: Vec<Local>,
}

pub(crate) struct Step {
    pub(crate) action: Action,
    pub(crate) span: Span,
}

pub(crate) enum Action {
    Assign(Place, Rvalue),
    /// Drops whatever is initialised in the place, at the end of its scope.
    Drop(Place),
    /// The same, just before the place is assigned.
    DropForReplace(Place),
    StorageEnd(Local),
    /// A `let` counts as a use of its value, even if it binds nothing.
    Mention(Local),
    /// Jumps if the operand is false.
    Branch(Operand, Point),
    Goto(Point),
    /// The start of a loop, which goes on after the `Unwind` that follows it.
    LoopHead,
    /// Never runs. To the borrow checker even an endless loop may end the function's locals.
    Unwind,
    Return,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) local: Local,
    pub(crate) path: Path,
}

impl From<Local> for Place {
    fn from(local: Local) -> Place {
        Place { local, path: Path::new() }
    }
}

/// An operand is evaluated into a temporary of its own before the step that takes it.
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Constant(Constant),
    Temporary(Local),
}

pub(crate) type Operands = SmallVec<[Operand; 2]>;

pub(crate) enum Rvalue {
    Operand(Operand),
    Copy(Place),
    Move(Place),
    Borrow(BorrowKind, Place),
    Tuple(Operands),
    Call(Callee, Operands),
    Not(Operand),
    Binary(Operator, [Operand; 2]),
}

impl Action {
    /// The temporaries that this step consumes.
    pub(crate) fn temporaries(&self) -> impl Iterator<Item = Local> {
        let operands: &[Operand] = match self {
            Action::Branch(operand, _)
            | Action::Assign(_, Rvalue::Operand(operand) | Rvalue::Not(operand)) => {
                std::slice::from_ref(operand)
            }
            Action::Assign(_, Rvalue::Tuple(operands) | Rvalue::Call(_, operands)) => operands,
            Action::Assign(_, Rvalue::Binary(_, operands)) => operands,
            _ => &[],
        };
        operands.iter().filter_map(|operand| {
            if let Operand::Temporary(local) = operand { Some(*local) } else { None }
        })
    }

    /// The place that this step copies, moves or borrows.
    pub(crate) fn source(&self) -> Option<&Place> {
        match self {
            Action::Assign(
                _,
                Rvalue::Copy(place) | Rvalue::Move(place) | Rvalue::Borrow(_, place),
            ) => Some(place),
            _ => None,
        }
    }
}

impl Graph {
    pub(crate) fn successors(&self, point: Point) -> impl Iterator<Item = Point> + use<> {
        let (next, jump): (Option<Point>, Option<Point>) = match self.steps[point].action {
            Action::Return | Action::Unwind => (None, None),
            Action::LoopHead => (Some(point + 1), Some(point + 2)),
            Action::Goto(target) => (None, Some(target)),
            Action::Branch(_, target) => (Some(point + 1), Some(target)),
            _ => (Some(point + 1), None),
        };
        jump.into_iter().chain(next)
    }

    /// A place as the program would write it, for messages.
    pub(crate) fn describe(&self, place: &Place) -> String {
        match &self.locals[place.local].name {
            None if place.local == RESULT => "the result".to_owned(),
            None if place.path.is_empty() => "a temporary".to_owned(),
            name => {
                let root: Name = name.clone().unwrap_or(Name::new("<temporary>"));
                format!("`{}`", syntax::Place::variable(root).project(&place.path))
            }
        }
    }
}
