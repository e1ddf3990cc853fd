//! Any text is read or refused with a place, and what is read survives being printed.

#![no_main]

use borrowfuzz_fuzz::on_full_stack;
use borrowfuzz_syntax::{fr, render_snippet};

libfuzzer_sys::fuzz_target!(|text: &str| on_full_stack(|| match fr::parse(text) {
    Ok(program) => match fr::parse(&fr::print(&program)) {
        Ok(again) => assert_eq!(again, program),
        // Printing may add parentheses.
        Err(error) => assert!(error.is_past_limit(), "{error}"),
    },
    Err(error) => drop(render_snippet("input", text, 1, &[(error.span(), "")])),
}));
