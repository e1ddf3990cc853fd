//! Reduction: smaller and smaller programs with the same [`Symptom`], until no step gives one.
//!
//! It does no I/O. The caller asks for a batch, has the compilers judge it, and hands back the
//! verdicts. Nothing in it depends on time or chance.

mod demonstration;
mod edits;
mod form;
mod items;
mod symptom;
mod terms;
mod types;
mod values;

use std::collections::HashSet;

use borrowfuzz_harness::{Pin, Verdict};
use borrowfuzz_syntax::rust;

pub use demonstration::demonstrations;
pub use symptom::Symptom;

use crate::{Classification, Finding, Subject};
use form::{Form, Size};

/// A batch stops growing at this many bytes of source. A file with no tree counts as a good part
/// of that, since it gets a process to itself.
const BATCH_BYTES: usize = 16_000;
const BYTES_PER_PROCESS: usize = 4000;

/// How many of the programs on the model's way down are put to the compilers.
const GUESSES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// From the text of a file to its tree, and from there on as the model foretells.
    Guess,
    Steps,
    Rename,
    Format,
    Done,
}

pub struct Reduction {
    symptom: Symptom,
    form: Form,
    /// The smallest program so far, and the finding in it.
    best: (Subject, Finding),
    stage: Stage,
    /// The next step to try. A round goes from the last success to the last step, and then, with
    /// `round_ends` set, from the first step back to that success.
    cursor: usize,
    round_began: usize,
    round_ends: Option<usize>,
    failed: HashSet<String>,
    /// The batch that is out, each with the number of its step.
    pending: Vec<(usize, Form)>,
}

impl Reduction {
    pub fn new(subject: &Subject, symptom: Symptom) -> Reduction {
        let form: Form = match subject.fr_program().filter(|_| subject.is_translated()) {
            Some(program) => Form::Fr(program.clone()),
            None => Form::Text(subject.rust().to_owned()),
        };
        let best: (Subject, Finding) = (subject.clone(), symptom.finding().clone());
        Reduction {
            symptom,
            form,
            best,
            stage: Stage::Guess,
            cursor: 0,
            round_began: 0,
            round_ends: None,
            failed: HashSet::new(),
            pending: Vec::new(),
        }
    }

    /// The programs to judge next. There are none once it is done.
    pub fn batch(&mut self, pins: &[&Pin]) -> Vec<Subject> {
        while self.stage != Stage::Done {
            let mut subjects: Vec<Subject> = Vec::new();
            self.pending.clear();
            match self.stage {
                Stage::Steps => self.take_steps(pins, &mut subjects),
                Stage::Guess => self
                    .guesses(pins)
                    .into_iter()
                    .for_each(|form| _ = self.offer(0, form, pins, &mut subjects)),
                Stage::Rename => _ = self.offer(0, self.form.renamed(), pins, &mut subjects),
                Stage::Format | Stage::Done => {
                    self.pending.push((0, self.form.clone()));
                    subjects.push(
                        self.symptom
                            .prepared(self.best.0.with_source(&rust::format(self.best.0.rust()))),
                    );
                }
            }
            if !subjects.is_empty() {
                return subjects;
            }
            self.advance();
        }
        Vec::new()
    }

    fn advance(&mut self) {
        self.stage = match self.stage {
            Stage::Guess => Stage::Steps,
            Stage::Steps => Stage::Rename,
            Stage::Rename => Stage::Format,
            Stage::Format | Stage::Done => Stage::Done,
        };
    }

    /// Adds the form to the batch unless it is known to fail. Returns what it weighs there.
    fn offer(
        &mut self,
        step: usize,
        form: Form,
        pins: &[&Pin],
        subjects: &mut Vec<Subject>,
    ) -> usize {
        let is_new = |subject: &Subject| {
            !self.failed.contains(subject.rust())
                && subjects.iter().all(|other| other.rust() != subject.rust())
        };
        let Some(subject) =
            form.subject().filter(is_new).filter(|subject| self.symptom.is_possible(subject, pins))
        else {
            return 0;
        };
        let subject: Subject = self.symptom.prepared(subject);
        let weight: usize = (1 + subject.rewritten().len()) * subject.rust().len()
            + if subject.tree().is_none() { BYTES_PER_PROCESS } else { 0 };
        self.pending.push((step, form));
        subjects.push(subject);
        weight
    }

