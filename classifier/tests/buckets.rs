use borrowfuzz_classifier::{Finding, Kind, Subject, classify};
use borrowfuzz_harness::{Compiler, Diagnostic, Harness, Limits, Verdict};
use borrowfuzz_syntax::fr;
use borrowfuzz_testkit::rustc_1_63;

const REBOXED: &str = "{ let mut x = 0; let mut y = box &mut x; y = box *y; }";

async fn start(spec: &str) -> Compiler {
    Harness::new(Limits::default()).start(&spec.parse().unwrap()).await.unwrap()
}

fn subject(text: &str) -> Subject {
    Subject::from_fr(fr::parse(text).unwrap()).unwrap()
}

async fn findings(specs: &[&str], text: &str) -> Vec<Finding> {
    let (subject, mut pins, mut verdicts) = (subject(text), Vec::new(), Vec::new());
    for spec in specs {
        let compiler = start(spec).await;
        verdicts.extend(compiler.judge(&[subject.input()]).await.unwrap());
        pins.push(compiler.pin().clone());
    }
    classify(&subject, &pins.iter().collect::<Vec<_>>(), &verdicts).findings
}

fn labels(findings: &[Finding]) -> Vec<(Kind, &str)> {
    findings.iter().map(|finding| (finding.kind, finding.bucket)).collect()
}

macro_rules! buckets {
    ($($name:ident: $text:literal;)*) => {$(
        #[tokio::test]
        async fn $name() {
            let found = findings(&["host"], $text).await;
            assert_eq!(labels(&found), [(Kind::Explained, &*stringify!($name).replace('_', "-"))]);
            assert!(found[0].experiment.as_ref().unwrap().starts_with("With "));
        }
    )*};
}

buckets! {
    deref_coercion: "{ let mut x = 0; let mut y = box &x; y = box &y; }";
    mut_to_shared: "{ let mut x = 0; let mut y = 0; let mut z = &x; z = &mut y; }";
    cyclic_assignment: "{ let mut x = 0; let mut y = &x; y = &*y; }";
    overwritten_borrow: "{ let mut x = 0; let mut y = &mut x; y = &mut x; }";
    non_lexical: "{ let mut x = 0; let mut y = &mut x; x = 1; y = &mut x; }";
    implicit_reborrow: "{ let mut x = 0; let mut y = &mut x; { let mut a = 0; let mut z = &mut a; z = y; } *y = 1; }";
    shared_reborrow: "{ let mut x = 0; let mut y = &x; let mut z = &*y; let mut a = &mut y; }";
    outliving_reborrow: "{ let mut x = 0; let mut y = 0; let mut z = &mut x; let mut a = &mut *z; z = &mut y; }";
    drop_order: "{ let mut x = box 0; let mut y = &x; let mut z = box 0; y = &z; }";
    weak_update: "{ let mut x = 0; let mut y = 0; let mut z = box &x; *z = &y; x = 1; }";
    merged_regions: "{ let mut x = 0; let mut y = &mut x; { let mut z = y; y = z; z = &mut *y; } }";
    auto_deref: "{ let mut x = box (0, 1); x.0 = 2; }";
    comparison_by_reference: "{ let mut x = box 0; if x == x { } else { } }";
    function_order: "fn f() { g() } fn g() { } { f() }";
    moved_shape: "{ let mut x = 0; let mut y = &mut x; let mut z = &mut *y; z; y; z = &mut x; }";
    merged_paths: "{ let mut x = 0; { let mut y = &mut x; let mut z = if true { y } else { &mut *y }; *z = 1; } }";
    discarded_value: "{ let mut x = 1; { let mut y = 1; &y } &x }";
    two_phase_borrow: "fn f(mut a: &'a mut int, mut b: int) { } { let mut x = 1; let mut p = &mut x; f(p, *p); }";
    retyped_parameter: "fn f(mut a: &'a int, mut b: &'b int) { a = b; } { }";
    tied_lifetimes: "fn f(mut a: &'a mut &'a int) { } { let mut x = 1; let mut y = &x; f(&mut y); }";
    fr_unsound: "{ let mut x = 0; let mut a = &x;
        { let mut z = 0; let mut b = &x; let mut p = &mut b; if true { p = &mut a; } else { } *p = &z; } }";
    shadowing: "{ let mut x = 0; let mut x = box x; }";
}

