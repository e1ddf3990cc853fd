//! The results of one stretch of a campaign, gathered in memory until they are committed.

use std::collections::{BTreeMap, BTreeSet};

use borrowfuzz_classifier::{Classification, Finding, FindingId, FrAgreement, Opinion, Subject};
use borrowfuzz_harness::Verdict;
use borrowfuzz_syntax::Name;

/// How many of its smallest cases a finding keeps.
pub(crate) const CASES_KEPT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retention {
    Smallest,
    /// Every case, for good: later campaigns do not evict them.
    All,
}

/// What a row of `tallies` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub(crate) enum Category {
    /// By the compiler's verdict.
    Verdict,
    /// Programs that got as far as the borrow checker.
    Stage,
    /// Programs on which FR agrees: `valid` or `invalid`.
    Fr,
    /// Programs on which FR disagrees, by bucket.
    Bucket,
    /// By error code.
    Error,
    /// By the constructs that a program uses. These are all at position 0.
    Feature,
}

pub(crate) struct Case {
    pub(crate) fr: Option<String>,
    pub(crate) elaborated: Option<String>,
    pub(crate) experiment: Option<String>,
    pub(crate) opinions: Vec<Opinion>,
    pub(crate) verdicts: Vec<Verdict>,
}

pub(crate) struct Seen {
    pub(crate) finding: Finding,
    pub(crate) count: i64,
    pub(crate) compilers: BTreeSet<usize>,
    /// By size and Rust source.
    pub(crate) cases: BTreeMap<(usize, String), Case>,
    pub(crate) reduced: Option<String>,
}

pub struct Progress {
    pub(crate) retention: Retention,
    pub(crate) compiled: i64,
    pub(crate) ignored: i64,
    pub(crate) pruned: i64,
    pub(crate) tallies: BTreeMap<(usize, Category, Name), i64>,
    pub(crate) seen: BTreeMap<FindingId, Seen>,
}

impl Progress {
    pub fn new(retention: Retention, ignored: i64, pruned: i64) -> Progress {
        Progress {
            retention,
            compiled: 0,
            ignored,
            pruned,
            tallies: BTreeMap::new(),
            seen: BTreeMap::new(),
        }
    }

    /// Programs accounted for, whether or not they were compiled.
    pub fn generated(&self) -> i64 {
        self.compiled + self.ignored + self.pruned
    }

    pub fn compiled(&self) -> i64 {
        self.compiled
    }

    pub fn findings(&self) -> impl Iterator<Item = &FindingId> {
        self.seen.keys()
    }

    pub fn record(
        &mut self,
        subject: &Subject,
        verdicts: &[Verdict],
        classification: Classification,
    ) {
        self.compiled += 1;
        for construct in subject.constructs() {
            self.count(0, Category::Feature, construct.into());
        }
        for (position, (verdict, agreement)) in verdicts.iter().zip(&classification.fr).enumerate()
        {
            self.record_verdict(position, verdict, *agreement);
        }
        for finding in classification.findings {
            self.record_case(subject, verdicts, finding);
        }
    }

    /// Offers a reduced program for a finding that has been recorded.
    pub fn record_reduced(&mut self, finding: &FindingId, rust: String) {
        if let Some(seen) = self.seen.get_mut(finding) {
            seen.reduced = seen
                .reduced
                .take()
                .into_iter()
                .chain([rust])
                .min_by_key(|rust| (rust.chars().count(), rust.clone()));
        }
    }

    fn count(&mut self, position: usize, category: Category, name: &str) {
        *self.tallies.entry((position, category, Name::new(name))).or_default() += 1;
    }

    fn record_verdict(&mut self, position: usize, verdict: &Verdict, agreement: FrAgreement) {
        let mut count = |category: Category, name: &str| self.count(position, category, name);
        count(Category::Verdict, verdict.name());
        if verdict.reached_borrow_checker() {
            count(Category::Stage, "borrowck");
        }
        verdict.codes().into_iter().for_each(|code| count(Category::Error, code));
        match agreement {
            FrAgreement::Valid => count(Category::Fr, "valid"),
            FrAgreement::Invalid => count(Category::Fr, "invalid"),
            FrAgreement::Inconsistent(bucket) => count(Category::Bucket, bucket),
            FrAgreement::NotCompared => {}
        }
    }

    fn record_case(&mut self, subject: &Subject, verdicts: &[Verdict], finding: Finding) {
        let seen: &mut Seen = self.seen.entry(finding.id()).or_insert_with(|| Seen {
            finding: finding.clone(),
            count: 0,
            compilers: BTreeSet::new(),
            cases: BTreeMap::new(),
            reduced: None,
        });
        seen.count += 1;
        seen.compilers.extend(finding.compilers);
        let key: (usize, String) = (subject.rust().len(), subject.rust().to_owned());
        let is_full: bool = self.retention == Retention::Smallest && seen.cases.len() == CASES_KEPT;
        if is_full && seen.cases.last_key_value().is_some_and(|(largest, _)| *largest < key) {
            return;
        }
        seen.cases.entry(key).or_insert_with(|| Case {
            fr: subject.fr_text(),
            elaborated: subject.elaborated(),
            experiment: finding.experiment,
            opinions: subject.opinions(),
            verdicts: verdicts.to_vec(),
        });
        if is_full && seen.cases.len() > CASES_KEPT {
            seen.cases.pop_last();
        }
    }
}
