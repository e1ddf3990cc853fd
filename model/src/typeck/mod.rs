//! Type checking, which also makes every coercion explicit.
//!
//! Types flow from left to right, with an *expectation* passed inwards as rustc passes it, since
//! that decides where coercions happen. A program that needs more inference is outside the model.

mod coercion;
mod control;
mod expressions;
mod places;
mod signature;
pub(crate) mod tree;
mod written_out;

use borrowfuzz_syntax::{self as syntax, Function, Mutability, Name, Pattern, Program, Span};

pub(crate) use signature::{STATIC, Scheme, Signature, Universal};
pub(crate) use written_out::written_out;

use crate::Verdict;
use crate::types::{Ty, Types};
use tree::{Body, Expr, Lifespan, Variable};

pub(crate) struct Checked<'a> {
    pub(crate) types: Types,
    pub(crate) signatures: Vec<Signature>,
    pub(crate) bodies: Vec<Body<'a>>,
}

type Typed<'a> = Result<Expr<'a>, Verdict>;

/// What the surroundings of an expression tell it.
#[derive(Clone, Copy, Default)]
struct Context {
    expected: Option<Ty>,
    /// How long the operand lives if this expression is a borrow of a temporary.
    lifespan: Lifespan,
    /// Whether `lifespan` reaches inside tuples, blocks and branches: the Reference's *extending
    /// expression*.
    is_extending: bool,
}

impl Context {
    fn expecting(ty: Ty) -> Context {
        Context { expected: Some(ty), ..Context::default() }
    }

    /// For an element of a tuple, or the last expression of a block.
    fn inner(self, expected: Option<Ty>) -> Context {
        if self.is_extending {
            Context { expected, ..self }
        } else {
            Context { expected, ..Context::default() }
        }
    }
}

struct EnclosingLoop<'a> {
    label: Option<&'a Name>,
    /// A `while` gives no value.
    is_while: bool,
    is_in_condition: bool,
    ty: Option<Ty>,
    is_left: bool,
}

struct Checker<'a, 'p> {
    functions: &'a [Function],
    signatures: &'p [Signature],
    signature: &'p Signature,
    types: &'p mut Types,
    /// A variable whose type is still to be inferred has [`Ty::NEVER`].
    variables: Vec<Variable>,
    in_scope: Vec<usize>,
    loops: Vec<EnclosingLoop<'a>>,
    /// Whether the expression under way never finishes.
    diverges: bool,
}

pub(crate) fn check(program: &Program) -> Result<Checked<'_>, Verdict> {
    let mut types: Types = Types::new();
    let mut signatures: Vec<Signature> = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        if function.name.as_str() == "main"
            || program.functions[..index].iter().any(|other| other.name == function.name)
        {
            return Err(Verdict::outside("two functions of one name"));
        }
        signatures.push(Signature::new(function, &mut types)?);
    }
    signatures.push(Signature::of_main());
    let mut bodies: Vec<Body<'_>> = Vec::new();
    for (index, block) in program.bodies().enumerate() {
        let checker: Checker<'_, '_> = Checker {
            functions: &program.functions,
            signatures: &signatures,
            signature: &signatures[index],
            types: &mut types,
            variables: Vec::with_capacity(32),
            in_scope: Vec::with_capacity(8),
            loops: Vec::new(),
            diverges: false,
        };
        bodies.push(checker.body(program.functions.get(index), block)?);
    }
    Ok(Checked { types, signatures, bodies })
}

impl<'a> Checker<'a, '_> {
    fn body(
        mut self,
        function: Option<&Function>,
        block: &'a syntax::Block,
    ) -> Result<Body<'a>, Verdict> {
        let span: Span = function.map(|function| function.span).unwrap_or_default();
        let result: Scheme = self.signature.result.clone();
        self.declare(&Pattern::Wildcard, result.ty, Some(result), span);
        let parameters = function.iter().flat_map(|function| &function.parameters);
        for ((pattern, _), scheme) in parameters.zip(&self.signature.parameters) {
            if pattern.name().is_some_and(|name| self.lookup(name).is_some()) {
                return Err(Verdict::type_error(
                    "E0415",
                    "a parameter is named twice".to_owned(),
                    span,
                ));
            }
            self.declare(pattern, scheme.ty, Some(scheme.clone()), span);
        }
        let (block, _) = self.block(block, Context::expecting(self.signature.result.ty), span)?;
        if self.variables.iter().any(|variable| variable.ty == Ty::NEVER) {
            return Err(Verdict::outside("a variable whose type is never settled"));
        }
        Ok(Body {
            variables: self.variables,
            parameter_count: self.signature.parameters.len(),
            block,
        })
    }

    fn declare(&mut self, pattern: &Pattern, ty: Ty, scheme: Option<Scheme>, span: Span) -> usize {
        let mutability: Mutability = if let Pattern::Binding(mutability, _) = pattern {
            *mutability
        } else {
            Mutability::Mutable
        };
        self.in_scope.push(self.variables.len());
        self.variables.push(Variable {
            name: pattern.name().cloned(),
            mutability,
            ty,
            scheme,
            span,
        });
        self.variables.len() - 1
    }

    fn lookup(&self, name: &Name) -> Option<usize> {
        self.in_scope
            .iter()
            .rev()
            .copied()
            .find(|variable| self.variables[*variable].name.as_ref() == Some(name))
    }

    fn mismatch(&self, found: Ty, expected: Ty, at: Span) -> Verdict {
        let (found, expected) = (self.types.display(found), self.types.display(expected));
        Verdict::type_error("E0308", format!("expected `{expected}`, found `{found}`"), at)
    }
}
