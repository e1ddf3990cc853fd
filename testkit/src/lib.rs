//! Helpers shared by the tests of the other crates.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

/// Says that the running test is skipped, or fails it if `BORROWFUZZ_TEST_NO_SKIP` is set.
pub fn skip(reason: &str) {
    assert!(std::env::var_os("BORROWFUZZ_TEST_NO_SKIP").is_none(), "may not skip: {reason}");
    let thread: std::thread::Thread = std::thread::current();
    // The test runner would swallow `eprintln!`.
    let line: String = format!("SKIPPED {}: {reason}\n", thread.name().unwrap_or("a test"));
    io::stderr().write_all(line.as_bytes()).unwrap();
}

/// The toolchain `path:…` for rustc 1.63, or `None` after a [`skip`].
pub fn rustc_1_63() -> Option<String> {
    let path: Option<String> = std::env::var("BORROWFUZZ_TEST_RUSTC_1_63").ok();
    if path.is_none() {
        skip("BORROWFUZZ_TEST_RUSTC_1_63 does not name a rustc 1.63; see docs/development.md");
    }
    path.map(|path| format!("path:{path}"))
}

/// Writes an executable shell script.
pub fn script(folder: &Path, name: &str, body: &str) -> PathBuf {
    let path: PathBuf = folder.join(name);
    // Were it written here, another test's fork could hold it open, and running it would fail.
    let written: ExitStatus = Command::new("sh")
        .args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#])
        .arg(&path)
        .arg(body)
        .status()
        .unwrap();
    assert!(written.success());
    path
}

/// The toolchain `path:…` for the real rustc behind a script that first runs `action` on any
/// source that contains `trigger`. The action sees the source as `$source`.
pub fn rustc_that(folder: &Path, trigger: &str, action: &str) -> String {
    let body: String = format!(
        "source=$(cat)\ncase \"$source\" in *'{trigger}'*) {action};; esac\nprintf '%s\\n' \"$source\" | rustc \"$@\""
    );
    format!("path:{}", script(folder, "rustc-wrapper", &body).display())
}

/// Waits until `condition` holds. The bound only keeps a failing test from hanging.
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start: Instant = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// Whether the toolchains `debian-1.63` and `debian-1.96` are declared pinned; if not, [`skip`]s.
pub fn has_containers() -> bool {
    let is_declared: bool = std::env::var_os("BORROWFUZZ_TEST_CONTAINERS").is_some();
    if !is_declared {
        skip("BORROWFUZZ_TEST_CONTAINERS is not set; see docs/development.md");
    }
    is_declared
}

/// The command that starts Chromium, or `None` after a [`skip`].
pub fn chromium() -> Option<String> {
    let command: Option<String> = std::env::var("BORROWFUZZ_TEST_CHROMIUM").ok();
    if command.is_none() {
        skip("BORROWFUZZ_TEST_CHROMIUM does not name a Chromium; see docs/development.md");
    }
    command
}
