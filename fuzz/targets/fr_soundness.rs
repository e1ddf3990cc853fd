//! No program that FR's rules accept may fault under FR's semantics. The published rules do allow
//! one such fault, which `docs/fr.md` describes, so a long run may end there.

#![no_main]

use borrowfuzz_calculus::{self as calculus, Outcome, Verdict};
use borrowfuzz_generator::program_from_bytes;
use borrowfuzz_syntax::{Program, fr};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let program: Program = calculus::infer_copies(&program_from_bytes(bytes));
    match calculus::check(&program) {
        Verdict::Outside(_) => Corpus::Reject,
        Verdict::Accept if let Outcome::Fault(fault) = calculus::run(&program) => {
            panic!("accepted, yet {fault}: {}", fr::print(&program))
        }
        _ => Corpus::Keep,
    }
});
