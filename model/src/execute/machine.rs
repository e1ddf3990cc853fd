//! One run of a function, along one path.

use borrowfuzz_syntax::{Operator, Span};

use super::memory::{AllocationId, Memory, Route};
use super::value::{self, Value};
use super::{Fault, FaultKind};
use crate::Model;
use crate::graph::{Action, Graph, Operand, Place, Point, RESULT, Rvalue};
use crate::typeck::tree::{BorrowKind, Callee, Constant};
use crate::types::{Kind, Ty};

/// Calls are made on the native stack.
const MAX_CALL_DEPTH: usize = 200;

pub(super) enum Stop {
    Fault(Fault),
    OutOfFuel,
}

pub(super) struct Machine<'a> {
    model: &'a Model,
    memory: Memory,
    pub(super) fuel: u32,
    depth: usize,
    /// How each branch on an unknown went, in order. Past those given, it goes the `false` way.
    pub(super) decisions: Vec<bool>,
    decided: usize,
    /// The truth of each unknown that has been branched on.
    unknowns: Vec<Option<bool>>,
    /// The step under way, to blame for a fault.
    span: Span,
}

struct Frame<'a> {
    graph: &'a Graph,
    locals: Vec<AllocationId>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(model: &'a Model, decisions: Vec<bool>, fuel: u32) -> Machine<'a> {
        Machine {
            model,
            memory: Memory::default(),
            fuel,
            depth: 0,
            decisions,
            decided: 0,
            unknowns: Vec::new(),
            span: Span::default(),
        }
    }

    /// Calls `function` as a caller would that afterwards uses the result and all that it lent.
    pub(super) fn run(&mut self, function: usize) -> Result<(), Stop> {
        let mut lent: Vec<AllocationId> = Vec::new();
        let parameters = self.model.signatures[function].parameters.iter();
        let arguments: Result<Vec<Value>, FaultKind> =
            parameters.map(|scheme| self.invent(scheme.ty, &mut lent)).collect();
        self.call(function, self.blame(arguments)?)?;
        self.blame(lent.into_iter().try_for_each(|allocation| self.memory.inspect(allocation)))
    }

    fn invent(&mut self, ty: Ty, lent: &mut Vec<AllocationId>) -> Result<Value, FaultKind> {
        Ok(match &self.model.types[ty].kind {
            Kind::Int | Kind::Bool | Kind::Never => self.unknown(),
            Kind::Tuple(elements) => Value::Tuple(
                elements.iter().map(|each| self.invent(*each, lent)).collect::<Result<_, _>>()?,
            ),
            Kind::Box(content) => Value::Box(Box::new(self.invent(*content, lent)?)),
            Kind::Reference(mutability, referent) => {
                let referent: Value = self.invent(*referent, lent)?;
                let allocation: AllocationId = self.memory.allocate(referent);
                lent.push(allocation);
                self.memory.borrow(allocation.into(), BorrowKind::from(*mutability))?
            }
        })
    }

    fn unknown(&mut self) -> Value {
        self.unknowns.push(None);
        Value::Unknown { id: self.unknowns.len() - 1, is_negated: false }
    }

    fn blame<T>(&self, result: Result<T, FaultKind>) -> Result<T, Stop> {
        result.map_err(|kind| Stop::Fault(Fault { kind, span: self.span }))
    }

    fn burn(&mut self) -> Result<(), Stop> {
        self.fuel = self
            .fuel
            .checked_sub(1)
            .filter(|_| self.depth < MAX_CALL_DEPTH)
            .ok_or(Stop::OutOfFuel)?;
        Ok(())
    }

    fn call(&mut self, function: usize, arguments: Vec<Value>) -> Result<Value, Stop> {
        self.burn()?;
        let graph: &'a Graph = &self.model.graphs[function];
        let mut values = std::iter::once(Value::Uninitialised).chain(arguments);
        let locals =
            graph.locals.iter().map(|_| self.memory.allocate(values.next().unwrap_or_default()));
        let mut frame: Frame<'a> = Frame { graph, locals: locals.collect() };
        let mut point: Point = 0;
        self.depth += 1;
        while let Some(next) = self.step(&mut frame, point)? {
            point = next;
        }
        self.depth -= 1;
        let result: Result<Value, FaultKind> = self.operand(&frame, Operand::Temporary(RESULT));
        self.blame(result)
    }

    /// Returns the next point, or `None` when the function returns.
    fn step(&mut self, frame: &mut Frame<'a>, point: Point) -> Result<Option<Point>, Stop> {
        let step = &frame.graph.steps[point];
        self.span = step.span;
        let done: Result<(), FaultKind> = match &step.action {
            Action::Assign(target, Rvalue::Call(Callee::Function(function), operands)) => {
                let arguments: Result<Vec<Value>, FaultKind> = self.arguments(frame, operands);
                let result: Value = self.call(*function, self.blame(arguments)?)?;
                self.store(frame, target, result)
            }
            Action::Assign(target, value) => self
                .evaluate(frame, target, value)
                .and_then(|value| self.store(frame, target, value)),
            Action::Drop(place) | Action::DropForReplace(place) => {
                self.route(frame, place).and_then(|route| self.memory.drop(&route))
            }
            Action::StorageEnd(local) if frame.graph.promoted.contains(local) => {
                frame.locals[*local] = self.memory.allocate(Value::Uninitialised);
                Ok(())
            }
            Action::StorageEnd(local) => self.memory.drop(&frame.locals[*local].into()),
            Action::Mention(_) => Ok(()),
            Action::Branch(condition, if_false) => {
                let condition: Result<Value, FaultKind> = self.operand(frame, *condition);
                return Ok(Some(if self.decide(self.blame(condition)?) {
                    point + 1
                } else {
                    *if_false
                }));
            }
            Action::Goto(target) => return Ok(Some(*target)),
            Action::LoopHead => return self.burn().map(|()| Some(point + 2)),
            Action::Return | Action::Unwind => return Ok(None),
        };
        self.blame(done).map(|()| Some(point + 1))
    }

    fn decide(&mut self, condition: Value) -> bool {
        let Value::Unknown { id, is_negated } = condition else {
            return matches!(condition, Value::Known(1));
        };
        let truth: bool = *self.unknowns[id].get_or_insert_with(|| {
            self.decided += 1;
            self.decisions.resize(self.decisions.len().max(self.decided), false);
            self.decisions[self.decided - 1]
        });
        truth != is_negated
    }

    fn route(&mut self, frame: &Frame<'_>, place: &Place) -> Result<Route, FaultKind> {
        self.memory.follow(frame.locals[place.local].into(), &place.path)
    }

    fn store(&mut self, frame: &Frame<'_>, place: &Place, value: Value) -> Result<(), FaultKind> {
        self.route(frame, place).and_then(|route| self.memory.write(&route, value))
    }

    fn operand(&mut self, frame: &Frame<'_>, operand: Operand) -> Result<Value, FaultKind> {
        match operand {
            Operand::Constant(Constant::Unit) => Ok(Value::UNIT),
            Operand::Constant(Constant::Int(value)) => Ok(Value::Known(value.into())),
            Operand::Constant(Constant::Bool(value)) => Ok(Value::Known(value.into())),
            Operand::Temporary(local) => self.memory.take(&frame.locals[local].into(), false),
        }
    }

    fn arguments(
        &mut self,
        frame: &Frame<'_>,
        operands: &[Operand],
    ) -> Result<Vec<Value>, FaultKind> {
        let arguments: Vec<Value> = operands
            .iter()
            .map(|operand| self.operand(frame, *operand))
            .collect::<Result<_, _>>()?;
        arguments.iter().try_for_each(|argument| self.memory.activate(argument))?;
        arguments.iter().try_for_each(|argument| self.memory.validate(argument))?;
        Ok(arguments)
    }

    fn evaluate(
        &mut self,
        frame: &Frame<'_>,
        target: &Place,
        value: &Rvalue,
    ) -> Result<Value, FaultKind> {
        let target_type: Ty = frame.graph.locals[target.local].ty;
        Ok(match value {
            Rvalue::Operand(operand) => self.operand(frame, *operand)?,
            Rvalue::Copy(place) => {
                self.route(frame, place).and_then(|route| self.memory.copy(&route))?
            }
            Rvalue::Move(place) => {
                let route: Route = self.route(frame, place)?;
                self.memory.take(&route, self.model.types[target_type].needs_drop)?
            }
            Rvalue::Borrow(kind, place) => {
                self.route(frame, place).and_then(|route| self.memory.borrow(route, *kind))?
            }
            Rvalue::Tuple(elements) => Value::Tuple(self.arguments(frame, elements)?),
            Rvalue::Call(callee, operands) => {
                let mut arguments: Vec<Value> = self.arguments(frame, operands)?;
                match (callee, &mut arguments[..]) {
                    (Callee::BoxNew, [content]) => Value::Box(Box::new(std::mem::take(content))),
                    (Callee::Compare(operator), [left, right]) => match self.equal(left, right)? {
                        Some(is_equal) => {
                            Value::Known((is_equal == (*operator == Operator::Equal)).into())
                        }
                        None => self.unknown(),
                    },
                    _ => Value::UNIT,
                }
            }
            Rvalue::Not(operand) => match self.operand(frame, *operand)? {
                Value::Known(value) if target_type == Ty::BOOL => Value::Known(1 - value),
                Value::Unknown { id, is_negated } => Value::Unknown { id, is_negated: !is_negated },
                // The result depends on the integer's width, which the tree does not keep.
                _ => self.unknown(),
            },
            Rvalue::Binary(operator, [left, right]) => {
                match (self.operand(frame, *left)?, self.operand(frame, *right)?) {
                    (Value::Known(left), Value::Known(right))
                        if let Some(result) = value::apply(*operator, left, right) =>
                    {
                        Value::Known(result)
                    }
                    _ => self.unknown(),
                }
            }
        })
    }

    /// Compares what is behind references and in boxes. `None` if that depends on a parameter.
    fn equal(&mut self, left: &Value, right: &Value) -> Result<Option<bool>, FaultKind> {
        match (left, right) {
            (Value::Known(left), Value::Known(right)) => Ok(Some(left == right)),
            (Value::Box(left), Value::Box(right)) => self.equal(left, right),
            (Value::Reference(left), Value::Reference(right)) => {
                let (left, right) = (self.memory.target(*left)?, self.memory.target(*right)?);
                let (left, right) = (self.memory.copy(&left)?, self.memory.copy(&right)?);
                self.equal(&left, &right)
            }
            (Value::Tuple(left), Value::Tuple(right)) => {
                left.iter().zip(right).try_fold(Some(true), |so_far, (left, right)| {
                    Ok(match (so_far, self.equal(left, right)?) {
                        (Some(false), _) | (_, Some(false)) => Some(false),
                        (so_far, this) => so_far.and(this),
                    })
                })
            }
            _ => Ok(None),
        }
    }
}
