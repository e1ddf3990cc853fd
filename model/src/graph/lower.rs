//! From the checked tree to the graph: the order of evaluation, and the temporaries.

use borrowfuzz_syntax::{Mutability, Span};

use super::control::LoopFrame;
use super::{
    Action, Graph, Local, Operand, Operands, Place, Point, RESULT, Rvalue, Step, promotion,
};
use crate::planted::Planted;
use crate::typeck::tree::{Base, Body, Constant, Expr, ExprKind, Lifespan, PlaceExpr, Variable};
use crate::types::{Ty, Types};
use crate::{Language, OldRule, Verdict};

/// The analyses take quadratic time and space.
const MAX_STEPS: usize = 10_000;

pub(super) struct Lowering<'a> {
    pub(super) types: &'a Types,
    pub(super) language: Language,
    pub(super) graph: Graph,
    pub(super) is_reachable: bool,
    /// The locals that are waiting for their scope to end, each with the depth of that scope.
    pub(super) scheduled: Vec<(Local, usize)>,
    pub(super) depth: usize,
    /// The scope that new temporaries go to, and the one that a `let` extends them to.
    pub(super) temporary_scope: usize,
    pub(super) extended_scope: usize,
    pub(super) loops: Vec<LoopFrame>,
}

pub(crate) fn lower(body: Body<'_>, types: &Types, language: Language) -> Result<Graph, Verdict> {
    let Body { variables, parameter_count, block } = body;
    let mut lowering: Lowering<'_> = Lowering {
        types,
        language,
        graph: Graph {
            locals: variables,
            parameter_count,
            steps: Vec::with_capacity(64),
            promoted: Vec::new(),
        },
        is_reachable: true,
        scheduled: (1..=parameter_count).map(|parameter| (parameter, 1)).collect(),
        depth: 1,
        temporary_scope: 1,
        extended_scope: 1,
        loops: Vec::new(),
    };
    lowering.terminating(|lowering| lowering.block(Some(RESULT), &block));
    lowering.leave_function(lowering.graph.locals[RESULT].span);
    if lowering.graph.steps.len() >= MAX_STEPS {
        return Err(Verdict::Outside(format!("a function of over {MAX_STEPS} steps")));
    }
    lowering.graph.promoted = promotion::promoted(&lowering.graph);
    Ok(lowering.graph)
}

