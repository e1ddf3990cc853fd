//! What each extension of section 6 adds to a space. `docs/spaces.md` lists the same.
//!
//! An `if` or a `while` is one statement, with at most two inside, and counts as no block. Giving
//! them whole blocks would square a space's size for little that is new.

use borrowfuzz_syntax::{Block, Function, Operator, Place, Projection, Term, TermKind, Type, fr};
use enumset::EnumSetType;

use super::grammar::{Vocabulary, accesses, pairs};

/// One function for each thing that lifting must get right: a borrow that is returned, one of two
/// that is, one that is not, one that is stored, and an argument that is consumed.
const LIBRARY: &str = "
    fn id(mut p: &'a int) -> &'a int { p }
    fn pick(mut p: &'a mut int, mut q: &'a mut int) -> &'a mut int { q }
    fn peek(mut p: &'a mut int) -> int { *p = 0; 0 }
    fn store(mut p: &'a mut &'b int, mut q: &'b int) { *p = q; }
    fn unbox(mut p: []int) -> int { *p }
    { }";

#[derive(Debug, EnumSetType, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Extension {
    #[strum(to_string = "conditionals", serialize = "if")]
    Conditionals,
    #[strum(to_string = "loops", serialize = "while")]
    Loops,
    Tuples,
    Functions,
}

pub(super) fn library() -> Vec<Function> {
    fr::parse(LIBRARY).expect("the library is valid FR").functions
}

impl Extension {
    pub(super) fn add_to(self, vocabulary: &mut Vocabulary) {
        match self {
            Extension::Conditionals => conditionals(vocabulary),
            Extension::Loops => loops(vocabulary),
            Extension::Tuples => tuples(vocabulary),
            Extension::Functions => functions(vocabulary),
        }
    }
}

fn constant(truth: bool) -> Term {
    Term::binary(
        if truth { Operator::Equal } else { Operator::NotEqual },
        TermKind::Int(0).into(),
        TermKind::Int(0).into(),
    )
}

fn block(terms: impl IntoIterator<Item = Term>) -> Block {
    Block::sequence(terms.into_iter().collect())
}

/// Every assignment of the core.
fn assignments(vocabulary: &Vocabulary) -> Vec<Term> {
    pairs(&vocabulary.core_places, &vocabulary.expressions(&vocabulary.core_places), Term::assign)
}

/// The assignments of a move or a borrow to a variable, which are few enough to take two at a time.
fn repointings(vocabulary: &Vocabulary) -> Vec<Term> {
    pairs(&vocabulary.variables, &vocabulary.moves_and_borrows(), Term::assign)
}

fn conditionals(vocabulary: &mut Vocabulary) {
    let branch = |condition: Term, then: Option<Term>, otherwise: Option<Term>| {
        Term::conditional(condition, block(then), Some(block(otherwise)))
    };
    let both = |then: Term, otherwise: Term| branch(constant(true), Some(then), Some(otherwise));
    let places = vocabulary.core_places.iter().map(|place| TermKind::Use(place.clone()).into());
    let operands: Vec<Term> = vocabulary.literals.iter().cloned().chain(places).collect();
    let (repointings, values) = (repointings(vocabulary), vocabulary.moves_and_borrows());
    let statements: [Vec<Term>; 3] = [
        pairs(&operands, &operands, |left, right| {
            branch(Term::binary(Operator::Equal, left, right), None, None)
        }),
        pairs(&[true, false], &assignments(vocabulary), |truth, then| {
            branch(constant(truth), Some(then), None)
        }),
        pairs(&repointings, &repointings, both),
    ];
    vocabulary.more_statements.extend(statements.concat());
    vocabulary.more_values.extend(pairs(&values, &values, both));
}

fn loops(vocabulary: &mut Vocabulary) {
    let is_zero = |place: &Place| {
        Term::binary(Operator::Equal, TermKind::Use(place.clone()).into(), TermKind::Int(0).into())
    };
    let conditions: Vec<Term> = [constant(true), constant(false)]
        .into_iter()
        .chain(vocabulary.variables.iter().map(is_zero))
        .collect();
    let repointings: Vec<Term> = repointings(vocabulary);
    let statements: [Vec<Term>; 2] = [
        pairs(&conditions, &assignments(vocabulary), |condition, body| {
            Term::repeat(None, Some(condition), block([body]))
        }),
        pairs(&repointings, &repointings, |first, second| {
            Term::repeat(None, Some(constant(true)), block([first, second]))
        }),
    ];
    vocabulary.more_statements.extend(statements.concat());
}

fn tuples(vocabulary: &mut Vocabulary) {
    let (first, second, deref) = (Projection::Field(0), Projection::Field(1), Projection::Deref);
    for variable in &vocabulary.variables {
        vocabulary.more_places.extend(
            [&[first][..], &[second], &[first, deref], &[deref, first]]
                .map(|path| variable.project(path)),
        );
    }
    let boxed_zero: Term = Term::from(TermKind::Int(0)).boxed();
    let elements: Vec<Term> =
        [vocabulary.literals.clone(), vec![boxed_zero], accesses(&vocabulary.variables)].concat();
    vocabulary.more_values.extend(pairs(&elements, &elements, |left, right| {
        TermKind::Tuple(vec![left, right]).into()
    }));
}

fn functions(vocabulary: &mut Vocabulary) {
    let arguments: Vec<Term> = vocabulary.moves_and_borrows();
    for function in library() {
        let call =
            |arguments: Vec<Term>| Term::from(TermKind::Call(function.name.clone(), arguments));
        let calls: Vec<Term> = match function.parameters.len() {
            1 => arguments.iter().map(|only| call(vec![only.clone()])).collect(),
            _ => pairs(&arguments, &arguments, |first, second| call(vec![first, second])),
        };
        let list: &mut Vec<Term> = if function.result == Type::UNIT {
            &mut vocabulary.more_statements
        } else {
            &mut vocabulary.more_values
        };
        list.extend(calls);
    }
}
