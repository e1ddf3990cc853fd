//! Compilers that disagree with each other.

use borrowfuzz_harness::{BorrowChecker, Pin, Verdict};

use crate::against_model::Standing;
use crate::finding::said;
use crate::{Finding, Kind};

/// A finding for each two compilers that disagree and are as alike as any such two.
///
/// Setting a pair that differs in version *and* mode aside, when a third compiler shows which of
/// the two matters, keeps one cause from being reported under two kinds.
pub(crate) fn findings(
    pins: &[&Pin],
    verdicts: &[Verdict],
    standings: &[Standing],
) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let decided = || (0..pins.len()).filter(|&position| verdicts[position].accepts().is_some());
    for accepting in decided().filter(|&position| verdicts[position] == Verdict::Accept) {
        for rejecting in decided().filter(|&position| verdicts[position] != Verdict::Accept) {
            let ends: [&Pin; 2] = [pins[accepting], pins[rejecting]];
            if !decided().any(|third| lies_between(pins[third], ends)) {
                let finding: Finding = match (&standings[accepting], &standings[rejecting]) {
                    (Standing::Agrees, Standing::Disagrees(old))
                    | (Standing::Disagrees(old), Standing::Agrees)
                        if old.proven_bucket().is_some() =>
                    {
                        Finding { kind: Kind::VersionSplit, ..old.clone() }
                    }
                    (Standing::Agrees, Standing::Agrees) => {
                        as_modelled(split(ends[0], ends[1], &verdicts[rejecting]))
                    }
                    _ => split(ends[0], ends[1], &verdicts[rejecting]),
                };
                findings.push(finding.shown_by(&[accepting, rejecting]));
            }
        }
    }
    findings
}

/// A split that the models predict is one finding, whatever its error codes.
fn as_modelled(split: Finding) -> Finding {
    let title: &str = split.signature.split(" with E").next().unwrap_or_default();
    let experiment: String =
        "Each compiler agrees with the model of its own borrow checker and edition.".to_owned();
    let title: String = format!("{title}, as the models predict");
    Finding { experiment: Some(experiment), ..Finding::signed(split.kind, split.bucket, title) }
}

fn lies_between(third: &Pin, ends: [&Pin; 2]) -> bool {
    let [left, right] = ends;
    let is_like = |end: &Pin| {
        (&third.release, third.edition, third.borrow_checker)
            == (&end.release, end.edition, end.borrow_checker)
    };
    let releases = (&left.release).min(&right.release)..=(&left.release).max(&right.release);
    releases.contains(&&third.release)
        && ends.iter().any(|end| end.edition == third.edition)
        && ends.iter().any(|end| end.borrow_checker == third.borrow_checker)
        && !ends.into_iter().any(is_like)
}

fn split(accepting: &Pin, rejecting: &Pin, rejection: &Verdict) -> Finding {
    let rejects: String = said(rejection);
    if accepting.borrow_checker != rejecting.borrow_checker {
        let bucket: &'static str = match (accepting.borrow_checker, rejecting.borrow_checker) {
            (BorrowChecker::Polonius, BorrowChecker::Nll) => "polonius-accepts-more",
            (BorrowChecker::Nll, BorrowChecker::Polonius) => "polonius-rejects-more",
            (BorrowChecker::PoloniusLegacy, _) => "legacy-accepts-more",
            _ => "legacy-rejects-more",
        };
        let (accepting, rejecting) = (accepting.borrow_checker, rejecting.borrow_checker);
        Finding::signed(
            Kind::ModeSplit,
            bucket,
            format!("{accepting} accepts, {rejecting} {rejects}"),
        )
    } else if accepting.release == rejecting.release && accepting.edition != rejecting.edition {
        let (accepting, rejecting) = (accepting.edition, rejecting.edition);
        let signature: String =
            format!("edition {accepting} accepts, edition {rejecting} {rejects}");
        Finding::signed(Kind::ModeSplit, "edition", signature)
    } else {
        let (bucket, signature) = match accepting.release.cmp(&rejecting.release) {
            std::cmp::Ordering::Less => {
                ("newly-rejected", format!("the older accepts, the newer {rejects}"))
            }
            std::cmp::Ordering::Greater => {
                ("newly-accepted", format!("the older {rejects}, the newer accepts"))
            }
            std::cmp::Ordering::Equal => {
                ("same-release", format!("one build accepts, another {rejects}"))
            }
        };
        Finding::signed(Kind::VersionSplit, bucket, signature)
    }
}
