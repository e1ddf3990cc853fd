//! Everything that `check` says about one program. This is its JSON.

use borrowfuzz_calculus as calculus;
use borrowfuzz_campaign::{Judgement, Located};
use borrowfuzz_classifier::{Finding, Subject};
use borrowfuzz_harness::{Pin, Verdict};
use borrowfuzz_model::{self as model, Checker, Language};
use borrowfuzz_syntax::Span;
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Record {
    pub(super) source: String,
    pub(super) rust: String,
    /// The Rust with its coercions written out, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) elaborated: Option<String>,
    pub(super) fr: Reference,
    pub(super) fr_inferred: Reference,
    pub(super) fr_run: Execution,
    pub(super) nll: Reference,
    pub(super) polonius: Reference,
    pub(super) execution: Execution,
    pub(super) compilers: Vec<Compiled>,
    pub(super) findings: Vec<Found>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) explanation: Option<calculus::Explanation>,
}

#[derive(Default, Serialize)]
pub(super) struct Reference {
    pub(super) verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    codes: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) access: Option<Mark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) loan: Option<Mark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) later_use: Option<Mark>,
}

/// A place in the source that a reason is about.
#[derive(Serialize)]
pub(super) struct Mark {
    line: usize,
    column: usize,
    text: String,
    #[serde(skip)]
    pub(super) span: Span,
}

impl Mark {
    /// `None` for what the translation added, which is not in the source.
    fn new(located: &Located<'_>, span: Span) -> Option<Mark> {
        let text: &str = located.text().get(span.range()).filter(|text| !text.is_empty())?;
        let (line, column) = located.position(span);
        Some(Mark { line, column, text: format!("{text:.200}"), span })
    }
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
pub(crate) struct Compiled {
    pub(super) name: String,
    pub(super) release: String,
    pub(super) verdict: &'static str,
    pub(super) codes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Found {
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
        let written = subject.fr_program();
        let modelled = |checker: Checker| {
            Reference::of_model(located, &subject.model_verdict(Language::default(), checker))
        };
        Record {
            source: located.origin(),
            rust: subject.rust().to_owned(),
            elaborated: subject.elaborated(),
            fr: Reference::of_fr(
                located,
                &written.map_or(subject.fr_inferred().clone(), calculus::check),
            ),
            fr_inferred: Reference::of_fr(located, subject.fr_inferred()),
            fr_run: written.map_or(calculus::Outcome::Outside, calculus::run).into(),
            nll: modelled(Checker::Nll),
            polonius: modelled(Checker::Polonius),
            execution: Execution::of_model(located, subject.execution(Language::default())),
            compilers: pins
                .iter()
                .zip(&judgement.verdicts)
                .map(|(pin, verdict)| Compiled::new(pin, verdict))
                .collect(),
            findings: judgement.classification.findings.iter().map(Found::from).collect(),
            explanation: None,
        }
    }
}

impl Reference {
    fn of_fr(located: &Located<'_>, verdict: &calculus::Verdict) -> Reference {
        let mut reference: Reference =
            Reference { verdict: verdict.name(), reason: verdict.reason(), ..Reference::default() };
        if let calculus::Verdict::Reject(rejection) = verdict {
            reference.rule = Some(rejection.rule().to_string());
            reference.access = Mark::new(located, rejection.span());
        }
        reference
    }

    fn of_model(located: &Located<'_>, verdict: &model::Verdict) -> Reference {
        let mut reference: Reference =
            Reference { verdict: verdict.name(), reason: verdict.reason(), ..Reference::default() };
        if let Some(rejection) = verdict.rejection() {
            let mark = |span: Option<Span>| Mark::new(located, span?);
            reference.codes = Some(rejection.codes.clone());
            reference.access = mark(Some(rejection.access));
            reference.loan = mark(rejection.loan);
            reference.later_use = mark(rejection.later_use);
        }
        reference
    }
}

impl Execution {
    fn of_model(located: &Located<'_>, execution: Option<model::Execution>) -> Execution {
        let reason: Option<String> = match &execution {
            Some(model::Execution::Fault(fault)) => {
                let place: Option<String> =
                    Mark::new(located, fault.span).map(|mark| format!(" (line {})", mark.line));
                Some(format!("{fault}{}", place.unwrap_or_default()))
            }
            _ => None,
        };
        Execution {
            outcome: execution.as_ref().map_or("outside", model::Execution::name),
            value: None,
            reason,
        }
    }
}

impl From<calculus::Outcome> for Execution {
    fn from(outcome: calculus::Outcome) -> Execution {
        let (outcome, value, reason) = match outcome {
            calculus::Outcome::Value(value) => ("ok", Some(value), None),
            calculus::Outcome::Fault(fault) => ("fault", None, Some(fault.to_string())),
            calculus::Outcome::OutOfFuel => ("out-of-fuel", None, None),
            _ => ("outside", None, None),
        };
        Execution { outcome, value, reason }
    }
}

impl Compiled {
    pub(crate) fn new(pin: &Pin, verdict: &Verdict) -> Compiled {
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
