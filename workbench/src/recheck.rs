//! Replaying a stored finding on other compilers.

use borrowfuzz_campaign::{Judgement, Panel};
use borrowfuzz_classifier::{Kind, Subject};
use borrowfuzz_harness::{Pin, Release, Verdict};
use borrowfuzz_reports::{CaseRecord, FindingDetail, FindingRow, Store, VerdictRecord};
use serde::Serialize;

use crate::WorkbenchError;
use crate::target::subject_of;

/// One finding on one compiler.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Rechecked {
    pub id: String,
    pub kind: String,
    pub bucket: String,
    pub state: String,
    pub compiler: String,
    pub release: String,
    /// How many cases were replayed, and how many of them still show the finding.
    pub cases: usize,
    pub showing: usize,
    pub regression: bool,
}

/// Replays up to `most_cases` cases of the finding, and stores what each compiler said.
pub async fn recheck(
    store: &mut Store,
    panel: &Panel,
    prefix: &str,
    most_cases: u32,
) -> Result<Vec<Rechecked>, WorkbenchError> {
    let FindingDetail { finding, cases, shown_by, .. } = store.finding(prefix, most_cases).await?;
    let subjects: Vec<Subject> =
        cases.iter().map(|case| subject_of(case, &finding.bucket)).collect();
    let judgements: Vec<Judgement> = panel.judge(&subjects).await?;
    let mut results: Vec<Rechecked> = Vec::new();
    for (position, pin) in panel.pins().into_iter().enumerate() {
        let shows = |(case, judgement): &(&CaseRecord, &Judgement)| match finding.kind.parse() {
            Ok(Kind::VersionSplit | Kind::ModeSplit) => {
                side_in_split(&finding, case, &shown_by, pin)
                    == Some(judgement.verdicts[position].name())
            }
            kind => judgement.classification.findings.iter().any(|found| {
                let is_same_crash: bool = found.kind != Kind::Ice
                    || finding.split_from.is_some()
                    || finding.title == found.title;
                kind == Ok(found.kind)
                    && found.bucket == finding.bucket
                    && found.compilers.contains(&position)
                    && is_same_crash
            }),
        };
        let showing: usize = cases.iter().zip(&judgements).filter(shows).count();
        let verdicts: Vec<(&CaseRecord, &Verdict)> =
            cases.iter().zip(judgements.iter().map(|each| &each.verdicts[position])).collect();
        store.record_recheck(&finding.id, pin, showing > 0, &verdicts).await?;
        let FindingRow { id, kind, bucket, state, regression, .. } =
            store.finding(&finding.id, 0).await?.finding;
        let (compiler, release) = (pin.name.clone(), pin.release.to_string());
        results.push(Rechecked {
            id,
            kind,
            bucket,
            state,
            compiler,
            release,
            cases: cases.len(),
            showing,
            regression: regression && showing > 0,
        });
    }
    Ok(results)
}

/// The verdict by which one compiler alone shows a split: that of the version at fault, or of the
/// stored compiler in its own mode.
fn side_in_split<'c>(
    finding: &FindingRow,
    case: &'c CaseRecord,
    shown_by: &[String],
    pin: &Pin,
) -> Option<&'c str> {
    let mut sides = case.compilers.iter().filter(|said| shown_by.contains(&said.name));
    let release = |said: &&VerdictRecord| Release::from_verbose_version(said.version.as_deref()?);
    let side: Option<&VerdictRecord> = match finding.kind.parse() {
        Ok(Kind::VersionSplit) if finding.blames_older_compiler() => sides.min_by_key(release),
        Ok(Kind::VersionSplit) => return Some("reject"),
        _ => sides.find(|said| {
            said.edition == Some(pin.edition.to_string())
                && said.borrowck == Some(pin.borrow_checker.to_string())
        }),
    };
    side.map(|said| said.verdict.as_str())
}
