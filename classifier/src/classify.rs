use borrowfuzz_harness::{Pin, Verdict};

use crate::against_model::{self, Standing};
use crate::{Finding, FrAgreement, Subject, against_fr, crash, split, unstable};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Classification {
    /// Worst first, each cause once.
    pub findings: Vec<Finding>,
    /// One for each compiler.
    pub fr: Vec<FrAgreement>,
}

impl Classification {
    /// Compares the compilers' `verdicts` on a subject with theirs on its rewritten forms, of
    /// which `rewritten` has one list for each form.
    pub fn compare_rewritten(
        &mut self,
        subject: &Subject,
        verdicts: &[Verdict],
        rewritten: &[Vec<Verdict>],
    ) {
        for ((rewrite, form), others) in subject.rewritten().iter().zip(rewritten) {
            for (position, (before, after)) in verdicts.iter().zip(others).enumerate() {
                unstable::finding(*rewrite, form.rust(), [before, after])
                    .into_iter()
                    .for_each(|finding| self.add(finding.shown_by(&[position])));
            }
        }
        self.tidy();
    }

    /// Puts the findings back in order after some have been replaced, each cause once.
    pub fn regroup(&mut self) {
        std::mem::take(&mut self.findings).into_iter().for_each(|finding| self.add(finding));
        self.tidy();
    }

    fn tidy(&mut self) {
        for finding in &mut self.findings {
            finding.compilers.sort_unstable();
            finding.compilers.dedup();
        }
        self.findings.sort_by_key(|finding| finding.kind);
    }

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
    for finding in split::findings(subject, pins, verdicts, &standings) {
        classification.add(finding);
    }
    classification.tidy();
    classification
}
