use std::collections::HashSet;
use std::ops::ControlFlow;

use borrowfuzz_calculus::prefix::Rules;
use borrowfuzz_calculus::{Fault, Outcome, ShapeScope, check, is_ignored, run};
use borrowfuzz_generator::*;
use borrowfuzz_syntax::{Program, fr};

fn space(spec: &str) -> Space {
    Space::new(spec.parse().unwrap()).unwrap()
}

fn programs(spec: &str) -> Vec<Program> {
    let mut all = Vec::new();
    let _ = space(spec).visit::<()>(0..Index::MAX, &mut |program| {
        all.push(program);
        ControlFlow::Continue(())
    });
    all
}

/// Harvests a whole space in pieces of `stride` positions.
fn harvest(spec: &str, pruning: Pruning, stride: Index) -> Harvest {
    let mut source = SpaceSource::new(space(spec), pruning);
    let (mut all, mut position, size) = (Harvest::default(), 0, source.size().unwrap());
    while position < size {
        position = source.harvest(
            position..size.min(position + stride),
            all.candidates.len() + 7,
            &mut all,
        );
    }
    all
}

#[test]
fn sizes_are_those_of_table_1() {
    for (spec, size) in [
        ("1,1,1,1", 54),
        ("1,1,2,2", 9_147_600),
        ("2,2,2,2", 2_217_326_832),
        ("1,2,2,2,def=2", 9332),
        ("1,3,2,3,def=2", 418_496_660),
        ("1,2,2,3,def=3", 500_246_168_816),
    ] {
        assert_eq!(space(spec).size(), size, "{spec}");
    }
}

#[test]
fn rows_of_table_1_are_reproduced() {
    for (spec, row) in [
        ("1,1,1,2", (12, 52, 0)),
        ("1,2,2,2,def=2", (623, 2749, 0)),
        ("1,2,2,2,def=3", (2067, 5401, 0)),
        ("1,2,2,2", (7174, 153_494, 0)),
        ("1,2,2,3,def=3", (24_376_766, 27_300_386_528, 0)),
    ] {
        let tally = space(spec).model_check(Rules::Published, &|_, _| ()).unwrap().tally;
        assert_eq!((tally.valid, tally.false_positives, tally.false_negatives), row, "{spec}");
    }
}

#[test]
fn merging_and_enumeration_agree() {
    for spec in [
        "1,1,1,2",
        "2,2,2,2,def=3",
        "1,1,3,2,def=3",
        "2,1,2,2,def=2,+loops",
        "1,2,1,3,def=1,+conditionals",
        "1,2,1,3,def=1,+functions",
        "2,1,2,1,+tuples",
        "1,2,1,2,def=1,+tuples,+conditionals,+loops,+functions",
    ] {
        let merged = space(spec).model_check(Rules::Published, &|_, _| ()).unwrap();
        assert_eq!(merged.tally, space(spec).model_check_by_enumeration(&|_| ()).tally, "{spec}");
        assert!(merged.tally.valid > 0 && merged.witness.is_none(), "{spec}");
    }
}

#[test]
fn without_the_lifetime_premise_a_reference_dangles() {
    let checked = space("1,3,2,3,def=2")
        .model_check(Rules::WithoutLifetimePremiseOfAssign, &|_, _| ())
        .unwrap();
    let witness = checked.witness.unwrap();
    assert!(checked.tally.false_negatives > 0 && !check(&witness).is_accept());
    assert_eq!(run(&witness), Outcome::Fault(Fault::DanglingReference));
    assert_eq!(
        fr::print(&witness),
        "{ let mut x = 0; let mut y = &mut x; { let mut z = 0; y = &mut z; } }"
    );
}

/// Merging takes the functions that a space calls to be well typed.
#[test]
fn the_functions_of_a_space_are_well_typed() {
    let mut seen = HashSet::new();
    for mut program in programs("1,1,1,2,def=1,+functions") {
        program.main = Default::default();
        assert!(check(&program).is_accept());
        seen.extend(program.functions.into_iter().map(|function| function.name));
    }
    assert_eq!(seen.len(), 5);
}

