use borrowfuzz_calculus as calculus;
use borrowfuzz_harness::{Pin, Verdict};

use crate::{Finding, Kind, Subject, crash, gaps, split};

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

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Classification {
    /// Worst first, each cause once.
    pub findings: Vec<Finding>,
    /// One for each compiler.
    pub fr: Vec<FrAgreement>,
}

impl Classification {
    fn add(&mut self, finding: Finding) {
        let is_same = |known: &&mut Finding| {
            (known.kind, known.bucket, &known.signature)
                == (finding.kind, finding.bucket, &finding.signature)
        };
        match self.findings.iter_mut().find(is_same) {
            Some(known) => known.compilers.extend(finding.compilers),
            None => self.findings.push(finding),
        }
    }
}

/// Compares `verdicts`, one from each of `pins`, with the references and with each other.
pub fn classify(subject: &Subject, pins: &[&Pin], verdicts: &[Verdict]) -> Classification {
    let mut classification: Classification = Classification::default();
    for (position, (pin, verdict)) in pins.iter().zip(verdicts).enumerate() {
        let (agreement, finding) = compare_with_fr(subject, pin, verdict);
        classification.fr.push(agreement);
        for finding in finding.into_iter().chain(crash::finding(verdict)) {
            classification.add(finding.shown_by(&[position]));
        }
    }
    for finding in split::findings(pins, verdicts) {
        classification.add(finding);
    }
    for finding in &mut classification.findings {
        finding.compilers.sort_unstable();
        finding.compilers.dedup();
    }
    classification.findings.sort_by_key(|finding| finding.kind);
    classification
}

fn compare_with_fr(
    subject: &Subject,
    pin: &Pin,
    verdict: &Verdict,
) -> (FrAgreement, Option<Finding>) {
    let fr_said: String = match (subject.fr_inferred(), verdict.accepts()) {
        (calculus::Verdict::Outside(_), _) | (_, None) => return (FrAgreement::NotCompared, None),
        (calculus::Verdict::Accept, Some(true)) => return (FrAgreement::Valid, None),
        (calculus::Verdict::Reject(_), Some(false)) => return (FrAgreement::Invalid, None),
        (calculus::Verdict::Accept, _) => "accepts".to_owned(),
        (calculus::Verdict::Reject(rejection), _) => format!("rejects by {}", rejection.rule()),
    };
    let finding: Finding =
        gaps::explain(subject, pin, verdict).unwrap_or_else(|experiment| Finding {
            experiment: Some(experiment),
            ..Finding::signed(
                Kind::Unexplained,
                "unexplained",
                format!("FR {fr_said}, rustc {}", said(verdict)),
            )
        });
    (FrAgreement::Inconsistent(finding.bucket), Some(finding))
}

/// A verdict as part of a signature.
pub(crate) fn said(verdict: &Verdict) -> String {
    match verdict.codes()[..] {
        _ if *verdict == Verdict::Accept => "accepts".to_owned(),
        [] => "rejects".to_owned(),
        ref codes => format!("rejects with {}", codes.join(" ")),
    }
}
