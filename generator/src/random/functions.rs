//! Signatures, bodies and calls.

use borrowfuzz_syntax::{
    Block, Function, Lifetime, Mutability, Name, Pattern, Term, TermKind, Type,
};

use super::expressions::Site;
use super::places::Variable;
use super::types::reference;
use super::{Builder, Feature};

/// A function's signature, with its lifetimes elided.
#[derive(Clone)]
pub(super) struct Callable {
    name: Name,
    parameters: Vec<Type>,
    result: Type,
}

impl Builder<'_> {
    pub(super) fn begin_function(
        &mut self,
        parameters: Vec<Variable>,
        result: Type,
        statements: usize,
    ) {
        self.names_used = parameters.len();
        self.variables = parameters;
        self.result = result;
        self.statements_left = statements;
    }

    pub(super) fn body(&mut self) -> Block {
        let count: usize = self.statements_left - self.below(self.statements_left / 2 + 1);
        let mut statements: Vec<Term> = self.statements(count);
        statements.extend(self.closing_uses(count.min(2)));
        let result: Type = self.result.clone();
        Block::new(statements, (result != Type::UNIT).then(|| self.term(&result, Site::COERCING)))
    }

    /// A function that is there for its signature, so its body mostly cannot be at fault.
    pub(super) fn helper(&mut self) -> Function {
        let mut helper: Function = self.function(0);
        if self.chance(88) {
            helper.body = Block::new(Vec::new(), Some(Term::repeat(None, None, Block::default())));
        }
        helper
    }

    pub(super) fn function(&mut self, statements: usize) -> Function {
        let name: Name = Name::new(["first", "second"][self.callables.len().min(1)]);
        self.begin_function(Vec::new(), Type::UNIT, 0);
        self.parameters(statements > 0);
        let result: Type = if self.chance(70) { self.result_type() } else { Type::UNIT };
        let mut function: Function = self.signature(name.clone(), &result);
        let parameters: Vec<Variable> = std::mem::take(&mut self.variables);
        let callable: Callable = Callable {
            name,
            parameters: parameters.iter().map(|each| each.ty.clone()).collect(),
            result: result.clone(),
        };
        self.lifetimes = function.lifetimes.clone();
        self.begin_function(parameters, result, statements);
        function.body = self.body();
        self.lifetimes.clear();
        self.callables.push(callable);
        function
    }

    fn parameters(&mut self, may_branch: bool) {
        let mut types: Vec<Type> = Vec::new();
        for _ in 0..1 + self.below(2) + usize::from(self.chance(20)) {
            let referent: Type = if self.chance(60) { Type::Int } else { self.related_type() };
            let ty: Type = if self.chance(15) {
                self.related_type()
            } else {
                reference(self.mutability(), referent)
            };
            types.push(if self.chance(15) { reference(Mutability::Mutable, ty) } else { ty });
            self.declare_parameter(types[types.len() - 1].clone());
        }
        if may_branch && self.chance_with(Feature::Branches, 70) {
            self.declare_parameter(Type::Bool);
        }
    }

    fn declare_parameter(&mut self, ty: Type) {
        let parameter: Variable = Variable {
            name: self.fresh_name(),
            ty,
            mutability: self.binding_mutability(),
            is_empty: false,
        };
        self.variables.push(parameter);
    }

    /// Mostly a reference into what a parameter lends.
    fn result_type(&mut self) -> Type {
        match self.place_where(&|place| !place.path.is_empty()) {
            Some(lent) if self.chance(75) => reference(
                if lent.is_frozen { Mutability::Immutable } else { self.mutability() },
                lent.ty,
            ),
            _ => self.related_type(),
        }
    }

    /// A function with the variables in scope as its parameters, and no body yet.
    fn signature(&mut self, name: Name, result: &Type) -> Function {
        self.lifetimes =
            ["a", "b"][..1 + self.below(2)].iter().map(|name| Name::new(name)).collect();
        let mut parameters: Vec<(Pattern, Type)> = Vec::new();
        for index in 0..self.variables.len() {
            let Variable { name, ty, mutability, .. } = &self.variables[index];
            let (pattern, ty) = (Pattern::Binding(*mutability, name.clone()), ty.clone());
            parameters.push((pattern, self.with_lifetimes(&ty, &mut |this| this.lifetime(70))));
        }
        let may_elide: bool = parameters.iter().flat_map(|(_, ty)| ty.lifetimes()).count() == 1;
        let result: Type =
            self.with_lifetimes(result, &mut |this| this.lifetime(if may_elide { 0 } else { 100 }));
        let mut function: Function = Function::new(name, parameters, result, Block::default());
        if let [first, second] = &function.lifetimes[..] {
            for (longer, shorter) in [(first, second), (second, first)] {
                if self.chance(35) {
                    function.bounds.push((longer.clone(), Lifetime::Named(shorter.clone())));
                }
            }
        }
        function
    }

    /// A call, of a function that gives `ty` if one is wanted.
    pub(super) fn call(&mut self, ty: Option<&Type>, site: Site) -> Option<Term> {
        let suitable =
            self.callables.iter().filter(|callable| ty.is_none_or(|ty| callable.result == *ty));
        let callable: Callable = self.pick(suitable.cloned().collect())?;
        let is_crowded: bool = self.crowds_arguments && self.chance(60);
        let lender = is_crowded.then(|| {
            self.place_where(&|place| {
                matches!(place.ty, Type::Reference(_, Mutability::Mutable, _))
            })
        });
        let arguments = |this: &mut Self, room: usize| -> Vec<Term> {
            callable
                .parameters
                .iter()
                .map(|parameter| this.term(parameter, Site { coerces: true, room }))
                .collect()
        };
        let arguments: Vec<Term> = match lender.flatten() {
            Some(lender) => self.with_only(lender.variable, |this| arguments(this, 0)),
            None => arguments(self, site.room),
        };
        Some(TermKind::Call(callable.name.clone(), arguments).into())
    }

    /// Runs `inside` as if this variable were the only one.
    fn with_only<T>(&mut self, variable: usize, inside: impl FnOnce(&mut Self) -> T) -> T {
        let only: Vec<Variable> = vec![self.variables.remove(variable)];
        let others: Vec<Variable> = std::mem::replace(&mut self.variables, only);
        let result: T = inside(self);
        let only: Vec<Variable> = std::mem::replace(&mut self.variables, others);
        self.variables.splice(variable..variable, only);
        result
    }
}
