use borrowfuzz_testkit::{rustc_1_63, rustc_that};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub(crate) fn table_2_row(compiler: &Value) -> Value {
    json!([compiler["fr"]["valid"], compiler["fr"]["invalid"], compiler["fr"]["inconsistent"]])
}

#[test]
fn the_small_space_is_wholly_explained_with_and_without_pruning() {
    let sandbox = Sandbox::new();
    for (option, is_pruned) in [("", true), ("--no-prune", false)] {
        let summary = sandbox
            .json(&format!("run --space 1,2,2,2,def=2 --compiler host,edition=2015 {option}"));
        assert_eq!((&summary["generated"], &summary["ignored"]), (&json!(9332), &json!(3640)));
        assert_eq!(summary["pruned"] != 0, is_pruned);
        assert_eq!(table_2_row(&summary["compilers"][0]), json!([404, 5233, 55]));
        assert_eq!(summary["findings"]["unexplained"], 0);
        assert_eq!(sandbox.json("report"), summary);
    }
}

#[test]
fn rustc_1_63_gives_the_papers_row() {
    let Some(old) = rustc_1_63() else { return };
    let summary =
        Sandbox::new().json(&format!("run --space 1,2,2,2,def=2 --compiler {old},edition=2015"));
    assert_eq!(table_2_row(&summary["compilers"][0]), json!([401, 5241, 50]));
    assert_eq!(summary["compilers"][0]["fr"]["buckets"]["e0506"], 3);
    assert_eq!(summary["findings"]["unexplained"], 0);
}

#[test]
fn counts_are_exact_while_only_the_smallest_cases_are_kept() {
    let sandbox = Sandbox::new();
    let detail = |db: &str| {
        let id = sandbox.json(&format!("list --bucket deref-coercion --db {db}"))["id"].clone();
        sandbox.json(&format!("show {} --cases 10 --db {db}", &id.as_str().unwrap()[..6]))
    };
    sandbox.json("run --space 1,2,2,2,def=2 --db few.db");
    sandbox.json("run --space 1,2,2,2,def=2 --db all.db --keep-all");
    let (few, all) = (detail("few.db"), detail("all.db"));
    assert_eq!((&few["cases_kept"], &few["count"]), (&json!(10), &all["cases_kept"]));
    assert_eq!(few["cases"], all["cases"]);
    assert!(
        few["cases"][0]["experiment"].as_str().unwrap().contains("deref coercions written out")
    );
    sandbox.json("run --space 1,2,2,2,def=2 --db all.db");
    assert_eq!(detail("all.db")["cases_kept"], all["cases_kept"]);
    assert!(sandbox.sql("few.db", "SELECT version FROM compilers")[0].contains("commit-hash"));
}

#[test]
fn a_compiler_that_misses_an_error_is_caught() {
    let sandbox = Sandbox::new();
    let forgetful = rustc_that(
        sandbox.path(),
        "let mut y = &x; x = 0;",
        r#"source=$(printf %s "$source" | sed 's/y = &x; x = 0;/y = \&x;/')"#,
    );
    sandbox.exits(1, &format!("run --space 1,2,2,2,def=2 --compiler {forgetful} --fail-on new"));
    let findings = sandbox.json_lines("list");
    assert_ne!(findings[0]["kind"], "explained");
    assert!(findings[0]["example"].as_str().unwrap().contains("let mut y = &x; x = 0;"));
}

#[test]
fn each_extension_leaves_nothing_unexplained() {
    let sandbox = Sandbox::new();
    for extension in ["conditionals", "loops", "tuples", "functions"] {
        let summary =
            sandbox.json(&format!("run --space 1,2,2,2,def=2,+{extension} --fail-on new"));
        assert!(
            summary["compilers"][0]["fr"]["inconsistent"].as_u64().unwrap() > 55,
            "{extension}"
        );
    }
}
