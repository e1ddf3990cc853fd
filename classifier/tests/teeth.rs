//! A short campaign must notice each fault that is planted in the model, and nothing else.

use borrowfuzz_classifier::{Kind, Subject, classify};
use borrowfuzz_generator::{Profile, RandomSource, Seed};
use borrowfuzz_harness::{CompilerSpec, Harness, Limits};
use borrowfuzz_model::planted::Planted;

const PROGRAMS: u128 = 12_000;

#[tokio::test]
async fn every_planted_fault_is_exposed() {
    let sources =
        [Profile::All, Profile::Functions].map(|profile| RandomSource::new(profile, Seed(0)));
    let subject = |index: usize| Subject::from_rust(sources[index % 2].get(index as u128));
    let subjects: Vec<_> = (0..PROGRAMS as usize).map(subject).collect();
    let compiler = Harness::new(Limits::default()).start(&CompilerSpec::host()).await.unwrap();
    let verdicts =
        compiler.judge(&subjects.iter().map(Subject::input).collect::<Vec<_>>()).await.unwrap();
    let is_finding = |subject: &Subject, index: usize| {
        let findings = classify(subject, &[compiler.pin()], &verdicts[index..=index]).findings;
        findings.iter().any(|finding| finding.kind <= Kind::Unexplained)
    };

    for (index, subject) in subjects.iter().enumerate() {
        assert!(!is_finding(subject, index), "{}", subject.rust());
    }
    let is_exposed = |fault: &Planted| {
        fault.during(|| (0..verdicts.len()).any(|index| is_finding(&subject(index), index)))
    };
    let missed: Vec<_> = Planted::ALL.iter().filter(|fault| !is_exposed(fault)).collect();
    assert!(Planted::ALL.len() >= 10 && missed.is_empty(), "{missed:?}");
}
