//! Borrow checking. The three checkers differ in where they take a loan to be live, and legacy
//! Polonius also in which relations between lifetimes it requires.

mod alpha;
mod conflicts;
mod constraints;
mod initialisation;
mod layout;
mod legacy;
mod liveness;
mod loans;
mod nll;
mod parts;
mod relations;
mod universal;

use crate::bits::BitSet;
use crate::graph::Graph;
use crate::typeck::Signature;
use crate::types::Types;
use crate::{Checker, Language, Model, Rejection, Verdict};
use constraints::Constraints;
use initialisation::Initialisation;
use layout::Layout;
use liveness::Liveness;
use loans::Loan;

/// One function, as every analysis needs it.
struct Function<'a> {
    graph: &'a Graph,
    signature: &'a Signature,
    signatures: &'a [Signature],
    types: &'a Types,
    language: Language,
    layout: Layout,
}

/// What decides where a loan is live.
struct Facts<'a> {
    function: &'a Function<'a>,
    constraints: &'a Constraints,
    liveness: Liveness,
}

/// The errors so far. Only the first is put into words, since campaigns mostly want the codes.
struct Errors(Option<Rejection>);

impl Errors {
    fn report(&mut self, code: Option<&'static str>, describe: impl FnOnce() -> Rejection) {
        self.0.iter_mut().for_each(|first| first.count += 1);
        self.0.get_or_insert_with(describe).codes.extend(code);
    }
}

pub(crate) fn program(model: &Model, checker: Checker) -> Verdict {
    let mut errors: Errors = Errors(model.pattern_error.clone());
    for (graph, signature) in model.graphs.iter().zip(&model.signatures) {
        let layout: Layout = Layout::new(graph, signature, &model.types);
        let function: Function<'_> = Function {
            graph,
            signature,
            signatures: &model.signatures,
            types: &model.types,
            language: model.language,
            layout,
        };
        if let Err(outside) = check_function(&function, checker, &mut errors) {
            return outside;
        }
    }
    errors.0.map_or(Verdict::Accept, |mut rejection| {
        rejection.codes.sort_unstable();
        rejection.codes.dedup();
        Verdict::Reject(Box::new(rejection))
    })
}

fn check_function(
    function: &Function<'_>,
    checker: Checker,
    errors: &mut Errors,
) -> Result<(), Verdict> {
    let initialisation: Initialisation = Initialisation::compute(function);
    initialisation.check(function, errors);
    let constraints: Constraints = Constraints::gather(function);
    let loans: Vec<Loan<'_>> = loans::issued(function);
    let live_points: fn(&Facts<'_>, &Loan<'_>) -> BitSet = match checker {
        Checker::Nll => nll::live_points,
        Checker::Polonius => alpha::live_points,
        Checker::PoloniusLegacy => {
            return legacy::check(function, &initialisation, &constraints, &loans, errors);
        }
    };
    universal::check(function, &constraints, &|region| constraints.outlived_by(region), errors);
    if !loans.is_empty() {
        let liveness: Liveness = Liveness::compute(function, &initialisation, &|_| true);
        let facts: Facts<'_> = Facts { function, constraints: &constraints, liveness };
        conflicts::check(&facts, &loans, &|loan| live_points(&facts, loan), errors);
    }
    Ok(())
}