    /// The tree itself, in the cheaper way of judging it if that will do, and what the model makes of it.
    fn guesses(&self, pins: &[&Pin]) -> Vec<Form> {
        let is_possible = |form: &Form| {
            form.subject().is_some_and(|subject| self.symptom.is_possible(&subject, pins))
        };
        let start: Form = match (&self.form, self.best.0.tree()) {
            (Form::Text(_), Some(tree)) => Some(Form::Tree(tree.clone(), false))
                .filter(is_possible)
                .unwrap_or(Form::Tree(tree.clone(), true)),
            (form, _) => form.clone(),
        };
        let forecast = |form: &Form| self.symptom.forecast(&form.subject()?, pins);
        let (wanted, mut way, mut cursor) = (forecast(&start), vec![start], 0);
        while let Some(current) = way.last().filter(|_| wanted.is_some()) {
            let (size, mut next) = (current.size(), None);
            for numbers in [cursor..usize::MAX, 0..cursor] {
                current.steps(numbers, |number, form| {
                    next = next.take().or_else(|| {
                        (form.size() < size && forecast(&form) == wanted && is_possible(&form))
                            .then_some((number, form))
                    });
                    next.is_some()
                });
            }
            let Some((number, form)) = next else { break };
            cursor = number;
            way.push(form);
        }
        let last: usize = way.len() - 1;
        (0..=GUESSES).map(|share| way[last - last * share / GUESSES].clone()).collect()
    }

    /// Goes round the steps from where the last success was, until a batch is full.
    fn take_steps(&mut self, pins: &[&Pin], subjects: &mut Vec<Subject>) {
        let (current, mut weight) = (self.form.clone(), 0);
        let size: Size = current.size();
        while weight < BATCH_BYTES && self.round_ends.is_none_or(|end| self.cursor < end) {
            let mut is_full: bool = false;
            current.steps(self.cursor..self.round_ends.unwrap_or(usize::MAX), |number, form| {
                self.cursor = number + 1;
                weight +=
                    if form.size() < size { self.offer(number, form, pins, subjects) } else { 0 };
                is_full = weight >= BATCH_BYTES;
                is_full
            });
            match self.round_ends {
                _ if is_full => {}
                Some(end) => self.cursor = end,
                None => (self.round_ends, self.cursor) = (Some(self.round_began), 0),
            }
        }
    }

    /// Takes the verdicts on the last batch, in its order.
    pub fn learn<'j>(
        &mut self,
        subjects: Vec<Subject>,
        judged: impl Iterator<Item = (&'j [Verdict], &'j Classification)>,
    ) {
        let mut kept: Vec<(usize, Form, Subject, &Finding)> = Vec::new();
        for (((step, form), subject), (verdicts, classification)) in
            std::mem::take(&mut self.pending).into_iter().zip(subjects).zip(judged)
        {
            match self.symptom.shown_in(verdicts, classification) {
                Some(finding) => kept.push((step, form, subject, finding)),
                None => _ = self.failed.insert(subject.rust().to_owned()),
            }
        }
        if let Some((step, form, subject, finding)) =
            kept.into_iter().min_by_key(|(_, form, ..)| form.size())
        {
            (self.form, self.best) = (form, (subject, finding.clone()));
            (self.cursor, self.round_began, self.round_ends) = (step, step, None);
        }
        if self.stage != Stage::Steps {
            self.advance();
        }
    }

    /// The smallest program so far, and the finding in it.
    pub fn into_best(self) -> (Subject, Finding) {
        self.best
    }
}
