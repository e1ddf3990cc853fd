use serde_json::json;

use crate::sandbox::Sandbox;

const PROGRAM: &str = "{\n  let mut x = 1;\n  let mut y = &mut x;\n  x = 2;\n  x\n}\n";

#[test]
fn every_verdict_is_given_with_its_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fr", PROGRAM);
    let record = sandbox.json("check a.fr");
    assert_eq!(record["source"], "a.fr:1");
    assert_eq!(
        (&record["fr"]["verdict"], &record["fr"]["rule"]),
        (&json!("reject"), &json!("T-Assign"))
    );
    assert_eq!(record["fr_run"], json!({"outcome": "ok", "value": "2"}));
    assert!(record["compilers"][0]["codes"].as_array().unwrap().contains(&json!("E0506")));
    assert_eq!(record["findings"], json!([]));
    let text = sandbox.text("check a.fr --no-rustc");
    assert!(
        text.contains("a.fr:4:3") && text.contains("`x` is write prohibited by the borrow in `y`"),
        "{text}"
    );
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let sandbox = Sandbox::new();
    sandbox.write("a.fr", PROGRAM);
    let expected = sandbox.text("check a.fr --no-rustc");
    let windows = format!("\u{feff}{}", PROGRAM.replace('\n', "\r\n"));
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        PROGRAM.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        sandbox.write("a.fr", bytes);
        assert_eq!(sandbox.text("check a.fr --no-rustc"), expected);
    }
}

#[test]
fn generated_programs_can_be_checked_line_by_line() {
    let sandbox = Sandbox::new();
    sandbox.write("all.fr", sandbox.text("generate --space 1,1,1,1"));
    let records = sandbox.json_lines("check --lines --no-rustc all.fr");
    let valid = records.iter().filter(|record| record["fr"]["verdict"] == "accept").count();
    assert_eq!(
        (records.len(), valid),
        (54, sandbox.json("model-check --space 1,1,1,1")["valid"].as_u64().unwrap() as usize)
    );
    assert_eq!(records[53]["source"], "all.fr:54");
    assert_eq!(
        sandbox.text("generate --space 1,1,1,1 --format rust --limit 1"),
        "fn main() { let mut x = 0; x; }\n"
    );
}
