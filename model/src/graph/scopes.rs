//! When locals are dropped and lose their storage: at the end of a scope, on a jump, and in a panic.

use std::collections::BTreeMap;

use borrowfuzz_syntax::Span;

use super::labels::Label;
use super::lower::Lowering;
use super::{Action, Local};
use crate::planted::Planted;

/// Something that is waiting for the scope at `depth` to end.
#[derive(Clone, Copy)]
pub(super) struct Scheduled {
    depth: usize,
    local: Local,
    /// The local's value, as opposed to its storage.
    is_value: bool,
}

/// The way out of a panic drops values and leaves storage alone. Panics in one scope share it.
#[derive(Default)]
pub(super) struct Cleanup {
    /// The step that drops a local, by that local and by where it goes next.
    drops: BTreeMap<(Local, Label), Label>,
    exit: Option<Label>,
}

impl Lowering<'_> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result: T = inside(self);
        self.depth -= 1;
        self.end_scopes_inside(self.depth);
        self.scheduled.truncate(self.scheduled_within(self.depth));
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

    fn scheduled_within(&self, depth: usize) -> usize {
        self.scheduled.partition_point(|each| each.depth <= depth)
    }

    pub(super) fn schedule_storage(&mut self, local: Local, depth: usize) {
        self.scheduled
            .insert(self.scheduled_within(depth), Scheduled { depth, local, is_value: false });
    }

    pub(super) fn schedule_value(&mut self, local: Local, depth: usize) {
        if self.types[self.graph.locals[local].ty].needs_drop {
            self.scheduled
                .insert(self.scheduled_within(depth), Scheduled { depth, local, is_value: true });
        }
    }

    pub(super) fn schedule(&mut self, local: Local, depth: usize) {
        self.schedule_storage(local, depth);
        self.schedule_value(local, depth);
    }

    /// Ends what is in the scopes deeper than `depth`, innermost and latest first.
    pub(super) fn end_scopes_inside(&mut self, depth: usize) {
        for index in (self.scheduled_within(depth)..self.scheduled.len()).rev() {
            let Scheduled { local, is_value, .. } = self.scheduled[index];
            let span: Span = self.graph.locals[local].span;
            if is_value {
                self.emit(Action::Drop(local.into()), span);
                self.may_panic_with(index);
            } else if !Planted::MissingStorageEnd.is_on() {
                self.emit(Action::StorageEnd(local), span);
            }
        }
    }

    pub(super) fn may_panic(&mut self) {
        self.may_panic_with(self.scheduled.len());
    }

    fn may_panic_with(&mut self, scheduled: usize) {
        if self.panics_matter && !self.is_too_long() {
            let cleanup: Label = self.cleanup_of(scheduled);
            self.emit(Action::Imagine(cleanup), Span::default());
        }
    }

    /// Where a panic at this point goes.
    pub(super) fn cleanup(&mut self) -> Label {
        self.cleanup_of(if self.panics_matter { self.scheduled.len() } else { 0 })
    }

    fn cleanup_of(&mut self, scheduled: usize) -> Label {
        let mut next: Label = self.cleanup.exit.unwrap_or_else(|| self.label());
        self.cleanup.exit = Some(next);
        for index in 0..scheduled {
            if let Scheduled { local, is_value: true, .. } = self.scheduled[index] {
                let label: Label =
                    self.cleanup.drops.get(&(local, next)).copied().unwrap_or_else(|| self.label());
                self.cleanup.drops.insert((local, next), label);
                next = label;
            }
        }
        next
    }

    pub(super) fn emit_cleanup(&mut self, span: Span) {
        let Cleanup { drops, exit } = std::mem::take(&mut self.cleanup);
        for ((local, next), label) in drops.into_iter().rev() {
            self.land(label);
            self.emit(Action::Drop(local.into()), self.graph.locals[local].span);
            self.goto(next);
        }
        if let Some(exit) = exit {
            self.land(exit);
            self.emit(Action::Unwind, span);
        }
    }
}
