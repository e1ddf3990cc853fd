//! Crashes and hangs.

use std::sync::LazyLock;

use borrowfuzz_harness::{Crash, Verdict};
use regex::Regex;

use crate::{Finding, Kind};

/// What differs between two hits of one bug: quoted names, IDs, line numbers and build paths.
static INCIDENTAL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"`[^`]*`|DefId\([^)]*\)|/rustc(-dev)?/[0-9a-f]+/|(:\d+)+|\b(_|bb)?\d+\b")
        .expect("the pattern is valid")
});

pub(crate) fn finding(verdict: &Verdict) -> Option<Finding> {
    match verdict {
        Verdict::Ice(crash) => Some(Finding::signed(Kind::Ice, "ice", signature(crash))),
        Verdict::Timeout => Some(Finding::signed(
            Kind::Timeout,
            "timeout",
            "the compiler does not finish".to_owned(),
        )),
        Verdict::Accept | Verdict::Reject(_) => None,
    }
}

fn signature(crash: &Crash) -> String {
    let mut queries: Vec<String> = crash.queries.clone();
    queries.dedup();
    match queries.first() {
        Some(_) => format!(
            "{:.200} in {}",
            INCIDENTAL.replace_all(&crash.message, ""),
            queries.join(" in ")
        ),
        // The number of a signal is all that tells such crashes apart.
        None if crash.message.starts_with("killed by signal") => crash.message.clone(),
        None => format!("{:.200}", INCIDENTAL.replace_all(&crash.message, "")),
    }
}
