//! The compilers of a campaign, judging programs together.

use borrowfuzz_classifier::{Classification, Finding, Reduction, Subject, Symptom, classify};
use borrowfuzz_harness::{
    Compiler, CompilerSpec, Harness, HarnessError, Input, Limits, Pin, Verdict,
};
use futures_util::future::try_join_all;

use crate::CampaignError;

pub struct Panel {
    compilers: Vec<Compiler>,
}

/// What the compilers said about one program, and what that means.
#[non_exhaustive]
pub struct Judgement {
    /// One for each compiler.
    pub verdicts: Vec<Verdict>,
    pub classification: Classification,
}

impl Panel {
    pub async fn start(specs: &[CompilerSpec], limits: Limits) -> Result<Panel, CampaignError> {
        if let Some((_, twice)) =
            specs.iter().enumerate().find(|(index, spec)| specs[..*index].contains(spec))
        {
            return Err(CampaignError::BadSettings(format!(
                "the compiler `{twice}` is given twice"
            )));
        }
        let harness: Harness = Harness::new(limits);
        Ok(Panel { compilers: try_join_all(specs.iter().map(|spec| harness.start(spec))).await? })
    }

    pub fn pins(&self) -> Vec<&Pin> {
        self.compilers.iter().map(Compiler::pin).collect()
    }

    pub fn compilers(&self) -> &[Compiler] {
        &self.compilers
    }

    pub fn take_warnings(&self) -> impl Iterator<Item = String> {
        self.compilers
            .iter()
            .flat_map(Compiler::take_warnings)
            .map(|warning| format!("warning: {warning}"))
    }

    /// The smallest program that has the subject's symptom, and the finding in it. Each batch is
    /// first shown to `may_compile`, and if that refuses there is no result.
    pub async fn reduce(
        &self,
        subject: &Subject,
        symptom: Symptom,
        mut may_compile: impl FnMut(&[Subject]) -> bool,
    ) -> Result<Option<(Subject, Finding)>, CampaignError> {
        let (mut reduction, pins) = (Reduction::new(subject, symptom), self.pins());
        loop {
            let batch: Vec<Subject> = tokio::task::block_in_place(|| reduction.batch(&pins));
            if batch.is_empty() {
                return Ok(Some(reduction.into_best()));
            } else if !may_compile(&batch) {
                return Ok(None);
            }
            let judgements: Vec<Judgement> = self.judge(&batch).await?;
            reduction.learn(
                batch,
                judgements.iter().map(|each| (&each.verdicts[..], &each.classification)),
            );
        }
    }

    /// Needs a multi-threaded runtime, since classifying keeps a thread busy.
    pub async fn judge(&self, subjects: &[Subject]) -> Result<Vec<Judgement>, CampaignError> {
        let forms: Vec<&Subject> = subjects
            .iter()
            .flat_map(|subject| {
                [subject].into_iter().chain(subject.rewritten().iter().map(|(_, form)| form))
            })
            .collect();
        let columns: Vec<Vec<Verdict>> =
            try_join_all(self.compilers.iter().map(|compiler| ask(compiler, &forms))).await?;
        let mut columns: Vec<std::vec::IntoIter<Verdict>> =
            columns.into_iter().map(Vec::into_iter).collect();
        let pins: Vec<&Pin> = self.pins();
        let judge = |subject: &Subject| {
            let mut next_row =
                || -> Vec<Verdict> { columns.iter_mut().filter_map(Iterator::next).collect() };
            let verdicts: Vec<Verdict> = next_row();
            let rewritten: Vec<Vec<Verdict>> =
                subject.rewritten().iter().map(|_| next_row()).collect();
            let mut classification: Classification = classify(subject, &pins, &verdicts);
            classification.compare_rewritten(subject, &verdicts, &rewritten);
            Judgement { classification, verdicts }
        };
        Ok(tokio::task::block_in_place(|| subjects.iter().map(judge).collect()))
    }
}

async fn ask(compiler: &Compiler, subjects: &[&Subject]) -> Result<Vec<Verdict>, HarnessError> {
    let inputs: Vec<Input<'_>> = tokio::task::block_in_place(|| {
        subjects.iter().map(|subject| subject.input_for(compiler.pin())).collect()
    });
    compiler.judge(&inputs).await
}
