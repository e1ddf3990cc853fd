//! No program that a checker of the model accepts may fault. Coverage of the model guides the
//! generator, so the corpus is worth giving to `borrowfuzz run --corpus`.

#![no_main]

use borrowfuzz_generator::program_from_bytes;
use borrowfuzz_model::{Checker, Execution, Fuel, Language, Model, Verdict};
use borrowfuzz_syntax::{Program, rust};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let program: Program = program_from_bytes(bytes);
    let Ok(model) = Model::new(&program, Language::default()) else { return Corpus::Reject };
    let [nll, polonius] =
        [Checker::Nll, Checker::Polonius].map(|each| model.check(each) == Verdict::Accept);
    assert!(polonius || !nll, "Polonius rejects what NLL accepts: {}", rust::print(&program));
    if let Execution::Fault(fault) = model.execute(Fuel::BRIEF) {
        assert!(!polonius, "accepted, yet {fault}: {}", rust::print(&program));
    }
    Corpus::Keep
});
