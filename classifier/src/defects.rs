//! Ways in which rustc is known to fall short of the intended rules. A defect tells one cause from
//! another, but it excuses nothing: the finding keeps its kind.

use borrowfuzz_harness::Pin;
use borrowfuzz_model::{Checker, Defect, Language};
use enumset::EnumSet;

use crate::{Finding, Kind, Subject, old_rules};

/// Each with its bucket and its description.
const DEFECTS: [(Defect, &str, &str); 2] = [
    (
        Defect::GuardLoanKilled,
        "guard-loan-killed",
        "after a write through a pointer, a guard may repoint it",
    ),
    (
        Defect::FailingGuardUnchecked,
        "failing-guard",
        "a guard that cannot go on to succeed may change the scrutinee",
    ),
];

/// A finding of `kind` for the defect that makes the model give the compiler's verdict, `accepts`.
pub(crate) fn name(
    subject: &Subject,
    pin: &Pin,
    mut language: Language,
    checker: Checker,
    accepts: bool,
    kind: Kind,
) -> Option<Finding> {
    language.old_rules = old_rules::of(pin);
    let mut suffice = |defects: EnumSet<Defect>| {
        language.defects = defects;
        subject.model_verdict(language, checker).accepts() == Some(accepts)
    };
    if suffice(EnumSet::empty()) || !suffice(EnumSet::all()) {
        return None;
    }
    let alone = DEFECTS.iter().find(|(defect, ..)| suffice((*defect).into()));
    let (_, bucket, description) =
        alone.or_else(|| DEFECTS.iter().find(|(defect, ..)| !suffice(!*defect)))?;
    let harm: &str = if kind == Kind::Unsound {
        "rustc accepts a program that faults"
    } else {
        "rustc departs from the intended rules"
    };
    let company: &str = if alone.is_some() { "" } else { " and the other known ones" };
    let experiment: String =
        format!("With the defect {bucket}{company} switched on, the model gives rustc's verdict.");
    Some(Finding::proven(kind, bucket, &format!("{harm}: {description}"), experiment))
}
