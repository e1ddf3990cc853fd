//! The outlives relations that a function's steps and annotations require.

use borrowfuzz_syntax::Mutability;

use super::Function;
use super::layout::{Region, Resolved};
use crate::bits::{BitMatrix, BitSet, Bits, empty_set};
use crate::graph::{Action, Operand, Place, Point, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::Callee;
use crate::typeck::{STATIC, Scheme, Signature};
use crate::types::{Kind, Ty};

/// `longer: shorter`. Whatever is borrowed for `longer` flows into `shorter`.
#[derive(Clone, Copy)]
pub(super) struct Outlives {
    pub(super) longer: Region,
    pub(super) shorter: Region,
}

pub(super) struct Constraints {
    /// Those that hold everywhere, and then those of each step.
    relations: Vec<Outlives>,
    /// Where each step's relations start, and where the last one's end.
    starts: Vec<usize>,
    pub(super) region_count: usize,
    /// For each region, those that it directly outlives anywhere.
    shorter: BitMatrix,
}

impl Constraints {
    pub(super) fn gather(function: &Function<'_>) -> Constraints {
        let mut gatherer: Gatherer<'_> = Gatherer {
            function,
            relations: Vec::with_capacity(64),
            next_region: function.layout.first_free_region(),
        };
        for (local, variable) in function.graph.locals.iter().enumerate() {
            if let Some(scheme) = &variable.scheme {
                gatherer.annotation(function.layout.regions(local).start, scheme);
            }
        }
        let mut starts: Vec<usize> = Vec::with_capacity(function.graph.steps.len() + 1);
        for step in &function.graph.steps {
            starts.push(gatherer.relations.len());
            if let Action::Assign(target, value) = &step.action {
                gatherer.assignment(target, value);
            }
        }
        let Gatherer { relations, next_region: region_count, .. } = gatherer;
        starts.push(relations.len());
        let mut shorter: BitMatrix = BitMatrix::new(region_count, region_count);
        relations
            .iter()
            .for_each(|relation| _ = shorter.row_mut(relation.longer).add(relation.shorter));
        Constraints { relations, starts, region_count, shorter }
    }

    /// The relations in force at `point`: its own, and those that hold everywhere.
    pub(super) fn at(&self, point: Point) -> impl Iterator<Item = &Outlives> {
        self.arising_at(point).iter().chain(&self.relations[..self.starts[0]])
    }

    pub(super) fn arising_at(&self, point: Point) -> &[Outlives] {
        &self.relations[self.starts[point]..self.starts[point + 1]]
    }

    /// `region` and all that it outlives, wherever the relations arise.
    pub(super) fn outlived_by(&self, region: Region) -> BitSet {
        self.reached_from(region, |_| true)
    }

    /// The same, going on only from the regions that `may_pass`.
    pub(super) fn reached_from(&self, region: Region, may_pass: impl Fn(Region) -> bool) -> BitSet {
        let mut reached: BitSet = empty_set(self.region_count);
        let mut pending: smallvec::SmallVec<[Region; 16]> = smallvec::smallvec![region];
        while let Some(next) = pending.pop() {
            if reached.add(next) && may_pass(next) {
                pending.extend(self.shorter.row(next).members());
            }
        }
        reached
    }
}

/// The regions of a value, by position in its type.
trait Regions: Fn(usize) -> Region + Copy {}
impl<F: Fn(usize) -> Region + Copy> Regions for F {}

fn from(first: Region) -> impl Regions {
    move |position: usize| first + position
}

struct Gatherer<'a> {
    function: &'a Function<'a>,
    relations: Vec<Outlives>,
    next_region: Region,
}

