//! Random programs and mutants, and what they find.

use borrowfuzz_testkit::{rustc_1_63, rustc_that};
use serde_json::json;

use crate::programs::{BOTH_CHECKERS, REPOINTING_GUARD};
use crate::sandbox::Sandbox;

#[test]
fn random_programs_reach_the_borrow_checker_and_agree_with_their_models() {
    let compilers = "--compiler host,edition=2024 --compiler host,borrowck=polonius";
    let sandbox = Sandbox::new();
    let summary = sandbox.json(&format!("run --random all --seed 3 --limit 1500 {compilers}"));
    // The one disagreement is a known defect of rustc.
    assert_eq!(sandbox.json("list --kind unexplained")["bucket"], "failing-guard");
    let polonius = &summary["compilers"][1];
    assert_eq!(polonius["reached_borrowck"], 1500);
    assert!((375..1125).contains(&polonius["verdicts"]["accept"].as_u64().unwrap()));
    assert!(polonius["errors"]["E0510"].as_u64().unwrap() > 0);
    assert!(summary["features"]["guard"].as_u64().unwrap() > 0, "{summary}");
}

#[test]
fn a_search_for_disputes_splits_the_borrow_checkers() {
    let sandbox = Sandbox::new();
    sandbox.json(&format!("run --random polonius --seed 1 --limit 960 {BOTH_CHECKERS}"));
    assert!(!sandbox.json_lines("list --bucket polonius-accepts-more").is_empty());
}

#[test]
fn random_programs_split_an_old_version_from_a_new_one_by_cause() {
    let Some(old) = rustc_1_63() else { return };
    let sandbox = Sandbox::new();
    sandbox
        .json(&format!("run --random all --seed 1 --limit 750 --compiler {old} --compiler host"));
    for bucket in ["unread-scrutinee", "labelled-block", "constructor-extension"] {
        sandbox.id(&format!("--kind version-split --bucket {bucket}"));
    }
}

#[test]
fn a_mutant_of_a_rejected_program_shows_the_bug_next_to_it() {
    let sandbox = Sandbox::new();
    sandbox.write("near.rs", REPOINTING_GUARD.replace("p.1 = true;", ""));
    assert_eq!(sandbox.json("run --corpus near.rs --mutants 0")["findings"]["unsound"], 0);
    let summary = sandbox.json("run --corpus near.rs --mutants 1024");
    assert_eq!(summary["generated"], 1025);
    assert_ne!(summary["findings"]["unsound"], 0);
}

#[test]
fn a_verdict_that_a_rewrite_flips_is_unstable() {
    let sandbox = Sandbox::new();
    sandbox.write("a.rs", "fn main() { let mut x = 0; x = 1; }");
    assert_eq!(sandbox.json("check --rewrites a.rs")["findings"], json!([]));
    let spoiling = r#"source=$(printf %s "$source" | sed 's/ ();/ let z = 0; z = 1;/')"#;
    let fussy = rustc_that(sandbox.path(), " ();", spoiling);
    let record = sandbox.json(&format!("check --rewrites a.rs --compiler {fussy}"));
    assert_eq!(record["findings"][0]["bucket"], "add-empty-statement");
    // The draft is about the form that is misjudged.
    let draft = sandbox.json(&format!("issue a.rs --kind unstable --compiler {fussy}"));
    assert!(draft["program"].as_str().unwrap().contains("();"), "{draft}");
    assert!(draft["ui_test"].as_str().unwrap().contains("//@ check-pass"));
}

#[test]
fn the_files_of_a_libfuzzer_corpus_become_programs() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path().join("corpus")).unwrap();
    for n in 0..5u8 {
        let bytes: Vec<u8> =
            (0..=255u8).map(|byte| byte.wrapping_mul(37).wrapping_add(n)).collect();
        sandbox.write(&format!("corpus/{n:040x}"), bytes);
    }
    let summary = sandbox.json("run --corpus corpus --mutants 0");
    assert_eq!(summary["compilers"][0]["reached_borrowck"], 5);
}
