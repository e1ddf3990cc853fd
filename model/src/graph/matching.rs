//! Arms, guards and bindings.

use std::collections::BTreeSet;

use borrowfuzz_syntax::Span;

use super::decision::Candidate;
use super::labels::Label;
use super::lower::Lowering;
use super::{Action, Local, Place, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::{
    Alternative, Arm, Binding, BorrowKind, Destructure, Expr, Matcher, PlaceExpr, Test,
};
use crate::types::{Projection, Ty};
use crate::{Defect, OldRule};

/// A candidate, once its tests are made.
#[derive(Clone, Copy)]
struct Outcome {
    matched: Label,
    resumed: Label,
    /// Where the candidate after it starts.
    next: Option<Label>,
}

impl Lowering<'_> {
    fn scrutinee(&mut self, written: &PlaceExpr<'_>, span: Span) -> Place {
        let place: Place = self.place(written, span);
        let action: Action = if self.applies(OldRule::MatchNeedsScrutinee) {
            Action::Inspect(place.clone())
        } else {
            Action::Mention(place.clone())
        };
        self.emit(action, span);
        place
    }

    /// Tests every alternative. If a mismatch is allowed, it leaves the scopes deeper than the
    /// depth given and jumps.
    fn select<'m>(
        &mut self,
        scrutinee: &Place,
        matchers: impl Iterator<Item = &'m Matcher>,
        mismatch: Option<(usize, Label)>,
        span: Span,
    ) -> std::vec::IntoIter<Outcome> {
        let mut candidates: Vec<Candidate> =
            matchers.flat_map(|each| &each.alternatives).map(|each| self.candidate(each)).collect();
        self.decide(scrutinee, &mut candidates.iter_mut().collect::<Vec<&mut Candidate>>(), span);
        let none_matched: Label = self.label();
        self.land(none_matched);
        if let Some((depth, target)) = mismatch {
            self.end_scopes_inside(depth);
            self.goto(target);
        } else {
            self.emit(Action::Inspect(scrutinee.clone()), span);
            self.emit(Action::Unreachable, span);
        }
        let nexts = candidates
            .iter()
            .skip(1)
            .map(|each| Some(each.start))
            .chain([mismatch.map(|_| none_matched)]);
        let outcomes = candidates.iter().zip(nexts).map(|(each, next)| Outcome {
            matched: each.matched,
            resumed: each.resumed,
            next,
        });
        outcomes.collect::<Vec<Outcome>>().into_iter()
    }

    /// Binds the variables of whichever alternative matched, for the scope at `depth`.
    fn enter(
        &mut self,
        scrutinee: &Place,
        matcher: &Matcher,
        outcomes: impl Iterator<Item = Outcome>,
        depth: usize,
        mut guard: impl FnMut(&mut Self, &Alternative, Outcome) -> bool,
    ) {
        matcher.variables.clone().for_each(|variable| self.schedule(variable, depth));
        let body: Label = self.label();
        for (alternative, outcome) in matcher.alternatives.iter().zip(outcomes) {
            self.land(outcome.matched);
            self.imagine_next(outcome.next);
            let has_borrowed: bool = guard(self, alternative, outcome);
            for binding in
                alternative.bindings.iter().filter(|each| !has_borrowed || each.borrows.is_none())
            {
                self.bind(scrutinee, binding, matcher.span);
            }
            self.goto(body);
        }
        self.land(body);
    }

    fn bind(&mut self, scrutinee: &Place, binding: &Binding, span: Span) {
        let source: Place = scrutinee.project(&binding.path);
        let value: Rvalue = match binding.borrows {
            Some(mutability) => Rvalue::Borrow(mutability.into(), source),
            None => self.read(source, self.graph.locals[binding.variable].ty),
        };
        self.emit(Action::Assign(binding.variable.into(), value), span);
    }

    /// Matches one pattern without a guard, and binds it for the scope at `depth`.
    pub(super) fn unpack(
        &mut self,
        scrutinee: &Place,
        matcher: &Matcher,
        depth: usize,
        mismatch: Option<(usize, Label)>,
    ) {
        let outcomes = self.select(scrutinee, [matcher].into_iter(), mismatch, matcher.span);
        self.enter(scrutinee, matcher, outcomes, depth, |_, _, _| false);
    }

    pub(super) fn test_pattern(
        &mut self,
        matcher: &Matcher,
        scrutinee: &PlaceExpr<'_>,
        outer: usize,
        if_false: Label,
    ) {
        let scrutinee: Place = self.scrutinee(scrutinee, matcher.span);
        self.unpack(&scrutinee, matcher, self.depth, Some((outer, if_false)));
    }

    /// A `let` whose variables go to the scope at `depth`.
    pub(super) fn destructure(&mut self, it: &Destructure<'_>, depth: usize, span: Span) {
        let bindings = it.matcher.alternatives.iter().take(1).flat_map(|first| &first.bindings);
        for (binding, annotation) in bindings.zip(it.annotation.iter().cycle()) {
            let bound: Place = Place::from(binding.variable)
                .project(binding.borrows.map(|_| Projection::Deref).as_slice());
            self.graph.annotated.push([bound, Place::from(*annotation).project(&binding.path)]);
        }
        let Some(value) = &it.value else {
            return it
                .matcher
                .variables
                .clone()
                .for_each(|each| self.declare(each, None, depth, span));
        };
        let scrutinee: Place = self.place(value, span);
        if !self.applies(OldRule::WildcardIsNoUse) {
            self.emit(Action::Mention(scrutinee.clone()), span);
        }
        it.annotation
            .into_iter()
            .for_each(|annotation| self.emit(Action::Ascribe(scrutinee.clone(), annotation), span));
        let (if_false, done) = (self.label(), self.label());
        self.unpack(
            &scrutinee,
            &it.matcher,
            depth,
            it.otherwise.as_ref().map(|_| (depth, if_false)),
        );
        if let Some(otherwise) = &it.otherwise {
            self.goto(done);
            self.land(if_false);
            self.terminating(|this| this.block(None, otherwise));
            self.emit(Action::Unreachable, span);
            self.land(done);
        }
    }

    pub(super) fn matching(
        &mut self,
        destination: Option<Local>,
        scrutinee: &PlaceExpr<'_>,
        arms: &[Arm<'_>],
        span: Span,
    ) {
        let scrutinee: Place = self.scrutinee(scrutinee, span);
        let mut outcomes = self.select(&scrutinee, arms.iter().map(|arm| &arm.matcher), None, span);
        let (frozen, done) = (self.frozen_by_guards(&scrutinee, arms, span), self.label());
        for arm in arms {
            self.scoped(|this| {
                let views = arm
                    .guard
                    .iter()
                    .flat_map(|(first, _)| *first..first + arm.matcher.variables.len());
                views.for_each(|view| this.schedule(view, this.depth));
                this.enter(
                    &scrutinee,
                    &arm.matcher,
                    outcomes.by_ref(),
                    this.depth,
                    |this, alternative, outcome| {
                        if let Some((first_view, guard)) = &arm.guard {
                            this.show_to_guard(&scrutinee, &arm.matcher, alternative, *first_view);
                            this.guard(guard, &frozen, outcome, span);
                            let by_value =
                                alternative.bindings.iter().filter(|each| each.borrows.is_none());
                            let views = by_value.map(|each| {
                                first_view + each.variable - arm.matcher.variables.start
                            });
                            views.for_each(|view| {
                                this.emit(Action::Mention(view.into()), arm.matcher.span)
                            });
                        }
                        arm.guard.is_some()
                    },
                );
                this.terminating(|this| this.expression(destination, &arm.body));
            });
            self.goto(done);
        }
        self.land(done);
    }

    /// A binding that borrows is made before the guard. One that moves has to wait for it.
    fn show_to_guard(
        &mut self,
        scrutinee: &Place,
        matcher: &Matcher,
        alternative: &Alternative,
        first_view: Local,
    ) {
        for binding in &alternative.bindings {
            let mut shown: Place = scrutinee.project(&binding.path);
            if binding.borrows.is_some() {
                self.bind(scrutinee, binding, matcher.span);
                shown = binding.variable.into();
            }
            let view: Local = first_view + binding.variable - matcher.variables.start;
            self.emit(
                Action::Assign(view.into(), Rvalue::Borrow(BorrowKind::Shared, shown)),
                matcher.span,
            );
        }
    }

    /// Falls through if the guard holds. Whether it does or not, what is `frozen` must be unchanged.
    fn guard(&mut self, guard: &Expr<'_>, frozen: &[(Local, Place)], outcome: Outcome, span: Span) {
        let (if_false, if_true) = (self.label(), self.label());
        let release = |this: &mut Self| {
            frozen.iter().for_each(|(holder, _)| {
                this.emit(Action::Mention((*holder).into()), guard.source.span)
            })
        };
        for (holder, place) in frozen {
            self.emit(
                Action::Assign((*holder).into(), Rvalue::Borrow(BorrowKind::Guard, place.clone())),
                span,
            );
        }
        self.test(guard, if_false);
        self.goto(if_true);
        self.land(if_false);
        if !self.language.defects.contains(Defect::FailingGuardUnchecked) {
            release(self);
        }
        self.end_scopes_inside(self.depth - 1);
        self.imagine_next(outcome.next);
        self.goto(outcome.resumed);
        self.land(if_true);
        release(self);
    }

    /// The places that any arm tests, and the pointers by which those and the bindings are
    /// reached, each with a temporary to hold its loan.
    fn frozen_by_guards(
        &mut self,
        scrutinee: &Place,
        arms: &[Arm<'_>],
        span: Span,
    ) -> Vec<(Local, Place)> {
        if arms.iter().all(|arm| arm.guard.is_none()) || Planted::GuardMayChangeScrutinee.is_on() {
            return Vec::new();
        }
        let alternatives = || arms.iter().flat_map(|arm| &arm.matcher.alternatives);
        let mut frozen: BTreeSet<Place> = BTreeSet::new();
        let mut tests: Vec<&Test> = alternatives().flat_map(|each| &each.tests).collect();
        while let Some(test) = tests.pop() {
            frozen.insert(scrutinee.project(&test.path));
            tests.extend(&test.inner);
        }
        let bound = alternatives()
            .flat_map(|each| &each.bindings)
            .map(|each| scrutinee.project(&each.path));
        for place in frozen.clone().into_iter().chain(bound) {
            frozen.extend(
                (0..place.path.len())
                    .filter(|at| place.path[*at] == Projection::Deref)
                    .map(|at| place.prefix(at)),
            );
        }
        let with_holder = |place: Place| {
            let ty: Ty = self.types.shared_reference(self.graph.type_of(&place, self.types));
            (self.temporary(ty, span), place)
        };
        frozen.into_iter().map(with_holder).collect()
    }
}
