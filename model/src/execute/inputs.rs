//! Made-up arguments, and the branches that depend on them.

use super::machine::{Machine, Ran, Stop};
use super::memory::AllocationId;
use super::value::Value;
use crate::typeck::tree::BorrowKind;
use crate::types::{Kind, Ty};

/// How many enums deep a made-up value is varied. Below that it ends as soon as it can.
const VARIED_DEPTH: usize = 2;

/// A type such as `struct Ring(Box<Ring>)` has no value to make up.
const MAX_INVENTED_PARTS: usize = 400;

/// What a run has decided about its arguments.
#[derive(Default)]
pub(super) struct Decisions {
    /// How each open question went, in order. Past those given, it goes the `false` way.
    pub(super) answers: Vec<bool>,
    asked: usize,
    /// The truth of each unknown that has been branched on.
    unknowns: Vec<Option<bool>>,
    invented: usize,
}

impl Decisions {
    pub(super) fn starting_with(answers: Vec<bool>) -> Decisions {
        Decisions { answers, ..Decisions::default() }
    }

    pub(super) fn ask(&mut self) -> bool {
        self.asked += 1;
        self.answers.resize(self.answers.len().max(self.asked), false);
        self.answers[self.asked - 1]
    }

    pub(super) fn unknown(&mut self) -> Value {
        self.unknowns.push(None);
        Value::Unknown { id: self.unknowns.len() - 1, is_negated: false }
    }

    /// An unknown bool goes the same way each time.
    pub(super) fn truth(&mut self, id: usize) -> bool {
        let truth: bool = self.unknowns[id].unwrap_or_else(|| self.ask());
        self.unknowns[id] = Some(truth);
        truth
    }
}

impl Machine<'_> {
    /// A valid value, with what it borrows added to `lent`.
    pub(super) fn invent(
        &mut self,
        ty: Ty,
        depth: usize,
        lent: &mut Vec<AllocationId>,
    ) -> Ran<Value> {
        self.decisions.invented += 1;
        let types = &self.model.types;
        Ok(match types.kind(ty) {
            _ if self.decisions.invented > MAX_INVENTED_PARTS => return Err(Stop::OutOfFuel),
            Kind::Box(content) => Value::Box(Box::new(self.invent(*content, depth, lent)?)),
            Kind::Reference(mutability, referent) => {
                let referent: Value = self.invent(*referent, depth, lent)?;
                let allocation: AllocationId = self.memory.allocate(referent);
                lent.push(allocation);
                self.memory.borrow(allocation.into(), BorrowKind::from(*mutability))?
            }
            Kind::Tuple(_) | Kind::Array(..) | Kind::Option(_) | Kind::Defined(_) => {
                let (variant, depth) = (
                    self.choose_variant(ty, depth),
                    depth + usize::from(types.variant_count(ty) > 1),
                );
                Value::Aggregate(
                    variant,
                    types
                        .parts(ty, variant)
                        .map(|(_, part)| self.invent(part, depth, lent))
                        .collect::<Ran<_>>()?,
                )
            }
            _ => self.decisions.unknown(),
        })
    }

    /// The variants with the most fields are tried first.
    fn choose_variant(&mut self, ty: Ty, depth: usize) -> u32 {
        let types = &self.model.types;
        let mut variants: Vec<u32> = (0..types.variant_count(ty)).collect();
        variants.sort_by_key(|variant| types.parts(ty, *variant).count());
        while depth < VARIED_DEPTH && variants.len() > 1 {
            if let Some(chosen) = variants.pop().filter(|_| !self.decisions.ask()) {
                return chosen;
            }
        }
        variants[0]
    }
}
