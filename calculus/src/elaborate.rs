//! Making explicit what rustc infers from shapes: which uses copy, and where coercions happen.

use borrowfuzz_syntax::{Block, Mutability, Name, Place, Program, Projection, Term, TermKind};
use enumset::{EnumSet, EnumSetType};

use crate::shape::Shape;

/// A conversion that Rust inserts and FR lacks.
#[derive(Debug, EnumSetType)]
#[non_exhaustive]
pub enum Coercion {
    /// `&&T` or `&Box<T>` where `&T` is expected, and likewise for `&mut`.
    Deref,
    /// `&mut T` where `&T` is expected.
    MutToShared,
    /// A `&mut T` that is reborrowed, where FR would move it.
    Reborrow,
}

/// Copy inference (section 5.3.1): every use of a place with a copy type becomes a copy.
pub fn infer_copies(program: &Program) -> Program {
    write_out_coercions(program, EnumSet::empty())
}

/// Copy inference, with the given kinds of coercion spelt out as well.
pub fn write_out_coercions(program: &Program, coercions: EnumSet<Coercion>) -> Program {
    let mut elaborated: Program = program.clone();
    let mut scope: ShapeScope = ShapeScope::default();
    Elaborator { scope: &mut scope, coercions, is_well_typed: true }
        .block(&mut elaborated.main, None);
    elaborated
}

/// The variables in scope with their shapes. A variable whose initialiser is ill typed has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShapeScope(Vec<(Name, Option<Shape>)>);

impl ShapeScope {
    /// Takes in the next statement, and says whether it type checks in Rust. Borrows play no part.
    pub fn admit(&mut self, statement: &Term) -> bool {
        let mut elaborator: Elaborator<'_> =
            Elaborator { scope: self, coercions: EnumSet::empty(), is_well_typed: true };
        elaborator.term(&mut statement.clone(), None);
        elaborator.is_well_typed
    }

    /// Forgets all but the first `count` variables, as the end of a block does.
    pub fn keep_first(&mut self, count: usize) {
        self.0.truncate(count);
    }

    fn place_shape(&self, place: &Place) -> Option<&Shape> {
        let (_, root) = self.0.iter().rev().find(|(name, _)| *name == place.root)?;
        place.path.iter().try_fold(root.as_ref()?, |shape, projection| shape.project(*projection))
    }
}

/// Carries on past errors, so that one bad statement does not turn later copies into moves.
struct Elaborator<'a> {
    scope: &'a mut ShapeScope,
    coercions: EnumSet<Coercion>,
    is_well_typed: bool,
}

impl Elaborator<'_> {
    fn block(&mut self, block: &mut Block, expected: Option<&Shape>) -> Option<Shape> {
        let outer: usize = self.scope.0.len();
        for statement in &mut block.statements {
            self.term(statement, None);
        }
        let shape: Option<Shape> = match &mut block.tail {
            Some(tail) => self.term(tail, expected),
            None => Some(Shape::Unit),
        };
        self.scope.0.truncate(outer);
        shape
    }

    /// The shape of `term`, after coercion to `expected` if there is one.
    fn term(&mut self, term: &mut Term, expected: Option<&Shape>) -> Option<Shape> {
        let found: Option<Shape> = self.uncoerced(term, expected);
        let shape: Option<Shape> = match (found, expected) {
            (Some(found), Some(expected)) => {
                self.coerce(term, &found, expected).map(|()| expected.clone())
            }
            (found, _) => found,
        };
        self.is_well_typed &= shape.is_some();
        shape
    }

    fn uncoerced(&mut self, term: &mut Term, expected: Option<&Shape>) -> Option<Shape> {
        match &mut term.kind {
            TermKind::Int(_) => Some(Shape::Int),
            TermKind::Copy(place) => self.scope.place_shape(place).cloned(),
            TermKind::Use(place) => {
                let shape: Shape = self.scope.place_shape(place)?.clone();
                if shape.is_copy() {
                    term.kind = TermKind::Copy(place.clone());
                }
                Some(shape)
            }
            TermKind::Borrow(mutability, place) => Some(Shape::Reference(
                *mutability,
                Box::new(self.scope.place_shape(place)?.clone()),
            )),
            TermKind::Box(content) => {
                let expected: Option<&Shape> = match expected {
                    Some(Shape::Box(content)) => Some(content),
                    _ => None,
                };
                Some(Shape::Box(Box::new(self.term(content, expected)?)))
            }
            TermKind::Block(block) => self.block(block, expected),
            TermKind::Let(declaration) => {
                let shape: Option<Shape> = self.term(declaration.value.as_mut()?, None);
                self.scope.0.push((declaration.pattern.name()?.clone(), shape));
                Some(Shape::Unit)
            }
            TermKind::Assign(place, value) => {
                let slot: Option<Shape> = self.scope.place_shape(place).cloned();
                self.term(value, slot.as_ref());
                slot.map(|_| Shape::Unit)
            }
            _ => None,
        }
    }

    /// Rust dereferences a reference until what it points to has the expected shape.
    fn coerce(&self, term: &mut Term, found: &Shape, expected: &Shape) -> Option<()> {
        let (Shape::Reference(has, _), Shape::Reference(wants, referent)) = (found, expected)
        else {
            return (found == expected).then_some(());
        };
        let behind = std::iter::successors(Some(found), |shape| shape.project(Projection::Deref));
        let derefs: usize = 1 + behind.skip(1).position(|shape| shape == &**referent)?;
        let coercion: Coercion = match (has, wants, derefs) {
            (Mutability::Immutable, Mutability::Mutable, _) => return None,
            (Mutability::Immutable, Mutability::Immutable, 1) => return Some(()),
            (Mutability::Mutable, Mutability::Mutable, 1) => Coercion::Reborrow,
            (Mutability::Mutable, Mutability::Immutable, 1) => Coercion::MutToShared,
            _ => Coercion::Deref,
        };
        if self.coercions.contains(coercion) {
            self.reborrow(term, *wants, derefs);
        }
        Some(())
    }

    /// Replaces `term` by `&*…*term`.
    fn reborrow(&self, term: &mut Term, mutability: Mutability, derefs: usize) {
        let referent: Place = match &term.kind {
            TermKind::Use(place) | TermKind::Copy(place) => {
                place.project(&vec![Projection::Deref; derefs])
            }
            TermKind::Borrow(_, place) => place.project(&vec![Projection::Deref; derefs - 1]),
            _ => return,
        };
        // `&*r` of a shared reference `r` is just a copy of `r`.
        let reference: Option<Place> =
            referent.path.len().checked_sub(1).map(|length| referent.prefix(length));
        let shared: Option<Place> = reference.filter(|reference| {
            mutability == Mutability::Immutable
                && matches!(
                    self.scope.place_shape(reference),
                    Some(Shape::Reference(Mutability::Immutable, _))
                )
        });
        term.kind = shared.map_or(TermKind::Borrow(mutability, referent), TermKind::Copy);
    }
}
