//! Any text is read, set aside or refused with a place, and what is read is printed as Rust.

#![no_main]

use borrowfuzz_fuzz::on_full_stack;
use borrowfuzz_syntax::{render_snippet, rust};

libfuzzer_sys::fuzz_target!(|text: &str| on_full_stack(|| match rust::parse(text) {
    Ok(Ok(program)) => {
        let printed: String = rust::print(&program);
        if let Err(error) = rust::parse(&printed) {
            // Printing may add parentheses.
            assert!(error.is_past_limit(), "{error}: {printed}");
        }
    }
    Ok(Err(unsupported)) => assert!(text.get(unsupported.span.range()).is_some()),
    Err(error) => drop(render_snippet("input", text, 1, &[(error.span(), "")])),
}));
