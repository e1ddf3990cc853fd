//! Signatures, bodies and calls.

use borrowfuzz_model::{Checker, Language, Verdict, check};
use borrowfuzz_syntax::{
    Block, Definition, Function, ItemPath, Lifetime, Mutability, Name, Owner, Pattern, Program,
    Term, TermKind, Type,
};

use super::expressions::Site;
use super::places::{Purpose, Variable};
use super::types::{derefs_to, erased};
use super::{Builder, Feature};

/// A function's signature, with its lifetimes elided.
#[derive(Clone)]
pub(super) struct Callable {
    path: ItemPath,
    is_method: bool,
    parameters: Vec<Type>,
    pub(super) result: Type,
}

impl Callable {
    pub(super) fn of(function: &Function) -> Callable {
        let own: Option<&Type> = function.owner.as_ref().map(|owner| &owner.ty);
        Callable {
            path: ItemPath { owner: function.owner_name().cloned(), name: function.name.clone() },
            is_method: function.receiver().is_some(),
            parameters: function.parameters.iter().map(|(_, ty)| erased(ty, own)).collect(),
            result: erased(&function.result, own),
        }
    }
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
        (self.statements_left, self.terms_made) = (statements, 0);
    }

    pub(super) fn body(&mut self) -> Block {
        let count: usize = self.statements_left - self.below(self.statements_left / 2 + 1);
        let mut statements: Vec<Term> = self.statements(count);
        statements.extend(self.closing_uses(count.min(2)));
        let result: Type = self.result.clone();
        Block::new(statements, (result != Type::UNIT).then(|| self.term(&result, Site::COERCING)))
    }

    /// Adds a function that is there for its signature. Its body mostly cannot be at fault: if the
    /// one that is drawn does not borrow check, it becomes an endless loop.
    pub(super) fn add_helper(&mut self, program: &mut Program) {
        program.functions.push(self.function(&program.definitions, 0));
        if self.chance(92) && check(program, Language::default(), Checker::Nll) != Verdict::Accept {
            let endless: Block =
                Block::new(Vec::new(), Some(Term::repeat(None, None, Block::default())));
            program
                .functions
                .last_mut()
                .into_iter()
                .for_each(|helper| helper.body = endless.clone());
        }
    }

    pub(super) fn function(&mut self, definitions: &[Definition], statements: usize) -> Function {
        let name: Name = Name::new(["first", "second"][self.callables.len().min(1)]);
        self.begin_function(Vec::new(), Type::UNIT, 0);
        let owner: Option<Owner> = self
            .pick(definitions.iter().collect())
            .filter(|_| self.chance_with(Feature::Methods, 80))
            .map(|it| Owner::of(it, false));
        owner.iter().for_each(|owner| self.declare_receiver(erased(&owner.ty, None)));
        self.parameters(statements > 0);
        let result: Type = if self.chance(70) { self.result_type() } else { Type::UNIT };
        let mut function: Function = self.signature(name, owner, &result);
        self.lifetimes = function
            .owner
            .iter()
            .flat_map(|owner| &owner.lifetimes)
            .chain(&function.lifetimes)
            .cloned()
            .collect();
        let parameters: Vec<Variable> = std::mem::take(&mut self.variables);
        self.begin_function(parameters, result, statements);
        function.body = self.body();
        self.lifetimes.clear();
        self.callables.push(Callable::of(&function));
        function
    }

    fn declare_receiver(&mut self, own: Type) {
        let (ty, mutability) = match self.chance(12) {
            true => (own, Mutability::Mutable),
            false => (Type::reference(self.mutability(), own), Mutability::Immutable),
        };
        self.variables.push(Variable::new(Name::new("self"), ty, mutability));
    }

    fn parameters(&mut self, may_branch: bool) {
        for _ in self.variables.len()..1 + self.below(2) + usize::from(self.chance(20)) {
            let referent: Type = if self.chance(50) { Type::Int } else { self.related_type() };
            let ty: Type = if self.chance(15) {
                self.related_type()
            } else {
                Type::reference(self.mutability(), referent)
            };
            let ty: Type =
                if self.chance(15) { Type::reference(Mutability::Mutable, ty) } else { ty };
            self.declare_parameter(ty);
        }
        if may_branch && self.chance_with(Feature::Branches, 70) {
            self.declare_parameter(Type::Bool);
        }
    }

    fn declare_parameter(&mut self, ty: Type) {
        let parameter: Variable = Variable::new(self.fresh_name(), ty, self.binding_mutability());
        self.variables.push(parameter);
    }

    /// Mostly a reference into what a parameter lends.
    fn result_type(&mut self) -> Type {
        match self.place_where(&|place| !place.path.is_empty()) {
            Some(lent) if self.chance(75) => Type::reference(
                if lent.rights.is_frozen { Mutability::Immutable } else { self.mutability() },
                lent.ty,
            ),
            _ => self.related_type(),
        }
    }

    /// A function with the variables in scope as its parameters, and no body yet.
    fn signature(&mut self, name: Name, owner: Option<Owner>, result: &Type) -> Function {
        let outer: Vec<Name> = owner.iter().flat_map(|owner| owner.lifetimes.clone()).collect();
        self.lifetimes = ["a", "b"][..1 + self.below(2)]
            .iter()
            .map(|name| Name::new(name))
            .chain(outer.clone())
            .collect();
        let mut parameters: Vec<(Pattern, Type)> = Vec::new();
        for index in 0..self.variables.len() {
            let Variable { name, ty, mutability, .. } = &self.variables[index];
            let (pattern, ty) = match ty {
                _ if name.as_str() != "self" => {
                    (Pattern::Binding(*mutability, name.clone()), ty.clone())
                }
                Type::Reference(_, borrows, _) => (
                    Pattern::Binding(*mutability, name.clone()),
                    Type::reference(*borrows, Type::Own),
                ),
                _ => (Pattern::Binding(*mutability, name.clone()), Type::Own),
            };
            let percent: usize = if index == 0 && owner.is_some() { 25 } else { 70 };
            parameters
                .push((pattern, self.with_lifetimes(&ty, &mut |this| this.lifetime(percent))));
        }
        let lends_self: bool = owner.is_some() && parameters[0].1 != Type::Own;
        let may_elide: bool =
            lends_self || parameters.iter().flat_map(|(_, ty)| ty.lifetimes()).count() == 1;
        let named_percent: usize = if !may_elide {
            100
        } else if lends_self {
            30
        } else {
            0
        };
        let result: Type = self.with_lifetimes(result, &mut |this| this.lifetime(named_percent));
        let mut function: Function = Function::new(name, parameters, result, Block::default());
        function.lifetimes.retain(|name| !outer.contains(name));
        function.owner = owner;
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
        // Arguments that all come from one variable are where two-phase borrows show.
        let lender = self.chance(40).then(|| {
            self.place_where(&|place| {
                matches!(place.ty, Type::Reference(_, Mutability::Mutable, _))
            })
        });
        let lender: Option<usize> = lender.flatten().map(|place| place.variable);
        let site: Site = Site { coerces: true, room: if lender.is_some() { 0 } else { site.room } };
        self.focused(lender.or(self.focus), |this| {
            let receiver: Option<Term> = callable
                .parameters
                .first()
                .filter(|_| callable.is_method)
                .and_then(|ty| this.receiver(ty));
            let (is_method_call, rest) =
                (receiver.is_some(), &callable.parameters[usize::from(receiver.is_some())..]);
            let arguments: Vec<Term> =
                receiver.into_iter().chain(rest.iter().map(|ty| this.part(ty, site))).collect();
            Some(Term::from(match callable.path.owner {
                _ if is_method_call => TermKind::MethodCall(callable.path.name, arguments),
                Some(_) => TermKind::AssociatedCall(callable.path, arguments),
                None => TermKind::Call(callable.path.name, arguments),
            }))
        })
    }

    /// A place that Rust will dereference and borrow until it is a `taken`.
    fn receiver(&mut self, taken: &Type) -> Option<Term> {
        let found: Option<(Term, Type)> = match taken {
            Type::Reference(_, mutability, own) => {
                self.place_for(Purpose::Borrow(*mutability), &|ty| derefs_to(ty, own))
            }
            own => self.place_for(Purpose::Use, &|ty| ty == own),
        };
        found.map(|(place, _)| place)
    }
}