impl Gatherer<'_> {
    fn fresh(&mut self, count: usize) -> Region {
        self.next_region += count;
        self.next_region - count
    }

    fn outlives(&mut self, longer: Region, shorter: Region) {
        self.relations.push(Outlives { longer, shorter });
    }

    fn equate(&mut self, left: Region, right: Region) {
        self.outlives(left, right);
        self.outlives(right, left);
    }

    /// A value of type `ty` with regions `value` is put where the regions are `slot`.
    fn subtype(&mut self, ty: Ty, value: impl Regions, slot: impl Regions) {
        for (position, region) in self.function.types[ty].regions.iter().enumerate() {
            match region.is_invariant {
                true => self.equate(value(position), slot(position)),
                false => self.outlives(value(position), slot(position)),
            }
        }
    }

    /// In `&'a &'b T`, `'b` outlives `'a`.
    fn well_formed(&mut self, ty: Ty, regions: impl Regions) {
        for (position, region) in self.function.types[ty].regions.iter().enumerate() {
            if let Some(enclosing) = region.enclosing {
                self.outlives(regions(position), regions(enclosing.into()));
            }
        }
    }

    fn annotation(&mut self, first: Region, scheme: &Scheme) {
        for (position, lifetime) in scheme.lifetimes.iter().enumerate() {
            lifetime.iter().for_each(|universal| self.equate(first + position, *universal));
        }
        self.well_formed(scheme.ty, from(first));
    }

    fn pass(&mut self, operand: &Operand, slot: impl Regions) {
        if let Operand::Temporary(local) = *operand {
            self.subtype(
                self.function.graph.locals[local].ty,
                from(self.function.layout.regions(local).start),
                slot,
            );
        }
    }

    fn assignment(&mut self, target: &Place, value: &Rvalue) {
        let Resolved { ty, first_region: slot, .. } = self.function.resolve(target);
        match value {
            Rvalue::Operand(operand) => self.pass(operand, from(slot)),
            Rvalue::Copy(source) | Rvalue::Move(source) => {
                self.subtype(ty, from(self.function.resolve(source).first_region), from(slot))
            }
            Rvalue::Borrow(_, source) => self.borrow(source, ty, slot),
            Rvalue::Tuple(elements) => {
                let mut next: Region = slot;
                for element in elements {
                    self.pass(element, from(next));
                    if let Operand::Temporary(local) = element {
                        next += self.function.layout.regions(*local).len();
                    }
                }
            }
            Rvalue::Call(Callee::Function(index), arguments) => {
                self.call(&self.function.signatures[*index], arguments, slot)
            }
            Rvalue::Call(Callee::BoxNew, arguments) => {
                let content: Region = self.generic_argument(&arguments[0]);
                self.subtype(ty, from(content), from(slot));
            }
            Rvalue::Call(Callee::Drop, arguments) => _ = self.generic_argument(&arguments[0]),
            Rvalue::Call(Callee::Compare(_), arguments) => {
                self.comparison(&arguments[0], &arguments[1])
            }
            Rvalue::Not(_) | Rvalue::Binary(..) => {}
        }
    }

    /// The loan's region is that of the reference it is first put in. Each reference that it is
    /// reached through must outlive it, back to the first shared one, which could be copied.
    fn borrow(&mut self, source: &Place, ty: Ty, slot: Region) {
        let source: Resolved = self.function.resolve(source);
        self.subtype(
            ty,
            |position| if position == 0 { slot } else { source.first_region + position - 1 },
            from(slot),
        );
        for crossing in
            source.crossings.iter().rev().filter(|_| !Planted::NoReborrowConstraint.is_on())
        {
            self.outlives(crossing.region, slot);
            if crossing.mutability == Mutability::Immutable
                && !Planted::ReborrowPastSharedReference.is_on()
            {
                break;
            }
        }
    }

    fn call(&mut self, signature: &Signature, arguments: &[Operand], slot: Region) {
        let first: Region = self.fresh(signature.universal_count);
        let instance =
            move |lifetime: usize| if lifetime == STATIC { STATIC } else { first + lifetime };
        signature
            .bounds
            .iter()
            .for_each(|(longer, shorter)| self.outlives(instance(*longer), instance(*shorter)));
        for (index, scheme) in signature.parameters.iter().chain([&signature.result]).enumerate() {
            let regions = |position: usize| scheme.lifetimes[position].map_or(STATIC, instance);
            self.well_formed(scheme.ty, regions);
            match arguments.get(index) {
                Some(argument) => self.pass(argument, regions),
                None => self.subtype(scheme.ty, regions, from(slot)),
            }
        }
    }

    /// Passes `argument` for a type parameter, and returns the first of that parameter's regions.
    fn generic_argument(&mut self, argument: &Operand) -> Region {
        let Operand::Temporary(local) = *argument else { return self.next_region };
        let first: Region = self.fresh(self.function.layout.regions(local).len());
        self.pass(argument, from(first));
        self.well_formed(self.function.graph.locals[local].ty, from(first));
        first
    }

    /// References compare whatever their lifetimes; what is behind them must be of one type.
    fn comparison(&mut self, left: &Operand, right: &Operand) {
        let Operand::Temporary(local) = *left else { return };
        let (left, right) = (self.generic_argument(left), self.generic_argument(right));
        let types = self.function.types;
        let referent = |ty: &Ty| {
            if let Kind::Reference(_, referent) = types[*ty].kind { Some(referent) } else { None }
        };
        let references: usize =
            std::iter::successors(Some(self.function.graph.locals[local].ty), referent).count() - 1;
        for position in references..self.function.layout.regions(local).len() {
            self.equate(left + position, right + position);
        }
    }
}
