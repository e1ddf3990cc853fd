//! A short campaign must notice each fault that is planted in the model, and nothing else.

use borrowfuzz_classifier::{Kind, Subject, classify};
use borrowfuzz_generator::{Profile, RandomSource, Seed};
use borrowfuzz_harness::{CompilerSpec, Harness, Limits};
use borrowfuzz_model::planted::Planted;

const PROFILES: [Profile; 6] = [
    Profile::All,
    Profile::Functions,
    Profile::Core,
    Profile::Guards,
    Profile::Destructors,
    Profile::Arrays,
];
const PROGRAMS_EACH: u128 = 1600;

#[tokio::test]
async fn every_planted_fault_is_exposed() {
    let sources = PROFILES.map(|profile| RandomSource::new(profile, Seed(0)));
    let programs: Vec<_> = (0..PROGRAMS_EACH)
        .flat_map(|index| sources.iter().map(move |source| source.get(index)))
        .collect();
    let subject = |index: usize| Subject::from_rust(programs[index].clone());
    let subjects: Vec<_> = (0..programs.len()).map(subject).collect();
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
