//! The model's speed against rustc's, on the same programs and one core each.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::time::Instant;

use borrowfuzz_classifier::Subject;
use borrowfuzz_generator::{Profile, RandomSource, Seed};
use borrowfuzz_harness::{Compiler, CompilerSpec, Harness, Input, Limits};
use borrowfuzz_model::{Checker, Language, check};
use borrowfuzz_syntax::Program;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const PROGRAMS: u32 = 10_000;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let mut limits: Limits = Limits::default();
    limits.jobs = NonZeroUsize::MIN;
    let compiler: Compiler = Harness::new(limits).start(&CompilerSpec::host()).await?;
    let rate = |start: Instant| f64::from(PROGRAMS) / start.elapsed().as_secs_f64();
    for profile in [Profile::Core, Profile::All] {
        let source: RandomSource = RandomSource::new(profile, Seed(0));
        let programs: Vec<Program> = (0..PROGRAMS).map(|index| source.get(index.into())).collect();
        let subjects: Vec<Subject> = programs.iter().cloned().map(Subject::from_rust).collect();
        let inputs: Vec<Input<'_>> = subjects.iter().map(Subject::input).collect();

        let start: Instant = Instant::now();
        compiler.judge(&inputs).await?;
        let rustc: f64 = rate(start);
        for checker in [Checker::Nll, Checker::Polonius] {
            let start: Instant = Instant::now();
            programs
                .iter()
                .for_each(|program| drop(black_box(check(program, Language::default(), checker))));
            let model: f64 = rate(start);
            println!(
                "{profile}: the {checker:?} model {model:.0}/s, rustc {rustc:.0}/s, ratio {:.1}",
                model / rustc
            );
        }
    }
    Ok(())
}
