use borrowfuzz_harness::{Pin, Verdict};

use crate::against_model::{self, Standing};
use crate::{Finding, FrAgreement, Subject, against_fr, crash, split};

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
    let mut standings: Vec<Standing> = Vec::with_capacity(pins.len());
    for (position, (pin, verdict)) in pins.iter().zip(verdicts).enumerate() {
        let standing: Standing = against_model::compare(subject, pin, verdict);
        let (agreement, gap) = against_fr::compare(subject, pin, verdict, &standing);
        classification.fr.push(agreement);
        for finding in
            [crash::finding(verdict), standing.finding().cloned(), gap].into_iter().flatten()
        {
            classification.add(finding.shown_by(&[position]));
        }
        standings.push(standing);
    }
    for finding in split::findings(pins, verdicts, &standings) {
        classification.add(finding);
    }
    for finding in &mut classification.findings {
        finding.compilers.sort_unstable();
        finding.compilers.dedup();
    }
    classification.findings.sort_by_key(|finding| finding.kind);
    classification
}
