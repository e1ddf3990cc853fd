//! The tests that choose an arm, as compiled code makes them: a part of the scrutinee is looked at
//! once for a run of arms that all test it, and not again when a guard among them has failed.

use borrowfuzz_syntax::Span;

use super::labels::Label;
use super::lower::Lowering;
use super::{Action, Local, Operand, Place, Rvalue};
use crate::planted::Planted;
use crate::typeck::tree::{Alternative, Test, Tested, pass_test};
use crate::types::Ty;

/// One alternative of one arm.
pub(super) struct Candidate {
    /// What is still to be tested.
    tests: Vec<Test>,
    has_started: bool,
    /// Where it is first tried.
    pub(super) start: Label,
    /// Where the tests go when all of its own have passed.
    pub(super) matched: Label,
    /// Where they go on if its guard fails.
    pub(super) resumed: Label,
}

impl Lowering<'_> {
    pub(super) fn candidate(&mut self, alternative: &Alternative) -> Candidate {
        Candidate {
            tests: alternative.tests.clone(),
            has_started: false,
            start: self.label(),
            matched: self.label(),
            resumed: self.label(),
        }
    }

    /// Jumps to the first candidate that matches, and falls through if none does.
    pub(super) fn decide(
        &mut self,
        scrutinee: &Place,
        mut candidates: &mut [&mut Candidate],
        span: Span,
    ) {
        while let Some(first) = candidates.first_mut() {
            if !std::mem::replace(&mut first.has_started, true) {
                self.land(first.start);
            }
            let decided: usize = if first.tests.is_empty() {
                self.goto(first.matched);
                self.land(first.resumed);
                1
            } else {
                self.switch(scrutinee, candidates, span)
            };
            candidates = &mut candidates[decided..];
        }
    }

    /// Makes the first candidate's first test. Returns how many candidates in a row share it.
    fn switch(
        &mut self,
        scrutinee: &Place,
        candidates: &mut [&mut Candidate],
        span: Span,
    ) -> usize {
        let (path, subject) = (candidates[0].tests[0].path.clone(), candidates[0].tests[0].subject);
        let mut branches: Vec<(i64, Vec<&mut Candidate>)> = Vec::new();
        for candidate in candidates {
            let Some(value) = pass_test(&mut candidate.tests, &path) else { break };
            match branches.iter_mut().find(|(known, _)| *known == value) {
                Some((_, sharing)) => sharing.push(candidate),
                None => branches.push((value, vec![candidate])),
            }
        }
        let seen: Local = self.look_at(scrutinee.project(&path), subject, span);
        let (remainder, count) =
            (self.label(), branches.iter().map(|(_, sharing)| sharing.len()).sum());
        for (index, (value, sharing)) in branches.iter_mut().enumerate() {
            let next: Label = self.label();
            // The checker believes that an enum may hold a variant beyond its last, but not a bool.
            if !(subject == Tested::Bool && index == 1) {
                self.emit(Action::Unless(Operand::Temporary(seen), *value, next), span);
            }
            self.decide(scrutinee, sharing, span);
            self.goto(remainder);
            self.land_apart(next);
        }
        self.land(remainder);
        count
    }

    fn look_at(&mut self, place: Place, subject: Tested, span: Span) -> Local {
        let seen: Local =
            self.temporary(if subject == Tested::Bool { Ty::BOOL } else { Ty::INT }, span);
        let value: Rvalue = if let Tested::Enum { .. } = subject {
            Rvalue::Discriminant(place)
        } else {
            Rvalue::Copy(place)
        };
        self.emit(Action::Assign(seen.into(), value), span);
        seen
    }

    /// To the borrow checker, the candidate after this one may be tried whatever the tests said.
    /// That keeps its verdicts from depending on their order.
    pub(super) fn imagine_next(&mut self, next: Option<Label>) {
        if let Some(next) = next.filter(|_| !Planted::NoImaginaryEdges.is_on()) {
            self.emit(Action::Imagine(next), Span::default());
        }
    }
}
