//! A compiler against FR.

use borrowfuzz_calculus as calculus;
use borrowfuzz_harness::{Pin, Verdict};

use crate::against_model::Standing;
use crate::finding::said;
use crate::{Finding, Subject, gaps};

/// How FR and one compiler compare on a program: a column of the paper's Tables 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrAgreement {
    Valid,
    Invalid,
    /// They disagree; the bucket says why, or is `unexplained`.
    Inconsistent(&'static str),
    /// One of them gave no verdict.
    NotCompared,
}

pub(crate) fn compare(
    subject: &Subject,
    pin: &Pin,
    verdict: &Verdict,
    standing: &Standing,
) -> (FrAgreement, Option<Finding>) {
    let fr_said: String = match (subject.fr_inferred(), verdict.accepts()) {
        _ if !subject.means_the_same_in_fr() => return (FrAgreement::NotCompared, None),
        (calculus::Verdict::Outside(_), _) | (_, None) => return (FrAgreement::NotCompared, None),
        (calculus::Verdict::Accept, Some(true)) => return (FrAgreement::Valid, None),
        (calculus::Verdict::Reject(_), Some(false)) => return (FrAgreement::Invalid, None),
        (calculus::Verdict::Accept, _) => "accepts".to_owned(),
        (calculus::Verdict::Reject(rejection), _) => format!("rejects by {}", rejection.rule()),
    };
    // No gap between FR and Rust may excuse a verdict that is not Rust's.
    if let Some(finding) = standing.finding() {
        return (
            FrAgreement::Inconsistent(finding.proven_bucket().unwrap_or(Finding::UNEXPLAINED)),
            None,
        );
    }
    let finding: Finding =
        gaps::explain(subject, pin, verdict).unwrap_or_else(|experiment| Finding {
            experiment: Some(experiment),
            ..Finding::unexplained(format!("FR {fr_said}, rustc {}", said(verdict)))
        });
    (FrAgreement::Inconsistent(finding.bucket), Some(finding))
}
