//! What old compilers did differently. An old rule explains a verdict only on a compiler from
//! before the change, and only if the model gives that verdict once the rule is switched on.

use borrowfuzz_harness::Pin;
use borrowfuzz_model::{Checker, Language, OldRule};

use crate::{Finding, Kind, Subject};

struct Change {
    rule: OldRule,
    bucket: &'static str,
    /// The minor version from which the rule explains nothing. If in doubt, it is the earlier one.
    changed_in: u32,
    title: &'static str,
}

/// The first two went with rust-lang/rust#107844.
const CHANGES: &[Change] = &[
    Change {
        rule: OldRule::DeepBoxWrite,
        bucket: "e0506",
        changed_in: 70,
        title: "Before 1.70, overwriting a box conflicts with reborrows through the references in it",
    },
    Change {
        rule: OldRule::ReplacedBoxStaysLive,
        bucket: "drop-and-replace",
        changed_in: 70,
        title: "Before 1.70, the borrows in a box stay live when the box is overwritten",
    },
    Change {
        rule: OldRule::NoExtensionThroughIf,
        bucket: "temporary-extension",
        changed_in: 79,
        title: "Before 1.79, a `let` does not extend the temporaries in the branches of an `if`",
    },
    Change {
        rule: OldRule::WildcardIsNoUse,
        bucket: "wildcard-let",
        changed_in: 70,
        title: "In old compilers `let _ = …` is no use of the value, which may dangle",
    },
];

/// The old rule that makes the model give the compiler's verdict, `accepts`.
pub(crate) fn explain(
    subject: &Subject,
    pin: &Pin,
    language: Language,
    checker: Checker,
    accepts: bool,
) -> Option<Finding> {
    let verdict_under = |changes: &[&Change]| {
        let mut old: Language = language;
        old.old_rules = changes.iter().map(|change| change.rule).collect();
        Some(subject.model_verdict(old, checker))
            .filter(|verdict| verdict.accepts() == Some(accepts))
    };
    let mut needed: Vec<&Change> =
        CHANGES.iter().filter(|change| pin.release.is_before(change.changed_in)).collect();
    let mut verdict = verdict_under(&needed).filter(|_| !needed.is_empty())?;
    for index in (0..needed.len()).rev() {
        let removed: &Change = needed.remove(index);
        match verdict_under(&needed) {
            Some(same) => verdict = same,
            None => needed.insert(index, removed),
        }
    }
    let cause: &Change = needed.first()?;
    let rules: Vec<&str> = needed.iter().map(|change| change.bucket).collect();
    let reason: String = verdict.reason().map(|reason| format!(": {reason}")).unwrap_or_default();
    let experiment: String = format!(
        "With the old rule {} switched on, the model {}s too{reason}.",
        rules.join(" and "),
        verdict.name()
    );
    Some(Finding::proven(Kind::Explained, cause.bucket, cause.title, experiment))
}
