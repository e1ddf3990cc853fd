//! Everything that `check` says about one program. This is its JSON.

use borrowfuzz_calculus as calculus;
use borrowfuzz_campaign::{Judgement, Located};
use borrowfuzz_classifier::{Finding, Subject};
use borrowfuzz_harness::{Pin, Verdict};
use borrowfuzz_syntax::Span;
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Record {
    pub(super) source: String,
    pub(super) rust: String,
    pub(super) fr: Reference,
    pub(super) fr_inferred: Reference,
    pub(super) fr_run: Execution,
    pub(super) compilers: Vec<Compiled>,
    pub(super) findings: Vec<Found>,
}

#[derive(Serialize)]
pub(super) struct Reference {
    pub(super) verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
    /// The places in the source that the reason is about, each with its part in it.
    #[serde(skip)]
    pub(super) marks: Vec<(Span, String)>,
}

#[derive(Serialize)]
pub(super) struct Execution {
    pub(super) outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Compiled {
    pub(super) name: String,
    pub(super) release: String,
    pub(super) verdict: &'static str,
    pub(super) codes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Found {
    pub(super) id: String,
    pub(super) kind: String,
    pub(super) bucket: &'static str,
    pub(super) title: String,
    pub(super) experiment: Option<String>,
}

impl Record {
    pub(super) fn new(
        located: &Located<'_>,
        subject: &Subject,
        pins: &[&Pin],
        judgement: &Judgement,
    ) -> Record {
        Record {
            source: located.origin(),
            rust: subject.rust().to_owned(),
            fr: (&calculus::check(subject.program())).into(),
            fr_inferred: subject.fr_inferred().into(),
            fr_run: calculus::run(subject.program()).into(),
            compilers: pins
                .iter()
                .zip(&judgement.verdicts)
                .map(|(pin, verdict)| Compiled::new(pin, verdict))
                .collect(),
            findings: judgement.classification.findings.iter().map(Found::from).collect(),
        }
    }
}

impl From<&calculus::Verdict> for Reference {
    fn from(verdict: &calculus::Verdict) -> Reference {
        let mut reference: Reference = Reference {
            verdict: verdict.name(),
            rule: None,
            reason: verdict.reason(),
            marks: Vec::new(),
        };
        if let calculus::Verdict::Reject(rejection) = verdict {
            reference.rule = Some(rejection.rule().to_string());
            reference.marks.push((rejection.span(), format!("{} fails here", rejection.rule())));
        }
        reference
    }
}

impl From<calculus::Outcome> for Execution {
    fn from(outcome: calculus::Outcome) -> Execution {
        let (outcome, value, reason) = match outcome {
            calculus::Outcome::Value(value) => ("ok", Some(value), None),
            calculus::Outcome::Fault(fault) => ("fault", None, Some(fault.to_string())),
            _ => ("outside", None, None),
        };
        Execution { outcome, value, reason }
    }
}

impl Compiled {
    fn new(pin: &Pin, verdict: &Verdict) -> Compiled {
        Compiled {
            name: pin.name.clone(),
            release: pin.release.to_string(),
            verdict: verdict.name(),
            codes: verdict.codes().into_iter().map(str::to_owned).collect(),
            message: verdict.message().map(str::to_owned),
        }
    }
}

impl From<&Finding> for Found {
    fn from(finding: &Finding) -> Found {
        Found {
            id: finding.id().to_string(),
            kind: finding.kind.to_string(),
            bucket: finding.bucket,
            title: finding.title.clone(),
            experiment: finding.experiment.clone(),
        }
    }
}