#[test]
fn indexing_agrees_with_enumeration_and_nothing_repeats() {
    let (all, space) = (programs("1,2,2,2,def=2"), space("1,2,2,2,def=2"));
    assert_eq!(all.iter().collect::<HashSet<_>>().len() as Index, space.size());
    for (index, program) in all.iter().enumerate() {
        assert_eq!(space.get(index as Index).as_ref(), Some(program));
        assert_eq!(&fr::parse(&fr::print(program)).unwrap(), program);
    }
    assert_eq!(space.get(space.size()), None);
}

#[test]
fn the_last_program_of_a_vast_space_is_reached_directly() {
    let space = space("1,3,3,2");
    assert!(space.size() > u64::MAX.into());
    assert!(fr::print(&space.get(space.size() - 1).unwrap()).starts_with("{ { { *z = box &*z;"));
}

#[test]
fn pruning_counts_exactly_what_visiting_each_program_finds() {
    for spec in ["1,2,2,2,def=3", "1,1,1,2", "1,2,1,3,def=1,+functions"] {
        let all = programs(spec);
        let is_typed = |program: &Program| {
            let mut scope = ShapeScope::default();
            program.main.terms().all(|term| scope.admit(term, &program.functions))
        };
        let ignored = all.iter().filter(|program| is_ignored(program)).count();
        let typed = all.iter().filter(|program| !is_ignored(program) && is_typed(program)).count();
        let whole = harvest(spec, Pruning::On(Seed(3)), Index::MAX / 2);
        assert_eq!((whole.generated(), whole.ignored), (all.len() as u128, ignored as u128));
        assert_eq!(whole.candidates.iter().filter(|each| !each.is_pruned_sample).count(), typed);
        for candidate in &whole.candidates {
            let program = &all[candidate.index as usize];
            assert_eq!(candidate.specimen, Specimen::Fr(program.clone()));
            assert_eq!(candidate.is_pruned_sample, !is_typed(program));
            assert!(!is_ignored(program));
        }
        let pieces = harvest(spec, Pruning::On(Seed(3)), 37);
        let indices = |harvest: &Harvest| {
            harvest.candidates.iter().map(|each| each.index).collect::<Vec<_>>()
        };
        assert_eq!(
            (indices(&pieces), pieces.ignored, pieces.pruned),
            (indices(&whole), whole.ignored, whole.pruned)
        );
    }
}

#[test]
fn the_seed_picks_the_sample_of_pruned_programs() {
    let sample = |seed| {
        let candidates =
            harvest("1,2,2,2,def=2", Pruning::On(Seed(seed)), 10_000).candidates.into_iter();
        candidates.filter(|each| each.is_pruned_sample).map(|each| each.index).collect::<Vec<_>>()
    };
    assert!(!sample(1).is_empty());
    assert_ne!(sample(1), sample(2));
}

#[test]
fn ignored_programs_are_those_of_table_2() {
    assert_eq!(harvest("1,2,2,2,def=2", Pruning::Off, 10_000).ignored, 3640);
    assert_eq!(harvest("1,2,2,2", Pruning::On(Seed(0)), Index::MAX / 2).ignored, 1_471_593_416);
}

#[test]
fn malformed_and_oversized_spaces_are_errors() {
    for spec in [
        "",
        "1,2,2",
        "0,1,1,1",
        "1,2,2,x",
        "1,2,2,2,def=0",
        "1,2,2,2,2",
        "1,2,2,2,def=2,def=2",
        "1,2,2,2,+arrays",
        "1,2,2,2,+tuples,+tuples",
        "1,9,2,2,+loops",
        "-1,1,1,1",
    ] {
        assert!(spec.parse::<SpaceSpec>().is_err(), "{spec}");
    }
    for spec in ["9,9,9,9", "100,26,32,100,def=100"] {
        assert!(matches!(Space::new(spec.parse().unwrap()), Err(SpaceError::TooLarge(_))));
    }
}
