//! Scopes, and the jumps that leave them.

use borrowfuzz_syntax::Span;

use super::lower::Lowering;
use super::{Action, Local, Operand, Point};
use crate::planted::Planted;
use crate::typeck::tree::{Block, Expr};

/// A jump whose target is filled in once it is known.
const LATER: Point = Point::MAX;

pub(super) struct LoopFrame {
    head: Point,
    destination: Option<Local>,
    /// The depth of the scope around the loop.
    depth: usize,
    exits: Vec<Point>,
}

impl Lowering<'_> {
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result: T = inside(self);
        self.depth -= 1;
        self.end_scopes_inside(self.depth);
        let depth: usize = self.depth;
        self.scheduled.retain(|(_, scope)| *scope <= depth);
        result
    }

    /// A scope at whose end temporaries are dropped: a statement, a condition, a branch, a loop's
    /// body or a function's.
    pub(super) fn terminating<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer: usize = std::mem::replace(&mut self.temporary_scope, self.depth + 1);
        let result: T = self.scoped(inside);
        self.temporary_scope = outer;
        result
    }

    /// Ends the locals of the scopes deeper than `depth`, innermost and latest first.
    fn end_scopes_inside(&mut self, depth: usize) {
        for scope in (depth + 1..=self.depth + 1).rev() {
            for index in (0..self.scheduled.len()).rev() {
                if self.scheduled[index].1 == scope {
                    self.end(self.scheduled[index].0);
                }
            }
        }
    }

    fn end(&mut self, local: Local) {
        let span: Span = self.graph.locals[local].span;
        if self.types[self.graph.locals[local].ty].needs_drop {
            self.emit(Action::Drop(local.into()), span);
        }
        if !Planted::MissingStorageEnd.is_on() {
            self.emit(Action::StorageEnd(local), span);
        }
    }

    pub(super) fn block(&mut self, destination: Option<Local>, block: &Block<'_>) {
        self.scoped(|this| {
            for statement in &block.statements {
                this.terminating(|this| this.expression(None, statement));
            }
            match block.tail.as_deref() {
                Some(tail) if this.language.is_edition_2024 => {
                    this.terminating(|this| this.expression(destination, tail))
                }
                tail => this.value_or_unit(destination, tail, Span::default()),
            }
        });
    }

    /// Emits a branch that falls through when `condition` holds.
    fn test(&mut self, condition: &Expr<'_>) -> Option<Point> {
        let operand: Operand = self.terminating(|this| this.operand(condition));
        self.emit(Action::Branch(operand, LATER), condition.source.span)
    }

    fn jump(&mut self, action: Action, span: Span) -> Option<Point> {
        let point: Option<Point> = self.emit(action, span);
        self.is_reachable = false;
        point
    }

    /// Makes `jumps` go to the next step.
    fn land(&mut self, jumps: impl IntoIterator<Item = Point>) {
        let here: Point = self.graph.steps.len();
        for jump in jumps {
            if let Action::Goto(target) | Action::Branch(_, target) =
                &mut self.graph.steps[jump].action
            {
                *target = here;
                self.is_reachable = true;
            }
        }
    }

    /// The way out of a branch needs a point that no other path shares, even if it does nothing:
    /// that is where Polonius sees a loan die that lives on along the other way.
    fn land_on_own_step(&mut self, jump: Option<Point>) {
        self.land(jump);
        self.emit(Action::Goto(self.graph.steps.len() + 1), Span::default());
    }

    pub(super) fn conditional(
        &mut self,
        destination: Option<Local>,
        condition: &Expr<'_>,
        then: &Block<'_>,
        otherwise: Option<&Block<'_>>,
    ) {
        let if_false: Option<Point> = self.test(condition);
        self.terminating(|this| this.block(destination, then));
        let past_else: Option<Point> = self.jump(Action::Goto(LATER), condition.source.span);
        self.land_on_own_step(if_false);
        self.terminating(|this| this.block(destination, otherwise.unwrap_or(&Block::default())));
        self.land(past_else);
    }

    pub(super) fn repeat(
        &mut self,
        destination: Option<Local>,
        condition: Option<&Expr<'_>>,
        body: &Block<'_>,
        span: Span,
    ) {
        let head: Point = self.emit(Action::LoopHead, span).unwrap_or(LATER);
        self.emit(Action::Unwind, span);
        let index: usize = self.loops.len();
        self.loops.push(LoopFrame { head, destination, depth: self.depth, exits: Vec::new() });
        let if_false: Option<Point> = condition.and_then(|condition| self.test(condition));
        self.terminating(|this| this.block(None, body));
        self.continue_at(index, span);
        self.land_on_own_step(if_false);
        self.unit(destination, span);
        let exits: Vec<Point> = self.loops.pop().map(|frame| frame.exits).unwrap_or_default();
        self.land(exits);
    }

    pub(super) fn break_out(&mut self, index: usize, value: Option<&Expr<'_>>, span: Span) {
        self.value_or_unit(self.loops[index].destination, value, span);
        self.end_scopes_inside(self.loops[index].depth);
        let exit: Option<Point> = self.jump(Action::Goto(LATER), span);
        self.loops[index].exits.extend(exit);
    }

    pub(super) fn continue_at(&mut self, index: usize, span: Span) {
        self.end_scopes_inside(self.loops[index].depth);
        self.jump(Action::Goto(self.loops[index].head), span);
    }

    pub(super) fn leave_function(&mut self, span: Span) {
        self.end_scopes_inside(0);
        self.jump(Action::Return, span);
    }
}
