use borrowfuzz_syntax::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn place() -> impl Strategy<Value = Place> {
    let projection = prop_oneof![Just(Projection::Deref), (0..3u32).prop_map(Projection::Field)];
    (0..30usize, prop::collection::vec(projection, 0..4))
        .prop_map(|(name, path)| Place::variable(Name::canonical(name)).project(&path))
}

fn term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        any::<i32>().prop_map(TermKind::Int),
        any::<bool>().prop_map(TermKind::Bool),
        place().prop_map(TermKind::Use),
        place().prop_map(TermKind::Copy),
        place().prop_map(|place| TermKind::Borrow(Mutability::Mutable, place)),
        place().prop_map(|place| TermKind::Borrow(Mutability::Immutable, place)),
    ];
    leaf.prop_map(Term::from).prop_recursive(4, 32, 4, |inner| {
        let terms = || prop::collection::vec(inner.clone(), 0..3);
        let block = || terms().prop_map(Block::sequence);
        prop_oneof![
            terms().prop_map(|elements| TermKind::Tuple(elements).into()),
            terms().prop_map(|arguments| TermKind::Call(Name::new("call"), arguments).into()),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| Term::binary(
                Operator::NotEqual,
                left,
                right
            )),
            (inner.clone(), block(), block())
                .prop_map(|(test, then, otherwise)| Term::conditional(test, then, Some(otherwise))),
            (inner.clone(), block()).prop_map(|(test, body)| Term::repeat(None, Some(test), body)),
            inner.clone().prop_map(Term::boxed),
            (place(), inner.clone()).prop_map(|(place, value)| Term::assign(place, value)),
            (place(), inner.clone()).prop_map(|(place, value)| Term::declare(place.root, value)),
            prop::collection::vec(inner, 0..4)
                .prop_map(|terms| TermKind::Block(Block::sequence(terms)).into()),
        ]
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn parsing_undoes_printing(terms in prop::collection::vec(term(), 0..5)) {
        let program = Program::new(Block::sequence(terms));
        prop_assert_eq!(fr::parse(&fr::print(&program)).unwrap(), program);
    }

    #[test]
    fn any_error_can_be_shown(text in "(let|mut|box|x|[{}();=*&!/ \n]|é|0){0,24}") {
        if let Err(error) = fr::parse(&text) {
            prop_assert!(text.get(error.span().range()).is_some());
            render_snippet("input", &text, 1, &[(error.span(), "")]);
        }
    }
}

fn error(text: &str) -> (String, &str) {
    let error = fr::parse(text).unwrap_err();
    (error.to_string(), &text[error.span().range()])
}

#[test]
fn separators_and_comments_are_optional_where_the_syntax_says() {
    let plain = fr::parse("{ let mut x = 0; { x = 1; } x }").unwrap();
    assert_eq!(fr::parse("{let mut x=0;{x=1};/* why */(x);} // end").unwrap(), plain);
}

#[test]
fn functions_and_signatures_read_back() {
    let text = "fn swap(mut p: &'a mut [](int, bool), mut q: &'b int) -> &'b int { q } { if *t.1 == (*t).1 { } else { } !t.0 }";
    assert_eq!(fr::print(&fr::parse(&text.replace(": ", " : ")).unwrap()), text);
}

#[test]
fn errors_point_at_the_offending_token() {
    assert_eq!(error("{ let x = 0; }"), ("expected `mut`, found `x`".into(), "x"));
    assert_eq!(error("{ x = 1 y = 2 }"), ("expected `;` or `}`, found `y`".into(), "y"));
    assert_eq!(error("{ x = 2147483648 }").1, "2147483648");
    assert_eq!(error("{ } }").1, "}");
    assert_eq!(error("{ x = #; }").1, "#");
}

#[test]
fn input_past_a_limit_is_refused() {
    for opener in ["{", "box ", "*", "("] {
        assert!(error(&format!("{{{}", opener.repeat(100_000))).0.contains("nest"));
    }
    assert!(error(&format!("{{{}}}", "0;".repeat(MAX_TERMS + 1))).0.contains("terms"));
    assert!(error(&" ".repeat(MAX_SOURCE_BYTES + 1)).0.contains("bytes"));
}

#[test]
fn renaming_separates_shadowed_variables_only() {
    let mut program =
        fr::parse("{ let mut x = 0; let mut x2 = 0; { let mut x = &x; x } x }").unwrap();
    program.rename_shadowing_variables();
    assert_eq!(
        fr::print(&program),
        "{ let mut x = 0; let mut x2 = 0; { let mut x3 = &x; x3 }; x }"
    );
}
