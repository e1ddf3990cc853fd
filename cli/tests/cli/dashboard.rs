//! The pages of `report --html`, as a browser sees them.

use std::process::Command;

use borrowfuzz_testkit::chromium;

use crate::sandbox::Sandbox;
use crate::triage::{add_hostile_note, two_findings};

/// The document at `address` once its scripts have run.
fn rendered(browser: &str, sandbox: &Sandbox, address: &str) -> String {
    let folder = sandbox.path().display();
    let output = Command::new(browser)
        .args(["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"])
        .args([
            format!("--user-data-dir={folder}/profile"),
            format!("file://{folder}/site/{address}"),
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_pages_filter_sort_draw_the_loan_and_keep_a_note_as_text() {
    let Some(browser) = chromium() else { return };
    let (sandbox, unsound, split) = two_findings();
    add_hostile_note(&sandbox, &split);
    sandbox.exits(0, "report --html site");

    let index =
        rendered(&browser, &sandbox, "index.html#kind=unsound&sort=programs&descending=yes");
    let table = index.split_once(r#"id="findings""#).unwrap().1;
    assert!(table.find(&split).unwrap() < table.find(&unsound).unwrap(), "{table}");
    assert!(table.contains(r#"data-kind="mode-split" data-state="new" hidden"#));
    assert_eq!(table.matches(" hidden").count(), 1);

    let page = rendered(&browser, &sandbox, &format!("finding-{split}.html"));
    assert_eq!(page.matches(r#"<g class="mark "#).count(), 3, "{page}");
    assert!(page.contains("reject E0499"));
    for document in [index, page] {
        assert!(document.contains("&lt;/script&gt;&lt;img") && !document.contains("<img"));
        assert!(!document.contains("=\"http"));
    }
}
