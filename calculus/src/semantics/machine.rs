//! The reduction rules (sections 3.2.2 and 3.2.3), one function each.
//!
//! A function reduces its operands to values first, which does the work of R-Sub.

use borrowfuzz_syntax::{Block, Name, Place, Program, Projection, Term, TermKind};

use super::store::{Location, Store, Value};
use super::{Fault, Stuck};
use crate::typing::environment::Lifetime;

type Reduced = Result<Value, Stuck>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Machine {
    store: Store,
    /// `x ↦ ℓₓ`. A name has one binding: a second `let` replaces it for good.
    bindings: Vec<(Name, Location)>,
}

impl Machine {
    pub(super) fn program(&mut self, program: &Program) -> Result<String, Stuck> {
        let value: Value = self.block(&program.main, Lifetime::GLOBAL)?;
        let description: String = self.store.describe(&value);
        self.store.drop_value(value)?;
        if self.store.is_empty() { Ok(description) } else { Err(Fault::Leak.into()) }
    }

    fn term(&mut self, term: &Term, lifetime: Lifetime) -> Reduced {
        match &term.kind {
            TermKind::Int(integer) => Ok(Value::Int(*integer)),
            TermKind::Copy(place) => self.copy(place),
            TermKind::Use(place) => self.move_out(place),
            TermKind::Borrow(_, place) => self.borrow(place),
            TermKind::Box(content) => self.boxed(content, lifetime),
            TermKind::Assign(place, value) => self.assign(place, value, lifetime),
            TermKind::Let(declaration) if let Some((name, value)) = declaration.as_plain() => {
                self.declare(name, value, lifetime)
            }
            TermKind::Block(block) => self.block(block, lifetime),
            _ => Err(Stuck::Outside),
        }
    }

    /// Definition 3.1.
    fn locate(&self, place: &Place) -> Result<Location, Stuck> {
        let binding = self.bindings.iter().find(|(name, _)| *name == place.root);
        let (_, root) = binding.ok_or(Fault::Undeclared)?;
        place.path.iter().try_fold(*root, |location, projection| {
            match (projection, self.store.read(location)?) {
                (Projection::Deref, Value::Owning(target) | Value::Borrowed(target)) => Ok(*target),
                (_, Value::Undefined) => Err(Fault::ReadOfUndefined.into()),
                _ => Err(Fault::NotAReference.into()),
            }
        })
    }

    /// R-Copy
    fn copy(&self, place: &Place) -> Reduced {
        match self.store.read(self.locate(place)?)? {
            Value::Undefined => Err(Fault::ReadOfUndefined.into()),
            value => Ok(value.clone()),
        }
    }

    /// R-Move
    fn move_out(&mut self, place: &Place) -> Reduced {
        let value: Value = self.copy(place)?;
        self.store.write(self.locate(place)?, Value::Undefined)?;
        Ok(value)
    }

    /// R-Box
    fn boxed(&mut self, content: &Term, lifetime: Lifetime) -> Reduced {
        let value: Value = self.term(content, lifetime)?;
        Ok(Value::Owning(self.store.allocate(value, Lifetime::GLOBAL)))
    }

    /// R-Borrow
    fn borrow(&self, place: &Place) -> Reduced {
        Ok(Value::Borrowed(self.locate(place)?))
    }

    /// R-Assign. The old value is dropped after the write, since it may own the location written.
    fn assign(&mut self, place: &Place, value: &Term, lifetime: Lifetime) -> Reduced {
        let new: Value = self.term(value, lifetime)?;
        let old: Value = self.store.write(self.locate(place)?, new)?;
        self.discard(old)?;
        Ok(Value::Unit)
    }

    /// R-Declare
    fn declare(&mut self, name: &Name, value: &Term, lifetime: Lifetime) -> Reduced {
        let value: Value = self.term(value, lifetime)?;
        let location: Location = self.store.allocate(value, lifetime);
        self.bindings.retain(|(bound, _)| bound != name);
        self.bindings.push((name.clone(), location));
        Ok(Value::Unit)
    }

    /// R-Seq
    fn discard(&mut self, value: Value) -> Result<(), Fault> {
        if self.store.drop_value(value)? { self.store.check_invariants(&[]) } else { Ok(()) }
    }

    /// R-BlockA, then R-BlockB.
    fn block(&mut self, block: &Block, outer: Lifetime) -> Reduced {
        let lifetime: Lifetime = outer.inner();
        for statement in &block.statements {
            let value: Value = self.term(statement, lifetime)?;
            self.discard(value)?;
        }
        let result: Value = match &block.tail {
            Some(tail) => self.term(tail, lifetime)?,
            None => Value::Unit,
        };
        self.store.drop_lifetime(lifetime)?;
        self.store.check_invariants(std::slice::from_ref(&result))?;
        Ok(result)
    }
}
