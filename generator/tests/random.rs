use borrowfuzz_generator::{Profile, RandomSource, Rewrite, Seed};
use borrowfuzz_model::{Checker, Execution, Fuel, Language, Model, Verdict};
use borrowfuzz_syntax::{Program, rust};

fn programs(profile: &str, count: u128) -> impl Iterator<Item = Program> {
    let source = RandomSource::new(profile.parse().unwrap(), Seed(11));
    (0..count).map(move |index| source.get(index))
}

#[test]
fn a_program_depends_on_its_seed_and_index_alone() {
    let get = |seed, index| RandomSource::new(Profile::All, Seed(seed)).get(index);
    assert_eq!(get(1, 5), get(1, 5));
    assert_ne!(get(1, 5), get(2, 5));
    assert_ne!(get(1, 5), get(1, 6));
}

#[test]
fn printed_programs_read_back_as_they_were() {
    for program in programs("all", 500) {
        let source = rust::print(&program);
        let verdict =
            |program| borrowfuzz_model::check(program, Language::default(), Checker::Nll).accepts();
        let read = rust::parse(&source).unwrap().unwrap();
        assert_eq!(rust::print(&read), source);
        assert_eq!(verdict(&read), verdict(&program), "{source}");
    }
}

#[test]
fn programs_are_well_typed_and_none_that_a_checker_accepts_faults() {
    for profile in Profile::names() {
        let (mut accepted, mut faulted) = (0, 0);
        for program in programs(profile, 320) {
            let shown = || rust::print(&program);
            let model = Model::new(&program, Language::default())
                .unwrap_or_else(|why| panic!("{why:?}: {}", shown()));
            let faults = matches!(model.execute(Fuel::BRIEF), Execution::Fault(_));
            let [nll, alpha, legacy] = [Checker::Nll, Checker::Polonius, Checker::PoloniusLegacy]
                .map(|each| model.check(each) == Verdict::Accept);
            assert!(!(faults && (nll || alpha || legacy)), "accepted, yet it faults: {}", shown());
            assert!(alpha || !nll, "Polonius rejects what NLL accepts: {}", shown());
            accepted += usize::from(nll);
            faulted += usize::from(faults);
        }
        assert!(
            (accepted > 30 && faulted > 15) || ["soundness", "polonius"].contains(profile),
            "{profile}: {accepted} accepted, {faulted} faulted"
        );
    }
}

#[test]
fn every_rewrite_applies_somewhere_and_keeps_the_models_verdict() {
    let accepts = |program: &Program| {
        borrowfuzz_model::check(program, Language::default(), Checker::Nll).accepts()
    };
    let originals: Vec<Program> = ["control-flow", "patterns", "destructors"]
        .iter()
        .flat_map(|profile| programs(profile, 128))
        .collect();
    for rewrite in Rewrite::ALL {
        let mut applied = 0;
        for program in &originals {
            for rewritten in rewrite.everywhere(program).iter().take(3) {
                assert_eq!(
                    accepts(rewritten),
                    accepts(program),
                    "{rewrite:?}: {}",
                    rust::print(rewritten)
                );
                applied += 1;
            }
        }
        assert!(applied > 0, "{rewrite:?}");
    }
}