#[tokio::test]
async fn e0506_is_explained_on_1_63() {
    let Some(old) = rustc_1_63() else { return };
    assert_eq!(labels(&findings(&[&old], REBOXED).await), [(Kind::Explained, "e0506")]);
}

#[tokio::test]
async fn a_split_with_an_old_compiler_names_the_old_rule() {
    let Some(old) = rustc_1_63() else { return };
    let found =
        findings(&[&old, "host"], "{ let mut x = 0; let mut y = box &mut x; y = box &mut x; }")
            .await;
    assert_eq!(labels(&found)[0], (Kind::VersionSplit, "drop-and-replace"));
}

#[tokio::test]
async fn a_third_compiler_settles_whether_a_split_is_of_modes() {
    let text = "{ let mut x = 0; let mut y = 0; let mut z = &x; { let mut a = z; z = &y; *a; a = &y; } x = 1; }";
    let found = findings(&["host", "host,edition=2015", "host,borrowck=polonius"], text).await;
    assert_eq!(
        (labels(&found)[0], &found[0].compilers[..]),
        ((Kind::ModeSplit, "polonius-accepts-more"), &[0, 2][..])
    );
}

#[tokio::test]
async fn accepting_a_program_that_faults_is_unsound() {
    let dangling = "{ let mut x = 0; let mut y = &x; { let mut z = 0; y = &z; } }";
    assert_eq!(kind_of_wrong_verdict(dangling, Verdict::Accept).await, Kind::Unsound);
}

#[tokio::test]
async fn a_pruned_program_that_compiles_is_a_finding() {
    let mispruned = subject("{ let mut x = 0; }").as_pruned_sample();
    let found = classify(&mispruned, &[start("host").await.pin()], &[Verdict::Accept]).findings;
    assert_eq!(labels(&found), [(Kind::Unexplained, "unexplained")]);
}

#[tokio::test]
async fn regions_also_merge_inside_a_box() {
    let text =
        "{ let mut x = 0; let mut y = &mut x; { let mut z = box y; y = *z; *z = &mut *y; } }";
    assert_eq!(labels(&findings(&["host"], text).await), [(Kind::Explained, "merged-regions")]);
}

#[tokio::test]
async fn a_variable_may_share_a_functions_name() {
    assert_eq!(findings(&["host"], "fn f() { } { let mut f = 1; let mut f_ = 2; f(); }").await, []);
}

/// What a compiler of today that gave the wrong `verdict` would be charged with.
async fn kind_of_wrong_verdict(text: &str, verdict: Verdict) -> Kind {
    classify(&subject(text), &[start("host").await.pin()], &[verdict]).findings[0].kind
}

#[tokio::test]
async fn a_fixed_bug_does_not_excuse_its_return() {
    let rejection = Verdict::Reject(vec![Diagnostic::new(Some("E0506"), "cannot assign")]);
    assert_eq!(kind_of_wrong_verdict(REBOXED, rejection).await, Kind::Unexplained);
}

#[tokio::test]
async fn a_known_gap_in_a_program_does_not_hide_a_wrong_accept() {
    for text in [
        "{ let mut x = 0; let mut y = &x; y = &y; x = 1; }",
        "{ let mut x = 0; let mut y = &mut x; y = &mut *y; let mut z = &x; }",
        "{ let mut x = 0; let mut y = &mut x; y = &mut x; x = 1; }",
    ] {
        assert!(kind_of_wrong_verdict(text, Verdict::Accept).await <= Kind::Unexplained, "{text}");
    }
}

#[tokio::test]
async fn a_later_value_that_is_moved_is_named_only_for_its_own_error() {
    let compiler = start("host").await;
    for body in [
        "if c { return x; } return *x;",
        "'l: { if c { break 'l x; } *x }",
        "loop { if c { break x; } break *x; }",
        "match c { true => x, _ => *x }",
    ] {
        let subject = Subject::from_rust_text(&format!(
            "fn f<'a>(x: &'a mut &'a mut i32, c: bool) -> &'a mut i32 {{ {body} }}"
        ));
        let bucket = |verdicts: &[Verdict]| {
            classify(&subject, &[compiler.pin()], verdicts).findings[0].bucket
        };
        assert_eq!(bucket(&compiler.judge(&[subject.input()]).await.unwrap()), "later-value-moved");
        for code in [Some("E0508"), Some("E0499"), None] {
            let errors = [Some("E0507"), code]
                .map(|code| Diagnostic::new(code, "lifetime may not live long enough"));
            assert_eq!(bucket(&[Verdict::Reject(errors.into())]), "unexplained");
        }
    }
}

