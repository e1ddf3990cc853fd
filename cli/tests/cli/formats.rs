//! Databases of earlier releases.

use serde_json::json;

use crate::sandbox::Sandbox;

const FORMAT_1: &str = concat!(
    include_str!("../../../reports/migrations/0001_initial.sql"),
    include_str!("../formats/1.sql")
);

#[test]
fn format_1_opens_whole_and_keeps_its_ids() {
    let sandbox = Sandbox::new();
    let rows = "SELECT finding_id || rust || compiler_id || verdict FROM cases JOIN verdicts ON case_id = id ORDER BY 1";
    sandbox.sql("borrowfuzz.db", FORMAT_1);
    let stored = sandbox.sql("borrowfuzz.db", rows);
    let bytes = std::fs::read(sandbox.path().join("borrowfuzz.db")).unwrap();
    assert_eq!(sandbox.json("merge borrowfuzz.db --db merged.db")["generated"], 3);
    assert_eq!(std::fs::read(sandbox.path().join("borrowfuzz.db")).unwrap(), bytes);

    for db in ["borrowfuzz.db", "merged.db"] {
        assert_eq!(sandbox.json_lines(&format!("list --db {db}")).len(), 3);
        let id = sandbox.id(&format!("--kind mode-split --code E0499 --db {db}"));
        assert_eq!(sandbox.json(&format!("triage {id} intended --db {db}"))["state"], "intended");
        assert_eq!((sandbox.sql(db, rows), stored.len()), (stored.clone(), 6));
    }
    sandbox.write("a.fr", "{ let mut x = 0; let mut y = &mut x; y = &mut x; }");
    assert_eq!(sandbox.json("run --corpus a.fr --mutants 0")["new"], json!([]));
}
