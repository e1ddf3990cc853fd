//! Reading what rustc prints under `--error-format=short`.

use std::sync::LazyLock;

use regex::Regex;

use crate::runner::{Exit, Finished};
use crate::{Crash, Diagnostic};

/// rustc's exit status when it has reported errors in the ordinary way.
const REJECTED: Exit = Exit::Code(1);
const PANICKED: Exit = Exit::Code(101);
const ICE_MARK: &str = "internal compiler error: ";

static QUERY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^#\d+ \[(\w+)\]").expect("the pattern is valid"));

/// What a run says about the source as a whole.
pub(crate) enum Report {
    Clean,
    /// Errors, each with its line in the source if it has one.
    Errors(Vec<(Option<usize>, Diagnostic)>),
    Crashed(Crash),
    TimedOut,
    /// The run failed in a way that says nothing about the source.
    Unintelligible,
}

pub(crate) fn read(finished: &Finished) -> Report {
    let output: &str = &finished.output;
    match finished.exit {
        Exit::Code(0) => Report::Clean,
        Exit::TimedOut => Report::TimedOut,
        PANICKED | Exit::Signal(_) => Report::Crashed(crash(finished)),
        REJECTED => {
            let errors: Vec<(Option<usize>, Diagnostic)> =
                output.lines().filter_map(error).collect();
            if errors.iter().any(|(_, error)| error.message.starts_with(ICE_MARK)) {
                Report::Crashed(crash(finished))
            } else if errors.is_empty() {
                Report::Unintelligible
            } else {
                Report::Errors(errors)
            }
        }
        Exit::Code(_) => Report::Unintelligible,
    }
}

/// Reads `FILE:LINE:COLUMN: error[CODE]: MESSAGE`, which needs a place or a code to count: an error
/// with neither is about the machine, such as a full disk, or is rustc's closing summary.
fn error(line: &str) -> Option<(Option<usize>, Diagnostic)> {
    let (place, rest) = match line.strip_prefix("error") {
        Some(rest) => (None, rest),
        None => line.split_once(": error").map(|(place, rest)| (Some(place), rest))?,
    };
    let (code, message) = match rest.strip_prefix('[') {
        Some(coded) => coded.split_once("]: ").map(|(code, message)| (Some(code), message))?,
        None => (None, rest.strip_prefix(": ")?),
    };
    let mut parts = place.unwrap_or_default().rsplitn(3, ':');
    let column: Option<usize> = parts.next().and_then(|column| column.parse().ok());
    let line: Option<usize> = column.and(parts.next()).and_then(|line| line.parse().ok());
    let is_in_source: bool = parts.next() == Some("<anon>");
    (line.is_some() || code.is_some())
        .then(|| (line.filter(|_| is_in_source), Diagnostic::new(code, message)))
}

fn crash(finished: &Finished) -> Crash {
    let output: &str = &finished.output;
    let reported: Option<&str> =
        output.split_once(ICE_MARK).and_then(|(_, rest)| rest.lines().next());
    // Since 1.73 a panic's message is on the line after its place.
    let panic: Option<String> = output.split_once("panicked at ").map(|(_, rest)| {
        let lines: usize = if rest.starts_with('\'') { 1 } else { 2 };
        rest.lines().take(lines).collect::<Vec<&str>>().join(" ")
    });
    let reported: Option<&str> =
        reported.filter(|message| !message.starts_with("unexpected panic"));
    Crash {
        message: reported.map(str::to_owned).or(panic).unwrap_or_else(|| finished.exit.to_string()),
        queries: QUERY.captures_iter(output).map(|query| query[1].to_owned()).collect(),
    }
}
