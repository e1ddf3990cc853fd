use crate::sandbox::Sandbox;

#[test]
fn bad_programs_are_refused_with_their_place() {
    let sandbox = Sandbox::new();
    for (content, expected) in [
        ("{ let mut x = 0;\n  x = = 1; }".to_owned(), "bad.fr:2:7"),
        (String::new(), "is empty"),
        ("{".repeat(100_000) + &"}".repeat(100_000), "at most 128 deep"),
        ("{ 0 }\n\0".to_owned(), "bad.fr:2: this is not valid"),
    ] {
        sandbox.write("bad.fr", content);
        let error = sandbox.error(2, "check bad.fr");
        assert!(error.contains(expected) && error.len() < 1000, "{error}");
    }
    sandbox.write("many.fr", "{ 0 }\n\n{ let }\n");
    assert!(sandbox.error(2, "check --lines many.fr").contains("many.fr:3:7"));
    assert!(sandbox.error(2, "check absent.fr").contains("absent.fr"));
}

#[test]
fn bad_options_are_refused_before_a_database_is_made() {
    let sandbox = Sandbox::new();
    for option in [
        "--space 1,2",
        "--space 9,9,9,9",
        "--space 1,3,3,2",
        "--shard 4/4",
        "--time soon",
        "--jobs 0",
        "--compiler gcc",
    ] {
        sandbox.error(2, &format!("run {option}"));
    }
    assert!(sandbox.error(3, "run --compiler path:absent").contains("absent"));
    assert!(sandbox.error(2, "list").contains("no database"));
    assert_eq!(std::fs::read_dir(sandbox.path()).unwrap().count(), 0);
}

#[test]
fn a_database_that_is_not_ours_or_is_newer_is_left_untouched() {
    let sandbox = Sandbox::new();
    sandbox.write("notes.db", "not a database");
    sandbox.sql("other.db", "CREATE TABLE findings (id)");
    sandbox.json("run --space 1,1,1,1 --db newer.db");
    sandbox.sql("newer.db", "PRAGMA user_version = 999");
    for (db, expected) in [
        ("notes.db", "not a borrowfuzz"),
        ("other.db", "not a borrowfuzz"),
        ("newer.db", "newer borrowfuzz"),
    ] {
        let before = std::fs::read(sandbox.path().join(db)).unwrap();
        for command in ["run --space 1,1,1,1", "list", "show 0", "report"] {
            assert!(sandbox.error(2, &format!("{command} --db {db}")).contains(expected));
        }
        assert_eq!(std::fs::read(sandbox.path().join(db)).unwrap(), before);
    }
}
