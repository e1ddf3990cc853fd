use super::Fault;
use crate::typing::environment::Lifetime;

/// An index into the store. Locations are never reused, so a stale one stays recognisable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Location(usize);

/// The paper's partial values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Undefined,
    Unit,
    Int(i32),
    Owning(Location),
    Borrowed(Location),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Cell {
    value: Value,
    lifetime: Lifetime,
}

/// S. A dropped location is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Store(Vec<Option<Cell>>);

impl Store {
    pub(super) fn allocate(&mut self, value: Value, lifetime: Lifetime) -> Location {
        self.0.push(Some(Cell { value, lifetime }));
        Location(self.0.len() - 1)
    }

    /// Definition 3.2.
    pub(super) fn read(&self, location: Location) -> Result<&Value, Fault> {
        self.0[location.0].as_ref().map(|cell| &cell.value).ok_or(Fault::UseAfterDrop)
    }

    /// Definition 3.3. Returns the old value.
    pub(super) fn write(&mut self, location: Location, value: Value) -> Result<Value, Fault> {
        let cell: &mut Cell = self.0[location.0].as_mut().ok_or(Fault::UseAfterDrop)?;
        Ok(std::mem::replace(&mut cell.value, value))
    }

    /// Definition 3.4, for a value. Returns whether anything was deallocated.
    pub(super) fn drop_value(&mut self, value: Value) -> Result<bool, Fault> {
        let Value::Owning(location) = value else { return Ok(false) };
        let cell: Cell = self.0[location.0].take().ok_or(Fault::DoubleDrop)?;
        self.drop_value(cell.value)?;
        Ok(true)
    }

    /// Definition 3.4, for the variables of a block.
    pub(super) fn drop_lifetime(&mut self, lifetime: Lifetime) -> Result<(), Fault> {
        for index in 0..self.0.len() {
            if self.0[index].as_ref().is_some_and(|cell| cell.lifetime == lifetime) {
                self.drop_value(Value::Owning(Location(index)))?;
            }
        }
        Ok(())
    }

    /// No reference dangles and every heap location has one owner, in the store or `in_flight`.
    pub(super) fn check_invariants(&self, in_flight: &[Value]) -> Result<(), Fault> {
        let mut owners: Vec<u32> = vec![0; self.0.len()];
        for value in self.0.iter().flatten().map(|cell| &cell.value).chain(in_flight) {
            match value {
                Value::Owning(location) | Value::Borrowed(location)
                    if self.0[location.0].is_none() =>
                {
                    return Err(Fault::DanglingReference);
                }
                Value::Owning(location) => owners[location.0] += 1,
                _ => {}
            }
        }
        let is_misowned = |(cell, owners): (&Option<Cell>, u32)| {
            cell.as_ref().is_some_and(|cell| cell.lifetime == Lifetime::GLOBAL && owners != 1)
        };
        if self.0.iter().zip(owners).any(is_misowned) {
            Err(Fault::BrokenOwnership)
        } else {
            Ok(())
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    /// A value as FR text, with what it owns.
    pub(super) fn describe(&self, value: &Value) -> String {
        match value {
            Value::Undefined => "⊥".to_owned(),
            Value::Unit => "()".to_owned(),
            Value::Int(integer) => integer.to_string(),
            Value::Owning(location) => {
                format!("box {}", self.describe(self.read(*location).unwrap_or(&Value::Undefined)))
            }
            Value::Borrowed(location) => format!("&ℓ{}", location.0),
        }
    }
}
