//! Jumps to steps that are not there yet, and the removal of those that nothing reaches.

use borrowfuzz_syntax::Span;

use super::lower::Lowering;
use super::{Action, Graph, Point};

/// Until [`resolve`], a jump holds one of these where its point will be.
pub(super) type Label = usize;

impl Lowering<'_> {
    pub(super) fn label(&mut self) -> Label {
        self.labels.push(Point::MAX);
        self.labels.len() - 1
    }

    /// Makes `label` stand for the next step.
    pub(super) fn land(&mut self, label: Label) {
        self.labels[label] = self.graph.steps.len();
    }

    /// The same, for one way out of a branch.
    pub(super) fn land_apart(&mut self, label: Label) {
        self.land(label);
        self.emit(Action::Pass, Span::default());
    }

    pub(super) fn goto(&mut self, label: Label) {
        self.emit(Action::Goto(label), Span::default());
    }
}

pub(super) fn resolve(graph: &mut Graph, labels: &[Point]) {
    retarget(graph, labels);
    let mut is_reached: Vec<bool> = vec![false; graph.steps.len()];
    let mut pending: Vec<Point> = vec![0];
    while let Some(point) = pending.pop() {
        if !std::mem::replace(&mut is_reached[point], true) {
            pending.extend(graph.successors(point));
        }
    }
    let kept_before = |kept: &mut Point, is_reached: &bool| {
        Some(std::mem::replace(kept, *kept + usize::from(*is_reached)))
    };
    let renumbered: Vec<Point> = is_reached.iter().scan(0, kept_before).collect();
    let mut is_reached = is_reached.into_iter();
    graph.steps.retain(|_| is_reached.next() == Some(true));
    retarget(graph, &renumbered);
}

fn retarget(graph: &mut Graph, points: &[Point]) {
    for step in &mut graph.steps {
        if let Action::Goto(target) | Action::Unless(_, _, target) | Action::Imagine(target) =
            &mut step.action
        {
            *target = points[*target];
        }
    }
}