#[tokio::test]
async fn an_old_rule_may_explain_a_type_error_or_a_fault_that_the_old_code_lacks() {
    let Some(old) = rustc_1_63() else { return };
    let compiler = start(&old).await;
    for body in ["let mut x = (0, return); x = (0, 1);", "({ let mut x = 0; &mut x }, return);"] {
        let subject = Subject::from_rust_text(&format!("fn main() {{ {body} }}"));
        let verdicts = compiler.judge(&[subject.input()]).await.unwrap();
        let found = classify(&subject, &[compiler.pin()], &verdicts).findings;
        assert_eq!(labels(&found), [(Kind::Explained, "tuple-coercion")]);
    }
}

#[tokio::test]
async fn an_overlooked_destructor_is_known_only_of_legacy_polonius() {
    let subject = Subject::from_rust_text(
        "struct T<'a>(&'a i32); impl<'a> Drop for T<'a> { fn drop(&mut self) { *self.0; } }
        fn f(x: &mut Box<i32>, c: bool) -> &i32 { let y = T(&**x); if c { return y.0; } *x = Box::new(1); &0 }",
    );
    let legacy = start("host,borrowck=polonius-legacy").await;
    let verdicts = legacy.judge(&[subject.input()]).await.unwrap();
    let found = classify(&subject, &[legacy.pin()], &verdicts).findings;
    assert_eq!(labels(&found), [(Kind::Unsound, "legacy-drop-overlooked")]);
    let found =
        classify(&subject, &[start("host,borrowck=polonius").await.pin()], &verdicts).findings;
    assert_eq!(labels(&found), [(Kind::Unsound, "use-after-free")]);
}

#[tokio::test]
async fn legacy_polonius_is_known_to_follow_nll_at_the_exits_alone() {
    let legacy = start("host,borrowck=polonius-legacy").await;
    let with = |body: &str| {
        Subject::from_rust_text(&format!(
            "fn g() {{ }} fn f(x: &i32, n: i32) -> &i32 {{ let z = 0; {body} y }}"
        ))
    };
    for body in ["let mut y = &z; y = x; g();", "let mut y = &n; y = x;"] {
        let subject = with(body);
        let verdicts = legacy.judge(&[subject.input()]).await.unwrap();
        let found = classify(&subject, &[legacy.pin()], &verdicts).findings;
        assert_eq!(labels(&found), [(Kind::Unexplained, "legacy-exit-uses-nll")]);
        // The same error, where no panic follows the borrow, would be something else.
        let found =
            classify(&with("g(); let mut y = &z; y = x;"), &[legacy.pin()], &verdicts).findings;
        assert_eq!(labels(&found), [(Kind::Unexplained, "unexplained")]);
    }
}

#[tokio::test]
async fn a_defect_of_both_checkers_does_not_make_their_split_a_new_one() {
    let split = "fn g(p: &mut i32, c: bool) -> &mut i32 { let q = &mut *p; if c { q } else { p } }";
    let guard = "fn f(mut x: bool) { match x { true => {} _ if { x = true; false } && (return) => {} _ => {} } }";
    let (nll, alpha) = (start("host").await, start("host,borrowck=polonius").await);
    let mut ids = Vec::new();
    for text in [split.to_owned(), format!("{split} {guard}")] {
        let subject = Subject::from_rust_text(&text);
        let mut verdicts = nll.judge(&[subject.input()]).await.unwrap();
        verdicts.extend(alpha.judge(&[subject.input()]).await.unwrap());
        let found = classify(&subject, &[nll.pin(), alpha.pin()], &verdicts).findings;
        assert_eq!(found[0].bucket == "failing-guard", text.contains(guard));
        ids.push(found.last().unwrap().id());
    }
    assert_eq!(ids[0], ids[1]);
}

#[tokio::test]
async fn an_id_depends_on_the_cause_alone() {
    let here = findings(&["host"], "{ let mut x = 0; let mut y = &x; y = &*y; }").await;
    let there =
        findings(&["host,edition=2015"], "{ let mut a = box 0; let mut b = &mut a; b = &mut *b; }")
            .await;
    assert_eq!(here[0].id(), there[0].id());
    // Databases hold these IDs, so the way they are made must not change.
    assert_eq!(here[0].id().as_str(), "3b75a19cb931");
}
