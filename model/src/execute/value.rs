use borrowfuzz_syntax::Operator;

use super::FaultKind;
use super::memory::Tag;
use crate::types::Projection;

/// A box holds its content in line, so a place is an allocation and a path into its value.
#[derive(Clone, Debug, Default)]
pub(super) enum Value {
    #[default]
    Uninitialised,
    Moved,
    /// Moved out through a reference, so that its owner will drop it all the same.
    Stolen {
        had_box: bool,
    },
    /// An integer, or a bool as 0 or 1.
    Known(i64),
    /// A scalar that depends on a parameter. A branch on it goes the same way each time.
    Unknown {
        id: usize,
        is_negated: bool,
    },
    /// A variant and its fields. A tuple, array or struct is variant 0.
    Aggregate(u32, Vec<Value>),
    Box(Box<Value>),
    Reference(Tag),
}

impl Value {
    pub(super) const UNIT: Value = Value::Aggregate(0, Vec::new());

    /// The fault of reading this value, whatever is inside it.
    pub(super) fn absence(&self) -> Option<FaultKind> {
        match self {
            Value::Uninitialised => Some(FaultKind::UninitialisedRead),
            Value::Moved | Value::Stolen { .. } => Some(FaultKind::UseAfterMove),
            _ => None,
        }
    }

    pub(super) fn part_mut(&mut self, projection: Projection) -> Result<&mut Value, FaultKind> {
        match (self, projection) {
            (Value::Box(content), Projection::Deref) => Ok(content),
            (Value::Aggregate(held, _), Projection::Field { variant, .. }) if *held != variant => {
                Err(FaultKind::WrongVariant)
            }
            (
                Value::Aggregate(_, parts),
                Projection::Field { index, .. } | Projection::Element(index),
            ) => Ok(&mut parts[index as usize]),
            (other, _) => Err(other.absence().unwrap_or(FaultKind::UninitialisedRead)),
        }
    }

    /// Checks this value and all that it owns.
    pub(super) fn try_for_each(
        &self,
        check: &mut impl FnMut(&Value) -> Result<(), FaultKind>,
    ) -> Result<(), FaultKind> {
        check(self)?;
        match self {
            Value::Aggregate(_, elements) => {
                elements.iter().try_for_each(|element| element.try_for_each(check))
            }
            Value::Box(content) => content.try_for_each(check),
            _ => Ok(()),
        }
    }
}

/// `None` on overflow.
pub(super) fn apply(operator: Operator, left: i64, right: i64) -> Option<i64> {
    let holds: bool = match operator {
        Operator::Add => return left.checked_add(right),
        Operator::Subtract => return left.checked_sub(right),
        Operator::Multiply => return left.checked_mul(right),
        Operator::Equal => left == right,
        Operator::NotEqual => left != right,
        Operator::Less => left < right,
        Operator::LessOrEqual => left <= right,
        Operator::Greater => left > right,
        Operator::GreaterOrEqual => left >= right,
        _ => return None,
    };
    Some(holds.into())
}