impl Lowering<'_> {
    /// Returns the step's point, unless it is unreachable.
    pub(super) fn emit(&mut self, action: Action, span: Span) -> Option<Point> {
        (self.is_reachable && self.graph.steps.len() < MAX_STEPS).then(|| {
            self.graph.steps.push(Step { action, span });
            self.graph.steps.len() - 1
        })
    }

    fn temporary(&mut self, ty: Ty, span: Span) -> Local {
        self.graph.locals.push(Variable {
            name: None,
            mutability: Mutability::Mutable,
            ty,
            scheme: None,
            span,
        });
        self.graph.locals.len() - 1
    }

    pub(super) fn unit(&mut self, destination: Option<Local>, span: Span) {
        if let Some(destination) = destination {
            self.emit(
                Action::Assign(
                    destination.into(),
                    Rvalue::Operand(Operand::Constant(Constant::Unit)),
                ),
                span,
            );
        }
    }

    /// Evaluates `expr` into `destination`, or for its effects if there is none.
    pub(super) fn expression(&mut self, destination: Option<Local>, expr: &Expr<'_>) {
        let span: Span = expr.source.span;
        let has_own_flow: bool =
            matches!(expr.kind, ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Loop(..));
        if destination.is_none() && has_own_flow && expr.ty != Ty::UNIT && expr.ty != Ty::NEVER {
            self.in_temporary(expr, Lifespan::Statement);
            return;
        }
        let value: Rvalue = match &expr.kind {
            ExprKind::Constant(constant) => Rvalue::Operand(Operand::Constant(*constant)),
            ExprKind::Tuple(elements) => Rvalue::Tuple(self.operands(elements)),
            ExprKind::Use(place) if self.types[place.ty].is_copy => Rvalue::Copy(self.place(place)),
            ExprKind::Use(place) => Rvalue::Move(self.place(place)),
            ExprKind::Borrow(kind, place) => Rvalue::Borrow(*kind, self.place(place)),
            ExprKind::Call(callee, arguments) => Rvalue::Call(*callee, self.operands(arguments)),
            ExprKind::Not(operand) => Rvalue::Not(self.operand(operand)),
            ExprKind::Binary(operator, left, right) => {
                Rvalue::Binary(*operator, [self.operand(left), self.operand(right)])
            }
            ExprKind::Assign(target, value) => {
                return self.assign(destination, target, value, span);
            }
            ExprKind::Let(variable, value) => {
                return self.declare(*variable, value.as_deref(), span);
            }
            ExprKind::Block(block) => return self.block(destination, block),
            ExprKind::If(condition, then, otherwise) => {
                return self.conditional(destination, condition, then, otherwise.as_ref());
            }
            ExprKind::Loop(condition, body) => {
                return self.repeat(destination, condition.as_deref(), body, span);
            }
            ExprKind::Break(depth, value) => return self.break_out(*depth, value.as_deref(), span),
            ExprKind::Continue(depth) => return self.continue_at(*depth, span),
            ExprKind::Return(value) => {
                self.value_or_unit(Some(RESULT), value.as_deref(), span);
                return self.leave_function(span);
            }
        };
        let target: Local = destination.unwrap_or_else(|| self.temporary(expr.ty, span));
        self.emit(Action::Assign(target.into(), value), span);
        if destination.is_none() && self.types[expr.ty].needs_drop {
            self.emit(Action::Drop(target.into()), span);
        }
    }

    pub(super) fn value_or_unit(
        &mut self,
        destination: Option<Local>,
        value: Option<&Expr<'_>>,
        span: Span,
    ) {
        match value {
            Some(value) => self.expression(destination, value),
            None => self.unit(destination, span),
        }
    }

    /// An operand is never borrowed, so its temporary needs no scope.
    pub(super) fn operand(&mut self, expr: &Expr<'_>) -> Operand {
        if let ExprKind::Constant(constant) = expr.kind {
            return Operand::Constant(constant);
        }
        let temporary: Local = self.temporary(expr.ty, expr.source.span);
        self.expression(Some(temporary), expr);
        Operand::Temporary(temporary)
    }

    fn operands(&mut self, exprs: &[Expr<'_>]) -> Operands {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    fn place(&mut self, place: &PlaceExpr<'_>) -> Place {
        let local: Local = match &place.base {
            Base::Variable(variable) => *variable,
            Base::Temporary(value, lifespan) => self.in_temporary(value, *lifespan),
        };
        Place { local, path: place.path.clone() }
    }

    fn in_temporary(&mut self, value: &Expr<'_>, lifespan: Lifespan) -> Local {
        let is_extended: bool = match lifespan {
            Lifespan::Statement => false,
            Lifespan::Extended => !Planted::NoTemporaryExtension.is_on(),
            Lifespan::ExtendedThroughIf => {
                !self.language.old_rules.contains(OldRule::NoExtensionThroughIf)
            }
        };
        let temporary: Local = self.temporary(value.ty, value.source.span);
        self.expression(Some(temporary), value);
        self.scheduled.push((
            temporary,
            if is_extended { self.extended_scope } else { self.temporary_scope },
        ));
        temporary
    }

    /// The right side is evaluated first, then the left; then the old value is dropped.
    fn assign(
        &mut self,
        destination: Option<Local>,
        target: &PlaceExpr<'_>,
        value: &Expr<'_>,
        span: Span,
    ) {
        let value: Operand = self.operand(value);
        let place: Place = self.place(target);
        if self.types[target.ty].needs_drop {
            self.emit(Action::DropForReplace(place.clone()), span);
        }
        self.emit(Action::Assign(place, Rvalue::Operand(value)), span);
        self.unit(destination, span);
    }

    /// It runs in the statement's own scope, which is just inside the block's.
    fn declare(&mut self, variable: Option<Local>, value: Option<&Expr<'_>>, span: Span) {
        let block_scope: usize = self.depth - 1;
        let outer: usize = std::mem::replace(&mut self.extended_scope, block_scope);
        self.scheduled.extend(variable.map(|variable| (variable, block_scope)));
        match (variable, value) {
            (Some(variable), Some(value)) => {
                self.expression(Some(variable), value);
                self.emit(Action::Mention(variable), span);
            }
            (None, Some(value)) => {
                let temporary: Local = self.in_temporary(value, Lifespan::Statement);
                if !self.language.old_rules.contains(OldRule::WildcardIsNoUse) {
                    self.emit(Action::Mention(temporary), span);
                }
            }
            (_, None) => {}
        }
        self.extended_scope = outer;
    }
}
